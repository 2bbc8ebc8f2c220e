#include "partial.h"

#include "report.h"
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int interrupt_exit, pipe_exit;

/* Whoever holds the lock has signals blocked, so a handler never waits for its own thread. */
static bool locked;
static struct partial *partials;

static sigset_t lock(void) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    while (__atomic_test_and_set(&locked, __ATOMIC_ACQUIRE)) continue;
    return before;
}

static void unlock(sigset_t before) {
    __atomic_clear(&locked, __ATOMIC_RELEASE);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

/* Keeps the lock, so that no other thread makes a file before the end. */
static void remove_all(void) {
    lock();
    for (const struct partial *each = partials; each; each = each->next) unlink(each->name);
}

static void on_signal(int number) {
    remove_all();
    bool interrupt = number == SIGINT || number == SIGTERM || number == SIGHUP;
    if (interrupt && interrupt_exit) _exit(interrupt_exit);
    if (number == SIGPIPE && pipe_exit) _exit(pipe_exit);
    sigset_t this_one;
    sigemptyset(&this_one);
    sigaddset(&this_one, number);
    signal(number, SIG_DFL);
    raise(number);
    pthread_sigmask(SIG_UNBLOCK, &this_one, NULL);
}

static bool ends_process(int number) {
    switch (number) {
#ifdef __APPLE__
    case SIGINFO:
    case SIGIO:
#endif
    case SIGCHLD:
    case SIGCONT:
    case SIGTSTP:
    case SIGTTIN:
    case SIGTTOU:
    case SIGURG:
    case SIGWINCH: return false;
    default: return true;
    }
}

void partial_catch_signals(int interrupt_status, int pipe_status) {
    interrupt_exit = interrupt_status;
    pipe_exit = pipe_status;
    before_dying = remove_all;
    struct sigaction action = {.sa_handler = on_signal}, before;
    sigfillset(&action.sa_mask);
    for (int number = 1; number < NSIG; number++)
        if (ends_process(number) && sigaction(number, NULL, &before) == 0 &&
            before.sa_handler == SIG_DFL)
            sigaction(number, &action, NULL);
}

/* Ends what began with `lock`, in which `fd` was opened. */
static int watch(struct partial *partial, char *name, int fd, sigset_t before) {
    int error = errno;
    *partial = (struct partial){fd < 0 ? NULL : name, partials};
    if (fd >= 0) partials = partial;
    unlock(before);
    if (fd < 0) free(name);
    errno = error;
    return fd;
}

int partial_create(struct partial *partial, char *pattern) {
    sigset_t before = lock();
    return watch(partial, pattern, mkstemp(pattern), before);
}

int partial_create_named(struct partial *partial, const char *name, unsigned mode) {
    char *copy = strdup(name);
    if (!copy) return -1;
    sigset_t before = lock();
    return watch(partial, copy, open(name, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode), before);
}

void partial_forget(struct partial *partial, bool remove) {
    if (!partial->name) return;
    sigset_t before = lock();
    if (remove) unlink(partial->name);
    struct partial **link = &partials;
    while (*link != partial) link = &(*link)->next;
    *link = partial->next;
    unlock(before);
    free(partial->name);
    partial->name = NULL;
}
