/* Random sequences of calls. No call may crash or report an internal error, and the blocks must
   tile what was fed. Usage: fuzz FIRST_SEED COUNT */
#include "check.h"

static uint8_t bytes[6000];
static uint32_t symbols[600];
static optpart_token tokens[600];
static uint64_t state, next_offset, seed;
static int ended, tiny;
static uint32_t longest_feed;

static optpart_status seen(optpart_status status) {
    if (status == OPTPART_ERROR_INTERNAL) fprintf(stderr, "seed %lu\n", (unsigned long)seed);
    CHECK(status >= OPTPART_OK && status != OPTPART_ERROR_INTERNAL);
    return status;
}

static int emit(void *planner, const optpart_block *block) {
    CHECK(!ended && block->offset == next_offset && (block->length > 0 || block->last));
    next_offset += block->length;
    ended = block->last;
    if (draw(&state, 20) == 0) FAILS(optpart_mark(planner), BUSY);
    return draw(&state, 5000) == 0;
}

/* Depends on the span alone, since calls may be concurrent. */
static int64_t measure(void *user, const optpart_span *span) {
    uint64_t own = span->offset * 1000003 + span->length + seed;
    uint32_t last = span->data ? span->data[span->length - 1] : span->symbols[span->length - 1];
    if (span->data) last += span->data[-(ptrdiff_t)span->history];
    draw(&own, 1);
    if (user && draw(&own, 10) == 0) return draw(&own, 2) ? OPTPART_DOES_NOT_FIT : INT64_MAX - 1;
    return draw(&own, 8 * (uint32_t)span->length) + last % 2;
}

static void set_something(optpart_planner *planner, int model) {
    int param = (int)draw(&state, OPTPART_PARAM_REPACK + 3) - 1;
    optpart_bounds bounds = {0, 0, 0};
    optpart_param_bounds(model, param, &bounds);
    const int64_t values[] = {bounds.min,         bounds.max,        -1,
                              INT64_MAX,          draw(&state, 10),  draw(&state, 300),
                              draw(&state, 3000), draw(&state, 3000)};
    int64_t value =
        tiny && draw(&state, 4) ? bounds.min + draw(&state, 4) : values[draw(&state, 8)];
    /* The least values of these are legal but slow, so only tiny inputs meet them. */
    if (!tiny && param == OPTPART_PARAM_EPSILON_PPM && value > 0 && value < 50000) value += 50000;
    if (param == OPTPART_PARAM_THREADS && value > 4 && value <= 256) value = 3;
    if (!tiny && param == OPTPART_PARAM_GRANULARITY && model == OPTPART_MODEL_BWT_PAGES &&
        value < 50)
        value += 50;
    seen(optpart_set(planner, param, value));
}

static void feed_something(optpart_planner *planner, uint32_t kind) {
    size_t count = draw(&state, tiny ? 1 + longest_feed : 600);
    if (draw(&state, 200) == 0) kind = draw(&state, 3);
    if (kind == 0) seen(optpart_feed(planner, bytes + draw(&state, 5400), count));
    if (kind == 1) seen(optpart_feed_symbols(planner, symbols, count));
    if (kind == 2) seen(optpart_feed_tokens(planner, tokens, count));
}

static void exercise_planner(void) {
    int model = (int)draw(&state, OPTPART_MODEL_LZ + 1), marks = draw(&state, 3) == 0;
    uint32_t kind = draw(&state, 2)                  ? 0
                    : model == OPTPART_MODEL_DEFLATE ? 2
                                                     : model < OPTPART_MODEL_DEFLATE;
    optpart_planner *planner;
    OK(optpart_new(model, &planner));
    OK(optpart_set_emit(planner, emit, planner));
    if (model == OPTPART_MODEL_HOST || draw(&state, 3) == 0)
        OK(optpart_set_measure(planner, measure, draw(&state, 2) ? planner : NULL));
    next_offset = 0, ended = 0;
    if (tiny) {
        longest_feed = 1 + draw(&state, 6);
        OK(optpart_set(planner, OPTPART_PARAM_MAX_BLOCK, longest_feed));
        OK(optpart_set(planner, OPTPART_PARAM_LOOKAHEAD, 2 * longest_feed + draw(&state, 3)));
    }
    for (uint32_t left = draw(&state, tiny ? 4 : 14); left > 0; left--)
        set_something(planner, model);
    for (uint32_t left = draw(&state, 60); left > 0; left--) {
        uint32_t choice = draw(&state, 40);
        uint64_t fed;
        if (choice == 0) set_something(planner, model);
        if (choice == 1) seen(optpart_flush(planner));
        if (choice == 2 && seen(optpart_reset(planner)) == OPTPART_OK) next_offset = 0, ended = 0;
        if (choice > 2) feed_something(planner, kind);
        if (marks && (choice % 4 || (tiny && seed % 2))) seen(optpart_mark(planner));
        if ((choice == 3 || left == 1) && seen(optpart_finish(planner)) == OPTPART_OK) {
            OK(optpart_get_stat(planner, OPTPART_STAT_INPUT, &fed));
            CHECK(ended && next_offset == fed);
        }
    }
    optpart_free(planner);
}

static int take(void *user, const uint8_t *data, size_t length) {
    (void)user;
    return data[length - 1] == 77;
}

static void exercise_recutter(void) {
    uint8_t stream[300] = {1};
    optpart_recutter *recutter;
    OK(optpart_recut_new(take, NULL, &recutter));
    for (int left = 30; left > 0; left--) {
        uint8_t length = (uint8_t)draw(&state, 256);
        memcpy(stream + 5, bytes + draw(&state, 5000), 295);
        stream[0] = (uint8_t)(draw(&state, 9) ? draw(&state, 4) > 0 : draw(&state, 8));
        stream[1] = length, stream[3] = (uint8_t)~length, stream[4] = 255;
        switch (draw(&state, 10)) {
        case 0: seen(optpart_recut_set(recutter, (int)draw(&state, 13), draw(&state, 11))); break;
        case 1: seen(optpart_recut_flush(recutter)); break;
        case 2: seen(optpart_recut_finish(recutter)); break;
        case 3: OK(optpart_recut_reset(recutter)); break;
        case 4:
        case 5:
        case 6: seen(optpart_recut_join(recutter, draw(&state, 2) * draw(&state, 200))); break;
        default: seen(optpart_recut_feed(recutter, stream, length + 4u + draw(&state, 4), NULL));
        }
    }
    optpart_recut_free(recutter);
}

static void exercise_deflater(void) {
    optpart_deflater *deflater;
    OK(optpart_deflate_new(take, NULL, &deflater));
    for (int left = 12; left > 0; left--) {
        const uint8_t *data = bytes + draw(&state, 5000);
        switch (draw(&state, 14)) {
        case 0:
        case 1:
            seen(optpart_deflate_set(deflater, 13 + (int)draw(&state, 3), draw(&state, 13)));
            break;
        case 2: seen(optpart_deflate_set_dictionary(deflater, data, draw(&state, 900))); break;
        case 3: seen(optpart_deflate_flush(deflater, (int)draw(&state, 6))); break;
        case 4: seen(optpart_deflate_finish(deflater)); break;
        case 5: OK(optpart_deflate_reset(deflater)); break;
        case 6: seen(optpart_deflate_set(deflater, OPTPART_PARAM_STRATEGY, draw(&state, 6))); break;
        case 7: seen(optpart_deflate_put_bits(deflater, ~0u, draw(&state, 35))); break;
        case 8: seen(optpart_deflate_add_history(deflater, data, draw(&state, 900))); break;
        case 9: {
            optpart_deflater *original = deflater;
            OK(optpart_deflate_copy(original, take, NULL, &deflater));
            optpart_deflate_free(original);
            break;
        }
        default: seen(optpart_deflate_feed(deflater, data, draw(&state, 1 + draw(&state, 900))));
        }
    }
    optpart_deflate_free(deflater);
}

static void exercise_orderer(void) {
    const int models[] = {OPTPART_MODEL_DEFLATE, OPTPART_MODEL_BZIP2, OPTPART_MODEL_LZ};
    const size_t *order;
    size_t count;
    optpart_orderer *orderer;
    OK(optpart_order_new(models[draw(&state, 3)], &orderer));
    seen(optpart_order_set(orderer, OPTPART_PARAM_WINDOW, (int64_t)1 << draw(&state, 34)));
    seen(optpart_order_set(orderer, OPTPART_PARAM_EFFORT, draw(&state, 10)));
    for (uint32_t left = draw(&state, 60); left > 0; left--) {
        uint32_t choice = draw(&state, 40);
        if (choice == 0) OK(optpart_order_reset(orderer));
        if (choice % 8 == 1)
            seen(optpart_order_keep_before(orderer, draw(&state, 9), draw(&state, 9)));
        if (choice > 15)
            seen(optpart_order_feed(orderer, bytes + draw(&state, 5000), draw(&state, 900)));
        if (choice % 2 == 0) seen(optpart_order_end_item(orderer));
        if (choice == 3 || left == 1) seen(optpart_order_finish(orderer, &order, &count));
    }
    optpart_order_free(orderer);
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    fill(bytes, sizeof bytes);
    for (uint32_t at = 0; at < 600; at++) {
        symbols[at] = bytes[4 * at] * 0x01000193u;
        tokens[at] = (optpart_token){bytes[4 * at], 0};
        if (at % 7 == 6)
            tokens[at] = (optpart_token){(uint16_t)(3 + draw(&state, 256)),
                                         (uint16_t)(1 + draw(&state, at))};
    }
    uint64_t first = strtoull(argv[1], NULL, 10);
    for (seed = first; seed < first + strtoull(argv[2], NULL, 10); seed++) {
        state = seed * 0x9e3779b97f4a7c15u;
        /* Tiny cases are quick, and the corners of the search are among them. */
        for (tiny = 0; tiny < 10; tiny++) exercise_planner();
        exercise_recutter();
        exercise_deflater();
        exercise_orderer();
    }
    return 0;
}
