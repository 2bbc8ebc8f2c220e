/* Whichever allocation fails, alone or with all after it, each handle says that memory ran out or
   else gives its usual output. It then works after a reset, and leaks nothing. For glibc. */
#include "failing_allocator.h"
#include "check.h"

#define TRY(call)                                                                                  \
    do {                                                                                           \
        optpart_status status = (call);                                                            \
        if (status != OPTPART_OK) return status;                                                   \
    } while (0)

static uint8_t input[6000], stream[7000], file[20000];
static size_t stream_length, file_length;
/* What the scenario at hand varies, and a hash of its output. */
static int choice, threads;
static uint64_t hash;
static optpart_partitioner *partitioner;
static optpart_planner *planner;
static optpart_deflater *deflater;
static optpart_recutter *recutter;
static optpart_orderer *orderer;
static optpart_shrinker *shrinker;

static void mix(uint64_t value) { hash = (hash ^ value) * 0x100000001b3u; }

static int take(void *user, const uint8_t *data, size_t length) {
    (void)user;
    for (size_t at = 0; at < length; at++) mix(data[at]);
    return 0;
}

static int emit(void *user, const optpart_block *block) {
    mix(block->length);
    return user == NULL;
}

static int64_t measure(void *user, const optpart_span *span) {
    (void)user;
    return span->length > 2500 ? OPTPART_DOES_NOT_FIT : (int64_t)span->length * span->data[0] + 900;
}

static int go_on(void *user, uint64_t done, uint64_t total) {
    (void)user, (void)done, (void)total;
    return 0;
}

static int give(void *user, uint64_t offset, uint8_t *data, size_t length) {
    (void)user;
    memcpy(data, file + offset, length);
    return 0;
}

enum { MODELS = OPTPART_MODEL_LZ + 1, PLAIN = 0, MEASURED, MARKED, OTHER_INPUT, WAYS };

static optpart_status plan(void) {
    int model = choice % MODELS, way = choice / MODELS;
    TRY(planner ? optpart_reset(planner) : optpart_new(model, &planner));
    TRY(optpart_set(planner, OPTPART_PARAM_THREADS, threads));
    TRY(optpart_set(planner, OPTPART_PARAM_EPSILON_PPM, 4000000));
    TRY(optpart_set(planner, OPTPART_PARAM_EFFORT, way == MARKED ? 1 : 3));
    TRY(optpart_set(planner, OPTPART_PARAM_LOOKAHEAD, way == MEASURED ? 20000 : 4000));
    TRY(optpart_set(planner, OPTPART_PARAM_ORDER, model == OPTPART_MODEL_ADAPTIVE ? 3 : 0));
    TRY(optpart_set_emit(planner, emit, &hash));
    TRY(optpart_set_progress(planner, go_on, NULL));
    if (way == MEASURED || model == OPTPART_MODEL_HOST)
        TRY(optpart_set_measure(planner, measure, NULL));
    if (model == OPTPART_MODEL_HOST && way >= MARKED) TRY(optpart_set_cost(planner, measure, NULL));
    TRY(optpart_set(planner, OPTPART_PARAM_METHOD, way == OTHER_INPUT ? OPTPART_METHOD_FAST : 0));
    for (size_t at = 0; at < sizeof input; at += 4) {
        const uint8_t *four = input + at;
        if (way == OTHER_INPUT && model == OPTPART_MODEL_DEFLATE)
            TRY(optpart_feed_tokens(planner, (optpart_token[]){{four[0], 0}, {3, 1}}, 2));
        else if (way == OTHER_INPUT && model <= OPTPART_MODEL_ADAPTIVE)
            TRY(optpart_feed_symbols(planner, (uint32_t[]){four[0] << 12, four[1]}, 2));
        else
            TRY(optpart_feed(planner, four, 4));
        if (way == MARKED && at % 400 == 0) TRY(optpart_mark(planner));
        if (way == OTHER_INPUT && at == 5000) TRY(optpart_flush(planner));
    }
    return optpart_finish(planner);
}

static optpart_status find_cuts(void) {
    const uint64_t *ends;
    size_t count;
    TRY(planner ? optpart_reset(planner) : optpart_new(choice, &planner));
    TRY(optpart_set(planner, OPTPART_PARAM_GRANULARITY, 64));
    TRY(optpart_cuts(planner, input, sizeof input, &ends, &count));
    while (count > 0) mix(ends[--count]);
    return OPTPART_OK;
}

static optpart_status encode(void) {
    TRY(deflater ? optpart_deflate_reset(deflater) : optpart_deflate_new(take, NULL, &deflater));
    TRY(optpart_deflate_set(deflater, OPTPART_PARAM_THREADS, threads));
    TRY(optpart_deflate_set(deflater, OPTPART_PARAM_STRATEGY, OPTPART_STRATEGY_DEFAULT));
    TRY(optpart_deflate_set(deflater, OPTPART_PARAM_LEVEL, 1 + choice));
    TRY(optpart_deflate_set(deflater, OPTPART_PARAM_FRAMING, choice % 3));
    if (choice % 3 != OPTPART_FRAMING_GZIP)
        TRY(optpart_deflate_set_dictionary(deflater, input, 99));
    for (int kind = OPTPART_FLUSH_KIND_LATER; kind >= 0; kind--) {
        TRY(optpart_deflate_feed(deflater, input + 2000 * kind, 2000));
        TRY(optpart_deflate_flush(deflater, kind));
    }
    TRY(optpart_deflate_set(deflater, OPTPART_PARAM_STRATEGY, choice % 5));
    if (choice % 3 == OPTPART_FRAMING_RAW) TRY(optpart_deflate_add_history(deflater, input, 99));
    TRY(optpart_deflate_feed(deflater, input, 2000));
    optpart_deflater *original = deflater;
    TRY(optpart_deflate_copy(original, take, NULL, &deflater));
    optpart_deflate_free(original);
    return optpart_deflate_finish(deflater);
}

static optpart_status compress_at_once(void) {
    TRY(optpart_deflate_compress(12 - 11 * choice, OPTPART_FRAMING_ZLIB, input, sizeof input, file,
                                 sizeof file, &file_length));
    return take(NULL, file, file_length);
}

static optpart_status recut(void) {
    TRY(recutter ? optpart_recut_reset(recutter) : optpart_recut_new(take, NULL, &recutter));
    TRY(optpart_recut_set(recutter, OPTPART_PARAM_THREADS, threads));
    for (int part = 0; part <= choice; part++) {
        if (choice) TRY(optpart_recut_join(recutter, 50 * (size_t)part));
        TRY(optpart_recut_feed(recutter, stream, stream_length, NULL));
        if (choice) TRY(optpart_recut_flush(recutter));
    }
    return optpart_recut_finish(recutter);
}

static int64_t cost(void *user, uint64_t from, uint64_t to) {
    (void)user;
    return (int64_t)(40 + (to - from) * (to / 30 - from / 30 + 1));
}

static int64_t grow(void *user, size_t slot, uint64_t from, uint64_t done, uint64_t to) {
    return slot < 3 && done < to ? cost(user, from, to) : -1;
}

static optpart_status partition(void) {
    const uint64_t *ends, present[] = {50, 200}, lengths[] = {50, 150, 25};
    size_t blocks;
    if (!partitioner) TRY(optpart_partition_new(&partitioner));
    TRY(optpart_partition_set(partitioner, OPTPART_PARAM_METHOD, choice % 3));
    TRY(optpart_partition_set(partitioner, OPTPART_PARAM_MIN_BLOCK, 1 + choice / 3));
    TRY(optpart_partition_set_measure(partitioner, choice == 1 ? cost : NULL, NULL));
    TRY(optpart_partition_set_lengths(partitioner, lengths, choice == 2 ? 3 : 0));
    TRY(optpart_partition_set_present(partitioner, present, 2));
    TRY(optpart_partition(partitioner, 200, cost, NULL, &ends, &blocks));
    while (blocks > 0) mix(ends[--blocks]);
    TRY(optpart_partition_growing(partitioner, 200, 3, grow, NULL, &ends, &blocks));
    while (blocks > 0) mix(ends[--blocks]);
    return OPTPART_OK;
}

static optpart_status order(void) {
    static const int models[] = {OPTPART_MODEL_DEFLATE, OPTPART_MODEL_BZIP2, OPTPART_MODEL_LZ};
    const size_t *found;
    size_t count = choice == 2 ? 4 : 24;
    TRY(orderer ? optpart_order_reset(orderer) : optpart_order_new(models[choice], &orderer));
    TRY(optpart_order_set(orderer, OPTPART_PARAM_THREADS, threads));
    TRY(optpart_order_set(orderer, OPTPART_PARAM_WINDOW, choice == 2 ? 1 << 17 : 1500));
    TRY(optpart_order_set_progress(orderer, go_on, NULL));
    for (size_t item = 0; item < count; item++) {
        TRY(optpart_order_feed(orderer, input + item % 3 * 2000 + item, item % 4 ? 900 : 1900));
        TRY(optpart_order_end_item(orderer));
    }
    TRY(optpart_order_keep_before(orderer, 2, 1));
    TRY(optpart_order_finish(orderer, &found, &count));
    while (count > 0) mix(found[--count]);
    return OPTPART_OK;
}

static optpart_status shrink(void) {
    if (!shrinker) TRY(optpart_shrink_new(&shrinker));
    TRY(optpart_shrink_set(shrinker, OPTPART_PARAM_THREADS, threads));
    TRY(optpart_shrink_set(shrinker, OPTPART_PARAM_LEVEL, 2));
    TRY(optpart_shrink_set(shrinker, OPTPART_PARAM_REPACK, 1));
    TRY(optpart_shrink_set(shrinker, OPTPART_PARAM_RECUT_PASSES, choice));
    TRY(optpart_shrink_set_progress(shrinker, go_on, NULL));
    optpart_status status = optpart_shrink(shrinker, file_length, give, take, NULL);
    const char *message = optpart_shrink_message(shrinker);
    CHECK((status == OPTPART_OK) == !*message);
    if (status == OPTPART_ERROR_MEMORY) return status;
    /* A refusal counts as output. Its words may be the general ones. */
    mix((uint64_t)status);
    return OPTPART_OK;
}

static void free_handles(void) {
    optpart_free(planner), optpart_deflate_free(deflater), optpart_recut_free(recutter);
    optpart_order_free(orderer), optpart_shrink_free(shrinker), optpart_partition_free(partitioner);
    partitioner = NULL;
    planner = NULL, deflater = NULL, recutter = NULL, orderer = NULL, shrinker = NULL;
}

static optpart_status run(optpart_status (*scenario)(void), long failing) {
    made = 0, hash = 0, first_failing = failing;
    optpart_status status = scenario();
    first_failing = -1;
    return status;
}

static void fail_each_allocation(optpart_status (*scenario)(void)) {
    OK(run(scenario, -1));
    uint64_t usual = hash;
    long allocations = made, refusals = 0;
    free_handles();
    long before = live;
    /* Trying each takes time that grows with the square of their number, so only CI does that for a
       scenario of over 30. The step is odd, so that both ways of failing are tried. */
    long step = getenv("OPTPART_TEST_ALL") ? 1 : 1 + 2 * (allocations / 30), tries = 0;
    for (long number = 0; number < 2 * allocations; number += step, tries++) {
        stays_exhausted = number % 2;
        optpart_status status = run(scenario, number / 2);
        CHECK(status == OPTPART_ERROR_MEMORY || (status == OPTPART_OK && hash == usual));
        refusals += status != OPTPART_OK;
        if (stays_exhausted) CHECK(run(scenario, -1) == OPTPART_OK && hash == usual);
        free_handles();
        /* The C library keeps a little for each thread's stack that it has cached. */
        CHECK(live <= before + 2 * (threads - 1));
    }
    CHECK(2 * refusals > tries);
}

static void try_choices(optpart_status (*scenario)(void), int count) {
    for (choice = 0; choice < count; choice++) {
        threads = 1 + choice % 2;
        fail_each_allocation(scenario);
    }
}

/* The arguments are files to shrink. */
int main(int argc, char **argv) {
    fill(input, sizeof input);
    OK(optpart_deflate_compress(1, OPTPART_FRAMING_RAW, input, sizeof input, stream, sizeof stream,
                                &stream_length));
    if (argc == 1) {
        try_choices(plan, MODELS * WAYS);
        try_choices(find_cuts, OPTPART_MODEL_BWT_PAGES + 1);
        try_choices(encode, 12);
        try_choices(compress_at_once, 2);
        try_choices(recut, 2);
        try_choices(order, 3);
        try_choices(partition, 4);
    }
    for (int i = 1; i < argc; i++) {
        FILE *opened = fopen(argv[i], "rb");
        CHECK(opened && (file_length = fread(file, 1, sizeof file, opened)) < sizeof file);
        fclose(opened);
        try_choices(shrink, 2);
    }
    return 0;
}
