/* The default host: the library's own encoder, which chooses matches and blocks together. */
#include "codec.h"
#include "options.h"
#include "pieces.h"
#include "progress.h"

static int write_output(void *sink, const uint8_t *data, size_t length) {
    sink_write(*(struct sink **)sink, data, length);
    return 0;
}

/* One encoder serves every file, which spares small ones setting up its tables. */
static optpart_deflater *encoder_for(struct sink *sink) {
    static optpart_deflater *encoder;
    static struct sink *current;
    current = sink;
    if (!encoder) {
        require(optpart_deflate_new(write_output, &current, &encoder));
        require(optpart_deflate_set(encoder, OPTPART_PARAM_LEVEL, options.level));
        require(optpart_deflate_set(encoder, OPTPART_PARAM_EFFORT, options.effort));
        require(optpart_deflate_set(encoder, OPTPART_PARAM_THREADS, options.threads));
    }
    require(optpart_deflate_reset(encoder));
    return encoder;
}

void deflate_with_optpart(struct source *source, struct sink *sink, struct outcome *outcome) {
    optpart_deflater *encoder = encoder_for(sink);
    uint64_t start = sink->written;
    struct piece_reader reader = {.source = source, .content = &outcome->content};
    for (struct piece piece; read_piece(&reader, SIZE_MAX, &piece);) {
        require(optpart_deflate_feed(encoder, piece.data, piece.length));
        if (piece.ends_at_boundary)
            require(optpart_deflate_flush(encoder, OPTPART_FLUSH_KIND_LATER));
        progress_update(source->consumed);
    }
    progress_update(source->consumed);
    require(optpart_deflate_finish(encoder));
    require(optpart_deflate_get_stat(encoder, OPTPART_DEFLATE_STAT_UNPLANNED_BITS,
                                     &outcome->bits_before));
    outcome->bits_after = 8 * (sink->written - start);
}
