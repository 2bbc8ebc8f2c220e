#include "inflater.h"

#include "report.h"
#include <string.h>

void inflater_init(struct inflater *inflater) {
    *inflater = (struct inflater){.ended = false};
    if (inflateInit2(&inflater->stream, -MAX_WBITS) != Z_OK) die_of_memory();
}

size_t inflater_feed(struct inflater *inflater, const uint8_t *data, size_t length,
                     struct sink *sink) {
    static uint8_t content[2 * STREAM_BUFFER];
    z_stream *stream = &inflater->stream;
    stream->next_in = data;
    stream->avail_in = (uInt)length;
    do {
        stream->next_out = content;
        stream->avail_out = sizeof content;
        int result = inflate(stream, Z_NO_FLUSH);
        if (result == Z_MEM_ERROR) die_of_memory();
        inflater->ended = result == Z_STREAM_END;
        inflater->corrupt = result == Z_DATA_ERROR;
        checksum_add(&inflater->content, content, sizeof content - stream->avail_out);
        sink_write(sink, content, sizeof content - stream->avail_out);
    } while (stream->avail_out == 0 && !inflater->ended && !inflater->corrupt);
    return length - stream->avail_in;
}

static bool lacks_end_code(z_stream *stream, uint8_t filler) {
    uint8_t rest[64], content[1];
    z_stream copy;
    if (inflateCopy(&copy, stream) != Z_OK) return false;
    copy.next_in = memset(rest, filler, sizeof rest);
    copy.avail_in = sizeof rest;
    copy.next_out = content;
    copy.avail_out = sizeof content;
    bool lacks = inflate(&copy, Z_NO_FLUSH) == Z_DATA_ERROR && strstr(copy.msg, "end-of-block");
    inflateEnd(&copy);
    return lacks;
}

void inflater_check_last_table(struct inflater *inflater) {
    inflater->corrupt =
        lacks_end_code(&inflater->stream, 0) && lacks_end_code(&inflater->stream, 0xff);
}

void inflater_free(struct inflater *inflater) { inflateEnd(&inflater->stream); }
