/* --host=zlib: the planner chooses the blocks, and stock zlib writes each of them. */
#include "codec.h"
#include "options.h"
#include "pieces.h"
#include "progress.h"
#define ZLIB_CONST
#include <zlib.h>

/* zlib's largest blocks, which leave the planner the most choice. */
#define MEMORY_LEVEL 9
#define MOST_TOKENS 32767
#define LONGEST_MATCH 258
#define LOOKAHEAD (18 << 20)

struct encoder {
    z_stream stream;
    struct sink *sink;
};

static void encoder_init(struct encoder *encoder, struct sink *sink) {
    *encoder = (struct encoder){.sink = sink};
    if (deflateInit2(&encoder->stream, options.level, Z_DEFLATED, -MAX_WBITS, MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        die_of_memory();
}

static void encode(struct encoder *encoder, const uint8_t *data, size_t length, int flush) {
    /* Holds any block whole: a flush that runs out of room is repeated, as an empty block. */
    static uint8_t output[4 * STREAM_BUFFER];
    z_stream *stream = &encoder->stream;
    stream->next_in = data;
    stream->avail_in = (uInt)length;
    do {
        stream->next_out = output;
        stream->avail_out = sizeof output;
        if (deflate(stream, flush) == Z_STREAM_ERROR) die(1, "internal error in zlib");
        sink_write(encoder->sink, output, sizeof output - stream->avail_out);
    } while (stream->avail_out == 0);
}

static int emit(void *user, const optpart_block *block) {
    encode(user, block->data, block->length, block->last ? Z_FINISH : Z_BLOCK);
    progress_update(block->offset + block->length);
    return 0;
}

static optpart_planner *new_planner(struct encoder *encoder) {
    optpart_planner *planner;
    require(optpart_new(OPTPART_MODEL_DEFLATE, &planner));
    require(optpart_set(planner, OPTPART_PARAM_MAX_TOKENS, MOST_TOKENS));
    require(optpart_set(planner, OPTPART_PARAM_MAX_BLOCK, MOST_TOKENS * LONGEST_MATCH));
    require(optpart_set(planner, OPTPART_PARAM_LOOKAHEAD, LOOKAHEAD));
    require(optpart_set(planner, OPTPART_PARAM_EFFORT, options.effort));
    require(optpart_set(planner, OPTPART_PARAM_THREADS, options.threads));
    require(optpart_set_emit(planner, emit, encoder));
    return planner;
}

void deflate_with_zlib(struct source *source, struct sink *sink, struct outcome *outcome) {
    /* For -v the input is compressed a second time, with zlib's own cuts, and counted. */
    static struct sink counter;
    struct encoder planned, unplanned;
    sink_init(&counter, -1, NULL);
    encoder_init(&planned, sink);
    if (options.verbose) encoder_init(&unplanned, &counter);
    optpart_planner *planner = new_planner(&planned);
    uint64_t start = sink->written;
    struct piece_reader reader = {.source = source, .content = &outcome->content};
    for (struct piece piece; read_piece(&reader, SIZE_MAX, &piece);) {
        require(optpart_feed(planner, piece.data, piece.length));
        if (options.verbose)
            encode(&unplanned, piece.data, piece.length,
                   piece.ends_at_boundary ? Z_SYNC_FLUSH : Z_NO_FLUSH);
        if (piece.ends_at_boundary) {
            require(optpart_flush(planner));
            encode(&planned, NULL, 0, Z_SYNC_FLUSH);
        }
    }
    require(optpart_finish(planner));
    optpart_free(planner);
    deflateEnd(&planned.stream);
    if (options.verbose) {
        encode(&unplanned, NULL, 0, Z_FINISH);
        deflateEnd(&unplanned.stream);
        outcome->bits_before = 8 * counter.written;
        outcome->bits_after = 8 * (sink->written - start);
    }
}
