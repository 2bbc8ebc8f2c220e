/* Cuts a column of numbers into blocks, each of which is packed at the width of its widest number.
 */
#include <optpart_partition.h>
#include <stdio.h>

/* A header of 24 bits, and then up to 256 numbers at the block's width. With no such limit, a cost
 * that reads its whole block would be slow on a long column. */
static int64_t bits(void *user, uint64_t from, uint64_t to) {
    const uint32_t *numbers = user;
    if (to - from > 256) return OPTPART_DOES_NOT_FIT;
    int64_t width = 0;
    for (uint64_t at = from; at < to; at++)
        while ((uint64_t)numbers[at] >> width) width++;
    return 24 + width * (int64_t)(to - from);
}

int main(void) {
    uint32_t numbers[] = {3, 1, 2, 3, 0, 1, 2, 90000, 81234, 70007, 5, 7, 4, 6, 5, 4};
    optpart_partitioner *partitioner = NULL;
    const uint64_t *ends;
    size_t blocks = 0;
    optpart_status status = optpart_partition_new(&partitioner);
    if (status == OPTPART_OK)
        status = optpart_partition(partitioner, 16, bits, numbers, &ends, &blocks);
    for (size_t block = 0; block < blocks; block++)
        printf("%d\n", (int)ends[block]); /* 7, 10, 16 */
    optpart_partition_free(partitioner);
    return status != OPTPART_OK;
}
