/**
 * liboptpart-partition: tells a compressor where to end its blocks.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * You say what a block of your list costs, and it finds the cuts whose costs add up to the least,
 * or provably near it:
 *
 *     int64_t cost(void *user, uint64_t from, uint64_t to);    (yours: the items from to to - 1)
 *
 *     optpart_partition_new(&partitioner);
 *     optpart_partition(partitioner, count, cost, user, &ends, &blocks);
 *     (block i ends before the item ends[i])
 *     optpart_partition_free(partitioner);
 *
 * If your compressor can only be fed, as LZW and PPM, call optpart_partition_growing instead.
 *
 * Errors    Out-parameters are written only on success. Running out of memory is an error.
 * Threads   A partitioner serves one call at a time; another call, as from inside a callback, gets
 *           OPTPART_ERROR_BUSY. Partitioners share nothing, and start no threads.
 * Callbacks They must return: no longjmp and no C++ exception may pass through the library.
 * Bugs      If one of the library's own checks fails, liboptpart-partition calls abort(). The whole
 *           liboptpart, which has the same functions, returns OPTPART_ERROR_INTERNAL.
 * Enums     They are passed as int, and checked. The errors and the parameters are those of the
 *           whole library, so many mean nothing to a partitioner.
 * Releases  Functions, numbers and the fields of structs stay as they are; more may be added.
 *
 * optpart.h has all of this too, and the two may be included together in either order.
 * Generated from crates/partition-c by `make header`.
 */

#ifndef OPTPART_PARTITION_H
#define OPTPART_PARTITION_H

#include <stddef.h>
#include <stdint.h>

#define OPTPART_VERSION_MAJOR 1
#define OPTPART_VERSION_MINOR 4
#define OPTPART_VERSION_PATCH 0
#define OPTPART_VERSION_NUMBER \
    (OPTPART_VERSION_MAJOR * 10000 + OPTPART_VERSION_MINOR * 100 + OPTPART_VERSION_PATCH)

/** Success. */
#define OPTPART_OK 0

/** What a measure or cost callback returns for input that one block cannot hold. */
#define OPTPART_DOES_NOT_FIT INT64_MAX

/** The `MAX_BLOCK` of a partitioner whose blocks may have any length. */
#define OPTPART_NO_LIMIT INT64_MAX

/** How to search for cuts under a cost: the values of the `METHOD` parameter. */
typedef enum optpart_method {
    /**
     * Within 1 + epsilon of the best plan, for a cost that never falls as a block grows at either
     * end. In practice it is far closer. A model, unlike a host's cost, has no bound with `MIN_BLOCK`.
     */
    OPTPART_METHOD_BOUNDED = 0,
    /** The quickest, with no bound. `EFFORT` trades its time for size. */
    OPTPART_METHOD_FAST = 1,
    /** The best plan for any cost, in time proportional to the count times `MAX_BLOCK`. */
    OPTPART_METHOD_EXACT = 2,
} optpart_method;

/** A figure about a partitioner's latest list. It is 0 if that call failed. */
typedef enum optpart_partition_stat {
    /** The sum of the blocks' costs, or of their real sizes if they were measured. */
    OPTPART_PARTITION_STAT_COST = 0,
    /** How many times a block's cost was asked for. */
    OPTPART_PARTITION_STAT_CALLS = 1,
    /**
     * 1 if `BOUNDED` or `FAST` saw that the cost is far from monotone: a block was much dearer than a
     * longer one around it, or did not fit though that one did.
     *
     * The plan is then exact if no block spans over 1,024 places to cut, or if the places in the list
     * times those in the longest block are at most 2^26. Each step of `EFFORT` from 5 doubles or halves both
     * limits, and at 1 they are 0. Beyond them the plan is valid, but may be far from the best: set
     * `MAX_BLOCK`, give the legal lengths, or use `EXACT`.
     */
    OPTPART_PARTITION_STAT_NOT_MONOTONE = 2,
} optpart_partition_stat;

/**
 * Cuts a list of items into the blocks whose costs add up to the least, or nearly. The cost is your
 * own, and the items never pass through the library.
 *
 * One partitioner serves any number of lists, and allocates only when one needs more room than those
 * before. Its memory is linear in the count. An error ends only its own call.
 */
typedef struct optpart_partitioner optpart_partitioner;

/** `OPTPART_OK`, or one of the `OPTPART_ERROR_` numbers. */
typedef int optpart_status;

/**
 * Returns what the items `from` to `to - 1` cost as one block, in bits or any other unit. It
 * returns `OPTPART_DOES_NOT_FIT` if one block cannot hold them, or a negative number to stop with
 * `OPTPART_ERROR_CALLBACK`. It is asked only about blocks that keep to the limits, and may be
 * asked twice.
 *
 * Multiply a fractional cost by a scale and round it. Choose the scale so that the cheapest block
 * comes to about a million. optpart_cost.h has a function for that, and tables that give a block's
 * maximum, minimum or sum in constant time.
 */
typedef int64_t (*optpart_cost_fn)(void *user, uint64_t from, uint64_t to);

/**
 * A cost that is kept up to date as items enter and leave a block, such as the entropy of a histogram.
 * These are the Append, Remove and Size of Ferragina, Nitto and Venturini.
 *
 * Each window holds a range of items, and is a queue of them. All are empty before a call of
 * `optpart_partition_windows`, and are empty again after it, even if it fails.
 */
typedef struct optpart_windows {
    /**
     * How many windows you have, at least 1. They are numbered from 0. 64 suit the default
     * settings. With fewer the plan is the same, but items are appended more often.
     */
    size_t count;
    /**
     * Adds the items `from` to `to - 1` at a window's end. They follow those that it holds, and may
     * start anywhere if it is empty.
     */
    void (*append)(void *user, size_t window, uint64_t from, uint64_t to);
    /** Takes out the items `from` to `to - 1`, which are at the window's start. */
    void (*remove)(void *user, size_t window, uint64_t from, uint64_t to);
    /** Returns what an `optpart_cost_fn` would for the window's items. There is at least one. */
    int64_t (*size)(void *user, size_t window);
} optpart_windows;

/**
 * Feeds the items `done` to `to - 1` to the coder in this slot, and returns what an `optpart_cost_fn`
 * would for `from` and `to`: the block's cost if it ended there. If `done` equals `from`, a new block
 * starts, and whatever the slot held is dropped. Otherwise `done` is the `to` of the slot's last call.
 */
typedef int64_t (*optpart_grow_fn)(void *user,
                                   size_t slot,
                                   uint64_t from,
                                   uint64_t done,
                                   uint64_t to);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The library's version as major * 10000 + minor * 100 + patch, to compare with
 * `OPTPART_VERSION_NUMBER`.
 */
uint32_t optpart_version_number(void);

/** The library's version as static text, such as "1.4.0". */
const char *optpart_version_string(void);

/** What a status means, as static text. Never NULL, whatever the number. */
const char *optpart_strerror(optpart_status status);

/**
 * Makes a partitioner with `OPTPART_METHOD_BOUNDED`, and no limit on a block's length. Free it with
 * `optpart_partition_free`.
 */
optpart_status optpart_partition_new(struct optpart_partitioner **partitioner);

/**
 * Frees a partitioner. It does nothing given NULL, or from inside one of the partitioner's own
 * callbacks.
 */
void optpart_partition_free(struct optpart_partitioner *partitioner);

/**
 * Sets `METHOD`, `EPSILON_PPM`, `EFFORT`, `MIN_BLOCK`, `MAX_BLOCK` or `GRANULARITY`, for all later
 * lists. Lengths count items, and only a list's last block may be shorter than `MIN_BLOCK`. A
 * `MAX_BLOCK` of `OPTPART_NO_LIMIT` takes that limit away again.
 *
 * Any other parameter is checked against its range, and then ignored. That includes
 * `BLOCK_OVERHEAD`: a block's header belongs in your cost.
 */
optpart_status optpart_partition_set(struct optpart_partitioner *partitioner,
                                     int param,
                                     int64_t value);

/**
 * Allows only blocks of these lengths in all later lists, or all again if `count` is 0. The lengths
 * are copied, and may come in any order. One of 0 fails with `OPTPART_ERROR_RANGE`.
 *
 * A list's last block must have one of them too, and the other limits still hold. The plan is then
 * exact under any `METHOD`, in one call for each length and item.
 */
optpart_status optpart_partition_set_lengths(struct optpart_partitioner *partitioner,
                                             const uint64_t *lengths,
                                             size_t count);

/**
 * Copies your *present cuts*, the ends of the blocks that you would otherwise use, for the next list
 * only. The result
 * then costs no more than those, whatever the cost. They must rise, keep to the limits on blocks,
 * and end with the list, or that call fails with `OPTPART_ERROR_PRESENT_CUTS`.
 */
optpart_status optpart_partition_set_present(struct optpart_partitioner *partitioner,
                                             const uint64_t *ends,
                                             size_t blocks);

/**
 * Sets the callback that gives real sizes, for all later lists, or removes it given NULL. The cost
 * then only proposes the cuts, and real sizes decide: the result is never larger than the present
 * cuts, if those are given. Such a call allocates.
 *
 * No block is measured twice. In all, 2.2 times the list's length is measured, or 6, 12 and 24
 * times at an `EFFORT` of 7 to 9. It takes more only if neither the proposal nor the present cuts
 * fit.
 */
optpart_status optpart_partition_set_measure(struct optpart_partitioner *partitioner,
                                             optpart_cost_fn measure,
                                             void *user);

/**
 * Gives where the blocks of a list of `count` items end. The last end is `count`, and an empty
 * list has no blocks. The partitioner owns the array, which lasts until its next list or until it
 * is freed.
 *
 * | it fails with               | if                                                                |
 * |-----------------------------|-------------------------------------------------------------------|
 * | `OPTPART_ERROR_CONFLICT`    | no multiple of `GRANULARITY` lies from `MIN_BLOCK` to `MAX_BLOCK` |
 * |                             | or none of the lengths that you gave does                         |
 * | `OPTPART_ERROR_NOTHING_FITS`| it finds no plan whose blocks all fit                             |
 * | `OPTPART_ERROR_OVERFLOW`    | the plan that it finds costs 2^60 - 1 or more                     |
 * | `OPTPART_ERROR_TOO_MANY`    | `count` is over 4,000,000,000, or 2^30 with 32-bit pointers       |
 *
 * `EXACT` finds a plan whenever there is one. So do the other methods, if `count` times the
 * longest block is at most 2^26, or if a block never fits where a shorter one from the same start
 * does not.
 */
optpart_status optpart_partition(struct optpart_partitioner *partitioner,
                                 uint64_t count,
                                 optpart_cost_fn cost,
                                 void *user,
                                 const uint64_t **ends,
                                 size_t *blocks);

/** Like `optpart_partition`, for a cost that keeps some state for each of its windows. */
optpart_status optpart_partition_windows(struct optpart_partitioner *partitioner,
                                         uint64_t count,
                                         const struct optpart_windows *windows,
                                         void *user,
                                         const uint64_t **ends,
                                         size_t *blocks);

/**
 * Like `optpart_partition`, for a compressor that can only be fed: it says what it has written so
 * far and takes more, but cannot forget its first item. LZW, PPM and other adaptive coders are like
 * that. `slots` is how many coders you can keep at once, at least 1. They are numbered from 0.
 *
 * `BOUNDED` and `FAST` are the same here, and have no bound. Each slot takes one pass over the list,
 * and more slots give a better plan: 8 to 16 suit most coders. `MIN_BLOCK` may add a quarter to the
 * passes, or more if few blocks are legal and fit. The present cuts keep one slot busy. A block that
 * does not fit is taken not to fit when it grows either.
 *
 * `EXACT`, and any method with `optpart_partition_set_lengths`, uses only slot 0 and finds the best
 * plan. It takes a pass for each place to cut in the longest block, so set `MAX_BLOCK`.
 */
optpart_status optpart_partition_growing(struct optpart_partitioner *partitioner,
                                         uint64_t count,
                                         size_t slots,
                                         optpart_grow_fn grow,
                                         void *user,
                                         const uint64_t **ends,
                                         size_t *blocks);

/** Gives an `optpart_partition_stat`. */
optpart_status optpart_partition_get_stat(struct optpart_partitioner *partitioner,
                                          int stat,
                                          uint64_t *value);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

/**
 * A setting of a handle. A handle refuses a value that is out of range, and ignores a parameter that it
 * does not use. Only `optpart_stream_set` refuses such a parameter instead.
 *
 * | parameter      | unit       | range               | default     | used by                               |
 * |----------------|------------|---------------------|-------------|---------------------------------------|
 * | EPSILON_PPM    | millionths | 0 to 10,000,000     | 300,000     | partitioner, HOST                     |
 * |                |            | 1,000 to 10,000,000 | 300,000     | entropy, BWT_PAGES                    |
 * | METHOD         |            | 0 to 2              | 0           | partitioner, HOST, entropy, BWT_PAGES |
 * | EFFORT         |            | 1 to 9              | 5           | all                                   |
 * | MIN_BLOCK      | items      | 1 to 256 Mi         | 1           | partitioner, planner                  |
 * | MAX_BLOCK      | items      | 1 to NO_LIMIT       | NO_LIMIT    | partitioner                           |
 * |                |            | 1 to 256 Mi         | 1 Mi        | planner                               |
 * |                |            | 1 to 256 Mi         | 44 Mi       | BZIP2                                 |
 * | GRANULARITY    | items      | 1 to 256 Mi         | 1           | partitioner, planner                  |
 * |                |            | 1 to 256 Mi         | 64 Ki       | BWT_PAGES                             |
 * | USUAL_BLOCK    | items      | 1 to 256 Mi         | MAX_BLOCK   | planner                               |
 * | BLOCK_OVERHEAD | bits       | 0 to 16 Mi          | 0           | DEFLATE, BZIP2, HOST                  |
 * |                |            | 0 to 16 Mi          | 320         | HUFFMAN, ARITHMETIC, BWT_PAGES        |
 * |                |            | 0 to 16 Mi          | 2,048       | ADAPTIVE                              |
 * |                |            | 0 to 16 Mi          | 16 Ki       | LZ                                    |
 * | LOOKAHEAD      | items      | 2 to 1 Gi           | 8 Mi        | planner                               |
 * |                |            | 2 to 1 Gi           | 96 Mi       | BZIP2                                 |
 * | HISTORY        | bytes      | 0 to 256 Mi         | 32 Ki       | planner                               |
 * | ORDER          | symbols    | 0 to 16             | 0           | entropy                               |
 * | MAX_TOKENS     | tokens     | 16 to 1 Mi          | 16,383      | DEFLATE                               |
 * | BZIP2_LEVEL    | 100 kB     | 1 to 9              | 9           | BZIP2, orderer                        |
 * | THREADS        | threads    | 1 to 256            | 1           | all but partitioner and stream        |
 * | WINDOW         | bytes      | 256 to 4 Gi         | the model's | orderer                               |
 * | LEVEL          |            | 1 to 12             | 6           | encoder, stream                       |
 * |                |            | 1 to 12             | 12          | shrinker                              |
 * | STRATEGY       |            | 0 to 4              | 0           | encoder, stream                       |
 * | FRAMING        |            | 0 to 2              | 0           | encoder                               |
 * | WINDOW_BITS    |            | 8 to 15             | 15          | encoder                               |
 * | DROP_FLUSHES   |            | 0 to 1              | 0           | recutter, shrinker                    |
 * | RECUT_PASSES   | passes     | 0 to 100            | 0           | shrinker                              |
 * | FORCE          |            | 0 to 1              | 0           | shrinker                              |
 * | REPACK         |            | 0 to 1              | 0           | shrinker                              |
 * | DEFERRED_CLEAR |            | 0 to 1              | 0           | shrinker                              |
 *
 * A name in capitals under "used by" is a planner with that model, and overrides a row for all planners.
 * "entropy" is `HUFFMAN`, `ARITHMETIC` and `ADAPTIVE`. A planner's items are the bytes or symbols that
 * it is fed. Ki, Mi and Gi are powers of 1,024.
 */
typedef enum optpart_param {
    /** The epsilon of `BOUNDED`: 100,000 is 0.1. Smaller is slower, and 0 gives the optimum. */
    OPTPART_PARAM_EPSILON_PPM = 0,
    /** How many symbols of context an entropy model uses. */
    OPTPART_PARAM_ORDER = 1,
    /**
     * The shortest block. A block is shorter only at a flush, at the end, or where marks or the
     * host's limits leave no choice.
     */
    OPTPART_PARAM_MIN_BLOCK = 2,
    /**
     * The longest block. A planner's is never more than half of `LOOKAHEAD`, and with `BZIP2` it also
     * caps the length after bzip2's first run-length step.
     */
    OPTPART_PARAM_MAX_BLOCK = 3,
    /** Cuts fall on multiples of this offset; 1 allows a cut anywhere. Marks and tokens replace it. */
    OPTPART_PARAM_GRANULARITY = 4,
    /**
     * What a planner adds to every block's cost, but not to a measured size. For `LZ`, unless set, it is
     * a 64th of `MAX_BLOCK`, from 2,048 to 65,536. The partitioner adds nothing to a cost.
     */
    OPTPART_PARAM_BLOCK_OVERHEAD = 5,
    /** The most input held back undecided. Unless set, it grows to four times `MAX_BLOCK`. */
    OPTPART_PARAM_LOOKAHEAD = 6,
    /** How hard to search, and how much to measure. */
    OPTPART_PARAM_EFFORT = 7,
    /** How many threads work, the caller's included. The result does not depend on it. */
    OPTPART_PARAM_THREADS = 8,
    /**
     * The most tokens that the host puts in one block, for `DEFLATE`: 16383 for zlib, 32767 for
     * zlib at memLevel 9 and for GNU gzip.
     */
    OPTPART_PARAM_MAX_TOKENS = 9,
    /** libbz2's block size. */
    OPTPART_PARAM_BZIP2_LEVEL = 10,
    /** How much input before a span the measure callback may read. */
    OPTPART_PARAM_HISTORY = 11,
    /**
     * 1 lets recut and shrink drop flush points. That gains a little, but a file that was
     * rsyncable, or that could be decoded from the middle, no longer is.
     */
    OPTPART_PARAM_DROP_FLUSHES = 12,
    /** How hard the deflate encoder works. Levels to 9 stand for gzip's. */
    OPTPART_PARAM_LEVEL = 13,
    /** What the encoder writes around the deflate stream: 0 nothing, 1 zlib's framing, 2 gzip's. */
    OPTPART_PARAM_FRAMING = 14,
    /** The encoder's matches reach back at most 2 to this power. */
    OPTPART_PARAM_WINDOW_BITS = 15,
    /**
     * For ordering: how many bytes the compressor remembers. Unless set, it is deflate's window, a
     * block of `BZIP2_LEVEL`, or for `LZ` 2 MiB.
     */
    OPTPART_PARAM_WINDOW = 16,
    /**
     * For shrinking: 0 finds new matches. More keeps them, and recuts each stream up to this many
     * times. 1 is the quickest and has no limit on expansion, but a second run may gain a little.
     * In a GIF, more than 0 chooses only the clear codes.
     */
    OPTPART_PARAM_RECUT_PASSES = 17,
    /**
     * For shrinking: 1 goes ahead where something unknown, such as a gzip comment or data around a
     * zip, only may depend on the file's bytes. What is known to depend on them is still refused.
     */
    OPTPART_PARAM_FORCE = 18,
    /**
     * For shrinking a zip: 1 drops data descriptors, and gives each entry the shorter of stored and
     * deflated, except those that a reader needs stored.
     */
    OPTPART_PARAM_REPACK = 19,
    /**
     * What the encoder keeps to: 0 the whole format, 1 stored blocks, 2 literals, 3 runs, 4 the fixed
     * codes.
     */
    OPTPART_PARAM_STRATEGY = 20,
    /** How cuts are sought under a cost: 0 bounded, 1 fast, 2 exact. */
    OPTPART_PARAM_METHOD = 21,
    /**
     * How long the host's present blocks are, if that is less than `MAX_BLOCK`. With a measure
     * callback, the plan is then never larger than blocks of this length.
     */
    OPTPART_PARAM_USUAL_BLOCK = 22,
    /**
     * For shrinking a GIF: 1 lets it keep a full LZW table in use even if the file does not yet. That is
     * legal and gains the most, but some decoders fail on it.
     */
    OPTPART_PARAM_DEFERRED_CLEAR = 23,
} optpart_param;

/** Why a call failed. The numbers are stable; later releases may add more. */
typedef enum optpart_error {
    /**
     * A required pointer was NULL, a length was impossible, or the call does not suit the framing
     * or the handle.
     */
    OPTPART_ERROR_ARGUMENT = 1,
    /** A number that was passed for an enum is not one of its values. */
    OPTPART_ERROR_UNKNOWN_ENUM = 2,
    /** The value is outside the parameter's bounds. */
    OPTPART_ERROR_RANGE = 3,
    /**
     * The limits on blocks allow no length, none of the lengths that were given, or not
     * `USUAL_BLOCK`. Or a planner was given both lengths and a measure callback.
     */
    OPTPART_ERROR_CONFLICT = 4,
    /** The call is out of order: a setting after input, or input after the end. */
    OPTPART_ERROR_SEQUENCE = 5,
    /** A callback that the call needs was not set. */
    OPTPART_ERROR_NO_CALLBACK = 6,
    /** The measure, cost, emit, read or write callback reported a failure. */
    OPTPART_ERROR_CALLBACK = 7,
    /** The progress callback asked to stop. */
    OPTPART_ERROR_CANCELLED = 8,
    /** The handle is already inside a call, as it is during any of its callbacks. */
    OPTPART_ERROR_BUSY = 9,
    /** Memory ran out. */
    OPTPART_ERROR_MEMORY = 10,
    /** The model does not take this kind of input, or two kinds were mixed in one stream. */
    OPTPART_ERROR_INPUT_KIND = 11,
    /** A token is no deflate literal or match, or reaches back before the stream's start. */
    OPTPART_ERROR_TOKEN = 12,
    /** A page, the input between two marks, is longer than the largest block. */
    OPTPART_ERROR_PAGE_TOO_LARGE = 13,
    /** `BWT_PAGES` got more than 65,535 pages within one lookahead. */
    OPTPART_ERROR_TOO_MANY_PAGES = 14,
    /** The measure or cost callback refused even the shortest block at some offset. */
    OPTPART_ERROR_NOTHING_FITS = 15,
    /** The input to recut is not valid deflate, or the file to shrink is damaged. */
    OPTPART_ERROR_CORRUPT = 16,
    /** The input to recut or to shrink ends too soon. */
    OPTPART_ERROR_TRUNCATED = 17,
    /** A bug in the library was caught. */
    OPTPART_ERROR_INTERNAL = 18,
    /** The output does not fit in the buffer given, or in a stream's memory. */
    OPTPART_ERROR_NO_ROOM = 19,
    /** There are more items to order or to partition, or more rules, than the limit. */
    OPTPART_ERROR_TOO_MANY = 20,
    /** The rules for an order go round in a circle. */
    OPTPART_ERROR_CIRCULAR = 21,
    /** The file to shrink is not zip, PNG, GIF, gzip or zlib. */
    OPTPART_ERROR_UNKNOWN_FORMAT = 22,
    /** The file to shrink is best left as it is. */
    OPTPART_ERROR_LEFT_ALONE = 23,
    /** A temporary file could not be made, written or read. */
    OPTPART_ERROR_TEMPORARY_FILE = 24,
    /** The planner's model is not in this build. WebAssembly has no `BZIP2` and no `BWT_PAGES`. */
    OPTPART_ERROR_UNSUPPORTED = 25,
    /** The partitioner's plan, or a planner's within one lookahead, costs 2^60 - 1 or more. */
    OPTPART_ERROR_OVERFLOW = 26,
    /** The present cuts do not rise to the list's end, or break a limit on blocks. */
    OPTPART_ERROR_PRESENT_CUTS = 27,
} optpart_error;

#endif  /* OPTPART_PARTITION_H */
