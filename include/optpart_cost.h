/**
 * Helpers for writing a quick cost in C99. They are all in this header, and need no library.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Most costs need a block's maximum, minimum or sum. A loop over the block makes the search
 * quadratic in the block's length. These tables answer in constant time.
 *
 *     OPTPART_RANGE_TABLE(largest, uint32_t, OPTPART_MAX)
 *
 *     static int64_t cost(void *table, uint64_t from, uint64_t to) {
 *         return 24 + (to - from) * bit_width(largest_get(table, from, to));
 *     }
 *
 *     largest table;
 *     status = largest_init(&table, numbers, count);
 *     if (status == OPTPART_OK)
 *         status = optpart_partition(partitioner, count, cost, &table, &ends, &blocks);
 *     largest_free(&table);
 */
#ifndef OPTPART_COST_H
#define OPTPART_COST_H

#include "optpart_partition.h"

#include <float.h>
#include <stdlib.h>
#ifdef _MSC_VER
#include <intrin.h>
#endif

/**
 * Turns a fractional cost into what a callback returns: `cost * scale`, rounded to the nearest
 * integer. Infinity and `OPTPART_DOES_NOT_FIT` do not fit, and a NaN or a result below 0 stops the
 * search with an error.
 *
 * Choose the scale so that the cheapest block comes to about a million. Rounding then changes a
 * plan's cost by under a millionth, and a plan may still cost as much as 10^12 such blocks.
 */
static inline int64_t optpart_scaled(double cost, double scale) {
    /* This is above the dearest plan that the library takes, and so is reported as an overflow. */
    const int64_t too_dear = INT64_C(1) << 62;
    if (cost == (double)OPTPART_DOES_NOT_FIT) return OPTPART_DOES_NOT_FIT;
    double rounded = cost * scale + 0.5;
    if (!(rounded >= 0)) return -1;
    if (rounded < (double)too_dear) return (int64_t)rounded;
    return cost > DBL_MAX ? OPTPART_DOES_NOT_FIT : too_dear;
}

/** What a range table may keep. The OR of some numbers has as many bits as the largest. */
#define OPTPART_MAX(a, b) ((a) < (b) ? (b) : (a))
#define OPTPART_MIN(a, b) ((b) < (a) ? (b) : (a))
#define OPTPART_OR(a, b) ((a) | (b))

/**
 * Defines the type `name`, a table of the maximum, minimum or OR of any range of values, and:
 *
 *     optpart_status name_init(name *table, const type *values, size_t count);
 *     type name_get(const name *table, uint64_t from, uint64_t to);     (from < to <= count)
 *     void name_free(name *table);                                      (after a failed init too)
 *
 * `name_init` copies the values, which must not be NaN. It fails only with `OPTPART_ERROR_MEMORY`.
 * The table takes 5 to 7 times the values' memory, for any count up to 2^35.
 *
 * It is a sparse table, in which row r has the answer for the 2^r values from each place. Any
 * range is two such stretches, which may overlap. Rows for all lengths would take n log n cells.
 * So only the first five are of single values, and the rest are of whole groups of 16.
 */
#define OPTPART_RANGE_TABLE(name, type, pick)                                                      \
    typedef struct name {                                                                          \
        type *cells;                                                                               \
        size_t count;                                                                              \
    } name;                                                                                        \
                                                                                                   \
    /* Given the first of some rows of `width` cells, fills the others. */                         \
    OPTPART_HELPER void name##_fill(type *row, size_t width, size_t rows) {                        \
        for (size_t half = 1; rows-- > 1 && 2 * half <= width; half *= 2, row += width)            \
            for (size_t at = 0; at + 2 * half <= width; at++)                                      \
                row[width + at] = (type)pick(row[at], row[at + half]);                             \
    }                                                                                              \
                                                                                                   \
    OPTPART_HELPER optpart_status name##_init(name *table, const type *values, size_t count) {     \
        size_t groups = count / 16, group_rows = optpart_floor_log2(groups | 1) + 1;               \
        table->count = count;                                                                      \
        table->cells = NULL;                                                                       \
        if (count < SIZE_MAX / 10 / sizeof(type))                                                  \
            table->cells = (type *)malloc((5 * count + group_rows * groups + 1) * sizeof(type));   \
        if (!table->cells) return OPTPART_ERROR_MEMORY;                                            \
        type *cells = table->cells;                                                                \
        for (size_t at = 0; at < count; at++) cells[at] = values[at];                              \
        name##_fill(cells, count, 5);                                                              \
        for (size_t at = 0; at < groups; at++) cells[5 * count + at] = cells[4 * count + 16 * at]; \
        name##_fill(cells + 5 * count, groups, group_rows);                                        \
        return OPTPART_OK;                                                                         \
    }                                                                                              \
                                                                                                   \
    OPTPART_HELPER type name##_in_rows(const type *rows, size_t width, size_t from, size_t to) {   \
        size_t row = optpart_floor_log2(to - from);                                                \
        type first = rows[row * width + from], last = rows[row * width + to - ((size_t)1 << row)]; \
        return (type)pick(first, last);                                                            \
    }                                                                                              \
                                                                                                   \
    OPTPART_HELPER type name##_get(const name *table, uint64_t from, uint64_t to) {                \
        size_t count = table->count, start = (size_t)from, end = (size_t)to;                       \
        if (end - start < 32) return name##_in_rows(table->cells, count, start, end);              \
        /* The first 16 values, the last 16, and the whole groups between. */                      \
        const type *of_16 = table->cells + 4 * count;                                              \
        type edges = (type)pick(of_16[start], of_16[end - 16]);                                    \
        type between = name##_in_rows(of_16 + count, count / 16, (start + 15) / 16, end / 16);     \
        return (type)pick(edges, between);                                                         \
    }                                                                                              \
                                                                                                   \
    OPTPART_HELPER void name##_free(name *table) { free(table->cells); }

/**
 * Defines the type `name`, a table of the sum of any range of values, with the same three
 * functions. `name_get` returns a `sum_type`, which must hold the sum of all the values: say
 * `uint64_t`, `int64_t` or `double`. The table takes one of those for each value.
 */
#define OPTPART_RANGE_SUMS(name, type, sum_type)                                                   \
    typedef struct name {                                                                          \
        sum_type *cells;                                                                           \
    } name;                                                                                        \
                                                                                                   \
    OPTPART_HELPER optpart_status name##_init(name *table, const type *values, size_t count) {     \
        sum_type sum = 0;                                                                          \
        table->cells = NULL;                                                                       \
        if (count < SIZE_MAX / sizeof sum)                                                         \
            table->cells = (sum_type *)malloc((count + 1) * sizeof sum);                           \
        if (!table->cells) return OPTPART_ERROR_MEMORY;                                            \
        table->cells[0] = sum;                                                                     \
        for (size_t at = 0; at < count; at++) table->cells[at + 1] = sum += (sum_type)values[at];  \
        return OPTPART_OK;                                                                         \
    }                                                                                              \
                                                                                                   \
    OPTPART_HELPER sum_type name##_get(const name *table, uint64_t from, uint64_t to) {            \
        return table->cells[(size_t)to] - table->cells[(size_t)from];                              \
    }                                                                                              \
                                                                                                   \
    OPTPART_HELPER void name##_free(name *table) { free(table->cells); }

/** The place of the highest bit that is set. `value` must not be 0. */
static inline unsigned optpart_floor_log2(uint64_t value) {
#if defined __GNUC__ || defined __clang__
    return 63u ^ (unsigned)__builtin_clzll(value);
#elif defined _MSC_VER && defined _WIN64
    unsigned long place;
    _BitScanReverse64(&place, value);
    return place;
#else
    unsigned place = 0;
    for (unsigned step = 32; step > 0; step /= 2)
        if (value >> (place + step)) place += step;
    return place;
#endif
}

/* A host need not call all of a table's functions. */
#if defined __GNUC__ || defined __clang__
#define OPTPART_HELPER __attribute__((unused)) static inline
#else
#define OPTPART_HELPER static inline
#endif

#endif
