/* What a stream keeps between calls. The encoder writes raw deflate, and this layer the wrapper. */
#ifndef OPTPART_ZLIB_STATE_H
#define OPTPART_ZLIB_STATE_H

#include "abi.h"
#include "buffer.h"
#include <optpart.h>

/* Stand-ins for `last_flush`: deflate has not been called, or it ran out of room. */
enum { NOT_CALLED = -2, INTERRUPTED = -1 };
enum { SIGNATURE = 0x6f70747a };

/* What a reset clears. */
struct progress {
    enum { UNSTARTED, STARTED, FINISHED } stage;
    int last_flush;
    /* The strongest flush since the latest input. */
    int flushed;
    bool has_unflushed_input, has_dictionary;
    /* How many bytes `data_type` has been judged by. */
    size_t judged;
    bool saw_text, saw_binary;
    /* Z_OK, or what every call returns until a reset. */
    int failure;
};

struct internal_state {
    /* zlib's own states start the same way, so each library can refuse the other's. */
    z_stream *stream;
    int signature;
    int framing, window_bits, level, strategy;
    /* Whether the encoder has yet to be told the level and the strategy. */
    bool has_new_settings;
    gz_header *header;
    optpart_deflater *encoder;
    struct buffer pending;
    /* The window of a finished stream, which the encoder no longer has. */
    struct buffer last_window;
    struct progress now;
};

/* NULL unless the stream is one of ours, and where it was made. */
static inline struct internal_state *state_of(const z_stream *stream) {
    struct internal_state *state = stream && stream->zalloc && stream->zfree ? stream->state : NULL;
    return state && state->stream == stream && state->signature == SIGNATURE ? state : NULL;
}

/* Says whether both are valid, and turns the default level into its number. */
static inline bool settle_level(int *level, int strategy) {
    if (*level == Z_DEFAULT_COMPRESSION) *level = 6;
    return *level >= 0 && *level <= 9 && strategy >= Z_DEFAULT_STRATEGY && strategy <= Z_FIXED;
}

/* Sets `msg` for an error, and returns the code. */
static inline int report(z_stream *stream, int code) {
    if (code == Z_STREAM_ERROR) stream->msg = "stream error";
    if (code == Z_MEM_ERROR) stream->msg = "insufficient memory";
    if (code == Z_BUF_ERROR) stream->msg = "buffer error";
    return code;
}

/* Says whether the encoder's call succeeded. If not, the stream has failed. */
static inline bool check(struct internal_state *state, optpart_status status) {
    /* Our write callback fails only for lack of memory. */
    bool is_memory = status == OPTPART_ERROR_MEMORY || status == OPTPART_ERROR_CALLBACK;
    if (status != OPTPART_OK && state->now.failure == Z_OK)
        state->now.failure = is_memory ? Z_MEM_ERROR : Z_STREAM_ERROR;
    return status == OPTPART_OK;
}

/* The same for a buffer that had to grow. */
static inline bool check_grown(struct internal_state *state, bool has_grown) {
    return check(state, has_grown ? OPTPART_OK : OPTPART_ERROR_MEMORY);
}

#endif
