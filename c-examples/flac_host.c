/* Reads FLAC on standard input, and writes the same samples in frames whose lengths liboptpart has
   planned. Stock libFLAC encodes each frame as `flac -8` would. The output has the input's MD5 and
   tags, and keeps to the streamable subset unless a tag gives an unusual order of channels. It says
   so then, and also if the output is longer than the input. Nothing is written unless all is well.

   flac_host      plans by an estimate of each frame's size
   flac_host -m   also measures, so that the plan is never larger than its own frames of 4,096

   Build it with: cc -O2 flac_host.c $(pkg-config --cflags --libs optpart flac) -lm */
#include <FLAC/stream_decoder.h>
#include <FLAC/stream_encoder.h>
#include <math.h>
#include <optpart.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

enum {
    /* Frames are made of whole cells of this many samples. */
    CELL = 256,
    /* The samples that are kept, in a ring. The planner holds back at most half of them. */
    RING = 1 << 19,
    /* The highest order of prediction in the estimate. libFLAC's 12 would plan only 0.03% better.
       Then the entries of a covariance matrix, rounded up so that loops can take four at a time. */
    ORDER = 8,
    PRODUCTS = ((ORDER + 1) * (ORDER + 2) / 2 + 3) / 4 * 4,
    /* From the format: the types of metadata blocks, and the lengths of their parts. */
    STREAMINFO = 0,
    APPLICATION = 2,
    SEEKTABLE = 3,
    VORBIS_COMMENT = 4,
    LAST_KNOWN_TYPE = 6,
    BLOCK_HEADER = 4,
    STREAMINFO_LENGTH = 34,
    SEEK_POINT = 18,
    MOST_METADATA = 256 << 20,
    MOST_FRAME = 16384 * FLAC__MAX_CHANNELS * 4 + 1024
};

/* The input's metadata, from "fLaC" on, and how much input the decoder has been given. */
static uint8_t *head;
static size_t head_length;
static uint64_t input_read;
static unsigned channels, depth, rate;
static bool is_outside_subset;
/* The signals that a frame may code: the channels, and for stereo also mid and side. */
static unsigned signals;
static int32_t *ring;
/* The samples that STREAMINFO promises, or 0, and those that have come, in how many frames. */
static uint64_t promised, decoded, frames, analysed;
/* For each cell and signal, the covariance matrix of the samples at lags 0 to ORDER. */
static double (*covariances)[PRODUCTS];
/* For the same, every bit that is set in any sample. */
static uint32_t used_bits[RING / CELL][FLAC__MAX_CHANNELS];
static optpart_planner *planner;
static FLAC__StreamEncoder *encoder;
/* The latest frame as libFLAC wrote it. */
static uint8_t frame[MOST_FRAME];
static size_t frame_length;
/* The new frames wait here, since the metadata that describes them comes first. */
static FILE *spool;
static uint64_t spooled;
static unsigned least_block = 65535, most_block, least_frame = 0xffffff, most_frame;
/* The input's seek table, of which `points_read` have been read and `points_written` replaced. */
static uint8_t *points;
static size_t point_count, points_read, points_written;

static void refuse(const char *why) {
    fprintf(stderr, "flac_host: %s\n", why);
    exit(1);
}

static void check(optpart_status status) {
    if (status != OPTPART_OK) refuse(optpart_strerror(status));
}

static void *allocated(void *memory) {
    if (!memory) refuse("out of memory");
    return memory;
}

/* The format's numbers are big-endian. */
static uint64_t get(const uint8_t *bytes, int count) {
    uint64_t value = 0;
    while (count-- > 0) value = value << 8 | *bytes++;
    return value;
}

static void put(uint8_t *bytes, int count, uint64_t value) {
    for (; count > 0; value >>= 8) bytes[--count] = (uint8_t)value;
}

/* ---- The estimate ---- */

/* A covariance matrix is symmetric, so only the entries with `column <= row` are kept. */
static int entry(int row, int column) { return row * (row + 1) / 2 + column; }

static double *covariance(uint64_t sample, unsigned signal) {
    return covariances[sample % RING / CELL * signals + signal];
}

/* Fills in the matrices of the next cell, which has `length` samples. */
static void analyse_cell(int length) {
    for (unsigned signal = 0; signal < signals; signal++) {
        double padded[ORDER + CELL + 4] = {0}, *x = padded + ORDER,
                                     *matrix = covariance(analysed, signal);
        for (int at = -ORDER; at < length; at++) {
            const int32_t *all = ring + (analysed + RING + at) % RING * channels;
            x[at] = signal < channels    ? all[signal]
                    : signal == channels ? ((double)all[0] + all[1]) / 2
                                         : (double)all[0] - all[1];
        }
        uint32_t used = 0;
        for (int at = 0; at < length; at++) {
            /* Mid is coded rounded down. */
            used |= (uint32_t)((int64_t)(2 * x[at]) >> 1);
        }
        used_bits[analysed % RING / CELL][signal] = used;
        for (int lag = 0; lag <= ORDER; lag++) {
            /* Four sums, so that each addition need not wait for the one before. */
            double sums[4] = {0};
            for (int at = 0; at < length; at += 4)
                for (int lane = 0; lane < 4; lane++)
                    sums[lane] += x[at + lane] * x[at + lane - lag];
            double sum = sums[0] + sums[1] + sums[2] + sums[3];
            /* Each entry down a diagonal is the same sum, taken one sample earlier. */
            for (int row = lag, at = -1; row <= ORDER; row++, at--) {
                matrix[entry(row, row - lag)] = sum;
                if (row < ORDER) sum += x[at] * x[at - lag] - x[length + at] * x[length + at - lag];
            }
        }
    }
    analysed += (unsigned)length;
}

/* About what Rice codes take for residuals with this energy. They take at least a bit each. */
static double rice_bits(double energy, double count) {
    return count / 2 * log2f((float)(15 * (energy > 0 ? energy : 0) / count + 4));
}

typedef struct {
    /* What the residual is made of: the sample, less a share of each one before it. */
    double filter[ORDER + 1];
    /* The subframe's header and predictor, and the whole subframe with one Rice code. */
    double fixed_bits, bits;
    /* What is left of an energy once the low bits that are zero in every sample are dropped. */
    double scale;
} predictor;

/* Finds the best predictor of each order by Cholesky's method, and takes the cheapest. */
static predictor predict(const optpart_span *span, unsigned signal) {
    double sum[PRODUCTS] = {0}, lower[ORDER + 1][ORDER + 1], scaled[ORDER + 1], inverse[ORDER + 1];
    uint32_t used = 0;
    for (size_t at = 0; at < span->length; at += CELL) {
        const double *cell = covariance(span->offset + at, signal);
        for (int index = 0; index < PRODUCTS; index++) sum[index] += cell[index];
        used |= used_bits[(span->offset + at) % RING / CELL][signal];
    }
    predictor best = {{1}, 8 + depth, 8 + depth, 1};
    if (used == 0) return best;
    /* The format calls these wasted bits. */
    unsigned kept = depth;
    for (; used % 2 == 0; used /= 2) kept--, best.scale /= 4;
    double energy = sum[0], count = (double)span->length, along[ORDER + 1];
    int order = 0;
    best.bits += rice_bits(best.scale * energy, count);
    for (int row = 1; row <= ORDER; row++) {
        double pivot = sum[entry(row, row)], shared = sum[entry(row, 0)];
        for (int column = 1; column < row; column++) {
            scaled[column] = sum[entry(row, column)];
            for (int k = 1; k < column; k++) scaled[column] -= scaled[k] * lower[column][k];
            lower[row][column] = scaled[column] * inverse[column];
            pivot -= lower[row][column] * scaled[column];
            shared -= scaled[column] * along[column];
        }
        if (pivot <= 1e-13 * sum[0]) break;
        inverse[row] = 1 / pivot;
        along[row] = shared / pivot;
        energy -= along[row] * shared;
        /* Each order takes a coefficient, and a first sample that is not predicted. */
        double fixed_bits = 30 + row * (12 + kept / 2.0),
               bits = fixed_bits + rice_bits(best.scale * energy, count);
        if (bits < best.bits) order = row, best.fixed_bits = fixed_bits, best.bits = bits;
    }
    for (int row = order; row >= 1; row--) {
        best.filter[row] = -along[row];
        for (int k = row + 1; k <= order; k++) best.filter[row] -= lower[k][row] * best.filter[k];
    }
    return best;
}

/* A subframe's bits when each cell has a Rice code of its own, much as in libFLAC's partitions. */
static double subframe_bits(const optpart_span *span, unsigned signal, const predictor *chosen) {
    if (chosen->bits == chosen->fixed_bits) return chosen->bits;
    double weights[PRODUCTS] = {0}, bits = chosen->fixed_bits;
    for (int row = 0; row <= ORDER; row++)
        for (int column = 0; column <= row; column++)
            weights[entry(row, column)] =
                chosen->filter[row] * chosen->filter[column] * (1 + (row != column));
    for (size_t at = 0; at < span->length; at += CELL) {
        const double *cell = covariance(span->offset + at, signal);
        double sums[4] = {0};
        for (int index = 0; index < PRODUCTS; index += 4)
            for (int lane = 0; lane < 4; lane++)
                sums[lane] += weights[index + lane] * cell[index + lane];
        bits += rice_bits(chosen->scale * (sums[0] + sums[1] + sums[2] + sums[3]),
                          fmin(CELL, (double)(span->length - at)));
    }
    return bits;
}

static int64_t estimate(void *user, const optpart_span *span) {
    (void)user;
    predictor all[FLAC__MAX_CHANNELS];
    for (unsigned signal = 0; signal < signals; signal++) all[signal] = predict(span, signal);
    /* Stereo is coded as left and right, or as side with the cheapest of left, right and mid. */
    unsigned coded[FLAC__MAX_CHANNELS] = {0, 1, 2, 3, 4, 5, 6, 7};
    if (channels == 2) {
        unsigned other = all[1].bits < all[0].bits;
        if (all[2].bits < all[other].bits) other = 2;
        if (all[other].bits + all[3].bits < all[0].bits + all[1].bits)
            coded[0] = other, coded[1] = 3;
    }
    /* A frame's header and checksum take about 90 bits, and 16 more for a length that has no code
     * of its own. */
    double bits = 90 + (span->length & (span->length - 1) && span->length != 4608 ? 16 : 0);
    for (unsigned channel = 0; channel < channels; channel++)
        bits += subframe_bits(span, coded[channel], &all[coded[channel]]);
    return (int64_t)bits;
}

/* ---- Frames ---- */

static FLAC__StreamEncoderWriteStatus take_frame(const FLAC__StreamEncoder *from,
                                                 const FLAC__byte *bytes, size_t length,
                                                 uint32_t samples, uint32_t number, void *user) {
    (void)from, (void)number, (void)user;
    if (length > sizeof frame - 8) return FLAC__STREAM_ENCODER_WRITE_STATUS_FATAL_ERROR;
    if (samples > 0) memcpy(frame, bytes, frame_length = length);
    return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
}

static unsigned crc(const uint8_t *bytes, size_t length, int width, unsigned polynomial) {
    static uint16_t tables[2][256];
    uint16_t *table = tables[width / 16];
    unsigned value = 0, mask = (1u << width) - 1;
    for (unsigned byte = table[255] ? 256 : 0; byte < 256; byte++) {
        unsigned rest = byte << (width - 8);
        for (int bit = 0; bit < 8; bit++)
            rest = (rest << 1 ^ (rest >> (width - 1)) * polynomial) & mask;
        table[byte] = (uint16_t)rest;
    }
    while (length-- > 0) value = (value << 8 ^ table[value >> (width - 8) ^ *bytes++]) & mask;
    return value;
}

/* libFLAC numbers a frame of a stream with one length. This makes it one that starts at `sample`,
   in a stream of many lengths. The number is in UTF-8's code, and takes the place of a single zero
   byte. */
static void renumber_frame(uint64_t sample) {
    unsigned length_code = frame[2] >> 4, rate_code = frame[2] & 15;
    size_t more = 0, fields = (length_code == 6 || length_code == 7 ? length_code - 5 : 0) +
                              (rate_code == 12) + 2 * (rate_code == 13 || rate_code == 14);
    while (sample >> (more ? 5 * more + 6 : 7)) more++;
    memmove(frame + 5 + more, frame + 5, frame_length - 5);
    frame_length += more;
    frame[1] |= 1;
    for (size_t at = 4 + more; at > 4; at--, sample >>= 6) frame[at] = 0x80 | (sample & 63);
    frame[4] = (uint8_t)((more ? 0xff80 >> more : 0) | sample);
    frame[5 + more + fields] = (uint8_t)crc(frame, 5 + more + fields, 8, 0x07);
    put(frame + frame_length - 2, 2, crc(frame, frame_length - 2, 16, 0x8005));
}

/* Has libFLAC encode these samples as a stream of one frame. */
static void encode_frame(uint64_t sample, size_t length) {
    FLAC__stream_encoder_set_channels(encoder, channels);
    FLAC__stream_encoder_set_bits_per_sample(encoder, depth);
    FLAC__stream_encoder_set_sample_rate(encoder, rate);
    FLAC__stream_encoder_set_compression_level(encoder, 8);
    FLAC__stream_encoder_set_blocksize(encoder, length < FLAC__MIN_BLOCK_SIZE ? FLAC__MIN_BLOCK_SIZE
                                                                              : (uint32_t)length);
    if (FLAC__stream_encoder_init_stream(encoder, take_frame, NULL, NULL, NULL, NULL) !=
        FLAC__STREAM_ENCODER_INIT_STATUS_OK)
        refuse("libFLAC cannot write this sample rate and depth in the streamable subset");
    for (size_t at = 0; at < length; at += CELL) {
        uint32_t count = length - at < CELL ? (uint32_t)(length - at) : CELL;
        if (!FLAC__stream_encoder_process_interleaved(
                encoder, ring + (sample + at) % RING * channels, count))
            refuse("libFLAC failed to encode a frame");
    }
    if (!FLAC__stream_encoder_finish(encoder)) refuse("libFLAC failed to encode a frame");
    if ((sample + length) >> 36) refuse("the format cannot number more than 2^36 samples");
    renumber_frame(sample);
}

static int64_t measure(void *user, const optpart_span *span) {
    (void)user;
    encode_frame(span->offset, span->length);
    return 8 * (int64_t)frame_length;
}

static int emit(void *user, const optpart_block *block) {
    (void)user;
    unsigned length = (unsigned)block->length;
    if (length == 0) return 0;
    encode_frame(block->offset, length);
    /* Seek points move to the start of the frame that they fall in, and only one stays for each. */
    size_t before = points_read;
    while (points_read < point_count &&
           get(points + SEEK_POINT * points_read, 8) < block->offset + length)
        points_read++;
    if (points_read > before) {
        uint8_t *point = points + SEEK_POINT * points_written++;
        put(point, 8, block->offset), put(point + 8, 8, spooled), put(point + 16, 2, length);
    }
    if (length < least_block && !block->last) least_block = length;
    if (length > most_block) most_block = length;
    if (frame_length < least_frame) least_frame = (unsigned)frame_length;
    if (frame_length > most_frame) most_frame = (unsigned)frame_length;
    spooled += frame_length;
    if (fwrite(frame, 1, frame_length, spool) != frame_length)
        refuse("cannot write a temporary file");
    return 0;
}

/* ---- The input ---- */

static void read_head(size_t count) {
    if (head_length + count > MOST_METADATA) refuse("it has over 256 MiB of metadata");
    head = allocated(realloc(head, head_length + count));
    if (fread(head + head_length, 1, count, stdin) != count)
        refuse("the input ends before any audio");
    head_length += count;
}

/* By RFC 9639, a file that needs a channel mask is outside the streamable subset. */
static bool has_unusual_mask(const uint8_t *tags, size_t length) {
    static const char key[] = "WAVEFORMATEXTENSIBLE_CHANNEL_MASK=";
    /* For each count of channels. With 5 and 6, the last two may be at the back or at the sides. */
    static const unsigned long usual[][2] = {{0x4, 0x4},     {0x3, 0x3},    {0x7, 0x7},
                                             {0x33, 0x33},   {0x37, 0x607}, {0x3f, 0x60f},
                                             {0x70f, 0x70f}, {0x63f, 0x63f}};
    for (size_t at = 4; at + sizeof key <= length; at++) {
        if (strncasecmp((const char *)tags + at, key, sizeof key - 1) != 0) continue;
        /* A tag comes after its length, which is little-endian. */
        char value[256] = {0};
        size_t end = at + tags[at - 4], start = at + sizeof key - 1;
        if (end <= start || end > length) continue;
        unsigned long mask = strtoul(memcpy(value, tags + start, end - start), NULL, 16);
        if (mask != usual[channels - 1][0] && mask != usual[channels - 1][1]) return true;
    }
    return false;
}

/* Keeps the metadata as it is, and refuses any that may depend on where the frames lie. */
static void read_metadata(void) {
    size_t table = 0, tags = 0, tags_length = 0;
    read_head(4);
    if (memcmp(head, "ID3", 3) == 0) refuse("it starts with an ID3 tag, which is no part of FLAC");
    if (memcmp(head, "OggS", 4) == 0) refuse("it is in an Ogg container");
    if (memcmp(head, "fLaC", 4) != 0) refuse("the input is not FLAC");
    for (int is_last = 0; !is_last;) {
        read_head(BLOCK_HEADER);
        size_t start = head_length, length = (size_t)get(head + start - 3, 3);
        int type = head[start - BLOCK_HEADER] & 127;
        is_last = head[start - BLOCK_HEADER] >> 7;
        read_head(length);
        if ((type == STREAMINFO) != (start == 4 + BLOCK_HEADER) ||
            (type == STREAMINFO && length != STREAMINFO_LENGTH) ||
            (type == SEEKTABLE && (table || length % SEEK_POINT)))
            refuse("its metadata is damaged");
        if (type > LAST_KNOWN_TYPE)
            refuse("it has metadata of an unknown type, which may depend on its frames");
        /* These three hold the chunks of the file that flac was given. */
        if (type == APPLICATION &&
            (length < 4 || (memcmp(head + start, "riff", 4) && memcmp(head + start, "aiff", 4) &&
                            memcmp(head + start, "w64 ", 4))))
            refuse("it has an unknown application's data, which may depend on its frames");
        if (type == SEEKTABLE) table = start, point_count = length / SEEK_POINT;
        if (type == VORBIS_COMMENT) tags = start, tags_length = length;
    }
    points = head + table;
    uint64_t format = get(head + 18, 8);
    rate = (unsigned)(format >> 44), channels = (format >> 41 & 7) + 1,
    depth = (format >> 36 & 31) + 1;
    signals = channels == 2 ? 4 : channels;
    promised = format % ((uint64_t)1 << 36);
    is_outside_subset = has_unusual_mask(head + tags, tags_length);
    /* Writers differ on the limits for a frame's length, and libFLAC counts samples by them if they
       are equal. With these, it hands over each frame's own number. */
    put(head + 8, 2, FLAC__MIN_BLOCK_SIZE), put(head + 10, 2, FLAC__MAX_BLOCK_SIZE);
}

/* The decoder is given the metadata again, and then the rest. */
static FLAC__StreamDecoderReadStatus give_input(const FLAC__StreamDecoder *to, FLAC__byte *bytes,
                                                size_t *length, void *user) {
    (void)to, (void)user;
    if (input_read < head_length) {
        if (*length > head_length - input_read) *length = head_length - (size_t)input_read;
        memcpy(bytes, head + input_read, *length);
    } else {
        *length = fread(bytes, 1, *length, stdin);
    }
    if (ferror(stdin)) refuse("cannot read the input");
    input_read += *length;
    return *length ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                   : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
}

/* libFLAC needs these to say where a frame ends. The input is never sought in. */
static FLAC__StreamDecoderTellStatus give_offset(const FLAC__StreamDecoder *to,
                                                 FLAC__uint64 *offset, void *user) {
    (void)to, (void)user;
    *offset = input_read;
    return FLAC__STREAM_DECODER_TELL_STATUS_OK;
}

/* `user` gets the offset at which the frame ends. */
static FLAC__StreamDecoderWriteStatus take_samples(const FLAC__StreamDecoder *from,
                                                   const FLAC__Frame *read,
                                                   const FLAC__int32 *const samples[], void *user) {
    const FLAC__FrameHeader *header = &read->header;
    if (header->channels != channels || header->bits_per_sample != depth ||
        header->sample_rate != rate)
        refuse("its channels, depth or sample rate change on the way");
    /* That counts samples if frames vary in length, and otherwise frames. */
    if (header->number.sample_number != decoded && header->number.sample_number != frames)
        refuse("a frame is missing, or out of order");
    frames++;
    FLAC__stream_decoder_get_decode_position(from, user);
    for (uint32_t at = 0; at < header->blocksize; at++) {
        for (unsigned channel = 0; channel < channels; channel++)
            ring[decoded % RING * channels + channel] = samples[channel][at];
        if (++decoded % CELL == 0) analyse_cell(CELL), check(optpart_feed_count(planner, CELL));
    }
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
}

static void refuse_what_is_no_frame(void) {
    refuse(decoded < promised ? "the input is cut short or damaged"
           : promised         ? "it has data that is no frame, such as a tag at its end"
                      : "it is cut short, or has data that is no frame, such as a tag at its end");
}

static void take_error(const FLAC__StreamDecoder *from, FLAC__StreamDecoderErrorStatus status,
                       void *user) {
    (void)from, (void)user;
    if (status == FLAC__STREAM_DECODER_ERROR_STATUS_LOST_SYNC) refuse_what_is_no_frame();
    refuse("a frame is damaged");
}

static void read_audio(void) {
    FLAC__StreamDecoder *decoder = allocated(FLAC__stream_decoder_new());
    FLAC__uint64 audio_end = head_length;
    FLAC__stream_decoder_set_md5_checking(decoder, true);
    if (FLAC__stream_decoder_init_stream(decoder, give_input, NULL, give_offset, NULL, NULL,
                                         take_samples, NULL, take_error,
                                         &audio_end) != FLAC__STREAM_DECODER_INIT_STATUS_OK ||
        !FLAC__stream_decoder_process_until_end_of_stream(decoder) ||
        (promised && decoded != promised))
        refuse("the input is cut short or damaged");
    if (audio_end != input_read || getchar() != EOF) refuse_what_is_no_frame();
    if (!FLAC__stream_decoder_finish(decoder)) refuse("its samples do not match its MD5");
    FLAC__stream_decoder_delete(decoder);
    unsigned rest = decoded % CELL;
    analyse_cell((int)rest);
    check(optpart_feed_count(planner, rest));
    check(optpart_finish(planner));
}

static void write_output(void) {
    /* Equal limits would say that all frames have one length. */
    if (least_block >= most_block) least_block = FLAC__MIN_BLOCK_SIZE;
    put(head + 8, 2, least_block), put(head + 10, 2, most_block > CELL ? most_block : CELL);
    put(head + 12, 3, spooled ? least_frame : 0), put(head + 15, 3, most_frame);
    put(head + 21, 5, (uint64_t)(head[21] >> 4) << 36 | decoded);
    /* The points that are left become placeholders. */
    for (uint8_t *point = points + SEEK_POINT * points_written;
         point < points + SEEK_POINT * point_count; point += SEEK_POINT)
        memset(point, 0xff, 8), memset(point + 8, 0, SEEK_POINT - 8);
    if (fflush(spool) != 0 || fseek(spool, 0, SEEK_SET) != 0)
        refuse("cannot write a temporary file");
    fwrite(head, 1, head_length, stdout);
    for (size_t length; (length = fread(frame, 1, sizeof frame, spool)) > 0;)
        fwrite(frame, 1, length, stdout);
    if (ferror(spool) || ferror(stdout) || fclose(stdout) != 0) refuse("cannot write the output");
    if (is_outside_subset)
        fputs("flac_host: its channel mask keeps the output out of the streamable subset\n",
              stderr);
    if (head_length + spooled > input_read)
        fprintf(stderr, "flac_host: the output is %llu bytes longer than the input\n",
                (unsigned long long)(head_length + spooled - input_read));
}

int main(int argc, char **argv) {
#ifdef _WIN32
    /* On Windows the standard streams start in text mode, which changes bytes. */
    if (_setmode(_fileno(stdin), _O_BINARY) < 0 || _setmode(_fileno(stdout), _O_BINARY) < 0)
        return 1;
#endif
    int measures = argc == 2 && strcmp(argv[1], "-m") == 0;
    if (argc > 1 + measures)
        return fputs("usage: flac_host [-m] <input.flac >output.flac\n", stderr), 2;
    read_metadata();
    ring = allocated(calloc(RING * channels, sizeof *ring));
    covariances = allocated(calloc(RING / CELL * signals, sizeof *covariances));
    encoder = allocated(FLAC__stream_encoder_new());
    if (!(spool = tmpfile())) refuse("cannot make a temporary file");

    check(optpart_new(OPTPART_MODEL_HOST, &planner));
    /* These are the subset's limits. */
    check(optpart_set(planner, OPTPART_PARAM_MAX_BLOCK, rate <= 48000 ? 4608 : 16384));
    check(optpart_set(planner, OPTPART_PARAM_GRANULARITY, rate <= 48000 ? CELL : 2 * CELL));
    check(optpart_set(planner, OPTPART_PARAM_METHOD, OPTPART_METHOD_FAST));
    check(optpart_set(planner, OPTPART_PARAM_USUAL_BLOCK, 4096));
    check(optpart_set(planner, OPTPART_PARAM_LOOKAHEAD, RING / 2));
    check(optpart_set_cost(planner, estimate, NULL));
    check(optpart_set_measure(planner, measures ? measure : NULL, NULL));
    check(optpart_set_emit(planner, emit, NULL));
    read_audio();
    write_output();
    optpart_free(planner);
    FLAC__stream_encoder_delete(encoder);
    fclose(spool);
    free(covariances), free(ring), free(head);
    return 0;
}
