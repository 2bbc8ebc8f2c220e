/* Names that are made from a file's content, as in Git LFS, OCI images and package caches. */
#ifndef DIGEST_NAMES_H
#define DIGEST_NAMES_H

#include <stdbool.h>

/* Whether a path holds a digest of 128 bits or more, in hexadecimal, base 32, 58 or 64. */
bool spells_digest(const char *path);

#endif
