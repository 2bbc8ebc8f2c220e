/* The BZIP2 model proposes cuts and libbz2's real sizes decide. */
#include "block.h"
#include "codec.h"
#include "options.h"
#include "progress.h"
#include <pthread.h>
#include <stdlib.h>

/* Measured blocks are kept within these limits. One that was not kept is compressed again. */
#define KEPT_BYTES (48 << 20)
#define KEPT_BLOCKS 8192

static struct {
    pthread_mutex_t lock;
    struct block *blocks[KEPT_BLOCKS];
    size_t count, bytes;
} kept = {.lock = PTHREAD_MUTEX_INITIALIZER};

static int64_t measure(void *user, const optpart_span *span) {
    (void)user;
    enum block_failure failure;
    struct block *block = block_compress(span->data, span->length, options.level, &failure);
    if (!block) return failure == BLOCK_TOO_LONG ? OPTPART_DOES_NOT_FIT : -1;
    block->offset = span->offset;
    size_t bits = block->bits;
    pthread_mutex_lock(&kept.lock);
    if (kept.count < KEPT_BLOCKS && kept.bytes + bits / 8 <= KEPT_BYTES) {
        kept.blocks[kept.count++] = block;
        kept.bytes += bits / 8;
        block = NULL;
    }
    pthread_mutex_unlock(&kept.lock);
    free(block);
    return (int64_t)bits;
}

/* Returns the wanted block if it was kept, and frees all others that start before its end. */
static struct block *take_kept(const optpart_block *wanted) {
    struct block *found = NULL;
    for (size_t i = kept.count; i-- > 0;) {
        struct block *block = kept.blocks[i];
        if (block->offset >= wanted->offset + wanted->length) continue;
        kept.blocks[i] = kept.blocks[--kept.count];
        kept.bytes -= block->bits / 8;
        if (block->offset == wanted->offset && block->length == wanted->length)
            found = block;
        else
            free(block);
    }
    return found;
}

static int emit(void *writer, const optpart_block *planned) {
    if (planned->length == 0) return 0;
    enum block_failure failure;
    struct block *block = take_kept(planned);
    if (!block) block = block_compress(planned->data, planned->length, options.level, &failure);
    if (!block) return 1;
    stream_add(writer, block);
    free(block);
    return 0;
}

static int show_progress(void *user, uint64_t fed, uint64_t emitted) {
    (void)user, (void)fed;
    progress_update(emitted);
    return 0;
}

/* The callbacks fail only for want of memory. */
static void check(optpart_status status) {
    require(status == OPTPART_ERROR_CALLBACK ? OPTPART_ERROR_MEMORY : status);
}

void compress_stream(struct source *source, struct sink *sink) {
    struct stream_writer writer;
    optpart_planner *planner;
    require(optpart_new(OPTPART_MODEL_BZIP2, &planner));
    require(optpart_set(planner, OPTPART_PARAM_BZIP2_LEVEL, options.level));
    /* As much as a block of this level holds when the input is all runs. */
    require(optpart_set(planner, OPTPART_PARAM_MAX_BLOCK, 5100000 * options.level));
    require(optpart_set(planner, OPTPART_PARAM_LOOKAHEAD, 11000000 * options.level));
    require(optpart_set(planner, OPTPART_PARAM_EFFORT, options.effort));
    require(optpart_set(planner, OPTPART_PARAM_THREADS, options.threads));
    require(optpart_set_measure(planner, measure, NULL));
    require(optpart_set_emit(planner, emit, &writer));
    require(optpart_set_progress(planner, show_progress, NULL));
    stream_start(&writer, sink, options.level);
    while (source_fill(source, 1)) {
        check(optpart_feed(planner, source->data, source->length));
        source_consume(source, source->length);
    }
    check(optpart_finish(planner));
    stream_finish(&writer);
    optpart_free(planner);
}
