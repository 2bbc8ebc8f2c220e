#include "member.h"

#include "report.h"
#include <libdeflate.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

enum { DEFLATED = 8, NAME = 8, SLOWEST = 2, FASTEST = 4, UNIX = 3, FIXED_BYTES = 10 };

const char unexpected_end[] = "unexpected end of file";

static uint32_t get16(const uint8_t *bytes) { return bytes[0] | (uint32_t)bytes[1] << 8; }
static uint32_t get32(const uint8_t *bytes) { return get16(bytes) | get16(bytes + 2) << 16; }

static void put32(uint8_t *bytes, uint32_t value) {
    for (int i = 0; i < 4; i++) bytes[i] = (uint8_t)(value >> 8 * i);
}

bool member_follows(struct source *source) {
    /* The second magic number is that of gzip's earliest releases. */
    return source_starts_with(source, "\x1f\x8b", 2) || source_starts_with(source, "\x1f\x9e", 2);
}

/* Keeps what follows the last slash, if that is a file name. */
static void keep_name(struct header *header, const char *stored) {
    const char *name = base_name(stored);
    bool usable = strlen(name) < sizeof header->name && strcmp(name, ".") && strcmp(name, "..");
    strcpy(header->name, usable ? name : "");
}

/* zlib reads the header, and stops before the first block. */
const char *read_header(struct source *source, struct header *header) {
    static uint8_t name[1 << 16];
    uint8_t nothing, magic[] = {0x1f, 0x8b};
    gz_header fields = {.name = name, .name_max = sizeof name};
    z_stream stream = {.next_in = magic, .avail_in = sizeof magic, .next_out = &nothing};
    if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) die_of_memory();
    inflateGetHeader(&stream, &fields);
    name[0] = name[sizeof name - 1] = 0;
    int result = inflate(&stream, Z_BLOCK);
    source_consume(source, sizeof magic);
    while (result == Z_OK && !fields.done && source_fill(source, 1)) {
        stream.next_in = source->data;
        stream.avail_in = (uInt)source->length;
        result = inflate(&stream, Z_BLOCK);
        source_consume(source, source->length - stream.avail_in);
    }
    const char *fault = result != Z_DATA_ERROR         ? fields.done ? NULL : unexpected_end
                        : strstr(stream.msg, "method") ? "unknown method -- not supported"
                        : strstr(stream.msg, "flags")
                            ? "is encrypted or has unknown flags -- not supported"
                            : "header checksum does not match";
    inflateEnd(&stream);
    header->time = (uint32_t)fields.time;
    keep_name(header, name[sizeof name - 1] ? "" : (char *)name);
    return fault;
}

const char *read_trailer(struct source *source, const struct checksum *content) {
    if (source_fill(source, TRAILER_BYTES) < TRAILER_BYTES) return unexpected_end;
    const uint8_t *bytes = source->data;
    source_consume(source, TRAILER_BYTES);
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
