/* optshrink: makes zip, PNG, gzip and zlib files smaller by changing only their compressed bytes.
 */
#include "allocation.h"
#include "options.h"
#include "partial.h"
#include "progress.h"
#include "summary.h"
#include "thread_pool.h"
#include <errno.h>
#include <unistd.h>

static void filter(char *path) {
    static struct source source;
    static struct sink sink;
    struct input_file input;
    if (strcmp(path, "-") == 0)
        input_file_use_stdin(&input, path = "stdin");
    else if (!input_file_open(&input, path, 0))
        die(1, "%s: %s", path, strerror(errno));
    if (!options.force && (isatty(input.fd) || (!options.dry_run && isatty(STDOUT_FILENO))))
        die(1, "compressed data not read from or written to a terminal. Use -f to force it.");
    source_init(&source, input.fd, path);
    sink_init(&sink, options.dry_run ? -1 : STDOUT_FILENO, "stdout");
    optpart_shrinker *shrinker = new_shrinker();
    require(optpart_shrink_set_progress(shrinker, progress_callback, NULL));
    progress_start(path, &input.status, !options.dry_run, options.quiet);
    struct task task = {.path = path, .result = rewrite_to_sink(shrinker, &source, &sink)};
    sink_flush(&sink);
    summary_add(&task);
    optpart_shrink_free(shrinker);
}

int main(int argc, char **argv) {
    report_start(argv[0]);
    keep_freed_memory();
    parse_options(argc, argv);
    partial_catch_signals(0, 0);
    if (options.to_stdout) {
        filter(options.files.list[0]);
    } else {
        static struct tasks tasks;
        for (int i = 0; i < options.files.count; i++) tasks_add(&tasks, options.files.list[i]);
        struct stat all = {.st_mode = S_IFREG, .st_size = (off_t)tasks.bytes};
        progress_start(program_name, &all, false, options.quiet);
        thread_pool_run(&tasks, summary_add);
    }
    exit_after_printing(summary_finish());
}
