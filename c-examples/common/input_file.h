/* An input file that is removed only if it is still what was read. */
#ifndef INPUT_FILE_H
#define INPUT_FILE_H

#include <stdbool.h>
#include <sys/stat.h>

struct input_file {
    const char *path;
    int fd;
    /* Of what was opened, and of the name itself, which may be a symbolic link. */
    struct stat status, name_status;
};

/* Opens with O_RDONLY and `flags`. Returns false with errno set. */
bool input_file_open(struct input_file *input, const char *path, int flags);
void input_file_use_stdin(struct input_file *input, const char *name);

/* Whether the name leads elsewhere now, or the file has been written to since it was opened. */
bool input_file_changed(const struct input_file *input);

/* Removes the file unless it has changed. Returns NULL, or why it is still there. */
const char *input_file_remove(const struct input_file *input);

#endif
