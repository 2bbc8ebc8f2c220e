/* A gzip member's header and trailer (RFC 1952). */
#ifndef MEMBER_H
#define MEMBER_H

#include "streams.h"

#define TRAILER_BYTES 8

struct header {
    uint32_t time;
    /* The last part of the stored name; empty if there is none or it is no usable file name. */
    char name[256];
};

/* What a trailer says of the content. */
struct checksum {
    uint32_t crc;
    uint64_t length;
};

extern const char unexpected_end[];

bool member_follows(struct source *source);

/* These return NULL or what is wrong. */
const char *read_header(struct source *source, struct header *header);
const char *read_trailer(struct source *source, const struct checksum *content);

/* `name` may be NULL. */
void write_header(struct sink *sink, const char *name, uint32_t time, int level);
void write_trailer(struct sink *sink, const struct checksum *content);

void checksum_add(struct checksum *checksum, const uint8_t *data, size_t length);

#endif
