#define _GNU_SOURCE
#include "foreign.h"
#include <dlfcn.h>
#include <stdint.h>

/* More than the code of zlib's deflateInit_, which only passes its arguments on. */
enum { INIT_BYTES = 128 };

void *foreign_function(const char *name) {
#ifdef SHARED_LIBRARY
    /* The handle is never closed, so the functions stay where they are. */
    static void *loaded;
    void *zlib = __atomic_load_n(&loaded, __ATOMIC_ACQUIRE);
    if (!zlib && (zlib = dlopen("libz.so.1", RTLD_LAZY | RTLD_NOLOAD)))
        __atomic_store_n(&loaded, zlib, __ATOMIC_RELEASE);
    return zlib ? dlsym(zlib, name) : NULL;
#else
    (void)name;
    return NULL;
#endif
}

bool foreign_is_init(const void *return_address) {
    /* Every new stream asks, and dlsym takes the loader's lock. */
    static void *known;
    void *init = __atomic_load_n(&known, __ATOMIC_RELAXED);
    if (!init && (init = foreign_function("deflateInit_")))
        __atomic_store_n(&known, init, __ATOMIC_RELAXED);
    return init && (uintptr_t)return_address - (uintptr_t)init < INIT_BYTES;
}
