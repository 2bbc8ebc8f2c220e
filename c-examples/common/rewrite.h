/* Shrinks a file in place, or to standard output, keeping all that its readers and its owner rely
   on. Several threads may each do so with a shrinker of their own. */
#ifndef REWRITE_H
#define REWRITE_H

#include "input_file.h"
#include "streams.h"
#include <optpart.h>

enum verdict { SHRUNK, NO_GAIN, OTHER_KIND, LEFT_ALONE, FAILED };

struct rewritten {
    enum verdict verdict;
    uint64_t before, after, streams;
    /* Why it is of another kind, was left alone or failed. To be freed. */
    char *reason;
};

struct rewrite_options {
    bool dry_run, synchronous;
    /* Whether to go ahead although something outside the file may depend on its bytes. */
    bool force;
};

/* For a regular file. Through a symbolic link, its target is replaced. Its sidecars have
   been read. */
struct rewritten rewrite_in_place(optpart_shrinker *shrinker, const struct input_file *input,
                                  struct rewrite_options options);

/* For any input, of which nothing has been consumed. Unless it fails, the sink gets the shrunk file
   or else the original. */
struct rewritten rewrite_to_sink(optpart_shrinker *shrinker, struct source *source,
                                 struct sink *sink);

#endif
