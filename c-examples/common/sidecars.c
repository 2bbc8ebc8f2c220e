#include "sidecars.h"

#include "allocation.h"
#include "arguments.h"
#include "checksum_list.h"
#include "directory.h"
#include "text.h"
#include <search.h>
#include <stdlib.h>
#include <strings.h>

/* Beside a named file, in a larger folder, only the files that are named like lists are tried. */
#define MOST_TRIED 1000

/* Signatures, checksums and indexes, which are named after their file. */
static const char *const suffixes[] = {
    ".asc",     ".sig",      ".sign",     ".gpg",       ".p7s",    ".minisig", ".sigstore",
    ".idsig",   ".prov",     ".intoto",   ".md5",       ".md5sum", ".sha",     ".sha1",
    ".sha1sum", ".sha224",   ".sha256",   ".sha256sum", ".sha384", ".sha512",  ".sha512sum",
    ".b2sum",   ".b3sum",    ".checksum", ".digest",    ".zsync",  ".torrent", ".metalink",
    ".meta4",   ".blockmap", ".par2",     ".gzi",       ".gzidx",  ".gzindex", ".tbi",
    ".csi",     ".cdx",      ".cdxj",     ".idx",       ".index"};
/* What may follow one of those. */
static const char *const encodings[] = {".txt", ".json", ".jsonl"};

/* A file or a folder is known by its inode, so that every spelling of its path finds it. */
struct node {
    dev_t device;
    ino_t inode;
    const char *objection;
};

static void *files, *folders_read, *folders_walked;

static int compare_nodes(const void *one, const void *other) {
    const struct node *a = one, *b = other;
    if (a->device != b->device) return a->device < b->device ? -1 : 1;
    return (a->inode > b->inode) - (a->inode < b->inode);
}

static const struct node *find(void *const *tree, const struct stat *status) {
    struct node key = {status->st_dev, status->st_ino, NULL};
    struct node *const *found = tfind(&key, tree, compare_nodes);
    return found ? *found : NULL;
}

/* Returns whether it was new. */
static bool insert(void **tree, const struct stat *status, const char *objection) {
    if (find(tree, status)) return false;
    struct node *node = allocate(1, sizeof *node);
    *node = (struct node){status->st_dev, status->st_ino, objection};
    if (!tsearch(node, tree, compare_nodes)) die_of_memory();
    return true;
}

const char *sidecars_objection(const struct stat *file) {
    const struct node *node = find(&files, file);
    return node ? node->objection : NULL;
}

struct sidecar {
    const char *path;
    /* The paths in its folder, sorted. */
    const struct words *neighbours;
    /* Made when the first file is marked, and shared by all. */
    char *objection;
    /* NULL for a list. */
    const char *suffix;
};

/* Returns whether there is such a file. */
static bool mark(struct sidecar *sidecar, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return false;
    if (!sidecar->objection) {
        char *shown = as_plain_text(sidecar->suffix ? sidecar->suffix : sidecar->path);
        sidecar->objection = formatted(sidecar->suffix ? "the %s file beside it covers its bytes"
                                                       : "%s lists its checksum",
                                       shown);
        free(shown);
    }
    insert(&files, &status, sidecar->objection);
    return true;
}

/* Marks a.gz for a.gz.sig, or for a.sig if there is no file called a. */
static void mark_namesake(struct sidecar *sidecar, size_t stem_length) {
    char *stem = concatenate(sidecar->path, stem_length, ".");
    stem[stem_length] = 0;
    if (!mark(sidecar, stem)) {
        stem[stem_length] = '.';
        char **paths = sidecar->neighbours->list;
        int first = 0, count = sidecar->neighbours->count;
        for (int end = count; first < end;) {
            int middle = first + (end - first) / 2;
            if (strcmp(paths[middle], stem) < 0)
                first = middle + 1;
            else
                end = middle;
        }
        for (; first < count && strncmp(paths[first], stem, stem_length + 1) == 0; first++)
            if (paths[first] != sidecar->path) mark(sidecar, paths[first]);
    }
    free(stem);
}

/* A list may have been made in another folder, or on Windows, so ever less of the name is tried. */
static void mark_listed(char *name, void *user) {
    struct sidecar *list = user;
    const char *own_name = base_name(list->path), *dot = strrchr(own_name, '.');
    if (!name) {
        if (dot && dot > own_name) mark_namesake(list, (size_t)(dot - list->path));
        return;
    }
    for (bool found = *name == '/' && mark(list, name); !found;) {
        char *path = concatenate(list->path, (size_t)(own_name - list->path), name);
        found = mark(list, path);
        free(path);
        char *slash = strchr(name, '/'), *backslash = strchr(name, '\\');
        if (!slash && !backslash) break;
        if (!backslash) name = slash + 1;
        for (; backslash; backslash = strchr(backslash, '\\')) *backslash = '/';
    }
}

/* How much of the first `length` bytes of `path` is left without one of these endings. */
static size_t without(const char *path, size_t length, const char *const *endings, size_t count) {
    size_t name_length = length - (size_t)(base_name(path) - path);
    for (size_t i = 0; i < count; i++) {
        size_t own = strlen(endings[i]);
        if (own < name_length && strncasecmp(path + length - own, endings[i], own) == 0)
            return length - own;
    }
    return length;
}

static void add_path(const char *path, void *paths) { words_add(paths, formatted("%s", path)); }

/* Returns false if the folder cannot be listed. */
static bool read_folder(const char *folder, bool walking) {
    struct stat status;
    struct words paths = {.count = 0};
    if (stat(folder, &status) != 0) return false;
    if (find(&folders_walked, &status) || (!walking && find(&folders_read, &status))) return true;
    if (!directory_visit(folder, add_path, &paths)) return false;
    bool tries_all = walking || paths.count <= MOST_TRIED;
    insert(tries_all ? &folders_walked : &folders_read, &status, NULL);
    for (int i = 0; i < paths.count; i++) {
        const char *path = paths.list[i];
        size_t plain = without(path, strlen(path), encodings, sizeof encodings / sizeof *encodings);
        size_t stem = without(path, plain, suffixes, sizeof suffixes / sizeof *suffixes);
        if (stem < plain) mark_namesake(&(struct sidecar){path, &paths, NULL, path + stem}, stem);
        if ((tries_all || named_like_checksum_list(base_name(path))) && stat(path, &status) == 0 &&
            S_ISREG(status.st_mode))
            checksum_list_read(path, mark_listed, &(struct sidecar){path, &paths, NULL, NULL});
    }
    for (int i = 0; i < paths.count; i++) free(paths.list[i]);
    free(paths.list);
    return true;
}

void sidecars_read_folder(const char *path) { read_folder(path, true); }

static void read_folder_of(const char *path) {
    size_t length = (size_t)(base_name(path) - path);
    char *folder = concatenate(path, length, length ? "" : ".");
    struct stat status;
    if (!read_folder(folder, false) && stat(path, &status) == 0)
        insert(&files, &status, "its folder cannot be searched for signatures and checksums");
    free(folder);
}

void sidecars_read_beside(const char *path) {
    struct stat status;
    read_folder_of(path);
    char *target =
        lstat(path, &status) == 0 && S_ISLNK(status.st_mode) ? realpath(path, NULL) : NULL;
    if (target) read_folder_of(target);
    free(target);
}
