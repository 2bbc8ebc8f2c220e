/* How much of the possible gain the HOST model finds by real sizes alone, at each effort.

   Usage: real_sizes FILE...

   A FLAC file goes to libFLAC, as 16-bit samples. Of any other file, 1 MiB from the middle goes to
   zlib and to a bit packer. Every legal block is measured once, which gives the optimum. The
   planner's callback then only looks sizes up, so the time that it takes is the planner's own. */
#include <FLAC/stream_decoder.h>
#include <FLAC/stream_encoder.h>
#include <optpart.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zlib.h>

#define SAMPLE (1 << 20)
#define MOST_AUDIO (16 << 20)
/* An input on which the optimum saves less than this has nothing to gain. */
#define LEAST_GAIN 0.003

typedef struct {
    const char *name;
    /* Cuts fall between cells of this many bytes. */
    size_t cell;
    /* The cells in the host's own blocks, and in its longest. */
    size_t usual, longest;
    int64_t (*bits)(const uint8_t *block, size_t length);
} Host;

static uint8_t input[MOST_AUDIO];
static size_t input_length;
static unsigned channels, rate;
/* The size of each block, by its first cell and its number of cells. */
static int64_t *sizes;

static void require(int condition, const char *what) {
    if (condition) return;
    fprintf(stderr, "real_sizes: cannot %s\n", what);
    exit(1);
}

static double seconds(void) { return (double)clock() / CLOCKS_PER_SEC; }

static int64_t zlib_bits(const uint8_t *block, size_t length) {
    static uint8_t output[1 << 16];
    uLongf size = sizeof output;
    require(compress(output, &size, block, length) == Z_OK, "compress");
    return 8 * (int64_t)size;
}

/* A header, and each byte as its offset from the least. */
static int64_t packed_bits(const uint8_t *block, size_t length) {
    int least = 255, most = 0, width = 0;
    for (size_t at = 0; at < length; at++) {
        if (block[at] < least) least = block[at];
        if (block[at] > most) most = block[at];
    }
    while ((most - least) >> width) width++;
    return 64 + (int64_t)length * width;
}

static FLAC__StreamEncoderWriteStatus count_frame(const FLAC__StreamEncoder *encoder,
                                                  const FLAC__byte *bytes, size_t length,
                                                  uint32_t samples, uint32_t frame, void *total) {
    (void)encoder, (void)bytes, (void)frame;
    if (samples > 0) *(int64_t *)total += 8 * (int64_t)length;
    return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
}

static int64_t flac_bits(const uint8_t *block, size_t length) {
    static FLAC__int32 samples[4608 * FLAC__MAX_CHANNELS];
    uint32_t count = (uint32_t)(length / 2 / channels);
    int64_t total = 0;
    for (size_t at = 0; at < length / 2; at++)
        samples[at] = (int16_t)(block[2 * at] | block[2 * at + 1] << 8);
    FLAC__StreamEncoder *encoder = FLAC__stream_encoder_new();
    require(encoder != NULL, "make an encoder");
    FLAC__stream_encoder_set_channels(encoder, channels);
    FLAC__stream_encoder_set_sample_rate(encoder, rate);
    FLAC__stream_encoder_set_compression_level(encoder, 8);
    FLAC__stream_encoder_set_blocksize(encoder, count < 16 ? 16 : count);
    require(!FLAC__stream_encoder_init_stream(encoder, count_frame, NULL, NULL, NULL, &total) &&
                FLAC__stream_encoder_process_interleaved(encoder, samples, count) &&
                FLAC__stream_encoder_finish(encoder),
            "encode a frame");
    FLAC__stream_encoder_delete(encoder);
    return total;
}

static FLAC__StreamDecoderWriteStatus take_samples(const FLAC__StreamDecoder *decoder,
                                                   const FLAC__Frame *frame,
                                                   const FLAC__int32 *const samples[], void *user) {
    (void)decoder, (void)user;
    channels = frame->header.channels, rate = frame->header.sample_rate;
    require(frame->header.bits_per_sample == 16, "take samples of other than 16 bits");
    for (unsigned at = 0; at < frame->header.blocksize; at++) {
        if (input_length + 2 * channels > MOST_AUDIO) break;
        for (unsigned channel = 0; channel < channels; channel++) {
            input[input_length++] = (uint8_t)samples[channel][at];
            input[input_length++] = (uint8_t)(samples[channel][at] >> 8);
        }
    }
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void decoding_failed(const FLAC__StreamDecoder *decoder,
                            FLAC__StreamDecoderErrorStatus status, void *user) {
    (void)decoder, (void)status, (void)user;
    require(0, "decode a FLAC file");
}

static void read_audio(const char *path) {
    FLAC__StreamDecoder *decoder = FLAC__stream_decoder_new();
    input_length = 0;
    require(decoder &&
                !FLAC__stream_decoder_init_file(decoder, path, take_samples, NULL, decoding_failed,
                                                NULL) &&
                FLAC__stream_decoder_process_until_end_of_stream(decoder),
            "read a FLAC file");
    FLAC__stream_decoder_delete(decoder);
}

static void read_middle(const char *path) {
    FILE *file = fopen(path, "rb");
    require(file && !fseek(file, 0, SEEK_END), "read a file");
    long length = ftell(file);
    fseek(file, length > SAMPLE ? (length - SAMPLE) / 2 : 0, SEEK_SET);
    input_length = fread(input, 1, SAMPLE, file);
    fclose(file);
}

static int64_t *size_of(const Host *host, size_t from, size_t to) {
    return &sizes[from * host->longest + (to - from - 1)];
}

/* Measures every block, and returns the total length of them. */
static double measure_all(const Host *host, size_t cells) {
    double measured = 0;
    for (size_t from = 0; from < cells; from++) {
        for (size_t to = from + 1; to <= cells && to <= from + host->longest; to++) {
            size_t length = (to == cells ? input_length : to * host->cell) - from * host->cell;
            *size_of(host, from, to) = host->bits(input + from * host->cell, length);
            measured += (double)length;
        }
    }
    return measured;
}

static int64_t optimum(const Host *host, size_t cells) {
    int64_t *best = calloc(cells + 1, sizeof *best);
    require(best != NULL, "allocate");
    for (size_t to = 1; to <= cells; to++) {
        best[to] = INT64_MAX;
        for (size_t from = to > host->longest ? to - host->longest : 0; from < to; from++) {
            int64_t total = best[from] + *size_of(host, from, to);
            if (total < best[to]) best[to] = total;
        }
    }
    int64_t total = best[cells];
    free(best);
    return total;
}

static int64_t look_up(void *user, const optpart_span *span) {
    const Host *host = user;
    return *size_of(host, span->offset / host->cell,
                    (span->offset + span->length + host->cell - 1) / host->cell);
}

static int64_t planned(Host *host, int effort) {
    optpart_planner *planner;
    const uint64_t *ends;
    size_t blocks, from = 0;
    int64_t total = 0;
    require(!optpart_new(OPTPART_MODEL_HOST, &planner) &&
                !optpart_set(planner, OPTPART_PARAM_EFFORT, effort) &&
                !optpart_set(planner, OPTPART_PARAM_GRANULARITY, (int64_t)host->cell) &&
                !optpart_set(planner, OPTPART_PARAM_MAX_BLOCK,
                             (int64_t)(host->longest * host->cell)) &&
                !optpart_set(planner, OPTPART_PARAM_USUAL_BLOCK,
                             (int64_t)(host->usual * host->cell)) &&
                !optpart_set_measure(planner, look_up, host) &&
                !optpart_cuts(planner, input, input_length, &ends, &blocks),
            "plan");
    for (size_t block = 0; block < blocks; block++) {
        size_t to = (ends[block] + host->cell - 1) / host->cell;
        total += *size_of(host, from, to);
        from = to;
    }
    optpart_free(planner);
    return total;
}

static void report(Host host, const char *path) {
    size_t cells = (input_length + host.cell - 1) / host.cell;
    require((sizes = calloc(cells * host.longest + 1, sizeof *sizes)) != NULL, "allocate");
    double start = seconds(), measured = measure_all(&host, cells);
    double pass = (seconds() - start) * (double)input_length / measured, own = 0;
    for (size_t from = 0; from < cells; from += host.usual)
        own += (double)*size_of(&host, from, from + host.usual < cells ? from + host.usual : cells);
    double gain = own - (double)optimum(&host, cells);
    if (gain > LEAST_GAIN * own) {
        const char *slash = strrchr(path, '/');
        printf("| %s | %s | %.2f%% |", host.name, slash ? slash + 1 : path, 100 * gain / own);
        static const int efforts[] = {3, 5, 9};
        for (size_t index = 0; index < 3; index++) {
            start = seconds();
            double found = own - (double)planned(&host, efforts[index]);
            printf(" %.0f%% in %.2f |", 100 * found / gain, (seconds() - start) / pass);
        }
        putchar('\n');
    }
    free(sizes);
}

int main(int count, char **paths) {
    puts("What is found, in how many of the host's passes of the planner's own time:\n");
    puts("| host | file | possible gain | effort 3 | effort 5 | effort 9 |");
    for (int index = 1; index < count; index++) {
        const char *path = paths[index], *suffix = strrchr(path, '.');
        if (suffix && strcmp(suffix, ".flac") == 0) {
            read_audio(path);
            report((Host){"libFLAC", 512 * 2 * channels, 8, 9, flac_bits}, path);
        } else {
            read_middle(path);
            report((Host){"zlib", 2048, 16, 16, zlib_bits}, path);
            report((Host){"bit packer", 32, 32, 32, packed_bits}, path);
        }
    }
    return 0;
}
