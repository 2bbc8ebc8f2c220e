/* The planner's contract, as a C host meets it. */
#include "check.h"

static uint8_t input[4200];

struct host {
    optpart_planner *planner;
    size_t received, blocks, lasts;
    int fail, reenter;
};

static void try_reentering(optpart_planner *planner) {
    int64_t value;
    FAILS(optpart_feed(planner, input, 1), BUSY);
    FAILS(optpart_finish(planner), BUSY);
    FAILS(optpart_reset(planner), BUSY);
    FAILS(optpart_get(planner, OPTPART_PARAM_EFFORT, &value), BUSY);
    optpart_free(planner);
}

static int emit(void *user, const optpart_block *block) {
    struct host *host = user;
    if (host->reenter) try_reentering(host->planner);
    CHECK(block->offset == host->received && block->data && !block->symbols && !block->tokens);
    CHECK(memcmp(block->data, input + block->offset, block->length) == 0);
    host->received += block->length;
    host->blocks++;
    host->lasts += (size_t)block->last;
    return host->fail == 1;
}

static int64_t measure(void *user, const optpart_span *span) {
    struct host *host = user;
    if (host->reenter) try_reentering(host->planner);
    CHECK(span->history == span->offset && span->worker == 0);
    CHECK(memcmp(span->data - span->history, input, span->history + span->length) == 0);
    if (span->length > 1500) return OPTPART_DOES_NOT_FIT;
    return host->fail == 2 ? -1 : 100 + 8 * (int64_t)span->length;
}

static int progress(void *user, uint64_t fed, uint64_t emitted) {
    CHECK(emitted <= fed && fed <= sizeof input);
    return ((struct host *)user)->fail == 3;
}

static optpart_planner *start(int model, struct host *host) {
    *host = (struct host){0};
    OK(optpart_new(model, &host->planner));
    OK(optpart_set_emit(host->planner, emit, host));
    OK(optpart_set_progress(host->planner, progress, host));
    if (model == OPTPART_MODEL_HOST) OK(optpart_set_measure(host->planner, measure, host));
    return host->planner;
}

static void null_arguments(void) {
    struct host host;
    optpart_planner *planner = start(OPTPART_MODEL_DEFLATE, &host);
    const uint64_t *ends;
    size_t count;
    int64_t value;
    uint64_t stat;
    optpart_free(NULL);
    FAILS(optpart_new(OPTPART_MODEL_HOST, NULL), ARGUMENT);
    FAILS(optpart_param_bounds(0, 0, NULL), ARGUMENT);
    FAILS(optpart_set(NULL, OPTPART_PARAM_EFFORT, 1), ARGUMENT);
    FAILS(optpart_get(NULL, OPTPART_PARAM_EFFORT, &value), ARGUMENT);
    FAILS(optpart_get(planner, OPTPART_PARAM_EFFORT, NULL), ARGUMENT);
    FAILS(optpart_set_emit(NULL, emit, NULL), ARGUMENT);
    FAILS(optpart_set_measure(NULL, measure, NULL), ARGUMENT);
    FAILS(optpart_set_progress(NULL, progress, NULL), ARGUMENT);
    FAILS(optpart_feed(NULL, input, 1), ARGUMENT);
    FAILS(optpart_feed(planner, NULL, 1), ARGUMENT);
    FAILS(optpart_feed(planner, input, SIZE_MAX), ARGUMENT);
    FAILS(optpart_feed_symbols(planner, NULL, 1), ARGUMENT);
    FAILS(optpart_feed_tokens(planner, NULL, 1), ARGUMENT);
    FAILS(optpart_mark(NULL), ARGUMENT);
    FAILS(optpart_flush(NULL), ARGUMENT);
    FAILS(optpart_finish(NULL), ARGUMENT);
    FAILS(optpart_reset(NULL), ARGUMENT);
    FAILS(optpart_cuts(planner, input, 1, NULL, &count), ARGUMENT);
    FAILS(optpart_cuts(planner, input, 1, &ends, NULL), ARGUMENT);
    FAILS(optpart_get_stat(NULL, OPTPART_STAT_BLOCKS, &stat), ARGUMENT);
    FAILS(optpart_get_stat(planner, OPTPART_STAT_BLOCKS, NULL), ARGUMENT);
    OK(optpart_feed(planner, NULL, 0));
    OK(optpart_finish(planner));
    optpart_free(planner);
}

static void numbers_out_of_range(void) {
    optpart_planner *planner = NULL;
    optpart_bounds bounds;
    int64_t value;
    uint64_t stat;
    FAILS(optpart_new(-1, &planner), UNKNOWN_ENUM);
    FAILS(optpart_new(1000, &planner), UNKNOWN_ENUM);
    CHECK(planner == NULL);
    for (int model = 0; model <= OPTPART_MODEL_HOST; model++) {
        for (int param = 0; param <= OPTPART_PARAM_HISTORY; param++) {
            OK(optpart_new(model, &planner));
            OK(optpart_param_bounds(model, param, &bounds));
            FAILS(optpart_set(planner, param, bounds.min - 1), RANGE);
            FAILS(optpart_set(planner, param, bounds.max + 1), RANGE);
            OK(optpart_get(planner, param, &value));
            CHECK(value == bounds.initial && bounds.min <= value && value <= bounds.max);
            OK(optpart_set(planner, param, bounds.max));
            FAILS(optpart_set(planner, 1000, 1), UNKNOWN_ENUM);
            FAILS(optpart_get_stat(planner, -1, &stat), UNKNOWN_ENUM);
            optpart_free(planner);
        }
    }
    CHECK(strcmp(optpart_strerror(INT32_MIN), optpart_strerror(1000)) == 0);
    CHECK(strstr(optpart_strerror(OPTPART_ERROR_MEMORY), "memory"));
}

static void calls_out_of_order(void) {
    struct host host;
    optpart_planner *planner = start(OPTPART_MODEL_HOST, &host);
    OK(optpart_set_measure(planner, NULL, NULL));
    FAILS(optpart_feed(planner, input, 1), NO_CALLBACK);
    OK(optpart_set_measure(planner, measure, &host));
    OK(optpart_set_emit(planner, NULL, NULL));
    FAILS(optpart_finish(planner), NO_CALLBACK);
    OK(optpart_set_emit(planner, emit, &host));
    OK(optpart_set(planner, OPTPART_PARAM_MIN_BLOCK, 100 << 20));
    FAILS(optpart_feed(planner, input, 1), CONFLICT);
    OK(optpart_set(planner, OPTPART_PARAM_MIN_BLOCK, 1));
    OK(optpart_feed(planner, input, 10));
    FAILS(optpart_set(planner, OPTPART_PARAM_EFFORT, 1), SEQUENCE);
    FAILS(optpart_set_emit(planner, emit, &host), SEQUENCE);
    OK(optpart_flush(planner));
    OK(optpart_finish(planner));
    CHECK(host.received == 10 && host.blocks == 2 && host.lasts == 1);
    FAILS(optpart_feed(planner, input, 1), SEQUENCE);
    FAILS(optpart_finish(planner), SEQUENCE);
    optpart_free(planner);
}

static void failing_and_reentering_callbacks(void) {
    for (int fail = 1; fail <= 3; fail++) {
        struct host host;
        optpart_planner *planner = start(OPTPART_MODEL_HOST, &host);
        optpart_status expected = fail == 3 ? OPTPART_ERROR_CANCELLED : OPTPART_ERROR_CALLBACK;
        host.fail = fail;
        OK(optpart_feed(planner, input, sizeof input));
        CHECK(optpart_finish(planner) == expected && host.blocks == (fail == 1));
        CHECK(optpart_feed(planner, input, 1) == expected && optpart_flush(planner) == expected);
        OK(optpart_reset(planner));
        host = (struct host){.planner = planner, .reenter = 1};
        OK(optpart_feed(planner, input, sizeof input));
        OK(optpart_finish(planner));
        CHECK(host.received == sizeof input && host.lasts == 1);
        optpart_free(planner);
    }
}

static void every_model_plans(void) {
    for (int model = 0; model <= OPTPART_MODEL_HOST; model++) {
        struct host host;
        optpart_planner *planner = start(model, &host);
        OK(optpart_finish(planner));
        CHECK(host.received == 0 && host.blocks == 1 && host.lasts == 1);
        OK(optpart_reset(planner));
        const uint64_t *ends;
        size_t count;
        uint64_t blocks;
        OK(optpart_cuts(planner, input, sizeof input, &ends, &count));
        OK(optpart_get_stat(planner, OPTPART_STAT_BLOCKS, &blocks));
        CHECK(count == host.blocks - 1 && count == blocks && ends[count - 1] == sizeof input);
        if (model <= OPTPART_MODEL_ARITHMETIC) CHECK(count == 6 && ends[0] == 700);
        optpart_free(planner);
    }
}

static int emit_symbols(void *user, const optpart_block *block) {
    CHECK(!block->data && block->length == 500 && block->symbols[499] == block->offset << 20);
    ++*(int *)user;
    return 0;
}

static int emit_tokens(void *user, const optpart_block *block) {
    CHECK(block->token_count == 3 && block->tokens[2].distance == 2);
    CHECK(block->length == 7 && memcmp(block->data, "abababa", 7) == 0);
    ++*(int *)user;
    return 0;
}

static void symbols_and_tokens(void) {
    uint32_t symbols[1000];
    const optpart_token tokens[] = {{'a', 0}, {'b', 0}, {5, 2}};
    for (uint32_t at = 0; at < 1000; at++) symbols[at] = at / 500 * 500 << 20;
    int blocks = 0;
    optpart_planner *planner;
    OK(optpart_new(OPTPART_MODEL_ARITHMETIC, &planner));
    OK(optpart_set_emit(planner, emit_symbols, &blocks));
    OK(optpart_feed_symbols(planner, symbols, 1000));
    OK(optpart_finish(planner));
    optpart_free(planner);
    OK(optpart_new(OPTPART_MODEL_DEFLATE, &planner));
    OK(optpart_set_emit(planner, emit_tokens, &blocks));
    OK(optpart_feed_tokens(planner, tokens, 3));
    OK(optpart_finish(planner));
    optpart_free(planner);
    CHECK(blocks == 3);
}

static int64_t span_of_3_or_5(void *user, const optpart_span *span) {
    CHECK(!user && (span->length == 3 || span->length == 5));
    return 1;
}

static void a_menu_of_lengths(void) {
    const uint64_t lengths[] = {5, 3}, *ends;
    size_t blocks;
    uint64_t fell;
    optpart_planner *planner;
    OK(optpart_new(OPTPART_MODEL_HOST, &planner));
    OK(optpart_set_cost(planner, span_of_3_or_5, NULL));
    OK(optpart_set_lengths(planner, lengths, 2));
    OK(optpart_cuts(planner, input, 15, &ends, &blocks));
    OK(optpart_get_stat(planner, OPTPART_STAT_NOT_MONOTONE, &fell));
    CHECK(blocks == 3 && ends[0] == 5 && fell == 0);
    optpart_free(planner);
}

int main(void) {
    char version[32];
    sprintf(version, "%d.%d.%d", OPTPART_VERSION_MAJOR, OPTPART_VERSION_MINOR,
            OPTPART_VERSION_PATCH);
    CHECK(strcmp(version, optpart_version_string()) == 0);
    CHECK(optpart_version_number() == OPTPART_VERSION_NUMBER);
    fill(input, sizeof input);
    null_arguments();
    numbers_out_of_range();
    calls_out_of_order();
    failing_and_reentering_callbacks();
    every_model_plans();
    symbols_and_tokens();
    a_menu_of_lengths();
    return 0;
}
