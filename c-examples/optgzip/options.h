/* optgzip's command line. */
#ifndef OPTIONS_H
#define OPTIONS_H

#include "arguments.h"
#include <stdbool.h>

enum mode { COMPRESS, DECOMPRESS, TEST, LIST, RECUT };
enum host { HOST_OPTPART, HOST_LIBDEFLATE, HOST_ZLIB };

struct options {
    enum mode mode;
    enum host host;
    int level, effort, threads, verbose;
    bool to_stdout, force, keep, quiet, recursive, rsyncable, synchronous, presume_terminal;
    /* Whether a file is left as it is if compressing would not shrink it. */
    bool if_smaller;
    /* For RECUT, which --recompress is too. */
    bool new_matches, drop_flushes;
    /* Whether names and times go into headers or, when decompressing, come out of them. */
    bool use_name, use_time;
    const char *suffix;
    struct words files, excluded;
};

extern struct options options;

/* Fills `options`, or exits. */
void parse_options(int argc, char **argv);

#endif
