#include "names.h"

#include "allocation.h"
#include "status.h"
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A name must have something before its suffix. */
static const char *ending(const char *path, const char *suffix) {
    const char *name = base_name(path);
    size_t length = strlen(name), wanted = strlen(suffix);
    return length > wanted && strcasecmp(name + length - wanted, suffix) == 0
               ? name + length - wanted
               : NULL;
}

/* Where the longest known suffix starts, or NULL. */
static const char *find_suffix(const char *path) {
    const char *const known[] = {options.suffix, ".gz", ".z", ".taz", ".tgz", "-gz", "-z", "_z"};
    const char *longest = NULL;
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        const char *found = ending(path, known[i]);
        if (found && (!longest || found < longest)) longest = found;
    }
    return longest;
}

char *open_named(struct input_file *input, const char *path, bool in_tree) {
    const char *const suffixes[] = {"", options.suffix, ".gz", ".z", "-z", ".Z"};
    bool guess = options.mode != COMPRESS && options.mode != RECUT && !find_suffix(path);
    /* A FIFO is waited for only if it was named, and will be read. */
    int flags = options.to_stdout && !in_tree ? 0 : O_NONBLOCK;
    if (!options.to_stdout && !options.force) flags |= O_NOFOLLOW;
    for (size_t i = 0; i < (guess ? sizeof suffixes / sizeof *suffixes : 1); i++) {
        char *name = concatenate(path, strlen(path), suffixes[i]);
        if (input_file_open(input, name, flags)) return name;
        int error = errno;
        if (error != ENOENT) report_error("%s: %s", name, strerror(error));
        free(name);
        if (error != ENOENT) return NULL;
    }
    report_error("%s%s: %s", path, guess ? options.suffix : "", strerror(ENOENT));
    return NULL;
}

char *output_name(const char *path) {
    const char *suffix = find_suffix(path);
    bool worth_a_word = options.verbose || (!options.recursive && !options.quiet);
    if (options.mode == COMPRESS) {
        if (!suffix || options.force) return concatenate(path, strlen(path), options.suffix);
        if (worth_a_word) report("%s already has %s suffix -- unchanged", path, suffix);
        return NULL;
    }
    if (!suffix && (options.recursive || options.mode == DECOMPRESS)) {
        if (worth_a_word) report_warning("%s: unknown suffix -- ignored", path);
        return NULL;
    }
    if (!suffix || options.mode == RECUT) return concatenate(path, strlen(path), "");
    bool tar = strcasecmp(suffix, ".tgz") == 0 || strcasecmp(suffix, ".taz") == 0;
    return concatenate(path, (size_t)(suffix - path), tar ? ".tar" : "");
}
