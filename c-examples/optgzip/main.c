/* optgzip: gzip with planned blocks. This file finds the inputs and decides which may be touched.
 */
#include "allocation.h"
#include "directory.h"
#include "job.h"
#include "names.h"
#include "partial.h"
#include "rewriting.h"
#include "status.h"
#include "summary.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int exit_status;

/* The directories that lead to the current one, so that a link back to one is noticed. */
struct ancestor {
    const struct stat *status;
    const struct ancestor *parent;
};

static void treat_path(const char *path, void *ancestors);

static void treat_stdin(void) {
    bool reads_compressed = options.mode != COMPRESS;
    bool writes_compressed = options.mode == COMPRESS || options.mode == RECUT;
    bool from_terminal = reads_compressed && (options.presume_terminal || isatty(STDIN_FILENO));
    bool to_terminal = writes_compressed && (options.presume_terminal || isatty(STDOUT_FILENO));
    if (!options.force && options.mode != LIST && (from_terminal || to_terminal)) {
        if (options.quiet) exit(1);
        report("compressed data not %s a terminal. Use -f to force %scompression.",
               from_terminal ? "read from" : "written to", from_terminal ? "de" : "");
        exit_with_hint();
    }
    struct input_file input;
    input_file_use_stdin(&input, "stdin");
    bool to_stdout = options.to_stdout;
    options.to_stdout = true;
    run_job(&input, "stdout");
    options.to_stdout = to_stdout;
}

static void treat_directory(const struct input_file *directory, const struct ancestor *ancestors) {
    const char *path = directory->path;
    for (const struct ancestor *above = ancestors; above; above = above->parent) {
        if (above->status->st_dev == directory->status.st_dev &&
            above->status->st_ino == directory->status.st_ino) {
            report_warning("%s leads back to a directory above it -- ignored", path);
            return;
        }
    }
    if (options.mode == RECUT && ancestors && is_repository_store(path)) return;
    if (options.mode == RECUT && !options.to_stdout && !options.force)
        read_surroundings(path, !ancestors);
    struct ancestor here = {&directory->status, ancestors};
    if (!directory_visit(path, treat_path, &here)) report_error("%s: %s", path, strerror(errno));
}

/* Why replacing this file would lose something, or NULL. */
static const char *reason_to_leave(const struct stat *status) {
    if (!S_ISREG(status->st_mode)) return "is not a directory or a regular file";
    if (status->st_mode & S_ISUID) return "is set-user-ID on execution";
    if (status->st_mode & S_ISGID) return "is set-group-ID on execution";
    if (options.force) return NULL;
    if (status->st_mode & S_ISVTX) return "has the sticky bit set";
    return status->st_nlink > 1 ? "has other links" : NULL;
}

static void treat_file(const struct input_file *input) {
    const char *reason = options.to_stdout ? NULL : reason_to_leave(&input->status);
    if (reason) {
        report_warning("%s %s -- ignored", input->path, reason);
    } else if (options.to_stdout && options.mode != TEST && options.mode != LIST) {
        if (options.mode != DECOMPRESS && !options.force && isatty(STDOUT_FILENO))
            die(1, "compressed data not written to a terminal. Use -f to force compression.");
        run_job(input, "stdout");
    } else {
        char *name = output_name(input->path);
        if (name) run_job(input, name);
        free(name);
    }
}

/* Whether this is an old output that --if-smaller has removed since the names were listed. */
static bool was_removed_as_stale(const char *path) {
    size_t length = strlen(path), suffix = strlen(options.suffix);
    struct stat status;
    if (!options.if_smaller || length <= suffix || strcmp(path + length - suffix, options.suffix) ||
        lstat(path, &status) == 0 || errno != ENOENT)
        return false;
    char *input = concatenate(path, length - suffix, "");
    bool has_input = lstat(input, &status) == 0;
    free(input);
    return has_input;
}

static void treat_path(const char *path, void *ancestors) {
    if (was_removed_as_stale(path)) return;
    for (int i = 0; i < options.excluded.count; i++)
        if (is_excluded(options.excluded.list[i], path)) return;
    struct input_file input;
    char *opened = open_named(&input, path, ancestors != NULL);
    if (!opened) return;
    bool directory = S_ISDIR(input.status.st_mode);
    if (!directory) treat_file(&input);
    close(input.fd);
    if (directory && options.recursive) treat_directory(&input, ancestors);
    if (directory && !options.recursive) report_warning("%s is a directory -- ignored", opened);
    free(opened);
}

int main(int argc, char **argv) {
    report_start(argv[0]);
    keep_freed_memory();
    parse_options(argc, argv);
    /* zgrep -q counts on gzip's status for a reader that has seen enough. */
    partial_catch_signals(0, options.quiet ? 2 : 0);
    if (options.files.count == 0) words_add(&options.files, "-");
    bool used_stdout = options.to_stdout;
    for (int i = 0; i < options.files.count; i++) {
        if (strcmp(options.files.list[i], "-") == 0) {
            treat_stdin();
            used_stdout = true;
        } else {
            treat_path(options.files.list[i], NULL);
        }
    }
    if (options.mode == LIST && options.files.count > 1 && !options.quiet) list_totals();
    if (used_stdout) close_stdout(options.synchronous);
    return exit_status;
}
