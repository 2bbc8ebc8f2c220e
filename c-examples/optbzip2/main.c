/* optbzip2: bzip2 with planned blocks. This file applies bzip2's rules for files and statuses. */
#include "allocation.h"
#include "attributes.h"
#include "codec.h"
#include "input_file.h"
#include "options.h"
#include "output_file.h"
#include "progress.h"
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum status { FINE, ENVIRONMENT, CORRUPT };

static const char *const suffixes[][2] = {
    {".bz2", ""}, {".bz", ""}, {".tbz2", ".tar"}, {".tbz", ".tar"}};

static struct source source;
static struct sink sink;

#define refuse(...) (report(__VA_ARGS__), ENVIRONMENT)
#define refuse_unless_quiet(...) (options.quiet ? ENVIRONMENT : refuse(__VA_ARGS__))

/* The compressed suffix that `path` has and what takes its place, or NULL. */
static const char *const *find_suffix(const char *path) {
    size_t length = strlen(path);
    for (size_t i = 0; i < sizeof suffixes / sizeof *suffixes; i++) {
        size_t wanted = strlen(suffixes[i][0]);
        if (length >= wanted && strcmp(path + length - wanted, suffixes[i][0]) == 0)
            return suffixes[i];
    }
    return NULL;
}

static char *output_name(const char *path) {
    const char *const *suffix = find_suffix(path);
    if (options.mode == COMPRESS) return concatenate(path, strlen(path), ".bz2");
    if (suffix && strcmp(base_name(path), suffix[0]) != 0)
        return concatenate(path, strlen(path) - strlen(suffix[0]), suffix[1]);
    if (!options.quiet) report("Can't guess original name for %s -- using %s.out", path, path);
    return concatenate(path, strlen(path), ".out");
}

static void describe(void) {
    double in = (double)source.consumed, out = (double)sink.written;
    fprintf(stderr, "  %s: ", source.name);
    if (options.mode != COMPRESS)
        fprintf(stderr, options.mode == TEST ? "ok\n" : "done\n");
    else if (source.consumed == 0)
        fprintf(stderr, " no data compressed.\n");
    else
        fprintf(stderr,
                "%6.3f:1, %6.3f bits/byte, %5.2f%% saved, %" PRIu64 " in, %" PRIu64 " out.\n",
                in / out, 8 * out / in, 100 * (1 - out / in), source.consumed, sink.written);
}

static enum status decode(void) {
    if (stream_follows(&source)) {
        const char *fault = decompress_streams(&source, &sink);
        if (!fault) return FINE;
        sink_flush(&sink);
        /* As in bzip2, damage ends the run, unless it is only being looked for. */
        if (options.mode == DECOMPRESS) die(CORRUPT, "%s: %s", source.name, fault);
        report("%s: %s", source.name, fault);
    } else if (options.force && options.mode == DECOMPRESS) {
        source_copy_rest(&source, &sink);
        return FINE;
    } else if (source_format(&source) && source.data[0] != 'B') {
        report("%s is not a bzip2 file: it is in %s format.", source.name, source_format(&source));
    } else {
        report("%s is not a bzip2 file.", source.name);
    }
    return CORRUPT;
}

static enum status convert(const struct input_file *input, int fd, const char *name) {
    if (options.mode == COMPRESS && isatty(fd))
        return refuse("I won't write compressed data to a terminal.");
    source_init(&source, input->fd, input->path);
    sink_init(&sink, options.mode == TEST ? -1 : fd, name);
    progress_start(input->path, &input->status, sink.fd == STDOUT_FILENO, options.quiet);
    if (options.mode == COMPRESS)
        compress_stream(&source, &sink);
    else if (decode() != FINE)
        return CORRUPT;
    sink_flush(&sink);
    progress_erase();
    if (options.verbose) describe();
    return FINE;
}

static enum status replace(const struct input_file *input, const char *name) {
    struct stat existing;
    bool exists = lstat(name, &existing) == 0;
    int error = exists ? (S_ISDIR(existing.st_mode) ? EISDIR : 0) : errno == ENOENT ? 0 : errno;
    if (exists && !options.force) return refuse("Output file %s already exists.", name);
    if (input->status.st_nlink > 1 && !options.force)
        return refuse("Input file %s has other links.", input->path);
    struct output_file output = {.replace = exists};
    int fd = error ? -1 : output_file_create(&output, name);
    if (fd < 0)
        return refuse("Can't create output file %s: %s.", name, strerror(error ? error : errno));
    enum status status = convert(input, fd, name);
    if (status != FINE) {
        output_file_discard(&output);
        return status;
    }
    int attribute_error = attributes_imitate(fd, &input->status);
    error = output_file_commit(&output, name);
    if (!error) error = attribute_error;
    if (error) return refuse("%s: %s -- %s not removed", name, strerror(error), input->path);
    const char *reason = options.keep ? NULL : input_file_remove(input);
    return reason ? refuse("%s: %s", input->path, reason) : FINE;
}

static enum status treat_file(const char *path) {
    bool in_place = !options.to_stdout && options.mode != TEST;
    struct stat target, name;
    if (stat(path, &target) != 0 || lstat(path, &name) != 0)
        return refuse("Can't open input file %s: %s.", path, strerror(errno));
    if (options.mode == COMPRESS && find_suffix(path))
        return refuse_unless_quiet("Input file %s already has %s suffix.", path,
                                   find_suffix(path)[0]);
    if (S_ISDIR(target.st_mode)) return refuse("Input file %s is a directory.", path);
    if (in_place && !options.force && !S_ISREG(name.st_mode))
        return refuse_unless_quiet("Input file %s is not a normal file.", path);
    struct input_file input;
    if (!input_file_open(&input, path, 0))
        return refuse("Can't open input file %s: %s.", path, strerror(errno));
    char *output = in_place ? output_name(path) : NULL;
    enum status status =
        in_place ? replace(&input, output) : convert(&input, STDOUT_FILENO, "(stdout)");
    free(output);
    close(input.fd);
    return status;
}

static enum status treat_stdin(void) {
    if (options.mode != COMPRESS && isatty(STDIN_FILENO))
        return refuse("I won't read compressed data from a terminal.");
    struct input_file input;
    input_file_use_stdin(&input, "(stdin)");
    return convert(&input, STDOUT_FILENO, "(stdout)");
}

int main(int argc, char **argv) {
    report_start(argv[0]);
    keep_freed_memory();
    parse_options(argc, argv);
    if (options.files.count == 0) words_add(&options.files, "-");
    bool used_stdout = options.to_stdout;
    for (int i = 0; i < options.files.count; i++)
        used_stdout |= strcmp(options.files.list[i], "-") == 0;
    partial_catch_signals(used_stdout ? 0 : ENVIRONMENT, 0);
    enum status worst = FINE;
    for (int i = 0; i < options.files.count; i++) {
        const char *path = options.files.list[i];
        enum status status = strcmp(path, "-") == 0 ? treat_stdin() : treat_file(path);
        if (status > worst) worst = status;
    }
    if (used_stdout) close_stdout(false);
    return (int)worst;
}
