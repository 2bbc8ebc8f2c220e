/* Compresses standard input with stock zstd, cut where liboptpart says.

   zstd_host seekable [LEVEL [LARGEST]]   zstd's seekable format, planned by the LZ model alone
   zstd_host frames [LEVEL [LARGEST]]     independent frames, planned by measuring
   zstd_host flush [LEVEL]                one frame with a block ended at each cut, likewise

   A frame holds at most LARGEST bytes; the default is 1 MiB. */
#include <optpart.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

#define MOST_FRAME_BYTES (256 << 20)
/* A span is measured as a frame, but a block of a longer frame has no header of its own. */
#define FRAME_HEADER_BYTES 6
/* From the seekable format's specification. */
#define SKIPPABLE_MAGIC 0x184d2a5e
#define SEEKABLE_MAGIC 0x8f92eab1
#define MOST_FRAMES 0x8000000

static enum { SEEKABLE, FRAMES, FLUSH, MODES } mode;
static ZSTD_CCtx *measurer, *encoder;
static char *output;
static size_t capacity;
/* Each frame's compressed and original size. */
static uint32_t (*sizes)[2], frames;

static int64_t measure(void *user, const optpart_span *span) {
    (void)user;
    size_t size = ZSTD_CCtx_refPrefix(measurer, span->data - span->history, span->history);
    if (!ZSTD_isError(size))
        size = ZSTD_compress2(measurer, output, capacity, span->data, span->length);
    return ZSTD_isError(size) ? -1 : 8 * (int64_t)(size - (mode == FLUSH ? FRAME_HEADER_BYTES : 0));
}

static int note_frame(size_t compressed, size_t original) {
    if (frames % 4096 == 0) {
        void *more = frames < MOST_FRAMES ? realloc(sizes, (frames + 4096) * sizeof *sizes) : NULL;
        if (!more) return 1;
        sizes = more;
    }
    sizes[frames][0] = (uint32_t)compressed;
    sizes[frames++][1] = (uint32_t)original;
    return 0;
}

static int emit(void *user, const optpart_block *block) {
    (void)user;
    ZSTD_inBuffer in = {block->data, block->length, 0};
    size_t left, written = 0;
    do {
        ZSTD_outBuffer out = {output, capacity, 0};
        left = ZSTD_compressStream2(encoder, &out, &in,
                                    mode != FLUSH || block->last ? ZSTD_e_end : ZSTD_e_flush);
        if (ZSTD_isError(left) || fwrite(output, 1, out.pos, stdout) != out.pos) return 1;
        written += out.pos;
    } while (left > 0);
    return mode == SEEKABLE && note_frame(written, block->length);
}

static void put32(uint32_t value) {
    for (int byte = 0; byte < 4; byte++) putchar((uint8_t)(value >> 8 * byte));
}

static void write_seek_table(void) {
    put32(SKIPPABLE_MAGIC);
    put32(8 * frames + 9);
    for (uint32_t frame = 0; frame < frames; frame++)
        put32(sizes[frame][0]), put32(sizes[frame][1]);
    put32(frames);
    putchar(0); /* The table has no checksums. */
    put32(SEEKABLE_MAGIC);
}

static optpart_status plan(optpart_planner *planner, long largest) {
    static uint8_t input[1 << 16];
    optpart_set(planner, OPTPART_PARAM_MAX_BLOCK, mode == FLUSH ? ZSTD_BLOCKSIZE_MAX : largest);
    optpart_set(planner, OPTPART_PARAM_HISTORY, mode == FLUSH ? 128 << 10 : 0);
    if (mode != SEEKABLE) optpart_set_measure(planner, measure, NULL);
    optpart_status status = optpart_set_emit(planner, emit, NULL);
    size_t length;
    while (status == OPTPART_OK && (length = fread(input, 1, sizeof input, stdin)) > 0)
        status = optpart_feed(planner, input, length);
    return status == OPTPART_OK && !ferror(stdin) ? optpart_finish(planner) : status;
}

int main(int argc, char **argv) {
#ifdef _WIN32
    /* On Windows the standard streams start in text mode, which changes bytes. */
    if (_setmode(_fileno(stdin), _O_BINARY) < 0 || _setmode(_fileno(stdout), _O_BINARY) < 0)
        return 1;
#endif
    static const char *const names[] = {"seekable", "frames", "flush"};
    while (mode < MODES && (argc < 2 || strcmp(argv[1], names[mode]) != 0)) mode++;
    int level = argc > 2 ? atoi(argv[2]) : 9;
    long largest = argc > 3 ? atol(argv[3]) : 1 << 20;
    if (mode == MODES || argc > 4 - (mode == FLUSH) || largest < 1024 ||
        largest > MOST_FRAME_BYTES) {
        fprintf(stderr,
                "usage: zstd_host seekable|frames|flush [LEVEL [LARGEST]] <input >output.zst\n"
                "LARGEST is in bytes, from 1024 to %d.\n",
                MOST_FRAME_BYTES);
        return 2;
    }
    capacity = ZSTD_compressBound((size_t)largest);
    if (!(output = malloc(capacity)) || !(measurer = ZSTD_createCCtx()) ||
        !(encoder = ZSTD_createCCtx()))
        return 1;
    ZSTD_CCtx_setParameter(measurer, ZSTD_c_compressionLevel, level);
    ZSTD_CCtx_setParameter(encoder, ZSTD_c_compressionLevel, level);

    optpart_planner *planner = NULL;
    optpart_status status =
        optpart_new(mode == SEEKABLE ? OPTPART_MODEL_LZ : OPTPART_MODEL_HOST, &planner);
    if (status == OPTPART_OK) status = plan(planner, largest);
    if (status == OPTPART_OK && mode == SEEKABLE && !ferror(stdin)) write_seek_table();
    optpart_free(planner);
    ZSTD_freeCCtx(measurer);
    ZSTD_freeCCtx(encoder);
    free(output);
    free(sizes);

    if (status != OPTPART_OK) fprintf(stderr, "%s\n", optpart_strerror(status));
    return status != OPTPART_OK || ferror(stdin) || ferror(stdout) || fclose(stdout) != 0;
}
