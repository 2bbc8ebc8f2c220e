/* The range tables against plain loops, and the rounding of fractional costs. */
#include <optpart_cost.h>

#include "check.h"
#include <math.h>

OPTPART_RANGE_TABLE(largest, float, OPTPART_MAX)
OPTPART_RANGE_TABLE(smallest, int64_t, OPTPART_MIN)
OPTPART_RANGE_TABLE(all_bits, uint16_t, OPTPART_OR)
OPTPART_RANGE_SUMS(total, int64_t, int64_t)

enum { MOST = 600 };

/* A slope puts the extremes at a range's ends, and noise puts them anywhere. */
static void check_every_range(size_t count, int64_t slope, uint64_t *state) {
    static float fractions[MOST];
    static int64_t numbers[MOST];
    static uint16_t flags[MOST];
    for (size_t at = 0; at < count; at++) {
        numbers[at] = (int64_t)at * slope + draw(state, 2000) - 1000;
        fractions[at] = (float)numbers[at] / 4;
        flags[at] = (uint16_t)(1u << draw(state, 32) >> draw(state, 2) * 20);
    }
    largest most;
    smallest least;
    all_bits bits;
    total sums;
    OK(largest_init(&most, fractions, count));
    OK(smallest_init(&least, numbers, count));
    OK(all_bits_init(&bits, flags, count));
    OK(total_init(&sums, numbers, count));
    for (size_t from = 0; from < count; from++) {
        int64_t high = INT64_MIN, low = INT64_MAX, sum = 0;
        unsigned seen = 0;
        for (size_t to = from + 1; to <= count; to++) {
            int64_t number = numbers[to - 1];
            if (number > high) high = number;
            if (number < low) low = number;
            sum += number, seen |= flags[to - 1];
            CHECK(largest_get(&most, from, to) == (float)high / 4);
            CHECK(smallest_get(&least, from, to) == low);
            CHECK(all_bits_get(&bits, from, to) == seen && total_get(&sums, from, to) == sum);
        }
    }
    largest_free(&most), smallest_free(&least), all_bits_free(&bits), total_free(&sums);
}

int main(void) {
    static const size_t long_counts[] = {127, 128, 129, 511, MOST};
    uint64_t state = 1;
    for (int64_t slope = -40; slope <= 40; slope += 40) {
        for (size_t count = 0; count < 70; count++) check_every_range(count, slope, &state);
        for (size_t at = 0; at < 5; at++) check_every_range(long_counts[at], slope, &state);
    }

    /* A size that would wrap around is refused before any value is read. */
    smallest least;
    total sums;
    FAILS(smallest_init(&least, NULL, SIZE_MAX / 40 + 1), MEMORY);
    FAILS(total_init(&sums, NULL, SIZE_MAX / 8), MEMORY);
    smallest_free(&least), total_free(&sums);

    CHECK(optpart_scaled(1.26, 10) == 13 && optpart_scaled(1.24, 10) == 12);
    /* Subtracting two sums can leave a cost of 0 a hair below it. */
    CHECK(optpart_scaled(-1e-9, 1e6) == 0 && optpart_scaled(-1e-6, 1e6) < 0);
    CHECK(optpart_scaled(NAN, 1) < 0 && optpart_scaled(-INFINITY, 1) < 0);
    CHECK(optpart_scaled(INFINITY, 1e6) == OPTPART_DOES_NOT_FIT);
    CHECK(optpart_scaled((double)OPTPART_DOES_NOT_FIT, 0.1) == OPTPART_DOES_NOT_FIT);
    CHECK(optpart_scaled(1e30, 1) == INT64_C(1) << 62);
    CHECK(optpart_scaled(1e300, 1e300) == INT64_C(1) << 62);
    return 0;
}
