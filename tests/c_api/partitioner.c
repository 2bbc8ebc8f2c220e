/* The partitioner's contract, as a C host meets it. */
#include <optpart_partition.h>

#include "check.h"

enum { COUNT = 3000, WINDOWS = 64 };
static uint8_t items[COUNT];
static optpart_partitioner *partitioner;

/* A table of 16 bits for each byte value that occurs, and an index into it for each item. */
static int64_t table_bits(const unsigned *counts) {
    int64_t distinct = 0, length = 0, width = 0;
    for (int value = 0; value < 256; value++)
        distinct += counts[value] > 0, length += counts[value];
    while (1 << width < distinct) width++;
    return 32 + 16 * distinct + length * width;
}

static int64_t cost(void *user, uint64_t from, uint64_t to) {
    unsigned counts[256] = {0};
    CHECK(user == items && from < to && to <= COUNT);
    while (from < to) counts[items[from++]]++;
    return table_bits(counts);
}

static void append(void *user, size_t window, uint64_t from, uint64_t to) {
    while (from < to) ((unsigned(*)[256])user)[window][items[from++]]++;
}

static void take_out(void *user, size_t window, uint64_t from, uint64_t to) {
    while (from < to) CHECK(((unsigned(*)[256])user)[window][items[from++]]-- > 0);
}

static int64_t size(void *user, size_t window) {
    return table_bits(((unsigned(*)[256])user)[window]);
}

static int64_t grow(void *user, size_t slot, uint64_t from, uint64_t done, uint64_t to) {
    if (done == from) memset(((unsigned(*)[256])user)[slot], 0, sizeof(unsigned[256]));
    append(user, slot, done, to);
    return size(user, slot);
}

static int64_t per_block(void *user, uint64_t from, uint64_t to) { return !user && from < to; }

/* Tries to use the partitioner from inside, and then returns what `user` holds. */
static int64_t meddle(void *user, uint64_t from, uint64_t to) {
    CHECK(from < to);
    FAILS(optpart_partition_set(partitioner, OPTPART_PARAM_EFFORT, 1), BUSY);
    optpart_partition_free(partitioner);
    return *(int64_t *)user;
}

static void check_failures(void) {
    const uint64_t *ends = NULL;
    size_t blocks = 77;
    int64_t answer = -1;
    FAILS(optpart_partition_new(NULL), ARGUMENT);
    FAILS(optpart_partition(NULL, 9, cost, items, &ends, &blocks), ARGUMENT);
    FAILS(optpart_partition(partitioner, 9, cost, items, NULL, &blocks), ARGUMENT);
    FAILS(optpart_partition(partitioner, 9, NULL, items, &ends, &blocks), NO_CALLBACK);
    FAILS(optpart_partition(partitioner, UINT64_MAX, cost, items, &ends, &blocks), TOO_MANY);
    FAILS(optpart_partition_set(partitioner, OPTPART_PARAM_METHOD, 3), RANGE);
    FAILS(optpart_partition_set_present(partitioner, NULL, 1), ARGUMENT);
    FAILS(optpart_partition(partitioner, 9, meddle, &answer, &ends, &blocks), CALLBACK);
    answer = OPTPART_DOES_NOT_FIT;
    FAILS(optpart_partition(partitioner, 9, meddle, &answer, &ends, &blocks), NOTHING_FITS);
    answer = OPTPART_DOES_NOT_FIT - 1;
    FAILS(optpart_partition(partitioner, 9, meddle, &answer, &ends, &blocks), OVERFLOW);
    optpart_windows windows = {0, append, take_out, size};
    FAILS(optpart_partition_windows(partitioner, 9, &windows, NULL, &ends, &blocks), ARGUMENT);
    windows.remove = NULL;
    FAILS(optpart_partition_windows(partitioner, 9, &windows, NULL, &ends, &blocks), NO_CALLBACK);
    FAILS(optpart_partition_growing(partitioner, 9, 0, grow, NULL, &ends, &blocks), ARGUMENT);
    FAILS(optpart_partition_growing(partitioner, 9, 1, NULL, NULL, &ends, &blocks), NO_CALLBACK);
    CHECK(ends == NULL && blocks == 77);
    OK(optpart_partition(partitioner, 0, cost, items, &ends, &blocks));
    CHECK(blocks == 0);
}

static int64_t even_only(void *user, uint64_t from, uint64_t to) {
    return user || (to - from) % 2 ? OPTPART_DOES_NOT_FIT : 1;
}

static void check_lengths(void) {
    const uint64_t lengths[] = {5, 3, 0}, *ends;
    size_t blocks;
    uint64_t fell;
    FAILS(optpart_partition_set_lengths(NULL, lengths, 2), ARGUMENT);
    FAILS(optpart_partition_set_lengths(partitioner, NULL, 2), ARGUMENT);
    FAILS(optpart_partition_set_lengths(partitioner, lengths, 3), RANGE);
    OK(optpart_partition_set_lengths(partitioner, lengths, 2));
    OK(optpart_partition(partitioner, 9, per_block, NULL, &ends, &blocks));
    CHECK(blocks == 3 && ends[0] == 3 && ends[1] == 6);
    OK(optpart_partition_get_stat(partitioner, OPTPART_PARTITION_STAT_NOT_MONOTONE, &fell));
    CHECK(fell == 0);
    OK(optpart_partition_set_lengths(partitioner, NULL, 0));
    OK(optpart_partition(partitioner, 8, even_only, NULL, &ends, &blocks));
    OK(optpart_partition_get_stat(partitioner, OPTPART_PARTITION_STAT_NOT_MONOTONE, &fell));
    CHECK(blocks == 1 && fell == 1);
}

int main(void) {
    static unsigned counts[WINDOWS][256], coders[8][256];
    const optpart_windows windows = {WINDOWS, append, take_out, size};
    fill(items, COUNT);
    OK(optpart_partition_new(&partitioner));
    check_lengths();
    OK(optpart_partition_set(partitioner, OPTPART_PARAM_MAX_BLOCK, 100));
    OK(optpart_partition_set(partitioner, OPTPART_PARAM_MAX_BLOCK, OPTPART_NO_LIMIT));
    OK(optpart_partition_set(partitioner, OPTPART_PARAM_GRANULARITY, 20));
    for (int method = OPTPART_METHOD_BOUNDED; method <= OPTPART_METHOD_EXACT; method++) {
        const uint64_t *ends;
        size_t blocks;
        uint64_t total, again;
        OK(optpart_partition_set(partitioner, OPTPART_PARAM_METHOD, method));
        check_failures();
        OK(optpart_partition(partitioner, COUNT, cost, items, &ends, &blocks));
        OK(optpart_partition_get_stat(partitioner, OPTPART_PARTITION_STAT_COST, &total));
        CHECK(blocks == 5 && ends[0] == 700 && ends[3] == 2800 && ends[4] == COUNT);
        /* The ends that were lent may be given back as the present ones. */
        OK(optpart_partition_set_present(partitioner, ends, blocks));
        OK(optpart_partition_windows(partitioner, COUNT, &windows, counts, &ends, &blocks));
        OK(optpart_partition_get_stat(partitioner, OPTPART_PARTITION_STAT_COST, &again));
        CHECK(blocks == 5 && again == total);
        OK(optpart_partition_growing(partitioner, COUNT, 8, grow, coders, &ends, &blocks));
        OK(optpart_partition_get_stat(partitioner, OPTPART_PARTITION_STAT_COST, &again));
        CHECK(blocks == 5 && again == total);
        /* By real sizes the one block that is present is best, whatever the cost proposes. */
        const uint64_t whole = COUNT;
        OK(optpart_partition_set_measure(partitioner, per_block, NULL));
        OK(optpart_partition_set_present(partitioner, &whole, 1));
        OK(optpart_partition_windows(partitioner, COUNT, &windows, counts, &ends, &blocks));
        CHECK(blocks == 1);
        OK(optpart_partition_set_present(partitioner, &whole, 1));
        OK(optpart_partition_growing(partitioner, COUNT, 8, grow, coders, &ends, &blocks));
        CHECK(blocks == 1);
        OK(optpart_partition_set_measure(partitioner, NULL, NULL));
    }
    optpart_partition_free(partitioner);
    optpart_partition_free(NULL);
    return 0;
}
