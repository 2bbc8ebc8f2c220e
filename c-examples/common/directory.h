/* Goes through a directory. */
#ifndef DIRECTORY_H
#define DIRECTORY_H

#include <stdbool.h>

/* Visits the path of each entry, by name. They are listed first, so that files made meanwhile are
   not among them. Returns false with errno set if it cannot be listed. */
bool directory_visit(const char *path, void (*visit)(const char *child, void *user), void *user);

#endif
