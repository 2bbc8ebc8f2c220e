/* Writes a column of integers as an ORC file, in runs that liboptpart cuts.
 *
 *     cc -O2 orc_host.c $(pkg-config --cflags --libs optpart) -o orc_host
 *     ./orc_host [-u] [-x] [-z] <column >column.orc
 *
 * The input is little-endian 32-bit integers, and becomes the file's one column, "value". ORC codes
 * integers with RLEv2: runs of up to 512, each in one of four encodings. Every run here gets the
 * shortest of the four, and the size of that is the cost.
 *
 *     -u  keeps the cuts that ORC's own writers make, to compare with
 *     -x  finds the best cuts of all, in far more time
 *     -z  compresses with zstd; build with -DWITH_ZSTD and -lzstd for this
 */
#include <optpart.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif
#ifdef WITH_ZSTD
#include <zstd.h>
#endif

enum { LONGEST_RUN = 512, LEAST_REPEAT = 3, MOST_REPEAT = 10, MOST_PATCHES = 31, WIDEST_GAP = 255 };
/* Only one stripe is in memory at a time. */
enum { STRIPE_ROWS = 1 << 20, ZSTD_CHUNK = 1 << 16, ZSTD_LEVEL = 3 };

static void fail(const char *message) {
    fprintf(stderr, "orc_host: %s\n", message);
    exit(1);
}

static void check(optpart_status status) {
    if (status != OPTPART_OK) fail(optpart_strerror(status));
}

/* ---- How long a run is in each encoding ---- */

typedef enum { SHORT_REPEAT, DIRECT, PATCHED_BASE, DELTA } encoding;

typedef struct {
    encoding kind;
    int64_t bytes;
    /* The bits of each packed number. */
    int width;
    /* For PATCHED_BASE: what is taken off every value, and the list of the bits that do not fit. */
    int32_t base;
    int patches, patch_width, gap_width;
} layout;

static int bits_of(uint64_t number) { return number ? 64 - __builtin_clzll(number) : 0; }
static int64_t bytes_of(int64_t bits) { return (bits + 7) / 8; }
static int varint_bytes(uint64_t number) { return (bits_of(number | 1) + 6) / 7; }
static uint64_t magnitude(int64_t number) { return (uint64_t)(number < 0 ? -number : number); }
static uint64_t zigzag(int64_t number) { return 2 * magnitude(number) - (number < 0); }
static uint32_t above(int32_t value, int32_t base) { return (uint32_t)value - (uint32_t)base; }
static int base_bytes(int32_t base) { return (int)bytes_of(bits_of(magnitude(base)) + 1); }

/* The least of RLEv2's widths that holds this many bits: 1 to 24, 26, 28, 30, 32 or 40. */
static int legal_width(int bits) {
    return bits <= 1 ? 1 : bits <= 24 ? bits : bits <= 32 ? bits + bits % 2 : 40;
}

static unsigned width_code(int width) {
    return (unsigned)(width <= 24 ? width - 1 : width <= 32 ? width / 2 + 11 : 28);
}

static void keep_shorter(layout *best, layout other) {
    if (other.bytes < best->bytes) *best = other;
}

/* The first value, the first step, and then the other steps unless all are the same. They are
 * packed without a sign, so none may go against the first. */
static void try_delta(const int32_t *values, int count, layout *best) {
    int64_t first = (int64_t)values[1] - values[0], widest = 0;
    bool is_even = true;
    for (int at = 2; at < count; at++) {
        int64_t step = (int64_t)values[at] - values[at - 1], size = first < 0 ? -step : step;
        if (size < 0) return;
        is_even &= step == first, widest |= size;
    }
    /* The code of a width of 1 stands for even steps. */
    int width = is_even ? 0 : legal_width(bits_of((uint64_t)widest | 2));
    int64_t head = 2 + varint_bytes(zigzag(values[0])) + varint_bytes(zigzag(first));
    keep_shorter(best, (layout){.kind = DELTA, head + bytes_of((count - 2) * width), width});
}

static int64_t patched_bytes(const layout *run, int count) {
    int entry = legal_width(run->gap_width + run->patch_width);
    return 4 + base_bytes(run->base) + bytes_of(count * run->width) +
           bytes_of(run->patches * entry);
}

/* Fills in the list of patches, each a gap from the one before and the bits above the run's width,
 * and returns its length. A gap that is too long takes empty entries, and readers refuse an empty
 * list. */
static int list_patches(const int32_t *values, int count, const layout *run, int gaps[],
                        uint32_t highs[]) {
    int patches = 0;
    for (int at = 0, before = 0; at < count; at++) {
        uint32_t high = (uint32_t)((uint64_t)above(values[at], run->base) >> run->width);
        if (high == 0) continue;
        for (; at - before > WIDEST_GAP; before += WIDEST_GAP)
            gaps[patches] = WIDEST_GAP, highs[patches++] = 0;
        gaps[patches] = at - before, highs[patches++] = high, before = at;
    }
    if (patches == 0) gaps[0] = 0, highs[patches++] = 0;
    return patches;
}

/* The values above their least, at a width that all but a few of them fit. */
static void try_patched(const int32_t *values, int count, int32_t least, int32_t most,
                        layout *best) {
    int widest = bits_of(above(most, least)), with_width[33] = {0}, too_wide = 0;
    for (int at = 0; at < count; at++) with_width[bits_of(above(values[at], least))]++;
    layout run = {.bytes = INT64_MAX};
    for (int width = legal_width(widest); width >= 1 && too_wide <= MOST_PATCHES;
         too_wide += with_width[width--]) {
        if (width != legal_width(width)) continue;
        /* Finding the gaps takes a pass, so the width is chosen as if they were four times the
         * mean. */
        int gap = too_wide ? 4 * count / (too_wide + 3) : 0;
        layout guess = {PATCHED_BASE,
                        0,
                        width,
                        least,
                        too_wide ? too_wide : 1,
                        legal_width(widest - width),
                        gap > WIDEST_GAP ? 8 : bits_of((uint64_t)gap | 1)};
        guess.bytes = patched_bytes(&guess, count);
        keep_shorter(&run, guess);
    }
    int gaps[LONGEST_RUN], longest = 1;
    uint32_t highs[LONGEST_RUN];
    run.patches = list_patches(values, count, &run, gaps, highs);
    for (int patch = 0; patch < run.patches; patch++) longest |= gaps[patch];
    run.gap_width = bits_of((uint64_t)longest);
    run.bytes = patched_bytes(&run, count);
    if (run.patches <= MOST_PATCHES) keep_shorter(best, run);
}

static layout shortest_layout(const int32_t *values, int count) {
    int32_t least = values[0], most = values[0];
    for (int at = 1; at < count; at++) {
        least = values[at] < least ? values[at] : least;
        most = values[at] > most ? values[at] : most;
    }
    int width = legal_width(bits_of(zigzag(least) | zigzag(most)));
    layout best = {.kind = DIRECT, 2 + bytes_of(count * width), width};
    if (least == most && count >= LEAST_REPEAT && count <= MOST_REPEAT)
        keep_shorter(&best,
                     (layout){.kind = SHORT_REPEAT, 1 + bytes_of(width), (int)bytes_of(width) * 8});
    if (count >= LEAST_REPEAT) try_delta(values, count, &best);
    if (least != most) try_patched(values, count, least, most, &best);
    return best;
}

static int64_t cost(void *values, uint64_t from, uint64_t to) {
    return shortest_layout((int32_t *)values + from, (int)(to - from)).bytes;
}

/* ---- Writing runs ---- */

typedef struct {
    uint8_t *bytes;
    size_t length, capacity;
    /* The low bits of the last byte that are still free. */
    int free_bits;
} buffer;

static void put_byte(buffer *out, uint64_t byte) {
    if (out->length == out->capacity) {
        out->bytes = realloc(out->bytes, out->capacity = 2 * out->capacity + 64);
        if (!out->bytes) fail("out of memory");
    }
    out->bytes[out->length++] = (uint8_t)byte, out->free_bits = 0;
}

/* The low `width` bits of a number, the highest first. */
static void put_bits(buffer *out, uint64_t number, int width) {
    while (width-- > 0) {
        if (out->free_bits == 0) put_byte(out, 0), out->free_bits = 8;
        out->bytes[out->length - 1] |= (uint8_t)((number >> width & 1) << --out->free_bits);
    }
}

static void put_varint(buffer *out, uint64_t number) {
    for (; number >= 128; number >>= 7) put_byte(out, number | 128);
    put_byte(out, number);
}

static void put_patched(buffer *out, const int32_t *values, int count, const layout *run) {
    int gaps[LONGEST_RUN], base_width = 8 * base_bytes(run->base);
    uint32_t highs[LONGEST_RUN];
    list_patches(values, count, run, gaps, highs);
    put_byte(out, (unsigned)(base_width / 8 - 1) << 5 | width_code(run->patch_width));
    put_byte(out, (unsigned)((run->gap_width - 1) << 5 | run->patches));
    put_bits(out, run->base < 0, 1);
    put_bits(out, magnitude(run->base), base_width - 1);
    for (int at = 0; at < count; at++) put_bits(out, above(values[at], run->base), run->width);
    out->free_bits = 0;
    for (int patch = 0; patch < run->patches; patch++)
        put_bits(out, (uint64_t)gaps[patch] << run->patch_width | highs[patch],
                 legal_width(run->gap_width + run->patch_width));
}

static void put_run(buffer *out, const int32_t *values, int count) {
    layout run = shortest_layout(values, count);
    if (run.kind == SHORT_REPEAT) {
        put_byte(out, (unsigned)((run.width / 8 - 1) << 3 | (count - LEAST_REPEAT)));
        put_bits(out, zigzag(values[0]), run.width);
        return;
    }
    unsigned code = run.width ? width_code(run.width) : 0, last = (unsigned)count - 1;
    put_byte(out, (unsigned)run.kind << 6 | code << 1 | last >> 8);
    put_byte(out, last);
    if (run.kind == DIRECT) {
        for (int at = 0; at < count; at++) put_bits(out, zigzag(values[at]), run.width);
    } else if (run.kind == DELTA) {
        put_varint(out, zigzag(values[0]));
        put_varint(out, zigzag((int64_t)values[1] - values[0]));
        for (int at = 2; at < count; at++)
            put_bits(out, magnitude((int64_t)values[at] - values[at - 1]), run.width);
    } else {
        put_patched(out, values, count, &run);
    }
}

/* ---- Where the runs end ---- */

/* ORC's own writers give every three or more equal values a run, and fill runs with the rest. */
static size_t usual_cuts(const int32_t *values, size_t count, uint64_t *ends) {
    size_t runs = 0;
    for (size_t from = 0, to; from < count; ends[runs++] = from = to) {
        size_t limit = count - from < LONGEST_RUN ? count : from + LONGEST_RUN;
        for (to = from; to < limit && values[to] == values[from];) to++;
        if (to - from >= LEAST_REPEAT) continue;
        while (to < limit &&
               !(to + 2 < limit && values[to] == values[to + 1] && values[to] == values[to + 2]))
            to++;
    }
    return runs;
}

/* Without a partitioner, it keeps the present cuts. With one, the result is never longer than
 * those.
 */
static void put_runs(buffer *out, int32_t *values, size_t count, optpart_partitioner *partitioner) {
    static uint64_t usual[STRIPE_ROWS];
    const uint64_t *ends = usual;
    size_t runs = usual_cuts(values, count, usual);
    if (partitioner) {
        check(optpart_partition_set_present(partitioner, usual, runs));
        check(optpart_partition(partitioner, count, cost, values, &ends, &runs));
    }
    for (size_t run = 0, from = 0; run < runs; from = (size_t)ends[run++])
        put_run(out, values + from, (int)(ends[run] - from));
}

/* ---- The file around them. Its metadata are Protocol Buffers. ---- */

static bool uses_zstd;
static uint64_t written;

static void put_number(buffer *message, unsigned field, uint64_t number) {
    put_varint(message, field << 3);
    put_varint(message, number);
}

static void put_string(buffer *message, unsigned field, const void *bytes, size_t length) {
    put_varint(message, field << 3 | 2);
    put_varint(message, length);
    for (size_t at = 0; at < length; at++) put_byte(message, ((const uint8_t *)bytes)[at]);
}

/* Adds `part` as a field, and empties it for the next. */
static void put_part(buffer *message, unsigned field, buffer *part) {
    put_string(message, field, part->bytes, part->length);
    part->length = 0;
}

static void write_bytes(const void *bytes, size_t length) {
    if (fwrite(bytes, 1, length, stdout) != length) fail("cannot write the output");
    written += length;
}

/* Writes a stream, in compressed chunks if the file has those. Returns its length there, and frees
 * it. */
static uint64_t write_stream(buffer *stream) {
    uint64_t start = written;
    if (!uses_zstd) write_bytes(stream->bytes, stream->length);
#ifdef WITH_ZSTD
    for (size_t at = 0; uses_zstd && at < stream->length; at += ZSTD_CHUNK) {
        static uint8_t packed[ZSTD_CHUNK];
        size_t length = stream->length - at < ZSTD_CHUNK ? stream->length - at : ZSTD_CHUNK;
        size_t size = ZSTD_compress(packed, length - 1, stream->bytes + at, length, ZSTD_LEVEL);
        bool is_stored = ZSTD_isError(size);
        size_t head = is_stored ? 2 * length + 1 : 2 * size;
        write_bytes((uint8_t[]){(uint8_t)head, (uint8_t)(head >> 8), (uint8_t)(head >> 16)}, 3);
        write_bytes(is_stored ? stream->bytes + at : packed, head / 2);
    }
#endif
    free(stream->bytes);
    return written - start;
}

/* Writes the runs and their footer, and lists the stripe in the file's footer. */
static void write_stripe(buffer *runs, uint64_t rows, buffer *file_footer) {
    enum { DATA = 1, PLAIN = 0, RLE_V2 = 2 };
    buffer footer = {0}, part = {0};
    uint64_t offset = written, data_length = write_stream(runs);
    put_number(&part, 1, DATA);
    put_number(&part, 2, 1); /* The column. Column 0 is the row as a whole. */
    put_number(&part, 3, data_length);
    put_part(&footer, 1, &part);
    for (int column = 0; column < 2; column++) {
        put_number(&part, 1, column ? RLE_V2 : PLAIN);
        put_part(&footer, 2, &part);
    }
    uint64_t index_length = 0, footer_length = write_stream(&footer);
    const uint64_t fields[] = {offset, index_length, data_length, footer_length, rows};
    for (unsigned field = 1; field <= 5; field++) put_number(&part, field, fields[field - 1]);
    put_part(file_footer, 3, &part);
    free(part.bytes);
}

/* Adds the schema to the file's footer, and writes that and the postscript. */
static void write_tail(buffer *footer, uint64_t rows) {
    enum { INT = 3, STRUCT = 12, NONE = 0, ZSTD = 5, WRITER_VERSION = 6 };
    buffer part = {0};
    put_number(footer, 1, 3); /* The length of "ORC". */
    put_number(footer, 2, written);
    put_number(&part, 1, STRUCT);
    put_string(&part, 2, "\1", 1); /* Its one field is column 1. */
    put_string(&part, 3, "value", 5);
    put_part(footer, 4, &part);
    put_number(&part, 1, INT);
    put_part(footer, 4, &part);
    put_number(footer, 6, rows);
    for (int column = 0; column < 2; column++) {
        put_number(&part, 1, rows); /* Its statistics: how many values, and that none is null. */
        put_number(&part, 10, false);
        put_part(footer, 7, &part);
    }
    put_number(&part, 1, write_stream(footer));
    put_number(&part, 2, uses_zstd ? ZSTD : NONE);
    put_number(&part, 3, ZSTD_CHUNK);
    put_string(&part, 4, (uint8_t[]){0, 12}, 2); /* The format's version. */
    put_number(&part, 6, WRITER_VERSION);
    put_string(&part, 8000, "ORC", 3);
    put_byte(&part, part.length);
    write_bytes(part.bytes, part.length);
    free(part.bytes);
}

/* Returns how many it has read. That is STRIPE_ROWS, unless the input ends. */
static size_t read_values(int32_t *values) {
    size_t count = 0, length = 0;
    for (uint8_t b[4]; count < STRIPE_ROWS && (length = fread(b, 1, 4, stdin)) == 4;)
        values[count++] = (int32_t)(b[0] | b[1] << 8 | b[2] << 16 | (uint32_t)b[3] << 24);
    if (ferror(stdin)) fail("cannot read the input");
    if (length % 4) fail("the input is not a whole number of 32-bit integers");
    return count;
}

int main(int argc, char **argv) {
#ifdef _WIN32
    /* On Windows the standard streams start in text mode, which changes bytes. */
    if (_setmode(_fileno(stdin), _O_BINARY) < 0 || _setmode(_fileno(stdout), _O_BINARY) < 0)
        return 1;
#endif
    bool keeps_usual = false, is_exact = false;
    for (int index = 1; index < argc; index++) {
        if (!strcmp(argv[index], "-u"))
            keeps_usual = true;
        else if (!strcmp(argv[index], "-x"))
            is_exact = true;
        else if (!strcmp(argv[index], "-z"))
            uses_zstd = true;
        else
            fail("usage: orc_host [-u] [-x] [-z] <column >column.orc");
    }
#ifndef WITH_ZSTD
    if (uses_zstd) fail("-z needs a build with -DWITH_ZSTD");
#endif
    optpart_partitioner *partitioner;
    check(optpart_partition_new(&partitioner));
    check(optpart_partition_set(partitioner, OPTPART_PARAM_MAX_BLOCK, LONGEST_RUN));
    /* This cost falls now and then: three equal values take less than two. At a higher effort the
     * library would price every run for that, which takes 200 times as long and gains 0.2%. */
    check(optpart_partition_set(partitioner, OPTPART_PARAM_EFFORT, 1));
    if (is_exact)
        check(optpart_partition_set(partitioner, OPTPART_PARAM_METHOD, OPTPART_METHOD_EXACT));

    static int32_t values[STRIPE_ROWS];
    buffer footer = {0};
    uint64_t rows = 0;
    write_bytes("ORC", 3);
    for (size_t count; (count = read_values(values)) > 0; rows += count) {
        buffer runs = {0};
        put_runs(&runs, values, count, keeps_usual ? NULL : partitioner);
        write_stripe(&runs, count, &footer);
    }
    write_tail(&footer, rows);
    optpart_partition_free(partitioner);
    if (fclose(stdout) != 0) fail("cannot write the output");
    return 0;
}
