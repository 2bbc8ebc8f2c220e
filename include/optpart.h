/**
 * liboptpart: tells a compressor where to end its blocks.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * You say what a block costs, and it finds the cuts whose costs add up to the least, or provably
 * near it. The format stays as it is, so every decoder still reads the output. If you have no
 * formula, a streaming planner asks your real compressor instead, or uses a built-in model. The
 * library can also order files, and has a deflate encoder of its own.
 *
 *     optpart_partition*  cuts a list under your own cost; optpart_partition.h has these alone
 *     optpart_*           plans where your compressor should end its blocks, as input streams in
 *     optpart_order_*     finds an order in which items compress better
 *     optpart_deflate_*   compresses to deflate, zlib or gzip
 *     optpart_stream_*    compresses to deflate as zlib is driven, in memory that you give it
 *     optpart_recut_*     gives finished deflate better blocks
 *     optpart_shrink*     makes zip, PNG, GIF, gzip and zlib files smaller
 *
 * Make a planner, give it an emit callback, feed it the input and finish. It hands the input back
 * as blocks, cut where your compressor should end its own:
 *
 *     optpart_new(OPTPART_MODEL_DEFLATE, &planner);
 *     optpart_set_emit(planner, emit, user);
 *     optpart_feed(planner, data, length);    (any number of times)
 *     optpart_finish(planner);
 *     optpart_free(planner);
 *
 * Cuts      They depend on the input and the parameters only: not on how the input is divided
 *           among calls, on the threads or on the CPU. They may improve between releases.
 * Memory    A planner's is linear in LOOKAHEAD, whatever the input's length. Running out is an error.
 * Stack     A call needs at most 256 KiB, besides its callbacks, and one of optpart_stream_* fits in a
 *           thread with 32 KiB. The library's own threads have 2 MiB.
 * Errors    Out-parameters are written only on success. A call refused for its arguments, its
 *           order or a missing callback changes nothing. After any other error the handle keeps
 *           returning that error until it is reset; only a shrinker and a partitioner go on with their
 *           next input.
 * Threads   A handle serves one call at a time; another call, as from inside a callback, gets
 *           OPTPART_ERROR_BUSY. An optpart_stream has no callbacks, and no such check.
 *           Handles share nothing. The library starts no thread unless THREADS is above 1, and
 *           none outlives a call.
 * Callbacks They must return: no longjmp and no C++ exception may pass through the library.
 * Enums     They are passed as int, and checked.
 * Releases  Functions, numbers and the fields of structs stay as they are; more may be added.
 *
 * Generated from crates/partition-c and src/ffi by `make header`.
 */

#ifndef OPTPART_H
#define OPTPART_H

#include <stddef.h>
#include <stdint.h>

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

/**
 * What a planner takes a block to cost. In the formulas n is the block's length, s its number of
 * distinct symbols (at order k: of distinct (k+1)-grams) and H its empirical entropy of that order.
 */
typedef enum optpart_model {
    /** A static Huffman coder: n H + s log2(s) + n bits. */
    OPTPART_MODEL_HUFFMAN = 0,
    /** A static arithmetic coder: n H + s log2(n) bits. */
    OPTPART_MODEL_ARITHMETIC = 1,
    /**
     * An adaptive coder: log2(n!) less log2(count!) for each symbol, summed over contexts. This
     * leaves out the cost of learning the counts, for which `BLOCK_OVERHEAD` stands.
     */
    OPTPART_MODEL_ADAPTIVE = 2,
    /** LZ77 tokens in a stored, fixed or dynamic deflate block, table included. */
    OPTPART_MODEL_DEFLATE = 3,
    /** One libbz2 block, which never exceeds libbz2's limit. */
    OPTPART_MODEL_BZIP2 = 4,
    /**
     * A group of pages: the `ARITHMETIC` cost of their Burrows-Wheeler and move-to-front
     * transform. Without marks, a page ends every `GRANULARITY` bytes.
     */
    OPTPART_MODEL_BWT_PAGES = 5,
    /** Any compressor. The host gives the costs, through a cost callback, a measure callback or both. */
    OPTPART_MODEL_HOST = 6,
    /**
     * An LZ77 compressor that starts each block afresh, as in zstd's frames and xz's blocks: the
     * bytes that are new within the block, counted on a sample of its n-grams.
     */
    OPTPART_MODEL_LZ = 7,
} optpart_model;

/** A figure about the stream so far. Lengths count bytes, or symbols when symbols are fed. */
typedef enum optpart_stat {
    /** Input fed. */
    OPTPART_STAT_INPUT = 0,
    /** Input emitted in blocks. */
    OPTPART_STAT_EMITTED = 1,
    /** Blocks emitted. */
    OPTPART_STAT_BLOCKS = 2,
    /** The sum of the emitted blocks' `cost_bits`. */
    OPTPART_STAT_PREDICTED_BITS = 3,
    /** Calls of the measure callback. */
    OPTPART_STAT_MEASURE_CALLS = 4,
    /** The sum of the lengths handed to the measure callback. */
    OPTPART_STAT_MEASURE_BYTES = 5,
    /** Times that the lookahead filled while several plans were still in the running. */
    OPTPART_STAT_FORCED_CUTS = 6,
    /**
     * 1 once the cost callback has been seen to be far from monotone, as for
     * `OPTPART_PARTITION_STAT_NOT_MONOTONE`. Within the limits given there, every block that was not
     * emitted by then is priced. The one on a whole list applies only to a stream's last part.
     */
    OPTPART_STAT_NOT_MONOTONE = 7,
} optpart_stat;

/**
 * A way for an encoder to end the block. The first three add an empty stored block, which ends on a whole
 * byte.
 *
 * **Its numbers are not those of a stream's flush mode, nor zlib's.** C takes any of them as an `int`, so a
 * name from the wrong enum compiles, and means another flush.
 */
typedef enum optpart_flush_kind {
    /** zlib's `Z_SYNC_FLUSH`: all input so far can be decoded from what has been written. */
    OPTPART_FLUSH_KIND_SYNC = 0,
    /** zlib's `Z_FULL_FLUSH`: no later match reaches back either, so decoding can start here. */
    OPTPART_FLUSH_KIND_FULL = 1,
    /** The same bytes as `SYNC`, but written only when it suits, which keeps the threads busy. */
    OPTPART_FLUSH_KIND_LATER = 2,
    /**
     * zlib's `Z_PARTIAL_FLUSH`: all input so far can be decoded, but up to 7 bits of an empty fixed
     * block wait for the next byte.
     */
    OPTPART_FLUSH_KIND_PARTIAL = 3,
    /** zlib's `Z_BLOCK`: nothing is added, and up to 7 of the block's own bits wait. */
    OPTPART_FLUSH_KIND_BLOCK = 4,
} optpart_flush_kind;

/** What is written around the deflate stream: the values of the `FRAMING` parameter. */
typedef enum optpart_framing {
    /** Nothing (RFC 1951). */
    OPTPART_FRAMING_RAW = 0,
    /** zlib's header and Adler-32 (RFC 1950). */
    OPTPART_FRAMING_ZLIB = 1,
    /** A gzip header with no name or time, and the CRC-32 and length (RFC 1952). */
    OPTPART_FRAMING_GZIP = 2,
} optpart_framing;

/**
 * What the encoder keeps to: the values of the `STRATEGY` parameter. Whatever it is, bytes that would
 * grow are stored.
 */
typedef enum optpart_strategy {
    /** The whole format. */
    OPTPART_STRATEGY_DEFAULT = 0,
    /** No compression, as at zlib's level 0. */
    OPTPART_STRATEGY_STORED = 1,
    /** No matches, as with zlib's `Z_HUFFMAN_ONLY`. */
    OPTPART_STRATEGY_HUFFMAN_ONLY = 2,
    /** Matches only at distance 1, as with zlib's `Z_RLE`. */
    OPTPART_STRATEGY_RLE = 3,
    /** No blocks with codes of their own, as with zlib's `Z_FIXED`. */
    OPTPART_STRATEGY_FIXED = 4,
} optpart_strategy;

/** A figure about a recutter's output so far. */
typedef enum optpart_recut_stat {
    /** Bits of deflate that the output stands for, less those that coded a joined stream's overlap. */
    OPTPART_RECUT_STAT_INPUT_BITS = 0,
    /** Bits written. */
    OPTPART_RECUT_STAT_OUTPUT_BITS = 1,
    /** Bytes that the written blocks decode to. */
    OPTPART_RECUT_STAT_CONTENT_BYTES = 2,
    /** Blocks written. */
    OPTPART_RECUT_STAT_BLOCKS = 3,
} optpart_recut_stat;

/** A figure about an encoder's stream so far. */
typedef enum optpart_deflate_stat {
    /** Bytes fed. */
    OPTPART_DEFLATE_STAT_INPUT = 0,
    /** Bytes written, with the header and the trailer. */
    OPTPART_DEFLATE_STAT_OUTPUT = 1,
    /** Blocks written. */
    OPTPART_DEFLATE_STAT_BLOCKS = 2,
    /** Bits that the same tokens would take in blocks of 32,768, to compare the planned ones with. */
    OPTPART_DEFLATE_STAT_UNPLANNED_BITS = 3,
    /** Bits that wait for the rest of their byte: 0 to 7. */
    OPTPART_DEFLATE_STAT_PENDING_BITS = 4,
    /**
     * Bits in use in the byte that the latest flush point or the stream's end padded: 1 to 8, or 0
     * before either.
     */
    OPTPART_DEFLATE_STAT_LAST_BYTE_BITS = 5,
} optpart_deflate_stat;

/** A figure about an orderer's items. */
typedef enum optpart_order_stat {
    /** Items ended. */
    OPTPART_ORDER_STAT_ITEMS = 0,
    /** Bytes fed. */
    OPTPART_ORDER_STAT_INPUT = 1,
    /** After finishing: about how many bytes are new to the compressor in the given order. */
    OPTPART_ORDER_STAT_GIVEN_COST = 2,
    /** The same in the order returned. Compressed sizes go roughly with these two. */
    OPTPART_ORDER_STAT_ORDERED_COST = 3,
} optpart_order_stat;

/** A figure about the last file shrunk. */
typedef enum optpart_shrink_stat {
    /** Bytes written. */
    OPTPART_SHRINK_STAT_OUTPUT = 0,
    /** Deflate streams in the file, or a GIF's frames. */
    OPTPART_SHRINK_STAT_STREAMS = 1,
} optpart_shrink_stat;

/**
 * What a stream does after the input of a call. Each does all that the ones before it do.
 *
 * **Its numbers are not those of an encoder's kind of flush, nor zlib's.** C takes any of them as an `int`,
 * so a name from the wrong enum compiles, and means another flush.
 */
typedef enum optpart_flush_mode {
    /** zlib's `Z_NO_FLUSH`: more input follows. */
    OPTPART_FLUSH_MODE_NONE = 0,
    /** zlib's `Z_BLOCK`: the block ends, and up to 7 of its bits wait for the next. */
    OPTPART_FLUSH_MODE_BLOCK = 1,
    /** zlib's `Z_PARTIAL_FLUSH`: an empty fixed block follows, so all input so far can be decoded. */
    OPTPART_FLUSH_MODE_PARTIAL = 2,
    /** zlib's `Z_SYNC_FLUSH`: an empty stored block follows instead, which ends on a whole byte. */
    OPTPART_FLUSH_MODE_SYNC = 3,
    /** zlib's `Z_FULL_FLUSH`: no later match reaches back either, so decoding can start here. */
    OPTPART_FLUSH_MODE_FULL = 4,
    /** zlib's `Z_FINISH`: the stream ends. */
    OPTPART_FLUSH_MODE_FINISH = 5,
} optpart_flush_mode;

/** How far a call got. */
typedef enum optpart_stream_progress {
    /** It did all that was asked. */
    OPTPART_STREAM_PROGRESS_DONE = 0,
    /** The room for output ran out. Call again with more, and with the same mode. */
    OPTPART_STREAM_PROGRESS_NEEDS_ROOM = 1,
    /** There was no input and no output, and the call before had flushed at least as much. */
    OPTPART_STREAM_PROGRESS_IDLE = 2,
} optpart_stream_progress;

/** What `optpart_stream_get_stat` can tell. */
typedef enum optpart_stream_stat {
    /** Bytes of output that wait for room. */
    OPTPART_STREAM_STAT_PENDING_BYTES = 0,
    /** Bits that wait for the rest of their byte: 0 to 7. */
    OPTPART_STREAM_STAT_PENDING_BITS = 1,
    /**
     * Bits in use in the byte that the latest flush point or the stream's end padded: 1 to 8, or 0
     * before either.
     */
    OPTPART_STREAM_STAT_LAST_BYTE_BITS = 2,
    /** Bytes of input since the latest flush. */
    OPTPART_STREAM_STAT_UNFLUSHED_BYTES = 3,
    /** 1 once the last block has been encoded, though some of it may wait for room, and 0 before. */
    OPTPART_STREAM_STAT_HAS_ENDED = 4,
} optpart_stream_stat;

/**
 * Compresses to deflate, zlib or gzip, choosing the matches and the blocks together.
 *
 * The output depends on the input, the flushes and the parameters other than `THREADS`. It takes at
 * most 64 MB for each thread, whatever the input's length. After a `SYNC`, `FULL` or `PARTIAL` flush
 * it keeps at most 350 KiB beside its dictionary, and after a finish or a reset only that.
 */
typedef struct optpart_deflater optpart_deflater;

/**
 * Finds an order in which items, such as files, records or pages, compress better. It keeps
 * sketches of them, never the items.
 *
 * The order depends on the items, the rules and the parameters other than `THREADS`. It is the given
 * one unless another is predicted to be clearly better, and so is each long stretch of it. At most
 * 2,000,000 items and 16,000,000 rules are taken; the call that goes beyond fails with
 * `OPTPART_ERROR_TOO_MANY`.
 */
typedef struct optpart_orderer optpart_orderer;

/** Plans one stream at a time. */
typedef struct optpart_planner optpart_planner;

/**
 * Rewrites raw deflate (RFC 1951) from any compressor with the same matches and better blocks.
 * Each empty stored block, which is a flush point, stays at its place in the content.
 * The output is never longer than the input. The input is not trusted: what zlib's inflate
 * rejects is rejected, and memory stays bounded whatever it holds.
 */
typedef struct optpart_recutter optpart_recutter;

/**
 * Makes zip, PNG, GIF, gzip and zlib files smaller by changing only their compressed bytes. It takes one
 * file at a time, and a failure does not last beyond its file.
 */
typedef struct optpart_shrinker optpart_shrinker;

/**
 * Compresses to raw deflate by zlib's rules, in one block of memory that the host gives it.
 *
 * The block is no larger than what zlib takes, and is all that the stream holds between calls. It has
 * no pointer to itself or to the heap: copy it to copy the stream, and free it to end the stream.
 *
 * A call borrows a few MB from the heap, and gives them back. If it cannot, it goes on without, and
 * the output is then about as long as that of zlib's level 1. So no call fails for want of memory.
 * A call fits in a thread with 32 KiB of stack. Two calls on one stream must not overlap.
 */
typedef struct optpart_stream optpart_stream;

/** The values that a parameter takes. */
typedef struct optpart_bounds {
    /** The lowest value allowed. */
    int64_t min;
    /** The highest value allowed. */
    int64_t max;
    /** The value of a new planner. */
    int64_t initial;
} optpart_bounds;

/** Takes the next bytes of output, on the caller's thread. Nonzero stops the work. */
typedef int (*optpart_write_fn)(void *user, const uint8_t *data, size_t length);

/** Hears, on the caller's thread, how much of how much work is done. Nonzero cancels it. */
typedef int (*optpart_work_fn)(void *user, uint64_t done, uint64_t total);

/**
 * Returns the compressed size of all `count` items when they stand in this order, in any unit. A
 * negative value stops the work. With `THREADS` above 1, two calls may run at once.
 */
typedef int64_t (*optpart_order_measure_fn)(void *user, const size_t *order, size_t count);

/** One step of an LZ77 parse, within deflate's limits. */
typedef struct optpart_token {
    /** A literal's byte, 0 to 255, or a match's length, 3 to 258. */
    uint16_t value;
    /** 0 for a literal, or how far back the match starts, 1 to 32768. */
    uint16_t distance;
} optpart_token;

/**
 * One block of the plan. Its pointers last until the callback returns. Later releases may add
 * fields at the end.
 */
typedef struct optpart_block {
    /** The block's bytes; NULL when symbols are fed, or items only counted. */
    const uint8_t *data;
    /** The number of bytes, symbols or items. It is 0 only for a last block. */
    size_t length;
    /** Where the block starts in the stream. */
    uint64_t offset;
    /** The measured size if there is a measure callback, or else the block's cost. */
    uint64_t cost_bits;
    /** 1 for the stream's final block, or else 0. */
    int last;
    /** The block's symbols when symbols are fed, or else NULL. */
    const uint32_t *symbols;
    /** The block's tokens when tokens are fed, or else NULL. */
    const struct optpart_token *tokens;
    /** The number of `tokens`. */
    size_t token_count;
} optpart_block;

/** Takes one block. Blocks come in order, on the caller's thread. Nonzero stops the plan. */
typedef int (*optpart_emit_fn)(void *user, const struct optpart_block *block);

/**
 * A stretch of input whose size as one block the planner wants to know. Its pointers last until
 * the callback returns. Later releases may add fields at the end.
 */
typedef struct optpart_span {
    /** The span's bytes; NULL when symbols are fed, or items only counted. */
    const uint8_t *data;
    /** The number of bytes, symbols or items. */
    size_t length;
    /** How many bytes before `data` may be read too, for hosts whose window survives a cut. */
    size_t history;
    /** Where the span starts in the stream. */
    uint64_t offset;
    /** Below `THREADS`. No two concurrent calls share a worker, so it can index scratch space. */
    size_t worker;
    /** The span's symbols when symbols are fed, or else NULL. */
    const uint32_t *symbols;
    /** The span's tokens when tokens are fed, or else NULL. */
    const struct optpart_token *tokens;
    /** The number of `tokens`. */
    size_t token_count;
} optpart_span;

/**
 * Returns the size in bits of `span` as one block, or `OPTPART_DOES_NOT_FIT`. A negative value
 * stops the plan. Sizes that add up to 2^60 - 1 within one `LOOKAHEAD` give `OPTPART_ERROR_OVERFLOW`.
 * As a measure callback it is asked for no span twice, and with `THREADS` above 1 calls are
 * concurrent.
 */
typedef int64_t (*optpart_measure_fn)(void *user, const struct optpart_span *span);

/** Hears, on the caller's thread, how much input has been fed and emitted. Nonzero cancels the plan. */
typedef int (*optpart_progress_fn)(void *user, uint64_t fed, uint64_t emitted);

/**
 * Fills `data` with the `length` bytes at `offset`, all of which are within the file. Nonzero stops
 * the work. With `THREADS` above 1 it is called from any thread, but never twice at once.
 */
typedef int (*optpart_read_fn)(void *user, uint64_t offset, uint8_t *data, size_t length);

/** The input and the room for output. `optpart_stream_deflate` moves both on. */
typedef struct optpart_stream_buffers {
    /** The next byte of input. */
    const uint8_t *input;
    /** How many there are. */
    size_t input_length;
    /** Where the next byte of output goes. It may be where input was that has been taken. */
    uint8_t *output;
    /** How many fit. */
    size_t output_room;
    /** An `optpart_framing`, which says what kind `checksum` is. */
    int framing;
    /** Carried on over the input that is taken, as by `optpart_deflate_checksum`. */
    uint32_t checksum;
} optpart_stream_buffers;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/** Gives the values that a planner takes for an `optpart_param`, and its default for an `optpart_model`. */
optpart_status optpart_param_bounds(int model,
                                    int param,
                                    struct optpart_bounds *bounds);

/** Makes an encoder that hands its output to `write`. Free it with `optpart_deflate_free`. */
optpart_status optpart_deflate_new(optpart_write_fn write,
                                   void *user,
                                   struct optpart_deflater **deflater);

/**
 * Makes an encoder that goes on from where `original` is, with the same bytes for the same input, and
 * hands its output to `write`.
 */
optpart_status optpart_deflate_copy(struct optpart_deflater *original,
                                    optpart_write_fn write,
                                    void *user,
                                    struct optpart_deflater **copy);

/** Frees an encoder. It does nothing given NULL, or from inside the encoder's own callback. */
void optpart_deflate_free(struct optpart_deflater *deflater);

/**
 * Sets `LEVEL`, `EFFORT`, `STRATEGY`, `THREADS`, `FRAMING` or `WINDOW_BITS`, before any input. The first
 * three may also change right after a flush other than `LATER`.
 * Any other parameter fails after input or outside its bounds too, and is otherwise ignored.
 * A flush, `optpart_deflate_put_bits` and `optpart_deflate_add_history` all count as input here.
 */
optpart_status optpart_deflate_set(struct optpart_deflater *deflater,
                                   int param,
                                   int64_t value);

/**
 * Copies a preset dictionary, or removes it if `length` is 0, before any input. It lasts over a
 * reset. gzip cannot have one: the stream's first call then fails with `OPTPART_ERROR_ARGUMENT`.
 */
optpart_status optpart_deflate_set_dictionary(struct optpart_deflater *deflater,
                                              const uint8_t *data,
                                              size_t length);

/**
 * Copies bytes into the stream. Output usually comes once about 500 kB have gathered. Repetitive
 * input waits longer, while its block grows, but at most 8 MB are ever held back. With several
 * threads, about 2 MB more wait for each.
 */
optpart_status optpart_deflate_feed(struct optpart_deflater *deflater,
                                    const uint8_t *data,
                                    size_t length);

/**
 * Adds an `optpart_flush_kind` of flush point. It writes nothing if the input so far ends with one
 * that does as much.
 */
optpart_status optpart_deflate_flush(struct optpart_deflater *deflater, int kind);

/**
 * Ends the block, and writes the lowest `count` bits of `bits` after it: at most 32, and only in raw
 * deflate. The next flush is written even with no new input.
 */
optpart_status optpart_deflate_put_bits(struct optpart_deflater *deflater,
                                        uint32_t bits,
                                        uint32_t count);

/**
 * Lets matches reach into these bytes, as if they had just been decoded. It is for raw deflate, before
 * any input or right after a flush other than `LATER`, and does not last over a reset.
 *
 * It starts the stream as input does, so set the parameters and the dictionary first. The bytes are not
 * counted in `OPTPART_DEFLATE_STAT_INPUT`.
 */
optpart_status optpart_deflate_add_history(struct optpart_deflater *deflater,
                                           const uint8_t *data,
                                           size_t length);

/**
 * Gives the bytes that the next match may reach into, until the stream is finished. They last until the
 * next call on the encoder.
 */
optpart_status optpart_deflate_get_history(struct optpart_deflater *deflater,
                                           const uint8_t **data,
                                           size_t *length);

/**
 * For a host that writes its own framing: adds these bytes to `*checksum`, which is the Adler-32 of
 * `ZLIB`, starting from 1, or the CRC-32 of `GZIP`, starting from 0. For `RAW` it stays as it is.
 */
optpart_status optpart_deflate_checksum(int framing,
                                        const uint8_t *data,
                                        size_t length,
                                        uint32_t *checksum);

/** Writes the rest of the stream. */
optpart_status optpart_deflate_finish(struct optpart_deflater *deflater);

/** Forgets the stream and any failure, and keeps the parameters, the dictionary and the callback. */
optpart_status optpart_deflate_reset(struct optpart_deflater *deflater);

/** Gives an `optpart_deflate_stat`. It works after a failure too. */
optpart_status optpart_deflate_get_stat(struct optpart_deflater *deflater,
                                        int stat,
                                        uint64_t *value);

/** The most that `length` bytes compress to, with any parameters and no flush. 0 if that overflows. */
size_t optpart_deflate_bound(size_t length);

/**
 * Compresses `data` in one call, at this level and with this `optpart_framing`, and gives the
 * output's length. Fails with `OPTPART_ERROR_NO_ROOM` if that is above `capacity`. The buffers must
 * not overlap.
 */
optpart_status optpart_deflate_compress(int level,
                                        int framing,
                                        const uint8_t *data,
                                        size_t length,
                                        uint8_t *output,
                                        size_t capacity,
                                        size_t *output_length);

/**
 * Makes an orderer for `OPTPART_MODEL_DEFLATE`, `OPTPART_MODEL_BZIP2` or `OPTPART_MODEL_LZ`. Other
 * models fail with `OPTPART_ERROR_INPUT_KIND`. Free it with `optpart_order_free`.
 */
optpart_status optpart_order_new(int model, struct optpart_orderer **orderer);

/** Frees an orderer. It does nothing given NULL, or from inside one of the orderer's own callbacks. */
void optpart_order_free(struct optpart_orderer *orderer);

/**
 * Sets `WINDOW`, `BZIP2_LEVEL`, `EFFORT` or `THREADS`, before any input.
 * Any other parameter fails after input or outside its bounds too, and is otherwise ignored.
 */
optpart_status optpart_order_set(struct optpart_orderer *orderer, int param, int64_t value);

/**
 * Sets a callback for now and then during `optpart_order_finish`, or removes it given NULL, before
 * any input.
 */
optpart_status optpart_order_set_progress(struct optpart_orderer *orderer,
                                          optpart_work_fn progress,
                                          void *user);

/**
 * Sets the callback that gives real sizes, or removes it given NULL, before any input. Without it,
 * an order is only predicted to be smaller. With it, `optpart_order_finish` measures a new order
 * and the given one, and returns the new one only if it is smaller.
 */
optpart_status optpart_order_set_measure(struct optpart_orderer *orderer,
                                         optpart_order_measure_fn measure,
                                         void *user);

/** Adds bytes to the current item, which may come in any number of pieces. */
optpart_status optpart_order_feed(struct optpart_orderer *orderer,
                                  const uint8_t *data,
                                  size_t length);

/** Ends the current item, which may be empty. Items are numbered from 0. */
optpart_status optpart_order_end_item(struct optpart_orderer *orderer);

/**
 * Requires item `first` to come somewhere before item `second`. Both must have been ended. Rules
 * that go round in a circle make `optpart_order_finish` fail with `OPTPART_ERROR_CIRCULAR`.
 */
optpart_status optpart_order_keep_before(struct optpart_orderer *orderer,
                                         size_t first,
                                         size_t second);

/**
 * Ends the current item unless it is empty, and gives the items' numbers in their new order. The
 * orderer owns the array, which lasts until it is reset or freed.
 */
optpart_status optpart_order_finish(struct optpart_orderer *orderer,
                                    const size_t **order,
                                    size_t *count);

/** Forgets the items, the rules and any failure, and keeps the parameters and the callbacks. */
optpart_status optpart_order_reset(struct optpart_orderer *orderer);

/** Gives an `optpart_order_stat`. It works after a failure too. */
optpart_status optpart_order_get_stat(struct optpart_orderer *orderer,
                                      int stat,
                                      uint64_t *value);

/** Makes a planner for an `optpart_model`, with that model's defaults. Free it with `optpart_free`. */
optpart_status optpart_new(int model, struct optpart_planner **planner);

/** Frees a planner. It does nothing given NULL, or from inside one of the planner's own callbacks. */
void optpart_free(struct optpart_planner *planner);

/**
 * Sets an `optpart_param`, before any input. Values that conflict with each other are reported by
 * the first call that feeds, marks, flushes or finishes.
 */
optpart_status optpart_set(struct optpart_planner *planner, int param, int64_t value);

/** Gives an `optpart_param`: the value set, or else its default given the others. */
optpart_status optpart_get(struct optpart_planner *planner, int param, int64_t *value);

/** Sets the callback that takes the blocks, before any input. Only `optpart_cuts` works without it. */
optpart_status optpart_set_emit(struct optpart_planner *planner,
                                optpart_emit_fn emit,
                                void *user);

/**
 * Sets the callback that gives real sizes, or removes it given NULL, before any input.
 *
 * `OPTPART_MODEL_HOST` needs this or a cost. With a cost, or with any other model, that proposes
 * cuts and the real sizes decide. The plan's measured size is never above that of the host's present
 * cuts, which make each block `USUAL_BLOCK` long, or as long as it can be. If a span does not fit,
 * a longer one from the same start is taken not to fit either.
 *
 * `EFFORT` bounds the lengths handed to it, in all, to a multiple of the input:
 *
 * | `EFFORT`                 | 1   | 2   | 3   | 4   | 5    | 6   | 7  | 8  | 9  |
 * |--------------------------|-----|-----|-----|-----|------|-----|----|----|----|
 * | `HOST` with no cost      | 3   | 4   | 6   | 8   | 11.5 | 16  | 24 | 40 | 64 |
 * | a cost, or another model | 2.2 | 2.2 | 2.2 | 2.2 | 2.2  | 2.2 | 6  | 12 | 24 |
 *
 * Finding the longest span that fits, after `OPTPART_DOES_NOT_FIT`, may take more.
 */
optpart_status optpart_set_measure(struct optpart_planner *planner,
                                   optpart_measure_fn measure,
                                   void *user);

/**
 * Sets the callback that gives a quick estimate of a span's size, or removes it given NULL, before any
 * input. It is for `OPTPART_MODEL_HOST`; other models fail with `OPTPART_ERROR_ARGUMENT`.
 *
 * It is called on the caller's thread, many times for each place to cut, and perhaps twice for one
 * span. `METHOD` says how cuts are sought under it. The promises of `BOUNDED` and `EXACT` hold for
 * the whole stream, unless `OPTPART_STAT_FORCED_CUTS` says that the lookahead filled. They then
 * hold among the plans that have those cuts.
 */
optpart_status optpart_set_cost(struct optpart_planner *planner,
                                optpart_measure_fn cost,
                                void *user);

/**
 * Allows only blocks of these lengths, or all again if `count` is 0, before any input. The lengths
 * are copied, may come in any order, and are from 1 to 256 MiB. Unless it is set, `MAX_BLOCK` is the
 * longest of them. It is for a cost: other models fail with `OPTPART_ERROR_ARGUMENT`, and with a
 * measure callback the first input fails with `OPTPART_ERROR_CONFLICT`.
 *
 * The last block, and one before a flush, must have one of the lengths too. The plan is then that of
 * `EXACT` under any `METHOD`, in one call for each length and place to cut.
 */
optpart_status optpart_set_lengths(struct optpart_planner *planner,
                                   const uint64_t *lengths,
                                   size_t count);

/** Sets a callback for now and then during long work, or removes it given NULL, before any input. */
optpart_status optpart_set_progress(struct optpart_planner *planner,
                                    optpart_progress_fn progress,
                                    void *user);

/**
 * Copies bytes into the stream, and emits the blocks that they settle. `data` may be NULL if
 * `length` is 0.
 */
optpart_status optpart_feed(struct optpart_planner *planner,
                            const uint8_t *data,
                            size_t length);

/**
 * Like `optpart_feed`, for symbols of any alphabet, such as words or tree labels. For `HUFFMAN`,
 * `ARITHMETIC`, `ADAPTIVE` and `HOST`. Lengths and offsets then count symbols.
 */
optpart_status optpart_feed_symbols(struct optpart_planner *planner,
                                    const uint32_t *symbols,
                                    size_t count);

/**
 * Like `optpart_feed`, for items that are only counted. For `HOST`. Keep each item until its block is
 * emitted, and find those of a span or a block by its `offset` and `length`.
 */
optpart_status optpart_feed_count(struct optpart_planner *planner,
                                  size_t count);

/**
 * Like `optpart_feed`, for the host's own LZ77 parse. For `DEFLATE`, with a `MAX_BLOCK` of at least
 * 258. Cuts fall between tokens, and each block comes back both as tokens and as bytes.
 */
optpart_status optpart_feed_tokens(struct optpart_planner *planner,
                                   const struct optpart_token *tokens,
                                   size_t count);

/**
 * Allows a cut after the input so far. A stream with marks is cut nowhere else. No page, which is
 * the input up to the first mark, between two, or after the last, may exceed `MAX_BLOCK`.
 */
optpart_status optpart_mark(struct optpart_planner *planner);

/** Forces a cut after the input so far, and emits every block before it. */
optpart_status optpart_flush(struct optpart_planner *planner);

/**
 * Emits the rest, with `last` set on the final block. That block is empty if the input was, or if
 * none came after a flush.
 */
optpart_status optpart_finish(struct optpart_planner *planner);

/**
 * Plans `data` as a whole stream, and gives the offset at which each block ends; the last is
 * `length`. The planner must be new or reset. It owns the array, which lasts until it is reset or
 * freed.
 */
optpart_status optpart_cuts(struct optpart_planner *planner,
                            const uint8_t *data,
                            size_t length,
                            const uint64_t **ends,
                            size_t *count);

/** Forgets the stream and any failure, and keeps the parameters and callbacks. */
optpart_status optpart_reset(struct optpart_planner *planner);

/** Gives an `optpart_stat`. It works after a failure too. */
optpart_status optpart_get_stat(struct optpart_planner *planner, int stat, uint64_t *value);

/** Makes a recutter that hands its output to `write`. Free it with `optpart_recut_free`. */
optpart_status optpart_recut_new(optpart_write_fn write,
                                 void *user,
                                 struct optpart_recutter **recutter);

/** Frees a recutter. It does nothing given NULL, or from inside the recutter's own callback. */
void optpart_recut_free(struct optpart_recutter *recutter);

/**
 * Sets `EFFORT`, `THREADS` or `DROP_FLUSHES`, before any input.
 * Any other parameter fails after input or outside its bounds too, and is otherwise ignored.
 * The output does not depend on the threads.
 */
optpart_status optpart_recut_set(struct optpart_recutter *recutter, int param, int64_t value);

/**
 * Reads more of the input stream. `taken`, unless NULL, gets how many bytes belonged to it: all of
 * them, unless it ended. What follows its end, such as a gzip trailer, is the caller's.
 */
optpart_status optpart_recut_feed(struct optpart_recutter *recutter,
                                  const uint8_t *data,
                                  size_t length,
                                  size_t *taken);

/** Returns 1 once the input stream's final block has been read, or else 0. */
int optpart_recut_ended(struct optpart_recutter *recutter);

/**
 * Announces an input stream whose content, after its first `overlap` bytes, continues the output.
 *
 * This makes one stream of chunks that were compressed apart, each with the end of the one before
 * as its start. The overlap, at most 32768 bytes, must repeat the end of the content so far. Call
 * it before each stream, the first included. Joined output keeps to every decoder's limits even
 * where the input does not, and so may be a few bits longer than it.
 */
optpart_status optpart_recut_join(struct optpart_recutter *recutter, size_t overlap);

/**
 * Between joined streams, writes all that is pending and pads it to a byte with an empty block.
 * What follows is planned without regard to what came before.
 */
optpart_status optpart_recut_flush(struct optpart_recutter *recutter);

/** Writes the rest. Fails with `OPTPART_ERROR_TRUNCATED` unless the input stream has ended. */
optpart_status optpart_recut_finish(struct optpart_recutter *recutter);

/** Forgets the stream and any failure, and keeps the parameters and the callback. */
optpart_status optpart_recut_reset(struct optpart_recutter *recutter);

/** After `OPTPART_ERROR_CORRUPT`, what was wrong with the input, as static text. Otherwise NULL. */
const char *optpart_recut_fault(struct optpart_recutter *recutter);

/** Gives an `optpart_recut_stat`. It works after a failure too. */
optpart_status optpart_recut_get_stat(struct optpart_recutter *recutter,
                                      int stat,
                                      uint64_t *value);

/** Makes a shrinker at level 12. Free it with `optpart_shrink_free`. */
optpart_status optpart_shrink_new(struct optpart_shrinker **shrinker);

/** Frees a shrinker. It does nothing given NULL, or from inside one of the shrinker's own callbacks. */
void optpart_shrink_free(struct optpart_shrinker *shrinker);

/**
 * Sets `LEVEL`, `EFFORT`, `THREADS`, `RECUT_PASSES`, `DROP_FLUSHES`, `FORCE`, `REPACK` or
 * `DEFERRED_CLEAR`. Any other parameter fails outside its bounds too, and is otherwise ignored.
 * The output does not depend on the threads.
 */
optpart_status optpart_shrink_set(struct optpart_shrinker *shrinker,
                                  int param,
                                  int64_t value);

/**
 * Sets a callback that hears how many of a file's bytes are done, or removes it given NULL. It is
 * first called as soon as the format is known.
 */
optpart_status optpart_shrink_set_progress(struct optpart_shrinker *shrinker,
                                           optpart_work_fn progress,
                                           void *user);

/**
 * Reads a file of `length` bytes, knows its format by its content, and writes all of it again with
 * each deflate or LZW stream as short as it can be made. Every new stream is decoded and checked.
 *
 * The output is never longer. If it is as long, or the call fails, throw it away:
 *
 * - `OPTPART_ERROR_UNKNOWN_FORMAT`: the file is of another kind.
 * - `OPTPART_ERROR_LEFT_ALONE`: a signature or an index may cover its bytes, or it is past a limit.
 * - `OPTPART_ERROR_CORRUPT`, `OPTPART_ERROR_TRUNCATED`: it is damaged.
 *
 * The limits are 2,000,000 entries, and content of 1 GiB or 250 times the file, whichever is more. A
 * GIF's content is a byte for each pixel.
 * New streams of over 16 MiB wait in a nameless file in `TMPDIR`.
 */
optpart_status optpart_shrink(struct optpart_shrinker *shrinker,
                              uint64_t length,
                              optpart_read_fn read,
                              optpart_write_fn write,
                              void *user);

/**
 * Why the last `optpart_shrink` failed, in UTF-8 with no control characters, or else "". It names
 * the entry or chunk, and lasts until the next `optpart_shrink`.
 */
const char *optpart_shrink_message(struct optpart_shrinker *shrinker);

/** Gives an `optpart_shrink_stat`, which is 0 after a failure. */
optpart_status optpart_shrink_get_stat(struct optpart_shrinker *shrinker,
                                       int stat,
                                       uint64_t *value);

/**
 * Gives the bytes that a stream needs. `window_bits` is from 9 to 15, and `memory_level` from 1 to 9,
 * as in zlib. With 9 window bits no distance is above 250, as in zlib too.
 */
optpart_status optpart_stream_size(int window_bits,
                                   int memory_level,
                                   size_t *size);

/**
 * Makes a stream at level 6 in `size` bytes at `memory`, which is then the `optpart_stream *`. The
 * address must be a multiple of 8, and the size at least what `optpart_stream_size` gives.
 */
optpart_status optpart_stream_init(void *memory, size_t size, int window_bits, int memory_level);

/**
 * Sets `LEVEL`, `EFFORT` or `STRATEGY`, at any time. It holds for all input that has not been encoded
 * yet, so flush first to keep the old value for that. Other parameters are refused.
 */
optpart_status optpart_stream_set(struct optpart_stream *stream,
                                  int param,
                                  int64_t value);

/**
 * Takes input and gives output until either runs out, and then does as the `optpart_flush_mode` says.
 * `progress` gets an `optpart_stream_progress`.
 *
 * Output starts once about 190 kB have gathered, with 15 window bits and memory level 8, and sooner
 * with less. Very repetitive input waits longer, while its block grows. After the stream has ended,
 * the mode must be `FINISH`, and no input is taken.
 */
optpart_status optpart_stream_deflate(struct optpart_stream *stream,
                                      struct optpart_stream_buffers *buffers,
                                      int mode,
                                      int *progress);

/**
 * Adds the lowest `count` bits of `bits` to the output, at most 32, for a header or a trailer. They
 * come before the blocks of any input that waits. `OPTPART_ERROR_NO_ROOM` means that the output so far
 * has to be taken first.
 */
optpart_status optpart_stream_put_bits(struct optpart_stream *stream,
                                       uint32_t bits,
                                       uint32_t count);

/**
 * Lets matches reach into these bytes, as if they had just been decoded. All input so far must have
 * been flushed, and the bytes must not be in the stream's own block.
 */
optpart_status optpart_stream_add_history(struct optpart_stream *stream,
                                          const uint8_t *data,
                                          size_t length);

/**
 * Gives the latest window of history and input. It is valid until the next call that changes the
 * stream.
 */
optpart_status optpart_stream_get_history(struct optpart_stream *stream,
                                          const uint8_t **data,
                                          size_t *length);

/** Gives an `optpart_stream_stat`. */
optpart_status optpart_stream_get_stat(struct optpart_stream *stream, int stat, uint64_t *value);

/**
 * Starts a new stream with the same parameters, and drops any output that waits. Unless
 * `keeps_history` is 0, its matches may reach into what `optpart_stream_get_history` gives.
 */
optpart_status optpart_stream_reset(struct optpart_stream *stream, int keeps_history);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* OPTPART_H */
