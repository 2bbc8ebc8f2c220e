/* Reads the names in a list of checksums: GNU's and BSD's forms, Debian's, SFV and the like. */
#ifndef CHECKSUM_LIST_H
#define CHECKSUM_LIST_H

#include <stdbool.h>

/* Whether a file's name suggests such a list. */
bool named_like_checksum_list(const char *name);

/* Gives `take` each piece of a line with a checksum that may be a file's name, or NULL for a
   checksum that stands alone. Any file may be tried: reading stops soon where there are no
   checksums. */
void checksum_list_read(const char *path, void (*take)(char *name, void *user), void *user);

#endif
