#include "chunk_queue.h"

#include "allocation.h"
#include "report.h"
#include <libdeflate.h>
#include <pthread.h>
#include <stdlib.h>

/* Threads run ahead by this many chunks each, so that a slow chunk holds nobody up. */
#define CHUNKS_PER_THREAD 3

struct worker {
    struct chunk_queue *queue;
    struct libdeflate_compressor *compressor;
    pthread_t thread;
};

struct chunk_queue {
    int level, most_workers, worker_count;
    size_t capacity, output_capacity, slots;
    struct chunk *chunks;
    struct worker *workers;
    /* The caller's own, for when no thread runs. */
    struct libdeflate_compressor *compressor;
    pthread_mutex_t lock;
    pthread_cond_t work_waits, work_done;
    /* Chunks so far, at each stage. */
    uint64_t submitted, started, taken;
    bool closing;
};

static void compress(struct chunk_queue *queue, struct libdeflate_compressor *compressor,
                     struct chunk *chunk) {
    chunk->output_length = libdeflate_deflate_compress(compressor, chunk->input, chunk->length,
                                                       chunk->output, queue->output_capacity);
}

static void *work(void *argument) {
    struct worker *worker = argument;
    struct chunk_queue *queue = worker->queue;
    pthread_mutex_lock(&queue->lock);
    while (!queue->closing) {
        if (queue->started == queue->submitted) {
            pthread_cond_wait(&queue->work_waits, &queue->lock);
            continue;
        }
        struct chunk *chunk = &queue->chunks[queue->started++ % queue->slots];
        pthread_mutex_unlock(&queue->lock);
        compress(queue, worker->compressor, chunk);
        pthread_mutex_lock(&queue->lock);
        chunk->done = true;
        pthread_cond_signal(&queue->work_done);
    }
    pthread_mutex_unlock(&queue->lock);
    return NULL;
}

/* A worker that cannot start only costs time. */
static void add_worker(struct chunk_queue *queue) {
    struct worker *worker = &queue->workers[queue->worker_count];
    worker->queue = queue;
    worker->compressor = libdeflate_alloc_compressor(queue->level);
    if (worker->compressor && pthread_create(&worker->thread, NULL, work, worker) == 0) {
        queue->worker_count++;
    } else {
        libdeflate_free_compressor(worker->compressor);
        queue->most_workers = queue->worker_count;
    }
}

struct chunk_queue *chunk_queue_new(int level, int threads, size_t capacity) {
    struct chunk_queue *queue = allocate(1, sizeof *queue);
    queue->level = level;
    queue->most_workers = threads > 1 ? threads : 0;
    queue->capacity = capacity;
    queue->output_capacity = libdeflate_deflate_compress_bound(NULL, capacity);
    queue->slots = threads > 1 ? CHUNKS_PER_THREAD * (size_t)threads : 1;
    queue->chunks = allocate(queue->slots, sizeof *queue->chunks);
    queue->workers = allocate((size_t)threads, sizeof *queue->workers);
    pthread_mutex_init(&queue->lock, NULL);
    pthread_cond_init(&queue->work_waits, NULL);
    pthread_cond_init(&queue->work_done, NULL);
    return queue;
}

struct chunk *chunk_queue_vacancy(struct chunk_queue *queue) {
    if (queue->submitted - queue->taken == queue->slots) return NULL;
    struct chunk *chunk = &queue->chunks[queue->submitted % queue->slots];
    if (!chunk->input) {
        chunk->input = reallocate(NULL, queue->capacity);
        chunk->output = reallocate(NULL, queue->output_capacity);
    }
    chunk->done = false;
    return chunk;
}

void chunk_queue_submit(struct chunk_queue *queue, bool more) {
    bool only_chunk = queue->submitted == 0 && !more;
    if (!only_chunk && queue->worker_count < queue->most_workers) add_worker(queue);
    pthread_mutex_lock(&queue->lock);
    queue->submitted++;
    pthread_cond_signal(&queue->work_waits);
    pthread_mutex_unlock(&queue->lock);
}

struct chunk *chunk_queue_take(struct chunk_queue *queue) {
    if (queue->taken == queue->submitted) return NULL;
    struct chunk *chunk = &queue->chunks[queue->taken++ % queue->slots];
    if (queue->worker_count == 0) {
        if (!queue->compressor) queue->compressor = libdeflate_alloc_compressor(queue->level);
        if (!queue->compressor) die_of_memory();
        queue->started++;
        compress(queue, queue->compressor, chunk);
        return chunk;
    }
    pthread_mutex_lock(&queue->lock);
    while (!chunk->done) pthread_cond_wait(&queue->work_done, &queue->lock);
    pthread_mutex_unlock(&queue->lock);
    return chunk;
}

void chunk_queue_free(struct chunk_queue *queue) {
    pthread_mutex_lock(&queue->lock);
    queue->closing = true;
    pthread_cond_broadcast(&queue->work_waits);
    pthread_mutex_unlock(&queue->lock);
    for (int i = 0; i < queue->worker_count; i++) {
        pthread_join(queue->workers[i].thread, NULL);
        libdeflate_free_compressor(queue->workers[i].compressor);
    }
    for (size_t i = 0; i < queue->slots; i++) {
        free(queue->chunks[i].input);
        free(queue->chunks[i].output);
    }
    libdeflate_free_compressor(queue->compressor);
    pthread_cond_destroy(&queue->work_done);
    pthread_cond_destroy(&queue->work_waits);
    pthread_mutex_destroy(&queue->lock);
    free(queue->workers);
    free(queue->chunks);
    free(queue);
}
