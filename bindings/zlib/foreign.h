/* Streams that belong to zlib itself.
 *
 * A program that loads zlib by name, as Python's ctypes does, gets zlib's own functions even while
 * we are preloaded. Those call each other through the dynamic linker, and so reach us in the middle
 * of a stream. Such calls are handed back. */
#ifndef OPTPART_ZLIB_FOREIGN_H
#define OPTPART_ZLIB_FOREIGN_H

#include "abi.h"
#include <stdbool.h>

/* zlib's own function of this name, or NULL if zlib is not loaded or this is the static library. */
void *foreign_function(const char *name);
#define FOREIGN(name) (__extension__(__typeof__(&name)) foreign_function(#name))
/* The same for a stream that is not ours. */
#define HAND_BACK(otherwise, name, ...) (FOREIGN(name) ? FOREIGN(name)(__VA_ARGS__) : (otherwise))

/* Whether a call that returns to this address may have come from zlib's own deflateInit_. A wrong
 * yes only leaves the stream to zlib, since every function hands such a stream back. */
bool foreign_is_init(const void *return_address);

#endif
