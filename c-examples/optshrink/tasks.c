#include "tasks.h"

#include "allocation.h"
#include "directory.h"
#include "exclusions.h"
#include "options.h"
#include "sidecars.h"
#include "text.h"
#include <errno.h>
#include <stdlib.h>

static void append(struct tasks *tasks, const char *path, struct task task) {
    /* The capacity doubles each time that the count reaches a power of two. */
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

static bool passes_over(const char *path, bool is_store) {
    bool passes = is_store || is_excluded(&options.excluded, path);
    if (passes && options.verbose) {
        char *name = as_plain_text(path);
        report("%s: passed over", name);
        free(name);
    }
    return passes;
}

static void add_found(const char *path, void *tasks);

static void add_folder(struct tasks *tasks, const char *path) {
    if (!options.force) sidecars_read_folder(path);
    if (!directory_visit(path, add_found, tasks)) append_failure(tasks, path, strerror(errno));
}

/* Links in a directory are not followed: they may lead out of it, or round in a circle. */
static void add_found(const char *path, void *tasks) {
    struct stat status;
    if (lstat(path, &status) != 0)
        append_failure(tasks, path, strerror(errno));
    else if (passes_over(path, S_ISDIR(status.st_mode) && is_repository_store(path)))
        return;
    else if (S_ISDIR(status.st_mode))
        add_folder(tasks, path);
    else if (S_ISREG(status.st_mode))
        append(tasks, path, (struct task){.size = (uint64_t)status.st_size, .found = true});
}

void tasks_add(struct tasks *tasks, const char *path) {
    struct stat status;
    if (passes_over(path, false)) return;
    if (stat(path, &status) != 0) {
        append_failure(tasks, path, strerror(errno));
    } else if (S_ISREG(status.st_mode)) {
        if (!options.force) sidecars_read_beside(path);
        append(tasks, path, (struct task){.size = (uint64_t)status.st_size});
    } else if (!S_ISDIR(status.st_mode)) {
        append_failure(tasks, path, "is not a regular file; -c reads those");
    } else if (!options.recursive) {
        append_failure(tasks, path, "is a directory; give -r to go into it");
    } else {
        add_folder(tasks, path);
    }
}
