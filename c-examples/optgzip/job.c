#include "job.h"

#include "allocation.h"
#include "attributes.h"
#include "codec.h"
#include "existing.h"
#include "output_file.h"
#include "progress.h"
#include "status.h"
#include "summary.h"
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

static void (*const hosts[])(struct source *, struct sink *, struct outcome *) = {
    [HOST_OPTPART] = deflate_with_optpart,
    [HOST_LIBDEFLATE] = deflate_with_libdeflate,
    [HOST_ZLIB] = deflate_with_zlib,
};

struct job {
    const struct input_file *input;
    char *name;
    /* What the output's mode, owner and times are to be. */
    struct stat like;
    struct output_file output;
    struct outcome outcome;
    struct source source;
    struct sink sink;
};

/* As in gzip, damage ends the run, unless it is only being looked for. */
static void report_damage(struct job *job, const char *fault) {
    sink_flush(&job->sink);
    output_file_discard(&job->output);
    progress_erase();
    fputc('\n', stderr);
    if (options.mode == DECOMPRESS) die(1, "%s: %s", job->input->path, fault);
    report_error("%s: %s", job->input->path, fault);
}

static bool is_gzip(struct job *job) {
    if (member_follows(&job->source)) return true;
    const char *format = source_format(&job->source);
    if (format)
        report_error("%s: is in %s format, not gzip", job->input->path, format);
    else if (job->source.length < 2)
        report_damage(job, unexpected_end);
    else
        report_error("%s: not in gzip format", job->input->path);
    return false;
}

/* Reads the first header, and takes the name and time from it if asked to. */
static bool read_first_header(struct job *job) {
    struct header header;
    const char *fault = read_header(&job->source, &header);
    if (fault == unexpected_end)
        report_damage(job, fault);
    else if (fault)
        report_error("%s: %s", job->input->path, fault);
    if (fault) return false;
    job->outcome.framing_bytes = job->source.consumed + TRAILER_BYTES;
    if (options.use_time && header.time)
        job->like.st_mtim = (struct timespec){.tv_sec = header.time};
    if (options.use_name && header.name[0]) {
        char *stored =
            concatenate(job->name, (size_t)(base_name(job->name) - job->name), header.name);
        free(job->name);
        job->name = stored;
    }
    return true;
}

static bool user_agrees_to_overwrite(const char *name) {
    /* A shell starts its background jobs with interrupts ignored. */
    struct sigaction interrupt;
    bool background = sigaction(SIGINT, NULL, &interrupt) == 0 && interrupt.sa_handler == SIG_IGN;
    if (background || (!options.presume_terminal && !isatty(STDIN_FILENO))) {
        report("%s already exists;\tnot overwritten", name);
        return false;
    }
    fprintf(stderr, "%s: %s already exists; do you wish to overwrite (y or n)? ", program_name,
            name);
    int answer = getchar();
    for (int next = answer; next != '\n' && next != EOF;) next = getchar();
    if (answer != 'y' && answer != 'Y') fprintf(stderr, "\tnot overwritten\n");
    return answer == 'y' || answer == 'Y';
}

static bool create_output(struct job *job) {
    struct stat existing;
    bool exists = lstat(job->name, &existing) == 0;
    int error = exists ? (S_ISDIR(existing.st_mode) ? EISDIR : 0) : errno == ENOENT ? 0 : errno;
    if (exists && !options.force && !user_agrees_to_overwrite(job->name)) {
        if (!exit_status) exit_status = 2;
        return false;
    }
    job->output.replace = exists;
    int fd = error ? -1 : output_file_create(&job->output, job->name);
    if (fd < 0) report_error("%s: %s", job->name, strerror(error ? error : errno));
    sink_init(&job->sink, fd, job->name);
    return fd >= 0;
}

static void compress(struct job *job) {
    const struct stat *status = &job->input->status;
    uint32_t time = 0;
    /* Only a regular file's time says anything about its content. */
    if (options.use_time && S_ISREG(status->st_mode)) {
        if (status->st_mtime > 0 && (uint64_t)status->st_mtime <= UINT32_MAX)
            time = (uint32_t)status->st_mtime;
        else
            report_warning("%s: warning: file timestamp out of range for gzip format",
                           job->input->path);
    }
    bool named = options.use_name && job->input->fd != STDIN_FILENO;
    write_header(&job->sink, named ? base_name(job->input->path) : NULL, time, options.level);
    job->outcome.framing_bytes = job->sink.written + TRAILER_BYTES;
    hosts[options.host](&job->source, &job->sink, &job->outcome);
    write_trailer(&job->sink, &job->outcome.content);
}

/* Returns whether the output took its name. */
static bool commit(struct job *job) {
    const struct input_file *input = job->input;
    int attribute_error = attributes_imitate(job->output.fd, &job->like);
    int error = output_file_commit(&job->output, job->name);
    if (error) {
        report_error("%s: %s", job->name, strerror(error));
        return false;
    }
    if (attribute_error) report_warning("%s: %s", job->name, strerror(attribute_error));
    /* With -N the output may have taken the input's own name. */
    if (!options.keep && strcmp(job->name, input->path) != 0) {
        const char *reason = input_file_remove(input);
        if (reason) report_warning("%s: %s", input->path, reason);
    }
    return true;
}

/* Drops an output that is no smaller than its input. A file that it was to replace goes too: that
   holds an older version, which a web server would go on sending in the input's place. */
static void leave_uncompressed(struct job *job) {
    output_file_discard(&job->output);
    if (job->output.replace && unlink(job->name) != 0 && errno != ENOENT)
        report_error("%s: %s", job->name, strerror(errno));
    if (options.verbose)
        fprintf(stderr, "%s:\twould not shrink -- left uncompressed\n", job->input->path);
}

static void run(struct job *job) {
    bool decodes = options.mode != COMPRESS && options.mode != RECUT;
    bool copies = decodes && passes_through(&job->source);
    if (options.mode != COMPRESS && !copies && !is_gzip(job)) return;
    if (options.mode == RECUT) {
        shrink_existing(job->input, &job->source);
        return;
    }
    if (decodes && !copies && !read_first_header(job)) return;
    if (!options.to_stdout && !create_output(job)) return;

    bool prints = job->sink.fd == STDOUT_FILENO;
    progress_start(job->input->path, &job->input->status, prints, options.quiet);
    const char *fault = NULL;
    if (copies)
        source_copy_rest(&job->source, &job->sink);
    else if (options.mode == COMPRESS)
        compress(job);
    else
        fault = decompress_members(&job->source, &job->sink, &job->outcome);
    if (fault) {
        report_damage(job, fault);
        return;
    }
    sink_flush(&job->sink);
    progress_erase();

    if (options.if_smaller && job->sink.written >= job->source.consumed) {
        leave_uncompressed(job);
        return;
    }
    bool created = !options.to_stdout && commit(job);
    if (options.mode == LIST)
        list_file(&job->outcome, job->source.consumed, job->like.st_mtime, job->name);
    else if (options.verbose)
        describe(&job->outcome, &job->source, &job->sink, created ? job->name : NULL);
}

void run_job(const struct input_file *input, const char *name) {
    static struct job job;
    job.input = input;
    job.name = concatenate(name, strlen(name), "");
    job.like = input->status;
    job.output = (struct output_file){.synchronous = options.synchronous};
    job.outcome = (struct outcome){.framing_bytes = 0};
    source_init(&job.source, input->fd, input->path);
    bool writes = options.mode != TEST && options.mode != LIST;
    sink_init(&job.sink, writes ? STDOUT_FILENO : -1, "stdout");
    run(&job);
    free(job.name);
}
