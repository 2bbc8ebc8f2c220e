#include "input_file.h"

#include "report.h"
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

bool input_file_open(struct input_file *input, const char *path, int flags) {
    input->path = path;
    input->fd = open(path, O_RDONLY | O_NOCTTY | flags);
    if (input->fd < 0) return false;
    if (fstat(input->fd, &input->status) == 0 && lstat(path, &input->name_status) == 0) return true;
    int error = errno;
    close(input->fd);
    errno = error;
    return false;
}

void input_file_use_stdin(struct input_file *input, const char *name) {
    input->path = name;
    input->fd = STDIN_FILENO;
    if (fstat(STDIN_FILENO, &input->status) != 0) die(1, "%s: %s", name, strerror(errno));
}

bool input_file_changed(const struct input_file *input) {
    const struct stat *before = &input->status;
    struct stat now, name;
    if (fstat(input->fd, &now) != 0 || lstat(input->path, &name) != 0) return true;
    if (name.st_dev != input->name_status.st_dev || name.st_ino != input->name_status.st_ino)
        return true;
    return S_ISREG(now.st_mode) &&
           (now.st_size != before->st_size || now.st_mtim.tv_sec != before->st_mtim.tv_sec ||
            now.st_mtim.tv_nsec != before->st_mtim.tv_nsec);
}

const char *input_file_remove(const struct input_file *input) {
    if (input_file_changed(input)) return "changed while it was read -- not removed";
    return unlink(input->path) == 0 ? NULL : strerror(errno);
}
