/* The README's cost reads its whole block, so its time is the items that it is asked about. */
#define main example
#include "../../c-examples/bit_packing.c"
#undef main

#include "check.h"

enum { COUNT = 200000 };
static uint64_t items_read;

static int64_t counted(void *numbers, uint64_t from, uint64_t to) {
    int64_t cost = bits(numbers, from, to);
    if (cost != OPTPART_DOES_NOT_FIT) items_read += to - from;
    return cost;
}

int main(void) {
    static uint32_t numbers[COUNT];
    optpart_partitioner *partitioner;
    const uint64_t *ends;
    size_t blocks;
    for (uint32_t at = 0; at < COUNT; at++) numbers[at] = at * 2654435761u >> 22;
    OK(optpart_partition_new(&partitioner));
    OK(optpart_partition(partitioner, COUNT, counted, numbers, &ends, &blocks));
    CHECK(items_read < 1000 * (uint64_t)COUNT && blocks < COUNT / 240);
    optpart_partition_free(partitioner);
    return 0;
}
