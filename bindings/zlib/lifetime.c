/* Making, copying, resetting and ending streams. */
#include "foreign.h"
#include "state.h"
#include "wrapper.h"
#include <stdlib.h>

enum { MOST_WINDOW_BITS = 15, FOR_GZIP = 16, USUAL_MEMORY_LEVEL = 8 };

static void *usual_alloc(void *opaque, unsigned count, unsigned size) {
    (void)opaque;
    return calloc(count, size);
}

static void usual_free(void *opaque, void *memory) {
    (void)opaque;
    free(memory);
}

static int add_pending(void *state, const uint8_t *bytes, size_t length) {
    return !buffer_add(&((struct internal_state *)state)->pending, bytes, length);
}

static void free_state(z_stream *stream) {
    struct internal_state *state = stream->state;
    optpart_deflate_free(state->encoder);
    buffer_clear(&state->pending);
    buffer_clear(&state->last_window);
    state->signature = 0;
    stream->zfree(stream->opaque, state);
    stream->state = NULL;
}

static int start(z_stream *stream, int level, int method, int window_bits, int memory_level,
                 int strategy, const char *version, int stream_size) {
    if (!version || version[0] != '1' || stream_size != sizeof *stream) return Z_VERSION_ERROR;
    if (!stream) return Z_STREAM_ERROR;
    stream->msg = NULL;
    if (!stream->zalloc) stream->zalloc = usual_alloc, stream->opaque = NULL;
    if (!stream->zfree) stream->zfree = usual_free;

    if (window_bits < -MOST_WINDOW_BITS) return Z_STREAM_ERROR;
    int framing = window_bits < 0                  ? OPTPART_FRAMING_RAW
                  : window_bits > MOST_WINDOW_BITS ? OPTPART_FRAMING_GZIP
                                                   : OPTPART_FRAMING_ZLIB;
    window_bits = framing == OPTPART_FRAMING_GZIP ? window_bits - FOR_GZIP : abs(window_bits);
    /* Only zlib's header can tell the decoder that the window is larger than was asked for. */
    if (window_bits == 8 && framing == OPTPART_FRAMING_ZLIB) window_bits = 9;
    if (method != Z_DEFLATED || window_bits < 9 || window_bits > MOST_WINDOW_BITS ||
        memory_level < 1 || memory_level > 9 || !settle_level(&level, strategy))
        return Z_STREAM_ERROR;

    struct internal_state *state = stream->zalloc(stream->opaque, 1, sizeof *state);
    if (!state) return Z_MEM_ERROR;
    *state = (struct internal_state){.stream = stream,
                                     .signature = SIGNATURE,
                                     .framing = framing,
                                     .window_bits = window_bits,
                                     .level = level,
                                     .strategy = strategy,
                                     .has_new_settings = true};
    stream->state = state;
    if (optpart_deflate_new(add_pending, state, &state->encoder) == OPTPART_OK &&
        optpart_deflate_set(state->encoder, OPTPART_PARAM_WINDOW_BITS, window_bits) == OPTPART_OK)
        return deflateReset(stream);
    free_state(stream);
    return report(stream, Z_MEM_ERROR);
}

int deflateInit_(z_stream *stream, int level, const char *version, int stream_size) {
    return start(stream, level, Z_DEFLATED, MOST_WINDOW_BITS, USUAL_MEMORY_LEVEL,
                 Z_DEFAULT_STRATEGY, version, stream_size);
}

int deflateInit2_(z_stream *stream, int level, int method, int window_bits, int memory_level,
                  int strategy, const char *version, int stream_size) {
    bool is_plain = window_bits == MOST_WINDOW_BITS && memory_level == USUAL_MEMORY_LEVEL &&
                    strategy == Z_DEFAULT_STRATEGY;
    if (is_plain && foreign_is_init(__builtin_return_address(0)))
        return FOREIGN(deflateInit2_)(stream, level, method, window_bits, memory_level, strategy,
                                      version, stream_size);
    return start(stream, level, method, window_bits, memory_level, strategy, version, stream_size);
}

int deflateReset(z_stream *stream) {
    struct internal_state *state = state_of(stream);
    if (!state) return HAND_BACK(Z_STREAM_ERROR, deflateReset, stream);
    if (optpart_deflate_reset(state->encoder) != OPTPART_OK) return Z_STREAM_ERROR;
    buffer_clear(&state->pending);
    buffer_clear(&state->last_window);
    state->now = (struct progress){.last_flush = NOT_CALLED};
    stream->total_in = stream->total_out = 0;
    stream->msg = NULL;
    stream->data_type = Z_UNKNOWN;
    stream->adler = wrapper_first_checksum(state);
    return Z_OK;
}

/* The next raw stream may reach into this one, as in cabinet files, if the decoder has had all of
 * it. */
int deflateResetKeep(z_stream *stream) {
    struct internal_state *state = state_of(stream);
    if (!state) return HAND_BACK(Z_STREAM_ERROR, deflateResetKeep, stream);
    if (state->framing != OPTPART_FRAMING_RAW || state->now.has_unflushed_input)
        return deflateReset(stream);
    unsigned char window[1 << MOST_WINDOW_BITS];
    unsigned length = 0;
    if (deflateGetDictionary(stream, window, &length) != Z_OK) length = 0;
    int code = deflateReset(stream);
    return code == Z_OK && length > 0 ? deflateSetDictionary(stream, window, length) : code;
}

int deflateCopy(z_stream *copy, z_stream *original) {
    const struct internal_state *old = state_of(original);
    if (!old) return HAND_BACK(Z_STREAM_ERROR, deflateCopy, copy, original);
    if (!copy) return Z_STREAM_ERROR;
    *copy = *original;
    struct internal_state *state = copy->state = copy->zalloc(copy->opaque, 1, sizeof *state);
    if (!state) return Z_MEM_ERROR;
    *state = *old;
    state->stream = copy;
    state->encoder = NULL;
    state->pending = state->last_window = (struct buffer){0};
    if (optpart_deflate_copy(old->encoder, add_pending, state, &state->encoder) == OPTPART_OK &&
        buffer_add_all(&state->pending, &old->pending) &&
        buffer_add_all(&state->last_window, &old->last_window))
        return Z_OK;
    free_state(copy);
    return Z_MEM_ERROR;
}

int deflateEnd(z_stream *stream) {
    const struct internal_state *state = state_of(stream);
    if (!state) return HAND_BACK(Z_STREAM_ERROR, deflateEnd, stream);
    bool is_premature = state->now.stage == STARTED;
    free_state(stream);
    return is_premature ? Z_DATA_ERROR : Z_OK;
}
