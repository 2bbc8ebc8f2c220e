#include "exclusions.h"

#include "allocation.h"
#include <fnmatch.h>
#include <stdlib.h>
#include <unistd.h>

static const char *const stores[] = {".git", ".hg",   ".svn",   ".bzr",   ".jj",  ".sl",
                                     ".dvc", ".repo", ".pijul", "_darcs", "_MTN", "CVS"};

static char *without_last_slashes(const char *path) {
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/') length--;
    return concatenate(path, length, "");
}

bool is_excluded(const struct words *patterns, const char *path) {
    /* So that ".*" means hidden files, and not the folder where a walk starts. */
    if (strcmp(path, ".") == 0 || strcmp(path, "..") == 0) return false;
    bool matches = false;
    for (int i = 0; i < patterns->count && !matches; i++) {
        char *pattern = without_last_slashes(patterns->list[i]), *own = without_last_slashes(path);
        for (const char *end = own; *end && !matches; end++)
            matches = (end == own || end[-1] == '/') && fnmatch(pattern, end, FNM_PATHNAME) == 0;
        free(pattern);
        free(own);
    }
    return matches;
}

static bool is_store_name(const char *name, size_t length) {
    for (size_t i = 0; i < sizeof stores / sizeof *stores; i++)
        if (strlen(stores[i]) == length && memcmp(name, stores[i], length) == 0) return true;
    return false;
}

static bool holds(const char *folder, const char *name) {
    char *path = formatted("%s/%s", folder, name);
    bool found = access(path, F_OK) == 0;
    free(path);
    return found;
}

bool is_repository_store(const char *folder) {
    return is_store_name(base_name(folder), strlen(base_name(folder))) ||
           (holds(folder, "HEAD") && holds(folder, "objects") && holds(folder, "refs"));
}

bool lies_in_repository_store(const char *path) {
    while ((path = strstr(path, "/."))) {
        size_t length = strcspn(++path, "/");
        if (path[length] && is_store_name(path, length)) return true;
    }
    return false;
}
