/* Preloaded into a tool, makes the call that FAULT names fail on a file. SIGNAL instead raises that
   signal at the first write. A file that others could read while it is written ends the program. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static int fails(const char *call, int fd, int error) {
    const char *fault = getenv("FAULT");
    if (fd <= STDERR_FILENO || !fault || strcmp(fault, call) != 0) return 0;
    errno = error;
    return 1;
}

ssize_t read(int fd, void *data, size_t length) {
    if (lseek(fd, 0, SEEK_CUR) > 0 && fails("read", fd, EIO)) return -1;
    return syscall(SYS_read, fd, data, length);
}

ssize_t write(int fd, const void *data, size_t length) {
    struct stat status;
    if (fd > STDERR_FILENO && fstat(fd, &status) == 0 && !S_ISCHR(status.st_mode)) {
        if (status.st_mode & 077) _exit(99);
        if (getenv("SIGNAL")) raise(atoi(getenv("SIGNAL")));
        if (getenv("APPEND"))
            syscall(SYS_write, open(getenv("APPEND"), O_WRONLY | O_APPEND), "", 1);
        if (status.st_size > 0 && fails("write", fd, ENOSPC)) return -1;
    }
    return syscall(SYS_write, fd, data, length > 1000 && getenv("FAULT") ? length / 2 : length);
}

int fsync(int fd) { return fails("fsync", fd, EIO) ? -1 : (int)syscall(SYS_fsync, fd); }

int close(int fd) {
    int written = (fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY;
    int result = (int)syscall(SYS_close, fd);
    return written && fails("close", fd, EDQUOT) ? -1 : result;
}

/* Only the first fails. */
int renameat2(int from_folder, const char *from, int to_folder, const char *to, unsigned flags) {
    static int calls;
    if (calls++ == 0 && fails("rename", 99, EBUSY)) return -1;
    return (int)syscall(SYS_renameat2, from_folder, from, to_folder, to, flags);
}

int rename(const char *from, const char *to) { return renameat2(AT_FDCWD, from, AT_FDCWD, to, 0); }

/* A watcher of the directory would see no file arrive. */
int link(const char *from, const char *to) {
    (void)from, (void)to;
    _exit(98);
}
