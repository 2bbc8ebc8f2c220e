/* What a host may set or ask between calls of deflate. */
#include "foreign.h"
#include "state.h"
#include "wrapper.h"
#include <string.h>

/* zlib ends the block where this changes, and hosts count on that. */
static int approach(int level) { return (level > 0) + (level > 3); }

int deflateParams(z_stream *stream, int level, int strategy) {
    struct internal_state *state = state_of(stream);
    if (!state) return HAND_BACK(Z_STREAM_ERROR, deflateParams, stream, level, strategy);
    if (!settle_level(&level, strategy)) return Z_STREAM_ERROR;
    bool ends_block = strategy != state->strategy || approach(level) != approach(state->level);
    if (ends_block && state->now.last_flush != NOT_CALLED) {
        int code = deflate(stream, Z_BLOCK);
        if (code == Z_STREAM_ERROR || code == Z_MEM_ERROR) return code;
        if (stream->avail_in > 0 || state->now.has_unflushed_input) return Z_BUF_ERROR;
    }
    state->has_new_settings |= level != state->level || strategy != state->strategy;
    state->level = level;
    state->strategy = strategy;
    return Z_OK;
}

/* The numbers steer zlib's search, which ours does not resemble. */
int deflateTune(z_stream *stream, int good, int lazy, int nice, int chain) {
    if (state_of(stream)) return Z_OK;
    return HAND_BACK(Z_STREAM_ERROR, deflateTune, stream, good, lazy, nice, chain);
}

int deflateSetHeader(z_stream *stream, gz_header *header) {
    struct internal_state *state = state_of(stream);
    if (!state) return HAND_BACK(Z_STREAM_ERROR, deflateSetHeader, stream, header);
    if (state->framing != OPTPART_FRAMING_GZIP || state->now.stage == FINISHED)
        return Z_STREAM_ERROR;
    state->header = header;
    return Z_OK;
}

int deflateSetDictionary(z_stream *stream, const unsigned char *bytes, unsigned length) {
    struct internal_state *state = state_of(stream);
    if (!state) return HAND_BACK(Z_STREAM_ERROR, deflateSetDictionary, stream, bytes, length);
    if (!bytes || state->framing == OPTPART_FRAMING_GZIP) return Z_STREAM_ERROR;
    struct progress *now = &state->now;
    bool is_between_blocks =
        state->framing == OPTPART_FRAMING_RAW && now->stage == STARTED && !now->has_unflushed_input;
    if (now->stage != UNSTARTED && !is_between_blocks) return Z_STREAM_ERROR;
    if (!check(state, optpart_deflate_add_history(state->encoder, bytes, length)))
        return now->failure;
    wrapper_checksum(state, bytes, length);
    now->has_dictionary |= length > 0;
    return Z_OK;
}

int deflateGetDictionary(z_stream *stream, unsigned char *bytes, unsigned *length) {
    struct internal_state *state = state_of(stream);
    if (!state) return HAND_BACK(Z_STREAM_ERROR, deflateGetDictionary, stream, bytes, length);
    const uint8_t *window = state->last_window.bytes;
    size_t count = buffer_length(&state->last_window);
    if (state->now.stage != FINISHED &&
        optpart_deflate_get_history(state->encoder, &window, &count) != OPTPART_OK)
        return Z_STREAM_ERROR;
    if (bytes && count > 0) memcpy(bytes, window, count);
    if (length) *length = (unsigned)count;
    return Z_OK;
}

int deflatePrime(z_stream *stream, int count, int bits) {
    struct internal_state *state = state_of(stream);
    if (!state) return HAND_BACK(Z_STREAM_ERROR, deflatePrime, stream, count, bits);
    if (state->now.stage == FINISHED) return Z_STREAM_ERROR;
    if (count < 0 || count > 16) return Z_BUF_ERROR;
    state->now.has_unflushed_input = false;
    state->now.flushed = Z_NO_FLUSH;
    check(state, optpart_deflate_put_bits(state->encoder, (uint32_t)bits, (uint32_t)count));
    return state->now.failure;
}

static int get_bits(z_stream *stream, int stat, int *bits) {
    uint64_t value;
    if (optpart_deflate_get_stat(stream->state->encoder, stat, &value) != OPTPART_OK)
        return Z_STREAM_ERROR;
    if (bits) *bits = (int)value;
    return Z_OK;
}

int deflatePending(z_stream *stream, unsigned *bytes, int *bits) {
    if (!state_of(stream)) return HAND_BACK(Z_STREAM_ERROR, deflatePending, stream, bytes, bits);
    int code = get_bits(stream, OPTPART_DEFLATE_STAT_PENDING_BITS, bits);
    if (code == Z_OK && bytes) *bytes = (unsigned)buffer_length(&stream->state->pending);
    return code;
}

int deflateUsed(z_stream *stream, int *bits) {
    if (!state_of(stream)) return HAND_BACK(Z_STREAM_ERROR, deflateUsed, stream, bits);
    return get_bits(stream, OPTPART_DEFLATE_STAT_LAST_BYTE_BITS, bits);
}
