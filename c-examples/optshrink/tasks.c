#include "tasks.h"

#include "allocation.h"
#include "directory.h"
#include "options.h"
#include <errno.h>

static void append(struct tasks *tasks, const char *path, struct task task) {
    /* The room doubles each time that the count reaches a power of two. */
    if ((tasks->count & (tasks->count - 1)) == 0)
        tasks->list = reallocate(tasks->list, (2 * tasks->count + 1) * sizeof task);
    task.path = formatted("%s", path);
    tasks->list[tasks->count++] = task;
    tasks->bytes += task.size;
}

static void append_failure(struct tasks *tasks, const char *path, const char *why) {
    struct rewritten result = {.verdict = FAILED, .reason = formatted("%s", why)};
    append(tasks, path, (struct task){.done = true, .result = result});
}

/* Links in a directory are not followed: they may lead out of it, or round in a circle. */
static void add_found(const char *path, void *tasks) {
    struct stat status;
    if (lstat(path, &status) != 0 ||
        (S_ISDIR(status.st_mode) && !directory_visit(path, add_found, tasks)))
        append_failure(tasks, path, strerror(errno));
    else if (S_ISREG(status.st_mode))
        append(tasks, path, (struct task){.size = (uint64_t)status.st_size, .found = true});
}

void tasks_add(struct tasks *tasks, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        append_failure(tasks, path, strerror(errno));
    else if (S_ISREG(status.st_mode))
        append(tasks, path, (struct task){.size = (uint64_t)status.st_size});
    else if (!S_ISDIR(status.st_mode))
        append_failure(tasks, path, "is not a regular file; -c reads those");
    else if (!options.recursive)
        append_failure(tasks, path, "is a directory; give -r to go into it");
    else if (!directory_visit(path, add_found, tasks))
        append_failure(tasks, path, strerror(errno));
}
