/* Compresses chunks with libdeflate on several threads, and hands them back in order. */
#ifndef CHUNK_QUEUE_H
#define CHUNK_QUEUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct chunk {
    /* Starts with the last `overlap` bytes of the chunk before. */
    uint8_t *input;
    size_t overlap, length;
    bool flush_after;
    uint8_t *output;
    size_t output_length;
    bool done;
};

struct chunk_queue;

/* Chunks hold up to `capacity` bytes. With one thread, none is started. */
struct chunk_queue *chunk_queue_new(int level, int threads, size_t capacity);
void chunk_queue_free(struct chunk_queue *queue);

/* The chunk to fill next, or NULL until the oldest has been taken. */
struct chunk *chunk_queue_vacancy(struct chunk_queue *queue);
/* Queues that chunk. `more` says whether others will follow. */
void chunk_queue_submit(struct chunk_queue *queue, bool more);
/* Waits for the oldest chunk, which lasts until the next is filled. NULL if none is queued. */
struct chunk *chunk_queue_take(struct chunk_queue *queue);

#endif
