/* optshrink's command line. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include "arguments.h"
#include <stdbool.h>

struct options {
    int level, effort, threads;
    bool recut, repack, drop_flushes, recursive, to_stdout, force, quiet, verbose, dry_run, json;
    struct words files, excluded;
};

extern struct options options;

/* Fills `options`, or exits. */
void parse_options(int argc, char **argv);

#endif
