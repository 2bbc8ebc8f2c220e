/* One input's way to its output: a file, standard output, or nowhere. */
#ifndef JOB_H
#define JOB_H

#include "input_file.h"

/* `name` is what the output is called unless its header says otherwise. */
void run_job(const struct input_file *input, const char *name);

#endif
