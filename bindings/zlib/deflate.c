/* deflate itself: moves input to the encoder, and its output to the host. */
#include "environment.h"
#include "foreign.h"
#include "state.h"
#include "wrapper.h"

/* Input is fed this much at a time, and only while no output waits, which bounds the memory. */
enum { PIECE = 1 << 16 };
/* `data_type` is judged by this many of the first bytes. */
enum { JUDGED = 1 << 15 };

/* A flush does all that one of lower rank does. */
static int rank(int flush) { return flush == Z_BLOCK ? 1 : 2 * flush; }

/* Says whether there is room left, and so nothing pending. */
static bool deliver(struct internal_state *state) {
    z_stream *stream = state->stream;
    unsigned length = (unsigned)buffer_take(&state->pending, stream->next_out, stream->avail_out);
    stream->next_out += length;
    stream->avail_out -= length;
    stream->total_out += length;
    return stream->avail_out > 0;
}

/* Text has a printable byte or white space, and no control byte but 7 to 13, 26 and 27. */
static void judge_type(struct internal_state *state, const unsigned char *bytes, size_t length) {
    struct progress *now = &state->now;
    if (state->level == 0) return;
    size_t count = length < JUDGED - now->judged ? length : JUDGED - now->judged;
    for (size_t at = 0; at < count && !now->saw_binary; at++) {
        unsigned char byte = bytes[at];
        now->saw_text |= (byte >= ' ') | (byte == '\t') | (byte == '\n') | (byte == '\r');
        now->saw_binary =
            (byte < '\a') | ((byte > '\r') & (byte < ' ') & (byte != 26) & (byte != 27));
    }
    now->judged += count;
    state->stream->data_type = now->saw_text && !now->saw_binary ? Z_TEXT : Z_BINARY;
}

/* The input so far keeps the old settings, in blocks of its own. */
static bool apply_settings(struct internal_state *state) {
    static const int strategies[] = {
        [Z_DEFAULT_STRATEGY] = OPTPART_STRATEGY_DEFAULT,
        [Z_FILTERED] = OPTPART_STRATEGY_DEFAULT,
        [Z_HUFFMAN_ONLY] = OPTPART_STRATEGY_HUFFMAN_ONLY,
        [Z_RLE] = OPTPART_STRATEGY_RLE,
        [Z_FIXED] = OPTPART_STRATEGY_FIXED,
    };
    if (!state->has_new_settings) return true;
    optpart_deflater *encoder = state->encoder;
    int level = environment_level() ? environment_level() : state->level ? state->level : 1;
    int strategy = state->level ? strategies[state->strategy] : OPTPART_STRATEGY_STORED;
    if (state->now.has_unflushed_input &&
        !check(state, optpart_deflate_flush(encoder, OPTPART_FLUSH_KIND_BLOCK)))
        return false;
    state->has_new_settings =
        !check(state, optpart_deflate_set(encoder, OPTPART_PARAM_LEVEL, level)) ||
        !check(state, optpart_deflate_set(encoder, OPTPART_PARAM_STRATEGY, strategy));
    return !state->has_new_settings;
}

static bool feed_piece(struct internal_state *state) {
    z_stream *stream = state->stream;
    unsigned length = stream->avail_in < PIECE ? stream->avail_in : PIECE;
    if (!apply_settings(state) ||
        !check(state, optpart_deflate_feed(state->encoder, stream->next_in, length)))
        return false;
    wrapper_checksum(state, stream->next_in, length);
    judge_type(state, stream->next_in, length);
    stream->next_in += length;
    stream->avail_in -= length;
    stream->total_in += length;
    state->now.has_unflushed_input = true;
    state->now.flushed = Z_NO_FLUSH;
    return true;
}

static bool add_flush(struct internal_state *state, int flush) {
    static const int kinds[] = {
        [Z_PARTIAL_FLUSH] = OPTPART_FLUSH_KIND_PARTIAL,
        [Z_SYNC_FLUSH] = OPTPART_FLUSH_KIND_SYNC,
        [Z_FULL_FLUSH] = OPTPART_FLUSH_KIND_FULL,
        [Z_BLOCK] = OPTPART_FLUSH_KIND_BLOCK,
    };
    /* Hosts that strip the marker from each message need one after an empty message too. */
    if (!state->now.has_unflushed_input &&
        !check(state, optpart_deflate_put_bits(state->encoder, 0, 0)))
        return false;
    state->now.has_unflushed_input = false;
    state->now.flushed = flush;
    return check(state, optpart_deflate_flush(state->encoder, kinds[flush]));
}

static bool finish(struct internal_state *state) {
    const uint8_t *window;
    size_t length;
    judge_type(state, NULL, 0);
    if (state->stream->total_in == 0 && !apply_settings(state)) return false;
    state->now.stage = FINISHED;
    state->now.has_unflushed_input = false;
    return check(state, optpart_deflate_get_history(state->encoder, &window, &length)) &&
           check_grown(state, buffer_add(&state->last_window, window, length)) &&
           check(state, optpart_deflate_finish(state->encoder)) &&
           check_grown(state, wrapper_add_trailer(state));
}

/* Does as much as there is room for, and says whether that was all. */
static bool advance(struct internal_state *state, int flush, bool was_interrupted) {
    struct progress *now = &state->now;
    if (now->stage == UNSTARTED) {
        now->stage = STARTED;
        environment_count(1, 0, 0);
        if (!check_grown(state, wrapper_add_header(state))) return false;
    }
    if (now->stage == STARTED) {
        while (deliver(state) && state->stream->avail_in > 0)
            if (!feed_piece(state)) return false;
        if (state->stream->avail_in > 0) return false;
    }
    /* A call that only takes the rest of a flush adds no second one, so any room at all will do. */
    bool is_flushed = flush == Z_NO_FLUSH || (was_interrupted && rank(flush) <= rank(now->flushed));
    if (flush == Z_FINISH ? now->stage != FINISHED && !finish(state)
                          : !is_flushed && !add_flush(state, flush))
        return false;
    return deliver(state) || (now->stage == FINISHED && buffer_length(&state->pending) == 0);
}

int deflate(z_stream *stream, int flush) {
    struct internal_state *state = state_of(stream);
    if (!state) return HAND_BACK(Z_STREAM_ERROR, deflate, stream, flush);
    if (flush < Z_NO_FLUSH || flush > Z_BLOCK) return Z_STREAM_ERROR;
    struct progress *now = &state->now;
    if (!stream->next_out || (stream->avail_in > 0 && !stream->next_in) ||
        (now->stage == FINISHED && flush != Z_FINISH))
        return report(stream, Z_STREAM_ERROR);
    if (now->failure != Z_OK) return report(stream, now->failure);
    if (stream->avail_out == 0) return report(stream, Z_BUF_ERROR);

    int before = now->last_flush;
    now->last_flush = flush;
    bool is_idle = stream->avail_in == 0 && buffer_length(&state->pending) == 0;
    if (is_idle && flush != Z_FINISH && rank(flush) <= rank(before))
        return report(stream, Z_BUF_ERROR);

    unsigned offered = stream->avail_in, room = stream->avail_out;
    bool is_done = advance(state, flush, before == INTERRUPTED);
    environment_count(0, offered - stream->avail_in, room - stream->avail_out);
    if (now->failure != Z_OK) return report(stream, now->failure);
    if (!is_done) now->last_flush = INTERRUPTED;
    if (!is_done || flush != Z_FINISH) return Z_OK;
    /* What comes after the end is left where it is. */
    return stream->avail_in > 0 ? report(stream, Z_BUF_ERROR) : Z_STREAM_END;
}
