#include "member.h"

#include <libdeflate.h>
#include <string.h>

enum { HEADER_CRC = 2, EXTRA = 4, NAME = 8, COMMENT = 16, RESERVED = 0xe0 };
enum { DEFLATED = 8, SLOWEST = 2, FASTEST = 4, UNIX = 3, FIXED_BYTES = 10 };

const char unexpected_end[] = "unexpected end of file";

struct reader {
    struct source *source;
    struct sink *copy;
    uint32_t crc;
};

/* Consumes `count` bytes, which stay valid until the next read. NULL if the input ends first. */
static const uint8_t *take(struct reader *reader, size_t count) {
    if (source_fill(reader->source, count) < count) return NULL;
    const uint8_t *bytes = reader->source->data;
    reader->crc = libdeflate_crc32(reader->crc, bytes, count);
    if (reader->copy) sink_write(reader->copy, bytes, count);
    source_consume(reader->source, count);
    return bytes;
}

static uint32_t get16(const uint8_t *bytes) { return bytes[0] | (uint32_t)bytes[1] << 8; }
static uint32_t get32(const uint8_t *bytes) { return get16(bytes) | get16(bytes + 2) << 16; }

static void put32(uint8_t *bytes, uint32_t value) {
    for (int i = 0; i < 4; i++) bytes[i] = (uint8_t)(value >> 8 * i);
}

bool member_follows(struct source *source) {
    /* The second magic number is that of gzip's earliest releases. */
    return source_starts_with(source, "\x1f\x8b", 2) || source_starts_with(source, "\x1f\x9e", 2);
}

static bool read_extra(struct reader *reader, struct header *header) {
    const uint8_t *bytes = take(reader, 2);
    size_t length = bytes ? get16(bytes) : 0;
    if (!bytes || !(bytes = take(reader, length))) return false;
    for (size_t at = 0; at + 4 <= length; at += 4 + get16(bytes + at + 2)) {
        if (memcmp(bytes + at, "BC", 2) == 0) header->indexed_format = "BGZF";
        if (memcmp(bytes + at, "RA", 2) == 0) header->indexed_format = "dictzip";
    }
    return true;
}

/* Reads text of any length, and keeps what follows its last slash if that is a file name. */
static bool read_text(struct reader *reader, char *name, size_t room) {
    size_t length = 0;
    const uint8_t *byte;
    while ((byte = take(reader, 1)) && *byte) {
        if (length < room) name[length++] = (char)*byte;
        if (*byte == '/') length = 0;
    }
    name[length < room ? length : 0] = '\0';
    if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0) name[0] = '\0';
    return byte != NULL;
}

const char *read_header(struct source *source, struct header *header, struct sink *copy) {
    struct reader reader = {source, copy, 0};
    const uint8_t *bytes = take(&reader, FIXED_BYTES);
    if (!bytes) return unexpected_end;
    if (bytes[2] != DEFLATED) return "unknown method -- not supported";
    int flags = bytes[3];
    if (flags & RESERVED) return "is encrypted or has unknown flags -- not supported";
    *header = (struct header){.time = get32(bytes + 4)};
    char comment[3];
    if ((flags & EXTRA && !read_extra(&reader, header)) ||
        (flags & NAME && !read_text(&reader, header->name, sizeof header->name)) ||
        (flags & COMMENT && !read_text(&reader, comment, sizeof comment)))
        return unexpected_end;
    if (flags & HEADER_CRC) {
        uint32_t expected = reader.crc & 0xffff;
        if (!(bytes = take(&reader, 2))) return unexpected_end;
        if (get16(bytes) != expected) return "header checksum does not match";
    }
    return NULL;
}

const char *read_trailer(struct source *source, const struct checksum *content, struct sink *copy) {
    struct reader reader = {source, copy, 0};
    const uint8_t *bytes = take(&reader, TRAILER_BYTES);
    if (!bytes) return unexpected_end;
    if (get32(bytes) != content->crc) return "invalid compressed data--crc error";
    if (get32(bytes + 4) != (uint32_t)content->length)
        return "invalid compressed data--length error";
    return NULL;
}

void write_header(struct sink *sink, const char *name, uint32_t time, int level) {
    uint8_t bytes[FIXED_BYTES] = {0x1f, 0x8b, DEFLATED, name ? NAME : 0};
    put32(bytes + 4, time);
    bytes[8] = level == 1 ? FASTEST : level >= 9 ? SLOWEST : 0;
    bytes[9] = UNIX;
    sink_write(sink, bytes, sizeof bytes);
    if (name) sink_write(sink, name, strlen(name) + 1);
}

void write_trailer(struct sink *sink, const struct checksum *content) {
    uint8_t bytes[TRAILER_BYTES];
    put32(bytes, content->crc);
    put32(bytes + 4, (uint32_t)content->length);
    sink_write(sink, bytes, sizeof bytes);
}

void checksum_add(struct checksum *checksum, const uint8_t *data, size_t length) {
    checksum->crc = libdeflate_crc32(checksum->crc, data, length);
    checksum->length += length;
}
