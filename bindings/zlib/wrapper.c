#include "wrapper.h"
#include <string.h>

enum { GZIP_TEXT = 1, GZIP_CRC = 2, GZIP_EXTRA = 4, GZIP_NAME = 8, GZIP_COMMENT = 16 };
enum { UNIX = 3, ZLIB_DICTIONARY = 0x20 };

unsigned long wrapper_first_checksum(const struct internal_state *state) {
    return state->framing != OPTPART_FRAMING_GZIP;
}

void wrapper_checksum(struct internal_state *state, const unsigned char *bytes, size_t length) {
    uint32_t checksum = (uint32_t)state->stream->adler;
    if (check(state, optpart_deflate_checksum(state->framing, bytes, length, &checksum)))
        state->stream->adler = checksum;
}

/* In the wrapper's byte order: gzip has the lowest byte first, and zlib the highest. */
static bool add_number(struct internal_state *state, unsigned long number, int length) {
    unsigned char bytes[4];
    for (int index = 0; index < length; index++) {
        int place = state->framing == OPTPART_FRAMING_GZIP ? index : length - 1 - index;
        bytes[index] = (unsigned char)(number >> 8 * place);
    }
    return buffer_add(&state->pending, bytes, (size_t)length);
}

static size_t with_terminator(const unsigned char *text) {
    return text ? strlen((const char *)text) + 1 : 0;
}

static bool is_fastest(const struct internal_state *state) {
    return state->level < 2 || state->strategy >= Z_HUFFMAN_ONLY;
}

static bool add_zlib_header(struct internal_state *state) {
    unsigned speed = is_fastest(state) ? 0 : 1 + (state->level >= 6) + (state->level > 6);
    unsigned fields = (unsigned)(state->window_bits - 8) << 12 | Z_DEFLATED << 8 | speed << 6;
    if (state->now.has_dictionary) fields |= ZLIB_DICTIONARY;
    return add_number(state, fields + 31 - fields % 31, 2) &&
           (!state->now.has_dictionary || add_number(state, state->stream->adler, 4));
}

static bool add_gzip_header(struct internal_state *state) {
    static const gz_header usual = {.os = UNIX};
    const gz_header *header = state->header ? state->header : &usual;
    struct buffer *pending = &state->pending;
    size_t start = pending->end, extra_length = header->extra_len & 0xffff;
    unsigned flags = (header->text ? GZIP_TEXT : 0) | (header->hcrc ? GZIP_CRC : 0) |
                     (header->extra ? GZIP_EXTRA : 0) | (header->name ? GZIP_NAME : 0) |
                     (header->comment ? GZIP_COMMENT : 0);
    unsigned speed = state->level == 9 ? 2 : is_fastest(state) ? 4 : 0;
    bool is_added = buffer_add(pending, "\x1f\x8b\x08", 3) && add_number(state, flags, 1) &&
                    add_number(state, header->time, 4) && add_number(state, speed, 1) &&
                    add_number(state, (unsigned long)header->os, 1);
    if (is_added && header->extra)
        is_added =
            add_number(state, extra_length, 2) && buffer_add(pending, header->extra, extra_length);
    is_added = is_added && buffer_add(pending, header->name, with_terminator(header->name)) &&
               buffer_add(pending, header->comment, with_terminator(header->comment));
    if (!is_added || !header->hcrc) return is_added;
    state->stream->adler = wrapper_first_checksum(state);
    wrapper_checksum(state, pending->bytes + start, pending->end - start);
    return add_number(state, state->stream->adler, 2);
}

bool wrapper_add_header(struct internal_state *state) {
    if (state->framing == OPTPART_FRAMING_RAW) return true;
    bool is_added =
        state->framing == OPTPART_FRAMING_GZIP ? add_gzip_header(state) : add_zlib_header(state);
    state->stream->adler = wrapper_first_checksum(state);
    return is_added;
}

bool wrapper_add_trailer(struct internal_state *state) {
    if (state->framing == OPTPART_FRAMING_RAW) return true;
    return add_number(state, state->stream->adler, 4) &&
           (state->framing != OPTPART_FRAMING_GZIP ||
            add_number(state, state->stream->total_in, 4));
}

size_t wrapper_length(const struct internal_state *state) {
    const gz_header *header = state->header;
    if (state->framing == OPTPART_FRAMING_RAW) return 0;
    if (state->framing == OPTPART_FRAMING_ZLIB) return state->now.has_dictionary ? 10 : 6;
    if (!header) return 18;
    return 18 + (header->extra ? 2 + (size_t)header->extra_len : 0) +
           with_terminator(header->name) + with_terminator(header->comment) +
           (header->hcrc ? 2 : 0);
}
