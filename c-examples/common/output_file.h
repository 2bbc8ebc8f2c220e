/* An output file that appears whole or not at all.

   It is written under a temporary name beside its place, readable by its owner alone, and takes its
   name only once it is complete and closed. There is at most one at a time. */
#ifndef OUTPUT_FILE_H
#define OUTPUT_FILE_H

#include <stdbool.h>
#include <sys/stat.h>

/* Makes signals remove the partial file. An interrupt, hangup or termination then exits with
   `status`, or if that is 0 has its usual effect, as the others do. */
void output_file_catch_signals(int status);

/* Returns a descriptor to write to, or -1 with errno set. */
int output_file_create(const char *path);

struct output_attributes {
    /* Gives the mode, owner and times. */
    struct stat like;
    /* Whether a file that has the name may be replaced. */
    bool replace;
    /* Whether to wait until the file is on the disk. One that replaces another always does. */
    bool synchronous;
};

/* Closes the file and names it, or dies. Returns 0, or the errno of failing to set mode or times.
 */
int output_file_commit(const char *path, const struct output_attributes *attributes);

/* Removes the partial file, if there is one. */
void output_file_discard(void);

#endif
