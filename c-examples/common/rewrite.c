#include "rewrite.h"

#include "allocation.h"
#include "attributes.h"
#include "digest_names.h"
#include "exclusions.h"
#include "output_file.h"
#include "report.h"
#include "sidecars.h"
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct transfer {
    int input;
    off_t start;
    /* Where the output is to go; NULL for a scratch file. It is made only once there is output. */
    const char *path;
    struct output_file output;
    bool discards;
    /* The errno of the read or write that failed. */
    int error;
    size_t held;
    uint8_t buffer[1 << 16];
};

static int read_input(void *user, uint64_t offset, uint8_t *data, size_t length) {
    struct transfer *transfer = user;
    if (lseek(transfer->input, transfer->start + (off_t)offset, SEEK_SET) < 0)
        return transfer->error = errno;
    while (length > 0) {
        ssize_t count = read(transfer->input, data, length);
        if (count < 0 && errno == EINTR) continue;
        if (count <= 0) return transfer->error = count < 0 ? errno : EIO;
        data += count, length -= (size_t)count;
    }
    return 0;
}

static int flush(struct transfer *transfer) {
    struct output_file *output = &transfer->output;
    if (output->fd < 0)
        output->fd = transfer->path ? output_file_create(output, transfer->path) : scratch_file();
    if (output->fd < 0 || !write_fully(output->fd, transfer->buffer, transfer->held))
        return transfer->error = errno;
    transfer->held = 0;
    return 0;
}

static int write_output(void *user, const uint8_t *data, size_t length) {
    struct transfer *transfer = user;
    while (length > 0 && !transfer->discards) {
        if (transfer->held == sizeof transfer->buffer && flush(transfer)) return 1;
        size_t space = sizeof transfer->buffer - transfer->held,
               count = length < space ? length : space;
        memcpy(transfer->buffer + transfer->held, data, count);
        transfer->held += count, data += count, length -= count;
    }
    return 0;
}

static void conclude(struct rewritten *result, enum verdict verdict, char *reason) {
    free(result->reason);
    *result = (struct rewritten){verdict, result->before, result->before, result->streams, reason};
}

static struct rewritten run(optpart_shrinker *shrinker, struct transfer *transfer, off_t length) {
    struct rewritten result = {.verdict = SHRUNK, .before = (uint64_t)length};
    optpart_status status =
        optpart_shrink(shrinker, result.before, read_input, write_output, transfer);
    if (status == OPTPART_ERROR_MEMORY) die_of_memory();
    require(optpart_shrink_get_stat(shrinker, OPTPART_SHRINK_STAT_OUTPUT, &result.after));
    require(optpart_shrink_get_stat(shrinker, OPTPART_SHRINK_STAT_STREAMS, &result.streams));
    if (status == OPTPART_OK && result.after >= result.before)
        conclude(&result, NO_GAIN, NULL);
    else if (status == OPTPART_OK ? !transfer->discards && flush(transfer) : transfer->error)
        conclude(&result, FAILED, formatted("%s", strerror(transfer->error)));
    else if (status != OPTPART_OK)
        conclude(&result,
                 status == OPTPART_ERROR_UNKNOWN_FORMAT ? OTHER_KIND
                 : status == OPTPART_ERROR_LEFT_ALONE   ? LEFT_ALONE
                                                        : FAILED,
                 formatted("%s", optpart_shrink_message(shrinker)));
    return result;
}

/* Why something outside the file may depend on its bytes, or NULL. `target` is its real path. */
static const char *suspicion(const struct input_file *input, const char *target) {
    char link[PATH_MAX] = "";
    if (S_ISLNK(input->name_status.st_mode) && readlink(input->path, link, sizeof link - 1) < 0)
        *link = 0;
    if (lies_in_repository_store(target)) return "it belongs to version control";
    if (spells_digest(input->path) || spells_digest(link) || spells_digest(base_name(target)))
        return "its path spells a digest, which may be of its bytes";
    const char *objection = sidecars_objection(&input->status);
    return objection ? objection : input->status.st_nlink > 1 ? "has other links" : NULL;
}

static int stop(void *user, uint64_t done, uint64_t total) {
    (void)user, (void)done, (void)total;
    return 1;
}

/* Reads only as far as it takes to know the format, since a file of another kind is no concern. */
static struct rewritten leave_alone(struct transfer *transfer, off_t length, const char *why) {
    optpart_shrinker *probe;
    require(optpart_shrink_new(&probe));
    require(optpart_shrink_set_progress(probe, stop, NULL));
    transfer->discards = true;
    struct rewritten result = run(probe, transfer, length);
    optpart_shrink_free(probe);
    if (result.verdict != OTHER_KIND && !transfer->error)
        conclude(&result, LEFT_ALONE, formatted("%s", why));
    return result;
}

static void replace(struct rewritten *result, struct transfer *transfer,
                    const struct input_file *input) {
    struct stat target;
    const char *lost = attributes_clone(transfer->output.fd, input->fd, &input->status);
    int error = errno;
    if (lost)
        conclude(result, LEFT_ALONE, formatted("cannot keep %s (%s)", lost, strerror(error)));
    else if (input_file_changed(input) || lstat(transfer->path, &target) != 0 ||
             target.st_ino != input->status.st_ino || target.st_dev != input->status.st_dev)
        conclude(result, LEFT_ALONE, formatted("changed while it was read"));
    else if ((error = output_file_commit(&transfer->output, transfer->path)))
        conclude(result, FAILED, formatted("%s", strerror(error)));
}

struct rewritten rewrite_in_place(optpart_shrinker *shrinker, const struct input_file *input,
                                  struct rewrite_options options) {
    char *target = realpath(input->path, NULL);
    struct transfer transfer = {
        .input = input->fd,
        .path = target && S_ISLNK(input->name_status.st_mode) ? target : input->path,
        .output = {.fd = -1, .replace = true, .synchronous = options.synchronous},
        .discards = options.dry_run,
    };
    const char *why = options.force ? NULL : suspicion(input, target ? target : input->path);
    struct rewritten result = why ? leave_alone(&transfer, input->status.st_size, why)
                                  : run(shrinker, &transfer, input->status.st_size);
    if (result.verdict == SHRUNK && !options.dry_run) replace(&result, &transfer, input);
    output_file_discard(&transfer.output);
    free(target);
    return result;
}

static void copy_from(int fd, off_t start, const char *name, struct sink *sink) {
    struct source *source = reallocate(NULL, sizeof *source);
    if (lseek(fd, start, SEEK_SET) < 0) die(1, "%s: %s", name, strerror(errno));
    source_init(source, fd, name);
    source_copy_rest(source, sink);
    free(source);
}

/* Only a file's end may show that it is to be left alone, so a pipe is kept until then. */
static int spool(struct source *source) {
    struct sink *copy = reallocate(NULL, sizeof *copy);
    int fd = scratch_file();
    if (fd < 0) die(1, "a temporary file: %s", strerror(errno));
    sink_init(copy, fd, "a temporary file");
    source_copy_rest(source, copy);
    sink_flush(copy);
    free(copy);
    return fd;
}

struct rewritten rewrite_to_sink(optpart_shrinker *shrinker, struct source *source,
                                 struct sink *sink) {
    struct stat status;
    bool is_file = fstat(source->fd, &status) == 0 && S_ISREG(status.st_mode);
    struct transfer transfer = {
        .input = is_file ? source->fd : spool(source),
        .start = is_file ? lseek(source->fd, 0, SEEK_CUR) - (off_t)source->length : 0,
        .output.fd = -1,
    };
    struct rewritten result =
        run(shrinker, &transfer, lseek(transfer.input, 0, SEEK_END) - transfer.start);
    if (result.verdict == SHRUNK)
        copy_from(transfer.output.fd, 0, "a temporary file", sink);
    else if (result.verdict != FAILED)
        copy_from(transfer.input, transfer.start, source->name, sink);
    if (transfer.output.fd >= 0) close(transfer.output.fd);
    if (!is_file) close(transfer.input);
    return result;
}
