/* What zlib.h promises and the random calls do not reach. It is linked with ours ahead of zlib. */
#define _GNU_SOURCE
#include "../c_api/check.h"
#include <sys/resource.h>
#include <zlib.h>
/* After zlib's own header, so that the compiler compares the declarations. */
#include "../../bindings/zlib/abi.h"

static unsigned char input[100000], output[110000], decoded[sizeof input];

static void set_buffers(z_stream *stream, const void *bytes, size_t length) {
    stream->next_in = (unsigned char *)bytes;
    stream->avail_in = (unsigned)length;
    stream->next_out = output;
    stream->avail_out = sizeof output;
}

static void whole_buffers_need_only_their_own_room(void) {
    for (int level = -1; level <= 9; level++) {
        uLong length = sizeof output, exact, back = sizeof decoded;
        CHECK(compress2(output, &length, input, sizeof input, level) == Z_OK);
        CHECK((length > sizeof input) == (level == 0) && length <= compressBound(sizeof input));
        exact = length - 1;
        CHECK(compress2(output, &exact, input, sizeof input, level) == Z_BUF_ERROR);
        exact = length;
        CHECK(compress2(output, &exact, input, sizeof input, level) == Z_OK && exact == length);
        CHECK(uncompress(decoded, &back, output, length) == Z_OK && !memcmp(decoded, input, back));
    }
    size_t room = sizeof output;
    CHECK(compress_z(output, &room, NULL, 0) == Z_OK && room == 8);
    CHECK(!memcmp(output, "\x78\x9c\3\0\0\0\0\1", 8));
    CHECK(compress2_z(output, &room, input, 1, 10) == Z_STREAM_ERROR);
    CHECK(compressBound(1000000) == 1000318 && compressBound_z(SIZE_MAX - 9) == SIZE_MAX);
}

static void the_type_is_judged(void) {
    const char *texts[] = {"plain\n", "\33[1mbold", "\1 binary", "\a", ""};
    for (int index = 0; index < 5; index++) {
        z_stream stream = {0};
        CHECK(deflateInit(&stream, 6) == Z_OK && stream.data_type == Z_UNKNOWN);
        set_buffers(&stream, texts[index], strlen(texts[index]));
        CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK);
        CHECK(stream.data_type == (index < 2 ? Z_TEXT : Z_BINARY));
    }
}

static void bits_are_counted(void) {
    z_stream stream = {0};
    int bits;
    unsigned bytes;
    CHECK(deflateInit2(&stream, 6, Z_DEFLATED, -15, 8, Z_FIXED) == Z_OK);
    CHECK(deflateUsed(&stream, &bits) == Z_OK && bits == 0);
    CHECK(deflatePrime(&stream, 17, 0) == Z_BUF_ERROR && deflatePrime(&stream, 11, ~0) == Z_OK);
    CHECK(deflatePending(&stream, &bytes, &bits) == Z_OK && bytes == 1 && bits == 3);
    /* A fixed block with one letter has 18 bits. */
    set_buffers(&stream, "a", 1);
    CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END && stream.total_out == 4);
    CHECK(output[0] == 0xff && (output[1] & 63) == (7 | 3 << 3));
    CHECK(deflateUsed(&stream, &bits) == Z_OK && bits == 5 && deflateEnd(&stream) == Z_OK);
}

static void a_stream_that_ends_stored_uses_its_whole_last_byte(void) {
    for (int flush = Z_NO_FLUSH; flush <= Z_FULL_FLUSH; flush++) {
        z_stream stream = {0};
        int bits;
        CHECK(deflateInit2(&stream, 0, Z_DEFLATED, -15, 8, Z_DEFAULT_STRATEGY) == Z_OK);
        set_buffers(&stream, "a", 1);
        CHECK(deflate(&stream, flush) == Z_OK && deflate(&stream, Z_FINISH) == Z_STREAM_END);
        CHECK(deflateUsed(&stream, &bits) == Z_OK && bits == 8 && deflateEnd(&stream) == Z_OK);
    }
}

static void a_kept_window_is_used(void) {
    z_stream stream = {0}, inflater = {0};
    CHECK(deflateInit2(&stream, 6, Z_DEFLATED, -15, 8, 0) == Z_OK);
    set_buffers(&stream, input, 20000);
    CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateResetKeep(&stream) == Z_OK);
    set_buffers(&stream, input, 20000);
    CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END && stream.total_out < 300);
    CHECK(inflateInit2(&inflater, -15) == Z_OK && !inflateSetDictionary(&inflater, input, 20000));
    inflater.next_in = output, inflater.avail_in = (unsigned)stream.total_out;
    inflater.next_out = decoded, inflater.avail_out = sizeof decoded;
    CHECK(inflate(&inflater, Z_FINISH) == Z_STREAM_END && !memcmp(decoded, input, 20000));
    CHECK(deflateEnd(&stream) == Z_OK && inflateEnd(&inflater) == Z_OK);
}

static void *no_memory(void *opaque, unsigned count, unsigned size) {
    (void)opaque, (void)count, (void)size;
    return NULL;
}

static void a_failing_allocator_is_an_error(void) {
    z_stream stream = {.zalloc = no_memory}, copy;
    CHECK(deflateInit(&stream, 6) == Z_MEM_ERROR);
    stream.zalloc = NULL;
    CHECK(deflateInit(&stream, 6) == Z_OK);
    stream.zalloc = no_memory;
    CHECK(deflateCopy(&copy, &stream) == Z_MEM_ERROR && deflateEnd(&copy) == Z_STREAM_ERROR);
    CHECK(deflateEnd(&stream) == Z_OK);
}

static void check_decodes(z_stream *inflater, size_t length, const void *bytes, size_t count) {
    inflater->next_in = output, inflater->avail_in = (unsigned)length;
    inflater->next_out = decoded;
    int code;
    /* With room for one byte at a time, inflate holds every distance to its window. */
    do inflater->avail_out = 1;
    while ((code = inflate(inflater, Z_SYNC_FLUSH)) == Z_OK);
    CHECK(code == Z_BUF_ERROR || code == Z_STREAM_END);
    CHECK(inflater->next_out == decoded + count && !memcmp(decoded, bytes, count));
}

/* As a WebSocket server does when its client asks for 8 window bits. */
static void the_smallest_window_suits_a_decoder_with_half_of_it(void) {
    for (int level = 1; level <= 9; level++) {
        z_stream stream = {0}, inflater = {0};
        CHECK(deflateInit2(&stream, level, Z_DEFLATED, -9, level, 0) == Z_OK);
        CHECK(inflateInit2(&inflater, -8) == Z_OK);
        for (int count = 0; count < 20; count++) {
            const unsigned char *message = input + count % 3 * 700;
            size_t length = count < 19 ? 100 : 20000;
            set_buffers(&stream, message, length);
            CHECK(deflate(&stream, Z_SYNC_FLUSH) == Z_OK);
            check_decodes(&inflater, sizeof output - stream.avail_out, message, length);
        }
        CHECK(deflateEnd(&stream) == Z_DATA_ERROR && inflateEnd(&inflater) == Z_OK);
    }
}

static void a_lack_of_room_is_reported(void) {
    z_stream stream = {0};
    CHECK(deflateInit(&stream, 6) == Z_OK);
    set_buffers(&stream, input, sizeof input);
    stream.avail_out = 10;
    CHECK(deflate(&stream, Z_NO_FLUSH) == Z_OK);
    stream.avail_out = 10;
    CHECK(deflateParams(&stream, 1, 0) == Z_BUF_ERROR);
    stream.avail_out = sizeof output - 20;
    CHECK(deflateParams(&stream, 1, 0) == Z_OK && deflateReset(&stream) == Z_OK);
    set_buffers(&stream, input, sizeof input);
    stream.avail_out = 10;
    CHECK(deflate(&stream, Z_FINISH) == Z_OK && deflateEnd(&stream) == Z_DATA_ERROR);
}

/* zlib ends no block between two levels of one approach, so neither may we. */
static void changing_the_level_keeps_to_the_bound(void) {
    uint64_t seed = 1;
    for (size_t at = 0; at < sizeof decoded; at++) decoded[at] = (unsigned char)draw(&seed, 256);
    for (int level = 1; level <= 8; level += level == 2 ? 2 : 1) {
        z_stream stream = {0};
        CHECK(deflateInit(&stream, level) == Z_OK);
        set_buffers(&stream, decoded, 0);
        for (int count = 1; stream.total_in < sizeof decoded; count++) {
            stream.avail_in = 1000;
            CHECK(deflate(&stream, Z_NO_FLUSH) == Z_OK);
            CHECK(deflateParams(&stream, level + count % 2, 0) == Z_OK);
        }
        CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END);
        CHECK(stream.total_out <= deflateBound(&stream, sizeof decoded) && !deflateEnd(&stream));
    }
}

static void a_header_may_be_longer_than_the_memory(void) {
    static unsigned char extra[60000];
    gz_header header = {.extra = input, .extra_len = sizeof extra, .hcrc = 1};
    gz_header found = {.extra = extra, .extra_max = sizeof extra};
    z_stream stream = {0}, inflater = {0};
    CHECK(deflateInit2(&stream, 6, Z_DEFLATED, 16 + 9, 1, 0) == Z_OK);
    CHECK(deflateSetHeader(&stream, &header) == Z_OK);
    set_buffers(&stream, input, 1000);
    do stream.avail_out = 77;
    while (deflate(&stream, Z_FINISH) == Z_OK);
    CHECK(inflateInit2(&inflater, 16 + 9) == Z_OK && inflateGetHeader(&inflater, &found) == Z_OK);
    check_decodes(&inflater, stream.total_out, input, 1000);
    CHECK(found.done == 1 && !memcmp(extra, input, sizeof extra));
    CHECK(deflateEnd(&stream) == Z_OK && inflateEnd(&inflater) == Z_OK);
}

/* The zeros are never written to, so they are not resident. */
static void one_long_call_takes_little_memory(void) {
    enum { LONG = 400 << 20 };
    z_stream stream = {0};
    unsigned char *zeros = calloc(LONG, 1);
    CHECK(zeros && deflateInit(&stream, 0) == Z_OK);
    set_buffers(&stream, zeros, LONG);
    while (deflate(&stream, Z_FINISH) == Z_OK)
        stream.next_out = output, stream.avail_out = sizeof output;
    CHECK(stream.total_out > LONG && deflateEnd(&stream) == Z_OK);
    free(zeros);
    struct rusage usage;
    CHECK(getrusage(RUSAGE_SELF, &usage) == 0 && usage.ru_maxrss < 100 << 10);
}

int main(void) {
    fill(input, sizeof input);
    whole_buffers_need_only_their_own_room();
    the_type_is_judged();
    bits_are_counted();
    a_stream_that_ends_stored_uses_its_whole_last_byte();
    a_kept_window_is_used();
    a_failing_allocator_is_an_error();
    the_smallest_window_suits_a_decoder_with_half_of_it();
    a_lack_of_room_is_reported();
    changing_the_level_keeps_to_the_bound();
    a_header_may_be_longer_than_the_memory();
    one_long_call_takes_little_memory();
    return 0;
}
