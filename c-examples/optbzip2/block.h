/* Single bzip2 blocks from stock libbz2, and one stream made of them.

   A block depends on nothing before it, so one that was compressed to be measured can be written as
   it is. */
#ifndef BLOCK_H
#define BLOCK_H

#include "streams.h"

struct block {
    uint64_t offset;
    size_t length;
    uint32_t crc;
    size_t bits;
    /* A whole stream, with the block's bits after its header. */
    uint8_t stream[];
};

enum block_failure { BLOCK_NO_MEMORY, BLOCK_TOO_LONG };

/* The result is to be freed. NULL, with `failure` set, if the data makes no single block. */
struct block *block_compress(const uint8_t *data, size_t length, int level,
                             enum block_failure *failure);

struct stream_writer {
    struct sink *sink;
    uint32_t crc;
    /* The bits short of a byte, in the low end. */
    uint32_t pending;
    int pending_bits;
};

void stream_start(struct stream_writer *writer, struct sink *sink, int level);
void stream_add(struct stream_writer *writer, const struct block *block);
void stream_finish(struct stream_writer *writer);

#endif
