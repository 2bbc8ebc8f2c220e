#include "output_file.h"

#include "allocation.h"
#include "report.h"
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_atim st_atimespec
#define st_mtim st_mtimespec
#endif

static const int caught[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU, SIGXFSZ, SIGABRT};
static sigset_t caught_set;
static int interrupt_status;

/* Changed only while the signals are blocked. */
static char *volatile temporary;
static int descriptor = -1;

static void on_signal(int number) {
    if (temporary) unlink(temporary);
    bool interrupt = number == SIGINT || number == SIGTERM || number == SIGHUP;
    if (interrupt && interrupt_status) _exit(interrupt_status);
    signal(number, SIG_DFL);
    raise(number);
}

void output_file_catch_signals(int status) {
    interrupt_status = status;
    sigemptyset(&caught_set);
    for (size_t i = 0; i < sizeof caught / sizeof *caught; i++) sigaddset(&caught_set, caught[i]);
    struct sigaction action = {.sa_handler = on_signal, .sa_mask = caught_set}, before;
    for (size_t i = 0; i < sizeof caught / sizeof *caught; i++)
        if (sigaction(caught[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(caught[i], &action, NULL);
}

static sigset_t block_signals(void) {
    sigset_t before;
    pthread_sigmask(SIG_BLOCK, &caught_set, &before);
    return before;
}

static char *beside(const char *path, const char *name) {
    return concatenate(path, (size_t)(base_name(path) - path), name);
}

int output_file_create(const char *path) {
    char *name = beside(path, ".optpart-XXXXXX");
    sigset_t before = block_signals();
    descriptor = mkstemp(name);
    int error = errno;
    if (descriptor >= 0) temporary = name;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (descriptor < 0) free(name);
    errno = error;
    return descriptor;
}

static void forget(bool remove) {
    sigset_t before = block_signals();
    char *name = temporary;
    if (name && remove) unlink(name);
    temporary = NULL;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    free(name);
}

void output_file_discard(void) {
    forget(true);
    if (descriptor >= 0) close(descriptor);
    descriptor = -1;
}

/* The group comes before the mode and the owner last, so the file is never open to the wrong ones.
 */
static int copy_attributes(const struct stat *like) {
    mode_t mode = like->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
    /* Another group gets no more than the input gave to anyone. */
    if (fchown(descriptor, (uid_t)-1, like->st_gid) != 0) mode &= mode << 3 | ~(mode_t)S_IRWXG;
    const struct timespec times[2] = {like->st_atim, like->st_mtim};
    int error = futimens(descriptor, times) == 0 ? 0 : errno;
    if (fchmod(descriptor, mode) != 0) error = errno;
    /* Only a privileged user can give a file away, so failing to is no error. */
    int given = fchown(descriptor, like->st_uid, (gid_t)-1);
    (void)given;
    return error;
}

static bool sync_folder(const char *path) {
    char *folder = beside(path, ".");
    int fd = open(folder, O_RDONLY);
    free(folder);
    if (fd < 0) return true;
    bool synced = fsync(fd) == 0 || errno == EINVAL;
    return close(fd) == 0 && synced;
}

int output_file_commit(const char *path, const struct output_attributes *attributes) {
    int attribute_error = copy_attributes(&attributes->like);
    bool durable = attributes->synchronous || attributes->replace;
    if (durable && fsync(descriptor) != 0 && errno != EINVAL)
        die(1, "%s: %s", path, strerror(errno));
    int closed = close(descriptor);
    descriptor = -1;
    if (closed != 0) die(1, "%s: %s", path, strerror(errno));

    /* A link fails if the name has been taken meanwhile. Not every file system has links. */
    bool linked = !attributes->replace && link(temporary, path) == 0;
    if (!linked && ((!attributes->replace && errno == EEXIST) || rename(temporary, path) != 0))
        die(1, "%s: %s", path, strerror(errno));
    forget(linked);
    if (attributes->synchronous && !sync_folder(path)) die(1, "%s: %s", path, strerror(errno));
    return attribute_error;
}
