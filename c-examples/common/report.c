#include "report.h"

#include "progress.h"
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const char *program_name;
void (*before_dying)(void);

void report_start(const char *argv0) {
    program_name = base_name(argv0 ? argv0 : "optpart");
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        /* Opened the wrong way round, so that using it still fails. */
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", fd ? O_RDONLY : O_WRONLY) != fd) exit(1);
    }
}

static void print_line(const char *format, va_list arguments) {
    progress_erase();
    fprintf(stderr, "%s: ", program_name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void report(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(format, arguments);
    va_end(arguments);
}

void die(int status, const char *format, ...) {
    va_list arguments;
    if (before_dying) before_dying();
    va_start(arguments, format);
    print_line(format, arguments);
    va_end(arguments);
    fflush(stdout);
    _exit(status);
}

void die_of_memory(void) { die(1, "out of memory"); }

void require(optpart_status status) {
    if (status != OPTPART_OK) die(1, "%s", optpart_strerror(status));
}

void exit_after_printing(int status) {
    if (fflush(stdout) != 0 || ferror(stdout)) die(1, "stdout: %s", strerror(errno));
    exit(status);
}
