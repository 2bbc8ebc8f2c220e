/* Every released number, layout and signature. This stops compiling if one of them changes.
   Lines are added for each release, and never changed or removed. */
#include <optpart.h>

#define SAME(type, expression)                                                                     \
    _Static_assert(_Generic(expression, type : 1, default : 0), #expression)
#define VALUE(name, number) _Static_assert((name) == (number), #name)
/* Offsets are for 64-bit targets. */
#define FIELD(record, field, type, offset)                                                         \
    SAME(type, ((record *)0)->field);                                                              \
    _Static_assert(sizeof(void *) != 8 || offsetof(record, field) == (offset), #field)

VALUE(OPTPART_OK, 0);
VALUE(OPTPART_DOES_NOT_FIT, INT64_MAX);
VALUE(OPTPART_ERROR_ARGUMENT, 1);
VALUE(OPTPART_ERROR_UNKNOWN_ENUM, 2);
VALUE(OPTPART_ERROR_RANGE, 3);
VALUE(OPTPART_ERROR_CONFLICT, 4);
VALUE(OPTPART_ERROR_SEQUENCE, 5);
VALUE(OPTPART_ERROR_NO_CALLBACK, 6);
VALUE(OPTPART_ERROR_CALLBACK, 7);
VALUE(OPTPART_ERROR_CANCELLED, 8);
VALUE(OPTPART_ERROR_BUSY, 9);
VALUE(OPTPART_ERROR_MEMORY, 10);
VALUE(OPTPART_ERROR_INPUT_KIND, 11);
VALUE(OPTPART_ERROR_TOKEN, 12);
VALUE(OPTPART_ERROR_PAGE_TOO_LARGE, 13);
VALUE(OPTPART_ERROR_TOO_MANY_PAGES, 14);
VALUE(OPTPART_ERROR_NOTHING_FITS, 15);
VALUE(OPTPART_ERROR_CORRUPT, 16);
VALUE(OPTPART_ERROR_TRUNCATED, 17);
VALUE(OPTPART_ERROR_INTERNAL, 18);
VALUE(OPTPART_MODEL_HUFFMAN, 0);
VALUE(OPTPART_MODEL_ARITHMETIC, 1);
VALUE(OPTPART_MODEL_ADAPTIVE, 2);
VALUE(OPTPART_MODEL_DEFLATE, 3);
VALUE(OPTPART_MODEL_BZIP2, 4);
VALUE(OPTPART_MODEL_BWT_PAGES, 5);
VALUE(OPTPART_MODEL_HOST, 6);
VALUE(OPTPART_PARAM_EPSILON_PPM, 0);
VALUE(OPTPART_PARAM_ORDER, 1);
VALUE(OPTPART_PARAM_MIN_BLOCK, 2);
VALUE(OPTPART_PARAM_MAX_BLOCK, 3);
VALUE(OPTPART_PARAM_GRANULARITY, 4);
VALUE(OPTPART_PARAM_BLOCK_OVERHEAD, 5);
VALUE(OPTPART_PARAM_LOOKAHEAD, 6);
VALUE(OPTPART_PARAM_EFFORT, 7);
VALUE(OPTPART_PARAM_THREADS, 8);
VALUE(OPTPART_PARAM_MAX_TOKENS, 9);
VALUE(OPTPART_PARAM_BZIP2_LEVEL, 10);
VALUE(OPTPART_PARAM_HISTORY, 11);
VALUE(OPTPART_STAT_INPUT, 0);
VALUE(OPTPART_STAT_EMITTED, 1);
VALUE(OPTPART_STAT_BLOCKS, 2);
VALUE(OPTPART_STAT_PREDICTED_BITS, 3);
VALUE(OPTPART_STAT_MEASURE_CALLS, 4);
VALUE(OPTPART_STAT_MEASURE_BYTES, 5);
VALUE(OPTPART_STAT_FORCED_CUTS, 6);
VALUE(OPTPART_RECUT_STAT_INPUT_BITS, 0);
VALUE(OPTPART_RECUT_STAT_OUTPUT_BITS, 1);
VALUE(OPTPART_RECUT_STAT_CONTENT_BYTES, 2);
VALUE(OPTPART_RECUT_STAT_BLOCKS, 3);

/* Hosts allocate these, so they cannot grow. */
VALUE(sizeof(optpart_bounds), 24);
VALUE(sizeof(optpart_token), 4);

FIELD(optpart_bounds, min, int64_t, 0);
FIELD(optpart_bounds, max, int64_t, 8);
FIELD(optpart_bounds, initial, int64_t, 16);
FIELD(optpart_token, value, uint16_t, 0);
FIELD(optpart_token, distance, uint16_t, 2);
FIELD(optpart_block, data, const uint8_t *, 0);
FIELD(optpart_block, length, size_t, 8);
FIELD(optpart_block, offset, uint64_t, 16);
FIELD(optpart_block, cost_bits, uint64_t, 24);
FIELD(optpart_block, last, int, 32);
FIELD(optpart_block, symbols, const uint32_t *, 40);
FIELD(optpart_block, tokens, const optpart_token *, 48);
FIELD(optpart_block, token_count, size_t, 56);
FIELD(optpart_span, data, const uint8_t *, 0);
FIELD(optpart_span, length, size_t, 8);
FIELD(optpart_span, history, size_t, 16);
FIELD(optpart_span, offset, uint64_t, 24);
FIELD(optpart_span, worker, size_t, 32);
FIELD(optpart_span, symbols, const uint32_t *, 40);
FIELD(optpart_span, tokens, const optpart_token *, 48);
FIELD(optpart_span, token_count, size_t, 56);

SAME(int, (optpart_status)0);
SAME(int (*)(void *, const optpart_block *), (optpart_emit_fn)0);
SAME(int64_t (*)(void *, const optpart_span *), (optpart_measure_fn)0);
SAME(int (*)(void *, uint64_t, uint64_t), (optpart_progress_fn)0);
SAME(int (*)(void *, const uint8_t *, size_t), (optpart_write_fn)0);

SAME(uint32_t (*)(void), &optpart_version_number);
SAME(const char *(*)(void), &optpart_version_string);
SAME(const char *(*)(optpart_status), &optpart_strerror);
SAME(optpart_status (*)(int, int, optpart_bounds *), &optpart_param_bounds);
SAME(optpart_status (*)(int, optpart_planner **), &optpart_new);
SAME(void (*)(optpart_planner *), &optpart_free);
SAME(optpart_status (*)(optpart_planner *, int, int64_t), &optpart_set);
SAME(optpart_status (*)(optpart_planner *, int, int64_t *), &optpart_get);
SAME(optpart_status (*)(optpart_planner *, optpart_emit_fn, void *), &optpart_set_emit);
SAME(optpart_status (*)(optpart_planner *, optpart_measure_fn, void *), &optpart_set_measure);
SAME(optpart_status (*)(optpart_planner *, optpart_progress_fn, void *), &optpart_set_progress);
SAME(optpart_status (*)(optpart_planner *, const uint8_t *, size_t), &optpart_feed);
SAME(optpart_status (*)(optpart_planner *, const uint32_t *, size_t), &optpart_feed_symbols);
SAME(optpart_status (*)(optpart_planner *, const optpart_token *, size_t), &optpart_feed_tokens);
SAME(optpart_status (*)(optpart_planner *), &optpart_mark);
SAME(optpart_status (*)(optpart_planner *), &optpart_flush);
SAME(optpart_status (*)(optpart_planner *), &optpart_finish);
SAME(optpart_status (*)(optpart_planner *, const uint8_t *, size_t, const uint64_t **, size_t *),
     &optpart_cuts);
SAME(optpart_status (*)(optpart_planner *), &optpart_reset);
SAME(optpart_status (*)(optpart_planner *, int, uint64_t *), &optpart_get_stat);
SAME(optpart_status (*)(optpart_write_fn, void *, optpart_recutter **), &optpart_recut_new);
SAME(void (*)(optpart_recutter *), &optpart_recut_free);
SAME(optpart_status (*)(optpart_recutter *, int, int64_t), &optpart_recut_set);
SAME(optpart_status (*)(optpart_recutter *, const uint8_t *, size_t, size_t *),
     &optpart_recut_feed);
SAME(int (*)(optpart_recutter *), &optpart_recut_ended);
SAME(optpart_status (*)(optpart_recutter *, size_t), &optpart_recut_join);
SAME(optpart_status (*)(optpart_recutter *), &optpart_recut_flush);
SAME(optpart_status (*)(optpart_recutter *), &optpart_recut_finish);
SAME(optpart_status (*)(optpart_recutter *), &optpart_recut_reset);
SAME(const char *(*)(optpart_recutter *), &optpart_recut_fault);
SAME(optpart_status (*)(optpart_recutter *, int, uint64_t *), &optpart_recut_get_stat);

/* Since 1.1. */
VALUE(OPTPART_ERROR_NO_ROOM, 19);
VALUE(OPTPART_ERROR_TOO_MANY, 20);
VALUE(OPTPART_ERROR_CIRCULAR, 21);
VALUE(OPTPART_ERROR_UNKNOWN_FORMAT, 22);
VALUE(OPTPART_ERROR_LEFT_ALONE, 23);
VALUE(OPTPART_ERROR_TEMPORARY_FILE, 24);
VALUE(OPTPART_MODEL_LZ, 7);
VALUE(OPTPART_PARAM_DROP_FLUSHES, 12);
VALUE(OPTPART_PARAM_LEVEL, 13);
VALUE(OPTPART_PARAM_FRAMING, 14);
VALUE(OPTPART_PARAM_WINDOW_BITS, 15);
VALUE(OPTPART_PARAM_WINDOW, 16);
VALUE(OPTPART_PARAM_RECUT_PASSES, 17);
VALUE(OPTPART_FRAMING_RAW, 0);
VALUE(OPTPART_FRAMING_ZLIB, 1);
VALUE(OPTPART_FRAMING_GZIP, 2);
VALUE(OPTPART_FLUSH_KIND_SYNC, 0);
VALUE(OPTPART_FLUSH_KIND_FULL, 1);
VALUE(OPTPART_FLUSH_KIND_LATER, 2);
VALUE(OPTPART_DEFLATE_STAT_INPUT, 0);
VALUE(OPTPART_DEFLATE_STAT_OUTPUT, 1);
VALUE(OPTPART_DEFLATE_STAT_BLOCKS, 2);
VALUE(OPTPART_DEFLATE_STAT_UNPLANNED_BITS, 3);
VALUE(OPTPART_ORDER_STAT_ITEMS, 0);
VALUE(OPTPART_ORDER_STAT_INPUT, 1);
VALUE(OPTPART_ORDER_STAT_GIVEN_COST, 2);
VALUE(OPTPART_ORDER_STAT_ORDERED_COST, 3);
VALUE(OPTPART_SHRINK_STAT_OUTPUT, 0);
VALUE(OPTPART_SHRINK_STAT_STREAMS, 1);

SAME(int (*)(void *, uint64_t, uint64_t), (optpart_work_fn)0);
SAME(int (*)(void *, uint64_t, uint8_t *, size_t), (optpart_read_fn)0);

SAME(optpart_status (*)(optpart_write_fn, void *, optpart_deflater **), &optpart_deflate_new);
SAME(void (*)(optpart_deflater *), &optpart_deflate_free);
SAME(optpart_status (*)(optpart_deflater *, int, int64_t), &optpart_deflate_set);
SAME(optpart_status (*)(optpart_deflater *, const uint8_t *, size_t), &optpart_deflate_set_dictionary);
SAME(optpart_status (*)(optpart_deflater *, const uint8_t *, size_t), &optpart_deflate_feed);
SAME(optpart_status (*)(optpart_deflater *, int), &optpart_deflate_flush);
SAME(optpart_status (*)(optpart_deflater *), &optpart_deflate_finish);
SAME(optpart_status (*)(optpart_deflater *), &optpart_deflate_reset);
SAME(optpart_status (*)(optpart_deflater *, int, uint64_t *), &optpart_deflate_get_stat);
SAME(size_t (*)(size_t), &optpart_deflate_bound);
SAME(optpart_status (*)(int, int, const uint8_t *, size_t, uint8_t *, size_t, size_t *), &optpart_deflate_compress);
SAME(optpart_status (*)(int, optpart_orderer **), &optpart_order_new);
SAME(void (*)(optpart_orderer *), &optpart_order_free);
SAME(optpart_status (*)(optpart_orderer *, int, int64_t), &optpart_order_set);
SAME(optpart_status (*)(optpart_orderer *, optpart_work_fn, void *), &optpart_order_set_progress);
SAME(optpart_status (*)(optpart_orderer *, const uint8_t *, size_t), &optpart_order_feed);
SAME(optpart_status (*)(optpart_orderer *), &optpart_order_end_item);
SAME(optpart_status (*)(optpart_orderer *, size_t, size_t), &optpart_order_keep_before);
SAME(optpart_status (*)(optpart_orderer *, const size_t **, size_t *), &optpart_order_finish);
SAME(optpart_status (*)(optpart_orderer *), &optpart_order_reset);
SAME(optpart_status (*)(optpart_orderer *, int, uint64_t *), &optpart_order_get_stat);
SAME(optpart_status (*)(optpart_shrinker **), &optpart_shrink_new);
SAME(void (*)(optpart_shrinker *), &optpart_shrink_free);
SAME(optpart_status (*)(optpart_shrinker *, int, int64_t), &optpart_shrink_set);
SAME(optpart_status (*)(optpart_shrinker *, optpart_work_fn, void *), &optpart_shrink_set_progress);
SAME(optpart_status (*)(optpart_shrinker *, uint64_t, optpart_read_fn, optpart_write_fn, void *), &optpart_shrink);
SAME(const char *(*)(optpart_shrinker *), &optpart_shrink_message);
SAME(optpart_status (*)(optpart_shrinker *, int, uint64_t *), &optpart_shrink_get_stat);

/* Since 1.2. */
VALUE(OPTPART_PARAM_FORCE, 18);
VALUE(OPTPART_PARAM_REPACK, 19);
VALUE(OPTPART_PARAM_STRATEGY, 20);
VALUE(OPTPART_STRATEGY_DEFAULT, 0);
VALUE(OPTPART_STRATEGY_STORED, 1);
VALUE(OPTPART_STRATEGY_HUFFMAN_ONLY, 2);
VALUE(OPTPART_STRATEGY_RLE, 3);
VALUE(OPTPART_STRATEGY_FIXED, 4);
VALUE(OPTPART_FLUSH_KIND_PARTIAL, 3);
VALUE(OPTPART_FLUSH_KIND_BLOCK, 4);
VALUE(OPTPART_DEFLATE_STAT_PENDING_BITS, 4);
VALUE(OPTPART_DEFLATE_STAT_LAST_BYTE_BITS, 5);
VALUE(OPTPART_ERROR_UNSUPPORTED, 25);
SAME(optpart_status (*)(optpart_deflater *, optpart_write_fn, void *, optpart_deflater **), &optpart_deflate_copy);
SAME(optpart_status (*)(optpart_deflater *, uint32_t, uint32_t), &optpart_deflate_put_bits);
SAME(optpart_status (*)(optpart_deflater *, const uint8_t *, size_t), &optpart_deflate_add_history);
SAME(optpart_status (*)(optpart_deflater *, const uint8_t **, size_t *), &optpart_deflate_get_history);
SAME(optpart_status (*)(int, const uint8_t *, size_t, uint32_t *), &optpart_deflate_checksum);

/* Since 1.3. */
VALUE(OPTPART_FLUSH_MODE_NONE, 0);
VALUE(OPTPART_FLUSH_MODE_BLOCK, 1);
VALUE(OPTPART_FLUSH_MODE_PARTIAL, 2);
VALUE(OPTPART_FLUSH_MODE_SYNC, 3);
VALUE(OPTPART_FLUSH_MODE_FULL, 4);
VALUE(OPTPART_FLUSH_MODE_FINISH, 5);
VALUE(OPTPART_STREAM_PROGRESS_DONE, 0);
VALUE(OPTPART_STREAM_PROGRESS_NEEDS_ROOM, 1);
VALUE(OPTPART_STREAM_PROGRESS_IDLE, 2);
VALUE(OPTPART_STREAM_STAT_PENDING_BYTES, 0);
VALUE(OPTPART_STREAM_STAT_PENDING_BITS, 1);
VALUE(OPTPART_STREAM_STAT_LAST_BYTE_BITS, 2);
VALUE(OPTPART_STREAM_STAT_UNFLUSHED_BYTES, 3);
VALUE(OPTPART_STREAM_STAT_HAS_ENDED, 4);
FIELD(optpart_stream_buffers, input, const uint8_t *, 0);
FIELD(optpart_stream_buffers, input_length, size_t, 8);
FIELD(optpart_stream_buffers, output, uint8_t *, 16);
FIELD(optpart_stream_buffers, output_room, size_t, 24);
FIELD(optpart_stream_buffers, framing, int, 32);
FIELD(optpart_stream_buffers, checksum, uint32_t, 36);
SAME(optpart_status (*)(int, int, size_t *), &optpart_stream_size);
SAME(optpart_status (*)(void *, size_t, int, int), &optpart_stream_init);
SAME(optpart_status (*)(optpart_stream *, int, int64_t), &optpart_stream_set);
SAME(optpart_status (*)(optpart_stream *, optpart_stream_buffers *, int, int *), &optpart_stream_deflate);
SAME(optpart_status (*)(optpart_stream *, uint32_t, uint32_t), &optpart_stream_put_bits);
SAME(optpart_status (*)(optpart_stream *, const uint8_t *, size_t), &optpart_stream_add_history);
SAME(optpart_status (*)(optpart_stream *, const uint8_t **, size_t *), &optpart_stream_get_history);
SAME(optpart_status (*)(optpart_stream *, int, uint64_t *), &optpart_stream_get_stat);
SAME(optpart_status (*)(optpart_stream *, int), &optpart_stream_reset);
SAME(optpart_order_measure_fn, (int64_t (*)(void *, const size_t *, size_t))0);
SAME(optpart_status (*)(optpart_orderer *, optpart_order_measure_fn, void *), &optpart_order_set_measure);
VALUE(OPTPART_ERROR_OVERFLOW, 26);
VALUE(OPTPART_ERROR_PRESENT_CUTS, 27);
VALUE(OPTPART_PARAM_METHOD, 21);
VALUE(OPTPART_METHOD_BOUNDED, 0);
VALUE(OPTPART_METHOD_FAST, 1);
VALUE(OPTPART_METHOD_EXACT, 2);
VALUE(OPTPART_PARTITION_STAT_COST, 0);
VALUE(OPTPART_PARTITION_STAT_CALLS, 1);
SAME(optpart_cost_fn, (int64_t (*)(void *, uint64_t, uint64_t))0);
typedef void (*change_window)(void *, size_t, uint64_t, uint64_t);
typedef int64_t (*size_window)(void *, size_t);
FIELD(optpart_windows, count, size_t, 0);
FIELD(optpart_windows, append, change_window, 8);
FIELD(optpart_windows, remove, change_window, 16);
FIELD(optpart_windows, size, size_window, 24);
SAME(optpart_status (*)(optpart_partitioner **), &optpart_partition_new);
SAME(void (*)(optpart_partitioner *), &optpart_partition_free);
SAME(optpart_status (*)(optpart_partitioner *, int, int64_t), &optpart_partition_set);
SAME(optpart_status (*)(optpart_partitioner *, const uint64_t *, size_t), &optpart_partition_set_present);
SAME(optpart_status (*)(optpart_partitioner *, uint64_t, optpart_cost_fn, void *, const uint64_t **, size_t *), &optpart_partition);
SAME(optpart_status (*)(optpart_partitioner *, uint64_t, const optpart_windows *, void *, const uint64_t **, size_t *), &optpart_partition_windows);
SAME(optpart_status (*)(optpart_partitioner *, int, uint64_t *), &optpart_partition_get_stat);
VALUE(OPTPART_PARAM_USUAL_BLOCK, 22);
SAME(optpart_status (*)(optpart_planner *, optpart_measure_fn, void *), &optpart_set_cost);
SAME(optpart_status (*)(optpart_planner *, size_t), &optpart_feed_count);
SAME(optpart_status (*)(optpart_partitioner *, optpart_cost_fn, void *), &optpart_partition_set_measure);

/* Since 1.4. */
VALUE(OPTPART_NO_LIMIT, INT64_MAX);
VALUE(OPTPART_STAT_NOT_MONOTONE, 7);
VALUE(OPTPART_PARTITION_STAT_NOT_MONOTONE, 2);
SAME(optpart_status (*)(optpart_planner *, const uint64_t *, size_t), &optpart_set_lengths);
SAME(optpart_status (*)(optpart_partitioner *, const uint64_t *, size_t), &optpart_partition_set_lengths);
SAME(optpart_grow_fn, (int64_t (*)(void *, size_t, uint64_t, uint64_t, uint64_t))0);
SAME(optpart_status (*)(optpart_partitioner *, uint64_t, size_t, optpart_grow_fn, void *, const uint64_t **, size_t *), &optpart_partition_growing);
VALUE(OPTPART_PARAM_DEFERRED_CLEAR, 23);

int main(void) { return 0; }
