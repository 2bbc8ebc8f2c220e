#include "codec.h"
#include "options.h"
#include "progress.h"
#include <bzlib.h>
#include <string.h>

/* A start that is cut short counts, so that it is reported as truncated. */
bool stream_follows(struct source *source) {
    size_t length = source_fill(source, 4);
    if (memcmp(source->data, "BZh", length < 3 ? length : 3) != 0) return false;
    return length < 4 || (source->data[3] >= '1' && source->data[3] <= '9');
}

static const char *decompress_stream(struct source *source, struct sink *sink) {
    static char content[STREAM_BUFFER];
    bz_stream stream = {.next_in = NULL};
    int result = BZ2_bzDecompressInit(&stream, 0, options.small);
    bool starved = false;
    while (result == BZ_OK && !starved) {
        stream.avail_in = (unsigned)source_fill(source, 1);
        stream.next_in = (char *)source->data;
        stream.next_out = content;
        stream.avail_out = sizeof content;
        result = BZ2_bzDecompress(&stream);
        starved = source->length == 0 && stream.avail_out > 0;
        source_consume(source, source->length - stream.avail_in);
        sink_write(sink, content, sizeof content - stream.avail_out);
        progress_update(source->consumed);
    }
    BZ2_bzDecompressEnd(&stream);
    if (result == BZ_MEM_ERROR) die_of_memory();
    if (result == BZ_STREAM_END) return NULL;
    return result == BZ_OK ? "file ends unexpectedly" : "data integrity (CRC) error in data";
}

const char *decompress_streams(struct source *source, struct sink *sink) {
    do {
        const char *fault = decompress_stream(source, sink);
        if (fault || !source_fill(source, 1)) return fault;
    } while (stream_follows(source));
    if (options.force && options.to_stdout)
        source_copy_rest(source, sink);
    else if (!options.quiet)
        report("%s: trailing garbage after EOF ignored", source->name);
    return NULL;
}
