/* optbzip2's command line. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include "arguments.h"
#include <stdbool.h>

enum mode { COMPRESS, DECOMPRESS, TEST };

struct options {
    enum mode mode;
    int level, effort, threads;
    bool to_stdout, force, keep, quiet, verbose, small;
    struct words files;
};

extern struct options options;

/* Fills `options`, or exits. */
void parse_options(int argc, char **argv);

#endif
