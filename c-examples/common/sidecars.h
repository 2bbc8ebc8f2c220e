/* Finds the files whose bytes a signature, an index or a list of checksums near them depends on.
   Reading is for one thread. After it, any may ask. */
#ifndef SIDECARS_H
#define SIDECARS_H

#include <sys/stat.h>

/* For a folder that a walk enters. Each folder is read only once. */
void sidecars_read_folder(const char *path);

/* For a file that was named: its folder and, for a symbolic link, its target's. */
void sidecars_read_beside(const char *path);

/* Why what has been read speaks against rewriting this file, or NULL. */
const char *sidecars_objection(const struct stat *file);

#endif
