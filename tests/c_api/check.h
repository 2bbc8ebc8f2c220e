/* The tests of the partitioner also run where only its own library is installed. */
#ifndef OPTPART_PARTITION_H
#include <optpart.h>
#endif
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition)                                                                           \
    ((condition) ? (void)0                                                                         \
                 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), exit(1)))
#define OK(call) CHECK((call) == OPTPART_OK)
#define FAILS(call, error) CHECK((call) == OPTPART_ERROR_##error)

/* A seeded number below `limit`. */
static inline uint32_t draw(uint64_t *state, uint32_t limit) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(*state >> 33) % limit;
}

/* Stretches of 700 bytes, each from an alphabet of its own. */
static inline void fill(uint8_t *data, size_t length) {
    uint64_t state = 1;
    for (size_t at = 0; at < length; at++)
        data[at] = (uint8_t)(at / 700 * 50 + draw(&state, 2 + at / 700 % 3 * 9));
}
