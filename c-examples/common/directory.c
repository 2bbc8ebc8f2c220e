#include "directory.h"

#include "allocation.h"
#include "paths.h"
#include <dirent.h>
#include <stdlib.h>

static int by_bytes(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

bool directory_visit(const char *path, void (*visit)(const char *child, void *user), void *user) {
    struct dirent **entries;
    int count = scandir(path, &entries, NULL, by_bytes);
    if (count < 0) return false;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        char *child = formatted("%s%s%s", path, *base_name(path) ? "/" : "", name);
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0) visit(child, user);
        free(child);
        free(entries[i]);
    }
    free(entries);
    return true;
}
