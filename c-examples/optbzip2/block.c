#include "block.h"

#include "report.h"
#include <bzlib.h>
#include <stdlib.h>

enum { HEADER_BYTES = 4, MAGIC_BITS = 48, CRC_BITS = 32 };
#define END_MAGIC UINT64_C(0x177245385090)

/* libbz2 calls this if it was built without stdio and one of its assertions fails. */
void bz_internal_error(int code) { die(3, "internal error %d in libbz2", code); }

static uint64_t get_bits(const uint8_t *bytes, size_t position, int count) {
    uint64_t value = 0;
    for (size_t bit = position; bit < position + (size_t)count; bit++)
        value = value << 1 | (bytes[bit / 8] >> (7 - bit % 8) & 1);
    return value;
}

/* A stream's CRC equals its first block's when that is the only one. */
static bool find_end(struct block *block, size_t stream_bytes) {
    block->crc = (uint32_t)get_bits(block->stream, 8 * HEADER_BYTES + MAGIC_BITS, CRC_BITS);
    for (size_t padding = 0; padding < 8; padding++) {
        size_t end = 8 * stream_bytes - padding - CRC_BITS - MAGIC_BITS;
        block->bits = end - 8 * HEADER_BYTES;
        if (get_bits(block->stream, end, MAGIC_BITS) == END_MAGIC &&
            get_bits(block->stream, end + MAGIC_BITS, CRC_BITS) == block->crc)
            return true;
    }
    return false;
}

struct block *block_compress(const uint8_t *data, size_t length, int level,
                             enum block_failure *failure) {
    /* The first run-length step adds at most a quarter, and no block holds more than its limit. */
    size_t packed = length + length / 4, limit = 100000 * (size_t)level;
    packed = packed < limit ? packed : limit;
    unsigned size = (unsigned)(packed + packed / 16 + 2000);
    struct block *block = malloc(sizeof *block + size);
    int result = !block ? BZ_MEM_ERROR
                        : BZ2_bzBuffToBuffCompress((char *)block->stream, &size, (char *)data,
                                                   (unsigned)length, level, 0, 0);
    if (result != BZ_OK || !find_end(block, size)) {
        *failure = result == BZ_MEM_ERROR ? BLOCK_NO_MEMORY : BLOCK_TOO_LONG;
        free(block);
        return NULL;
    }
    block->length = length;
    struct block *trimmed = realloc(block, sizeof *block + size);
    return trimmed ? trimmed : block;
}

static void put_bits(struct stream_writer *writer, uint64_t value, int count) {
    while (count-- > 0) {
        writer->pending = writer->pending << 1 | (value >> count & 1);
        if (++writer->pending_bits == 8) {
            sink_write(writer->sink, &(uint8_t){(uint8_t)writer->pending}, 1);
            writer->pending_bits = 0;
        }
    }
}

void stream_start(struct stream_writer *writer, struct sink *sink, int level) {
    *writer = (struct stream_writer){.sink = sink};
    sink_write(sink, (char[]){'B', 'Z', 'h', (char)('0' + level)}, HEADER_BYTES);
}

void stream_add(struct stream_writer *writer, const struct block *block) {
    const uint8_t *bytes = block->stream + HEADER_BYTES;
    uint8_t shifted[4096];
    for (size_t left = block->bits / 8, count; left > 0; left -= count) {
        count = left < sizeof shifted ? left : sizeof shifted;
        for (size_t i = 0; i < count; i++) {
            writer->pending = writer->pending << 8 | *bytes++;
            shifted[i] = (uint8_t)(writer->pending >> writer->pending_bits);
        }
        sink_write(writer->sink, shifted, count);
    }
    int rest = (int)(block->bits % 8);
    put_bits(writer, get_bits(bytes, 0, rest), rest);
    writer->crc = (writer->crc << 1 | writer->crc >> 31) ^ block->crc;
}

void stream_finish(struct stream_writer *writer) {
    put_bits(writer, END_MAGIC, MAGIC_BITS);
    put_bits(writer, writer->crc, CRC_BITS);
    put_bits(writer, 0, (8 - writer->pending_bits) % 8);
}
