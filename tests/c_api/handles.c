/* The encoder's, the orderer's and the shrinker's contracts, as a C host meets them. */
#include "check.h"
#define ZLIB_CONST
#include <zlib.h>

static uint8_t input[5000], file[6000], output[6000], decoded[5000];
static size_t written;
static int failing;
static optpart_deflater *deflater;

static int take(void *user, const uint8_t *data, size_t length) {
    if (user) FAILS(optpart_deflate_finish(deflater), BUSY);
    CHECK(length > 0 && written + length <= sizeof output);
    memcpy(output + written, data, length);
    written += length;
    return failing;
}

static int give(void *user, uint64_t offset, uint8_t *data, size_t length) {
    (void)user;
    memcpy(data, file + offset, length);
    return 0;
}

static int cancel(void *user, uint64_t done, uint64_t total) {
    CHECK(!user && done <= total);
    return 1;
}

/* Whether the output is zlib's format for the input, with the start of that as its dictionary. */
static int decodes(unsigned dictionary) {
    z_stream stream = {.next_in = output, .avail_in = (uInt)written};
    stream.next_out = decoded, stream.avail_out = sizeof decoded;
    CHECK(inflateInit(&stream) == Z_OK);
    if (dictionary)
        CHECK(inflate(&stream, Z_NO_FLUSH) == Z_NEED_DICT &&
              inflateSetDictionary(&stream, input, dictionary) == Z_OK);
    int ended = inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.avail_in == 0;
    inflateEnd(&stream);
    return ended && memcmp(decoded, input, sizeof input) == 0;
}

static void check_encoder(void) {
    uint64_t value;
    FAILS(optpart_deflate_new(NULL, NULL, &deflater), NO_CALLBACK);
    FAILS(optpart_deflate_finish(NULL), ARGUMENT);
    OK(optpart_deflate_new(take, &deflater, &deflater));
    FAILS(optpart_deflate_set(deflater, OPTPART_PARAM_LEVEL, 13), RANGE);
    FAILS(optpart_deflate_flush(deflater, 5), UNKNOWN_ENUM);
    OK(optpart_deflate_set_dictionary(deflater, input, 700));
    OK(optpart_deflate_set(deflater, OPTPART_PARAM_FRAMING, OPTPART_FRAMING_GZIP));
    FAILS(optpart_deflate_feed(deflater, input, 1), ARGUMENT);
    OK(optpart_deflate_set(deflater, OPTPART_PARAM_FRAMING, OPTPART_FRAMING_ZLIB));
    OK(optpart_deflate_feed(deflater, input, 1000));
    FAILS(optpart_deflate_set(deflater, OPTPART_PARAM_LEVEL, 1), SEQUENCE);
    OK(optpart_deflate_flush(deflater, OPTPART_FLUSH_KIND_SYNC));
    CHECK(memcmp(output + written - 4, "\0\0\xff\xff", 4) == 0);
    OK(optpart_deflate_feed(deflater, input + 1000, sizeof input - 1000));
    OK(optpart_deflate_finish(deflater));
    OK(optpart_deflate_get_stat(deflater, OPTPART_DEFLATE_STAT_OUTPUT, &value));
    CHECK(value == written && decodes(700));
    FAILS(optpart_deflate_feed(deflater, input, 1), SEQUENCE);
    OK(optpart_deflate_reset(deflater));
    failing = 1;
    FAILS(optpart_deflate_finish(deflater), CALLBACK);
    failing = 0;
    FAILS(optpart_deflate_feed(deflater, input, 1), CALLBACK);
    optpart_deflate_free(deflater);

    OK(optpart_deflate_compress(12, OPTPART_FRAMING_ZLIB, input, sizeof input, output,
                                optpart_deflate_bound(sizeof input), &written));
    CHECK(decodes(0) && optpart_deflate_bound(SIZE_MAX) == 0);
    FAILS(optpart_deflate_compress(12, OPTPART_FRAMING_ZLIB, input, sizeof input, output,
                                   written - 1, &written),
          NO_ROOM);
}

/* `user` holds what to say of a new order. The given one is 100. */
static int64_t order_size(void *user, const size_t *order, size_t count) {
    CHECK(count == 3);
    return order[0] == 0 && order[1] == 1 ? 100 : *(int64_t *)user;
}

/* The first and the last item are equal, and the one between them is longer than the window. */
static void check_measured_order(optpart_orderer *orderer) {
    static uint8_t noise[2][4096];
    uint32_t state = 1;
    for (size_t at = 0; at < sizeof noise; at++)
        noise[at % 2][at / 2] = (uint8_t)((state = state * 1664525 + 1013904223) >> 24);
    OK(optpart_order_set(orderer, OPTPART_PARAM_WINDOW, 4096));
    const int64_t sizes[] = {99, 100, -1};
    for (size_t index = 0; index < 3; index++) {
        int64_t size = sizes[index];
        const size_t *order;
        size_t count;
        OK(optpart_order_set_measure(orderer, order_size, &size));
        for (int item = 0; item < 3; item++) {
            OK(optpart_order_feed(orderer, noise[item % 2], item == 1 ? 4096 : 2000));
            OK(optpart_order_end_item(orderer));
        }
        FAILS(optpart_order_set_measure(orderer, NULL, NULL), SEQUENCE);
        optpart_status status = optpart_order_finish(orderer, &order, &count);
        CHECK(size < 0 ? status == OPTPART_ERROR_CALLBACK : !status && (order[1] == 1) == (size == 100));
        OK(optpart_order_reset(orderer));
    }
    OK(optpart_order_set_measure(orderer, NULL, NULL));
}

static void check_orderer(void) {
    optpart_orderer *orderer;
    const size_t *order;
    size_t count;
    FAILS(optpart_order_new(OPTPART_MODEL_HUFFMAN, &orderer), INPUT_KIND);
    OK(optpart_order_new(OPTPART_MODEL_LZ, &orderer));
    for (int circular = 0; circular < 2; circular++) {
        OK(optpart_order_end_item(orderer));
        FAILS(optpart_order_keep_before(orderer, 1, 0), RANGE);
        OK(optpart_order_feed(orderer, input, sizeof input));
        OK(optpart_order_end_item(orderer));
        OK(optpart_order_keep_before(orderer, 1, 0));
        if (circular) OK(optpart_order_keep_before(orderer, 0, 1));
        optpart_status status = optpart_order_finish(orderer, &order, &count);
        CHECK(circular ? status == OPTPART_ERROR_CIRCULAR : !status && count == 2 && order[0] == 1);
        OK(optpart_order_reset(orderer));
    }
    check_measured_order(orderer);
    OK(optpart_order_set_progress(orderer, cancel, NULL));
    OK(optpart_order_feed(orderer, input, sizeof input));
    FAILS(optpart_order_finish(orderer, &order, &count), CANCELLED);
    optpart_order_free(orderer);
}

static void check_shrinker(void) {
    optpart_shrinker *shrinker;
    uLongf length = sizeof file;
    uint64_t value;
    CHECK(compress2(file, &length, input, sizeof input, 9) == Z_OK);
    OK(optpart_shrink_new(&shrinker));
    FAILS(optpart_shrink(shrinker, length, NULL, take, NULL), NO_CALLBACK);
    FAILS(optpart_shrink(shrinker, 1, give, take, NULL), UNKNOWN_FORMAT);
    FAILS(optpart_shrink(shrinker, length - 1, give, take, NULL), TRUNCATED);
    FAILS(optpart_shrink(shrinker, length + 1, give, take, NULL), LEFT_ALONE);
    CHECK(strstr(optpart_shrink_message(shrinker), "other data follows"));
    written = 0;
    OK(optpart_shrink(shrinker, length, give, take, NULL));
    OK(optpart_shrink_get_stat(shrinker, OPTPART_SHRINK_STAT_OUTPUT, &value));
    CHECK(value == written && written < length && decodes(0) && !*optpart_shrink_message(shrinker));
    OK(optpart_shrink_set_progress(shrinker, cancel, NULL));
    FAILS(optpart_shrink(shrinker, length, give, take, NULL), CANCELLED);
    optpart_shrink_free(shrinker);
}

int main(void) {
    fill(input, sizeof input);
    check_encoder();
    check_orderer();
    check_shrinker();
    return 0;
}
