#define _GNU_SOURCE
#include "environment.h"
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* `optpart run` makes this file. Every process maps it, so that one that is killed has counted too.
 */
struct counts {
    char signature[8];
    uint64_t streams, input, output;
};

static pthread_once_t once = PTHREAD_ONCE_INIT;
static int level;
static struct counts *counts;

static int parse_level(const char *text) {
    if (!text || !*text) return 0;
    size_t digits = strspn(text, "0123456789");
    int number = digits <= 2 && !text[digits] ? atoi(text) : 0;
    if (number >= 1 && number <= 12) return number;
    fputs("liboptpart-zlib: OPTPART_LEVEL is not a number from 1 to 12, so it is ignored\n",
          stderr);
    return 0;
}

static struct counts *map_counts(const char *path) {
    int file = path ? open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK | O_NOCTTY) : -1;
    if (file < 0) return NULL;
    struct counts found;
    void *mapped = MAP_FAILED;
    if (pread(file, &found, sizeof found, 0) == sizeof found &&
        memcmp(found.signature, "optcount", sizeof found.signature) == 0)
        mapped = mmap(NULL, sizeof found, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    return mapped == MAP_FAILED ? NULL : mapped;
}

static void read_environment(void) {
    int hosts_errno = errno;
    level = parse_level(secure_getenv("OPTPART_LEVEL"));
    counts = map_counts(secure_getenv("OPTPART_COUNTS"));
    errno = hosts_errno;
}

int environment_level(void) {
    pthread_once(&once, read_environment);
    return level;
}

void environment_count(size_t streams, size_t input, size_t output) {
    pthread_once(&once, read_environment);
    if (!counts) return;
    __atomic_fetch_add(&counts->streams, streams, __ATOMIC_RELAXED);
    __atomic_fetch_add(&counts->input, input, __ATOMIC_RELAXED);
    __atomic_fetch_add(&counts->output, output, __ATOMIC_RELAXED);
}
