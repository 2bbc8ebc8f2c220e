/* What a tool that rewrites files keeps away from. */
#ifndef EXCLUSIONS_H
#define EXCLUSIONS_H

#include "arguments.h"

/* Whether a pattern matches the path, or its end from any slash on. */
bool is_excluded(const struct words *patterns, const char *path);

/* Whether this folder is one of version control's own, such as .git or a bare repository. */
bool is_repository_store(const char *folder);

/* Whether this absolute path leads through a hidden folder of that kind. */
bool lies_in_repository_store(const char *path);

#endif
