/* A line for each file and a total, or the same as JSON. */
#ifndef SUMMARY_H
#define SUMMARY_H

#include "tasks.h"

void summary_add(const struct task *task);

/* Returns the exit status: 1 after any failure, or else 2 if a file was left alone. */
int summary_finish(void);

#endif
