#define _GNU_SOURCE
#include "foreign.h"
#include "imports.h"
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
    if (!init) return false;
    if ((uintptr_t)return_address - (uintptr_t)init < INIT_BYTES) return true;
#if defined(__x86_64__) || defined(__i386__)
    return false;
#else
    /* Where eight arguments fit in registers, deflateInit_ jumps here, and the address is its
     * caller's. Code that does not link deflateInit2_ is taken to have come that way. */
    static const void *linked;
    if (return_address == __atomic_load_n(&linked, __ATOMIC_RELAXED)) return false;
    if (!code_links(return_address, "deflateInit2_")) return true;
    __atomic_store_n(&linked, return_address, __ATOMIC_RELAXED);
    return false;
#endif
}
