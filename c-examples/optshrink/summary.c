#include "summary.h"

#include "options.h"
#include "progress.h"
#include "text.h"
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static struct {
    uint64_t before, after;
    size_t files, by_verdict[FAILED + 1];
} total;

static bool prints_lines(void) {
    return !options.quiet && !options.json &&
           (options.verbose || !options.to_stdout || options.dry_run);
}

static FILE *lines(void) { return options.to_stdout && !options.dry_run ? stderr : stdout; }

static void print_sizes(uint64_t before, uint64_t after) {
    progress_erase();
    fprintf(lines(), "%12" PRIu64 " -> %12" PRIu64 " %6.2f%%  ", before, after,
            before ? 100 * (double)(before - after) / (double)before : 0);
}

static void print_json(const struct task *task, enum verdict verdict) {
    static const char *const names[] = {"shrunk", "unchanged", "", "left_alone", "failed"};
    const struct rewritten *result = &task->result;
    char *path = as_json(task->path), *reason = as_json(result->reason ? result->reason : "");
    progress_erase();
    printf("%s\n    {\"file\": %s, \"status\": \"%s\", \"before\": %" PRIu64 ", \"after\": %" PRIu64
           ", \"reason\": %s}",
           total.files ? "," : "{\n  \"files\": [", path, names[verdict], result->before,
           result->after, result->reason ? reason : "null");
    free(path);
    free(reason);
}

void summary_add(const struct task *task) {
    const struct rewritten *result = &task->result;
    bool passed_over = result->verdict == OTHER_KIND && task->found;
    enum verdict verdict = result->verdict == OTHER_KIND ? FAILED : result->verdict;
    char *name = as_plain_text(task->path);
    if (passed_over) {
        if (options.verbose) report("%s: passed over", name);
    } else {
        if (verdict == FAILED) report("%s: %s", name, result->reason);
        if (verdict == LEFT_ALONE && !options.quiet)
            report("%s: %s -- left alone", name, result->reason);
        if (options.json) print_json(task, verdict);
        if (prints_lines() && !result->reason) {
            print_sizes(result->before, result->after);
            fprintf(lines(), "%s%s", name, verdict == NO_GAIN ? " (unchanged)" : "");
            if (options.verbose) fprintf(lines(), " (streams: %" PRIu64 ")", result->streams);
            fputc('\n', lines());
        }
        total.before += result->before, total.after += result->after;
        total.files++, total.by_verdict[verdict]++;
    }
    free(name);
}

int summary_finish(void) {
    const size_t *count = total.by_verdict;
    progress_erase();
    if (options.json) {
        printf("%s\n  ],\n  \"before\": %" PRIu64 ",\n  \"after\": %" PRIu64
               ",\n  \"dry_run\": %s\n}\n",
               total.files ? "" : "{\n  \"files\": [", total.before, total.after,
               options.dry_run ? "true" : "false");
    } else if (prints_lines()) {
        print_sizes(total.before, total.after);
        fprintf(lines(), "total: %zu of %zu %s\n", count[SHRUNK], total.files,
                options.dry_run ? "would shrink" : "shrunk");
    }
    return count[FAILED] ? 1 : count[LEFT_ALONE] ? 2 : 0;
}
