#include "buffer.h"
#include <stdlib.h>
#include <string.h>

bool buffer_add(struct buffer *buffer, const void *bytes, size_t length) {
    if (length == 0) return true;
    if (length > buffer->capacity - buffer->end) {
        size_t capacity = 2 * buffer->end + length + 16;
        unsigned char *grown = realloc(buffer->bytes, capacity);
        if (!grown) return false;
        buffer->bytes = grown;
        buffer->capacity = capacity;
    }
    memcpy(buffer->bytes + buffer->end, bytes, length);
    buffer->end += length;
    return true;
}

bool buffer_add_all(struct buffer *buffer, const struct buffer *other) {
    return !other->bytes || buffer_add(buffer, other->bytes + other->taken, buffer_length(other));
}

size_t buffer_take(struct buffer *buffer, unsigned char *output, size_t room) {
    size_t length = buffer_length(buffer) < room ? buffer_length(buffer) : room;
    if (length > 0) memcpy(output, buffer->bytes + buffer->taken, length);
    buffer->taken += length;
    if (buffer_length(buffer) == 0) buffer_clear(buffer);
    return length;
}

void buffer_clear(struct buffer *buffer) {
    free(buffer->bytes);
    *buffer = (struct buffer){0};
}
