/* No thread outlives a call, and a call needs no more stack than the header says. */
#define _XOPEN_SOURCE 700
#include "check.h"
#include <pthread.h>
#include <time.h>

#define STATED_STACK (256 << 10)

static uint8_t input[700000], packed[800000];
static size_t packed_length;
static pthread_key_t key;
static int alive, started;

static void pause_briefly(void) { nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL); }

/* Runs as a thread ends, after the work that it was given. */
static void end_slowly(void *value) {
    (void)value;
    pause_briefly();
    __atomic_fetch_sub(&alive, 1, __ATOMIC_SEQ_CST);
}

static int64_t measure(void *user, const optpart_span *span) {
    if (span->worker > 0 && !pthread_getspecific(key)) {
        CHECK(pthread_setspecific(key, user) == 0);
        __atomic_fetch_add(&alive, 1, __ATOMIC_SEQ_CST);
        __atomic_fetch_add(&started, 1, __ATOMIC_SEQ_CST);
    }
    pause_briefly();
    return (int64_t)span->length;
}

static void plan(int model, int threads) {
    optpart_planner *planner;
    const uint64_t *ends;
    size_t count;
    OK(optpart_new(model, &planner));
    OK(optpart_set(planner, OPTPART_PARAM_THREADS, threads));
    OK(optpart_set(planner, OPTPART_PARAM_MAX_BLOCK, 20000));
    OK(optpart_set(planner, OPTPART_PARAM_ORDER, model == OPTPART_MODEL_ADAPTIVE));
    if (model == OPTPART_MODEL_HOST) OK(optpart_set_measure(planner, measure, &key));
    OK(optpart_cuts(planner, input, 100000, &ends, &count));
    CHECK(__atomic_load_n(&alive, __ATOMIC_SEQ_CST) == 0);
    optpart_free(planner);
}

static int give(void *user, uint64_t offset, uint8_t *data, size_t length) {
    memcpy(data, (uint8_t *)user + offset, length);
    return 0;
}

static int discard(void *user, const uint8_t *data, size_t length) {
    (void)user, (void)data, (void)length;
    return 0;
}

static void *use_every_handle(void *unused) {
    optpart_orderer *orderer;
    optpart_shrinker *shrinker;
    const size_t *order;
    size_t count;
    for (int model = 0; model <= OPTPART_MODEL_LZ; model++) plan(model, 1);
    for (int level = 12; level >= 1; level--)
        OK(optpart_deflate_compress(level, OPTPART_FRAMING_GZIP, input,
                                    level == 1 ? sizeof input : 50000, packed, sizeof packed,
                                    &packed_length));
    OK(optpart_shrink_new(&shrinker));
    OK(optpart_shrink_set(shrinker, OPTPART_PARAM_LEVEL, 11));
    OK(optpart_shrink(shrinker, packed_length, give, discard, packed));
    optpart_shrink_free(shrinker);
    OK(optpart_order_new(OPTPART_MODEL_LZ, &orderer));
    for (int item = 0; item < 50; item++) {
        OK(optpart_order_feed(orderer, input + item % 7 * 9000, 8000));
        OK(optpart_order_end_item(orderer));
    }
    OK(optpart_order_finish(orderer, &order, &count));
    optpart_order_free(orderer);
    return unused;
}

int main(void) {
    pthread_attr_t small;
    pthread_t thread;
    fill(input, sizeof input);
    CHECK(pthread_key_create(&key, end_slowly) == 0);
    plan(OPTPART_MODEL_HOST, 4);
    CHECK(started > 0);
    CHECK(pthread_attr_init(&small) == 0 && pthread_attr_setstacksize(&small, STATED_STACK) == 0);
    CHECK(pthread_create(&thread, &small, use_every_handle, NULL) == 0);
    return pthread_join(thread, NULL);
}
