/* Plain libbz2 behind several planners, to compare them.

   equal      blocks of 700000 bytes, without a planner
   host       HOST with a measure callback, and blocks of at most 700000 bytes
   filtered   the BZIP2 model alone
   adaptive   the ADAPTIVE model alone, at order 3, with a candidate every 32 KiB
   static     the ARITHMETIC model, likewise */
#include <bzlib.h>
#include <optpart.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK 700000

static char output[1 << 21];

void bz_internal_error(int code) { exit(code ? 3 : 1); }

static int64_t measure(void *user, const optpart_span *span) {
    (void)user;
    unsigned size = sizeof output;
    int result = BZ2_bzBuffToBuffCompress(output, &size, (char *)span->data, (unsigned)span->length,
                                          9, 0, 0);
    return result == BZ_OK ? 8 * (int64_t)size : -1;
}

static int emit(void *user, const optpart_block *block) {
    bz_stream *stream = user;
    stream->next_in = (char *)block->data;
    stream->avail_in = (unsigned)block->length;
    int result;
    do {
        stream->next_out = output;
        stream->avail_out = sizeof output;
        result = BZ2_bzCompress(stream, block->last ? BZ_FINISH : BZ_FLUSH);
        fwrite(output, 1, sizeof output - stream->avail_out, stdout);
    } while (result == BZ_FLUSH_OK || result == BZ_FINISH_OK);
    return result < 0;
}

static optpart_planner *new_planner(const char *kind) {
    optpart_planner *planner = NULL;
    if (strcmp(kind, "host") == 0) {
        optpart_new(OPTPART_MODEL_HOST, &planner);
        optpart_set(planner, OPTPART_PARAM_MAX_BLOCK, BLOCK);
        optpart_set_measure(planner, measure, NULL);
    } else if (strcmp(kind, "filtered") == 0) {
        optpart_new(OPTPART_MODEL_BZIP2, &planner);
    } else if (strcmp(kind, "equal") != 0) {
        int adaptive = strcmp(kind, "adaptive") == 0;
        optpart_new(adaptive ? OPTPART_MODEL_ADAPTIVE : OPTPART_MODEL_ARITHMETIC, &planner);
        optpart_set(planner, OPTPART_PARAM_ORDER, 3);
        if (adaptive) optpart_set(planner, OPTPART_PARAM_BLOCK_OVERHEAD, 200000);
        optpart_set(planner, OPTPART_PARAM_GRANULARITY, 32768);
        optpart_set(planner, OPTPART_PARAM_MAX_BLOCK, 890000);
    }
    return planner;
}

int main(int argc, char **argv) {
    static uint8_t input[BLOCK];
    bz_stream stream = {0};
    if (argc != 2 || BZ2_bzCompressInit(&stream, 9, 0, 0) != BZ_OK) return 2;
    optpart_planner *planner = new_planner(argv[1]);
    optpart_set_emit(planner, emit, &stream);
    while (!feof(stdin)) {
        optpart_block block = {.data = input, .length = fread(input, 1, BLOCK, stdin)};
        block.last = feof(stdin) != 0;
        if (ferror(stdin) ||
            (planner ? optpart_feed(planner, input, block.length) : emit(&stream, &block)))
            return 1;
    }
    uint64_t measured = 0;
    if (planner && (optpart_finish(planner) ||
                    optpart_get_stat(planner, OPTPART_STAT_MEASURE_BYTES, &measured)))
        return 1;
    if (measured) fprintf(stderr, "measured %llu\n", (unsigned long long)measured);
    optpart_free(planner);
    BZ2_bzCompressEnd(&stream);
    return fclose(stdout) != 0;
}
