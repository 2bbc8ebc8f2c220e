/* gzip's rules for suffixes. */
#ifndef NAMES_H
#define NAMES_H

#include "input_file.h"

/* Opens `path` or, to decompress a name that does not exist, the same with a suffix. Returns the
   name opened, to be freed, or reports why not and returns NULL. */
char *open_named(struct input_file *input, const char *path, bool in_tree);

/* The name that the output of `path` has or would have, to be freed. NULL if the file is to be
   passed over, which has been reported. */
char *output_name(const char *path);

#endif
