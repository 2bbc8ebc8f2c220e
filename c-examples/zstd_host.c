/* Compresses standard input with stock zstd, of which liboptpart has no model.

   zstd_host flush [LEVEL]    one frame, with a block ended at each cut
   zstd_host frames [LEVEL]   independent frames of at most 1 MiB, as seekable formats use */
#include <optpart.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

#define FRAME_LIMIT (1 << 20)
/* A span is measured as a frame, but a block of a longer frame has no header of its own. */
#define FRAME_HEADER_BYTES 6

static int frames;
static ZSTD_CCtx *measurer, *encoder;
static char output[ZSTD_COMPRESSBOUND(FRAME_LIMIT)];

static int64_t measure(void *user, const optpart_span *span) {
    (void)user;
    size_t size = ZSTD_CCtx_refPrefix(measurer, span->data - span->history, span->history);
    if (!ZSTD_isError(size))
        size = ZSTD_compress2(measurer, output, sizeof output, span->data, span->length);
    return ZSTD_isError(size) ? -1 : 8 * (int64_t)(size - (frames ? 0 : FRAME_HEADER_BYTES));
}

static int emit(void *user, const optpart_block *block) {
    (void)user;
    ZSTD_inBuffer in = {block->data, block->length, 0};
    size_t left;
    do {
        ZSTD_outBuffer out = {output, sizeof output, 0};
        left = ZSTD_compressStream2(encoder, &out, &in,
                                    frames || block->last ? ZSTD_e_end : ZSTD_e_flush);
        if (ZSTD_isError(left) || fwrite(output, 1, out.pos, stdout) != out.pos) return 1;
    } while (left > 0);
    return 0;
}

static optpart_status plan(optpart_planner *planner) {
    static uint8_t input[1 << 16];
    optpart_set(planner, OPTPART_PARAM_MAX_BLOCK, frames ? FRAME_LIMIT : ZSTD_BLOCKSIZE_MAX);
    optpart_set(planner, OPTPART_PARAM_HISTORY, frames ? 0 : 128 << 10);
    optpart_set_measure(planner, measure, NULL);
    optpart_status status = optpart_set_emit(planner, emit, NULL);
    size_t length;
    while (status == OPTPART_OK && (length = fread(input, 1, sizeof input, stdin)) > 0)
        status = optpart_feed(planner, input, length);
    return status == OPTPART_OK && !ferror(stdin) ? optpart_finish(planner) : status;
}

int main(int argc, char **argv) {
    frames = argc > 1 && strcmp(argv[1], "frames") == 0;
    if (argc < 2 || argc > 3 || (!frames && strcmp(argv[1], "flush") != 0)) {
        fprintf(stderr, "usage: zstd_host flush|frames [LEVEL] <input >output.zst\n");
        return 2;
    }
    int level = argc > 2 ? atoi(argv[2]) : 9;
    if (!(measurer = ZSTD_createCCtx()) || !(encoder = ZSTD_createCCtx())) return 1;
    ZSTD_CCtx_setParameter(measurer, ZSTD_c_compressionLevel, level);
    ZSTD_CCtx_setParameter(encoder, ZSTD_c_compressionLevel, level);

    optpart_planner *planner = NULL;
    optpart_status status = optpart_new(OPTPART_MODEL_HOST, &planner);
    if (status == OPTPART_OK) status = plan(planner);
    optpart_free(planner);
    ZSTD_freeCCtx(measurer);
    ZSTD_freeCCtx(encoder);

    if (status != OPTPART_OK) fprintf(stderr, "%s\n", optpart_strerror(status));
    return status != OPTPART_OK || ferror(stdin) || fclose(stdout) != 0;
}
