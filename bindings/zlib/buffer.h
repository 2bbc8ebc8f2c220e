/* Bytes that wait to be taken. */
#ifndef OPTPART_ZLIB_BUFFER_H
#define OPTPART_ZLIB_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

struct buffer {
    unsigned char *bytes;
    size_t taken, end, capacity;
};

static inline size_t buffer_length(const struct buffer *buffer) {
    return buffer->end - buffer->taken;
}

/* These two return false if memory has run out. */
bool buffer_add(struct buffer *buffer, const void *bytes, size_t length);
bool buffer_add_all(struct buffer *buffer, const struct buffer *other);
/* Moves out at most `room` bytes, and returns how many. The last one takes the memory with it. */
size_t buffer_take(struct buffer *buffer, unsigned char *output, size_t room);
void buffer_clear(struct buffer *buffer);

#endif
