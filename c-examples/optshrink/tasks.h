/* The files to shrink, and what became of each. */
#ifndef TASKS_H
#define TASKS_H

#include "rewrite.h"

struct task {
    char *path;
    uint64_t size;
    /* Whether it was found in a directory, where files of other kinds are no mistake. */
    bool found;
    bool done;
    struct rewritten result;
};

struct tasks {
    struct task *list;
    size_t count;
    uint64_t bytes;
};

/* Adds a path from the command line or, with -r, the regular files below it. One that cannot be
   listed or is no file is added as done. */
void tasks_add(struct tasks *tasks, const char *path);

#endif
