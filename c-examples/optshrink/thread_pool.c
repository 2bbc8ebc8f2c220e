#include "thread_pool.h"

#include "allocation.h"
#include "options.h"
#include "progress.h"
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

/* A file gets a thread for each this many bytes. */
#define BYTES_PER_THREAD (512 << 10)
/* With --recut: until it gains no more. */
#define RECUT_PASSES 100

static struct {
    pthread_mutex_t lock;
    pthread_cond_t threads_freed;
    struct tasks *tasks;
    void (*finished)(const struct task *);
    size_t next, reported;
    int idle_threads;
    uint64_t bytes_done;
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER, .threads_freed = PTHREAD_COND_INITIALIZER};

optpart_shrinker *new_shrinker(void) {
    optpart_shrinker *shrinker;
    require(optpart_shrink_new(&shrinker));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_LEVEL, options.level));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_EFFORT, options.effort));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_THREADS, options.threads));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_RECUT_PASSES, options.recut * RECUT_PASSES));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_DROP_FLUSHES, options.drop_flushes));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_FORCE, options.force));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_REPACK, options.repack));
    return shrinker;
}

/* `user` is what has been counted of this file so far. */
static int count_progress(void *user, uint64_t done, uint64_t total) {
    uint64_t *counted = user;
    (void)total;
    pthread_mutex_lock(&pool.lock);
    pool.bytes_done += done - *counted;
    *counted = done;
    progress_update(pool.bytes_done);
    pthread_mutex_unlock(&pool.lock);
    return 0;
}

static struct rewritten shrink_file(optpart_shrinker *shrinker, const struct task *task) {
    struct input_file input;
    if (!input_file_open(&input, task->path, O_NONBLOCK | (task->found ? O_NOFOLLOW : 0)))
        return (struct rewritten){.verdict = FAILED, .reason = formatted("%s", strerror(errno))};
    struct rewrite_options how = {.dry_run = options.dry_run, .force = options.force};
    struct rewritten result = rewrite_in_place(shrinker, &input, how);
    close(input.fd);
    return result;
}

/* The last files share all threads, since none are left to run beside them. */
static int threads_for(const struct task *task) {
    uint64_t by_size = 1 + task->size / BYTES_PER_THREAD;
    uint64_t share = (uint64_t)options.threads / (pool.tasks->count - pool.next);
    uint64_t wanted = share > by_size && pool.idle_threads == options.threads ? share : by_size;
    return wanted < (uint64_t)options.threads ? (int)wanted : options.threads;
}

static void *work(void *unused) {
    optpart_shrinker *shrinker = new_shrinker();
    uint64_t counted;
    require(optpart_shrink_set_progress(shrinker, count_progress, &counted));
    pthread_mutex_lock(&pool.lock);
    while (pool.next < pool.tasks->count) {
        struct task *task = &pool.tasks->list[pool.next];
        int threads = threads_for(task);
        if (threads > pool.idle_threads) {
            pthread_cond_wait(&pool.threads_freed, &pool.lock);
            continue;
        }
        pool.next++, pool.idle_threads -= threads, counted = 0;
        bool failed_already = task->done;
        pthread_mutex_unlock(&pool.lock);
        require(optpart_shrink_set(shrinker, OPTPART_PARAM_THREADS, threads));
        if (!failed_already) task->result = shrink_file(shrinker, task);
        /* This frees the other threads' memory, which another worker may need next. */
        require(optpart_shrink_set(shrinker, OPTPART_PARAM_THREADS, 1));
        count_progress(&counted, task->size, task->size);
        pthread_mutex_lock(&pool.lock);
        task->done = true, pool.idle_threads += threads;
        while (pool.reported < pool.next && pool.tasks->list[pool.reported].done)
            pool.finished(&pool.tasks->list[pool.reported++]);
        pthread_cond_broadcast(&pool.threads_freed);
    }
    pthread_mutex_unlock(&pool.lock);
    optpart_shrink_free(shrinker);
    return unused;
}

void thread_pool_run(struct tasks *tasks, void (*finished)(const struct task *)) {
    pool.tasks = tasks, pool.finished = finished, pool.idle_threads = options.threads;
    pthread_t *helpers = allocate((size_t)options.threads, sizeof *helpers);
    size_t started = 0;
    /* A thread that cannot start only costs time. */
    while (started + 1 < (size_t)options.threads && started + 1 < tasks->count &&
           pthread_create(&helpers[started], NULL, work, NULL) == 0)
        started++;
    work(NULL);
    while (started > 0) pthread_join(helpers[--started], NULL);
    free(helpers);
}
