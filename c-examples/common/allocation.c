#include "allocation.h"

#include "report.h"
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

void keep_freed_memory(void) {
#ifdef M_TRIM_THRESHOLD
    mallopt(M_TRIM_THRESHOLD, 32 << 20);
    mallopt(M_MMAP_THRESHOLD, 8 << 20);
#endif
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count, size);
    if (!memory) die_of_memory();
    return memory;
}

void *reallocate(void *memory, size_t size) {
    memory = realloc(memory, size);
    if (!memory) die_of_memory();
    return memory;
}

char *concatenate(const char *head, size_t head_length, const char *tail) {
    char *text = allocate(head_length + strlen(tail) + 1, 1);
    memcpy(text, head, head_length);
    strcpy(text + head_length, tail);
    return text;
}

char *formatted(const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&text, format, arguments) < 0) die_of_memory();
    va_end(arguments);
    return text;
}
