/* Shrinks files on several threads: small ones side by side, and large ones with several each. */
#ifndef THREAD_POOL_H
#define THREAD_POOL_H

#include "tasks.h"

/* A shrinker with the command line's settings. */
optpart_shrinker *new_shrinker(void);

/* Does every task, and hands each to `finished` in order, one at a time. */
void thread_pool_run(struct tasks *tasks, void (*finished)(const struct task *));

#endif
