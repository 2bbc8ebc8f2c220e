/* Allocation that ends the program when memory runs out. */
#ifndef ALLOCATION_H
#define ALLOCATION_H

#include <stddef.h>

/* Every block takes and frees megabytes, which would otherwise come from the system each time. */
void keep_freed_memory(void);

/* The memory is zeroed. */
void *allocate(size_t count, size_t size);
void *reallocate(void *memory, size_t size);
char *concatenate(const char *head, size_t head_length, const char *tail);
char *formatted(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
