#include "directory.h"

#include "allocation.h"
#include "paths.h"
#include <dirent.h>
#include <stdlib.h>

bool directory_visit(const char *path, void (*visit)(const char *child, void *user), void *user) {
    struct dirent **entries;
    int count = scandir(path, &entries, NULL, alphasort);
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
