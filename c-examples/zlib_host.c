/* Compresses standard input to gzip with stock zlib, ending each block where liboptpart says. */
#define ZLIB_CONST
#include <optpart.h>
#include <stdio.h>
#include <zlib.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

static int emit(void *user, const optpart_block *block) {
    static unsigned char output[1 << 18];
    z_stream *stream = user;
    stream->next_in = block->data;
    stream->avail_in = (uInt)block->length;
    do {
        stream->next_out = output;
        stream->avail_out = sizeof output;
        if (deflate(stream, block->last ? Z_FINISH : Z_BLOCK) == Z_STREAM_ERROR) return 1;
        size_t length = sizeof output - stream->avail_out;
        if (fwrite(output, 1, length, stdout) != length) return 1;
    } while (stream->avail_out == 0);
    return 0;
}

int main(void) {
#ifdef _WIN32
    /* On Windows the standard streams start in text mode, which changes bytes. */
    if (_setmode(_fileno(stdin), _O_BINARY) < 0 || _setmode(_fileno(stdout), _O_BINARY) < 0)
        return 1;
#endif
    static unsigned char input[1 << 16];
    z_stream stream = {0};
    if (deflateInit2(&stream, 9, Z_DEFLATED, 15 + 16, 8, Z_DEFAULT_STRATEGY) != Z_OK) return 1;

    optpart_planner *planner = NULL;
    optpart_status status = optpart_new(OPTPART_MODEL_DEFLATE, &planner);
    if (status == OPTPART_OK) status = optpart_set_emit(planner, emit, &stream);
    size_t length;
    while (status == OPTPART_OK && (length = fread(input, 1, sizeof input, stdin)) > 0)
        status = optpart_feed(planner, input, length);
    if (status == OPTPART_OK && !ferror(stdin)) status = optpart_finish(planner);
    optpart_free(planner);
    deflateEnd(&stream);

    if (status != OPTPART_OK) fprintf(stderr, "%s\n", optpart_strerror(status));
    return status != OPTPART_OK || ferror(stdin) || fclose(stdout) != 0;
}
