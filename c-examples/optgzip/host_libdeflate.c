/* --host=libdeflate: libdeflate finds the matches, chunk by chunk, and the recutter joins the
   chunks into one stream with blocks of its own.

   libdeflate takes no dictionary, so each chunk starts with the window before it. */
#include "chunk_queue.h"
#include "codec.h"
#include "options.h"
#include "pieces.h"
#include "progress.h"
#include <string.h>

#define WINDOW 32768

/* Smaller chunks spread better over threads, but each compresses a window twice. */
static size_t chunk_size(void) { return options.level >= 10 ? 512 << 10 : 1 << 20; }

struct chunker {
    struct piece_reader reader;
    uint8_t window[WINDOW];
    size_t window_length;
};

static void fill(struct chunker *chunker, struct chunk *chunk) {
    struct source *source = chunker->reader.source;
    memcpy(chunk->input, chunker->window, chunker->window_length);
    chunk->length = chunk->overlap = chunker->window_length;
    size_t end = chunk->overlap + chunk_size();
    struct piece piece = {.ends_at_boundary = false};
    while (chunk->length < end && !piece.ends_at_boundary &&
           read_piece(&chunker->reader, end - chunk->length, &piece)) {
        memcpy(chunk->input + chunk->length, piece.data, piece.length);
        chunk->length += piece.length;
    }
    chunk->flush_after = options.rsyncable && source_fill(source, 1);
    chunker->window_length = chunk->length < WINDOW ? chunk->length : WINDOW;
    memcpy(chunker->window, chunk->input + chunk->length - chunker->window_length,
           chunker->window_length);
}

static int write_output(void *sink, const uint8_t *data, size_t length) {
    sink_write(sink, data, length);
    return 0;
}

static void join(optpart_recutter *recutter, const struct chunk *chunk, uint64_t *joined) {
    require(optpart_recut_join(recutter, chunk->overlap));
    require(optpart_recut_feed(recutter, chunk->output, chunk->output_length, NULL));
    if (chunk->flush_after) require(optpart_recut_flush(recutter));
    progress_update(*joined += chunk->length - chunk->overlap);
}

void deflate_with_libdeflate(struct source *source, struct sink *sink, struct outcome *outcome) {
    optpart_recutter *recutter;
    require(optpart_recut_new(write_output, sink, &recutter));
    require(optpart_recut_set(recutter, OPTPART_PARAM_EFFORT, options.effort));
    require(optpart_recut_set(recutter, OPTPART_PARAM_THREADS, options.threads));
    struct chunk_queue *queue =
        chunk_queue_new(options.level, options.threads, WINDOW + chunk_size());
    struct chunker chunker = {.reader = {.source = source, .content = &outcome->content}};
    struct chunk *chunk;
    uint64_t joined = 0;
    for (bool more = true; more;) {
        while (!(chunk = chunk_queue_vacancy(queue)))
            join(recutter, chunk_queue_take(queue), &joined);
        fill(&chunker, chunk);
        more = source_fill(source, 1) > 0;
        chunk_queue_submit(queue, more);
    }
    while ((chunk = chunk_queue_take(queue))) join(recutter, chunk, &joined);
    chunk_queue_free(queue);
    require(optpart_recut_finish(recutter));
    require(optpart_recut_get_stat(recutter, OPTPART_RECUT_STAT_INPUT_BITS, &outcome->bits_before));
    require(optpart_recut_get_stat(recutter, OPTPART_RECUT_STAT_OUTPUT_BITS, &outcome->bits_after));
    optpart_recut_free(recutter);
}
