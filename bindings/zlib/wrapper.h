/* The zlib and gzip wrappers, with the fields as zlib fills them in. */
#ifndef OPTPART_ZLIB_WRAPPER_H
#define OPTPART_ZLIB_WRAPPER_H

#include "state.h"

/* The checksum of no bytes. */
unsigned long wrapper_first_checksum(const struct internal_state *state);
/* Carries the stream's `adler` on over these bytes. */
void wrapper_checksum(struct internal_state *state, const unsigned char *bytes, size_t length);
/* These two add to the pending output, and return false if memory has run out. */
bool wrapper_add_header(struct internal_state *state);
bool wrapper_add_trailer(struct internal_state *state);
/* The bytes that both take. */
size_t wrapper_length(const struct internal_state *state);

#endif
