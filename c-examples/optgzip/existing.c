#include "existing.h"

#include "progress.h"
#include "rewrite.h"
#include "sidecars.h"
#include "status.h"
#include "summary.h"
#include <stdlib.h>

static optpart_shrinker *shared_shrinker(void) {
    static optpart_shrinker *shrinker;
    if (shrinker) return shrinker;
    require(optpart_shrink_new(&shrinker));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_LEVEL, options.level));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_EFFORT, options.effort));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_THREADS, options.threads));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_RECUT_PASSES, !options.new_matches));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_DROP_FLUSHES, options.drop_flushes));
    require(optpart_shrink_set(shrinker, OPTPART_PARAM_FORCE, options.force));
    require(optpart_shrink_set_progress(shrinker, progress_callback, NULL));
    return shrinker;
}

void shrink_existing(const struct input_file *input, struct source *source, struct sink *sink) {
    struct rewrite_options how = {.force = options.force, .synchronous = options.synchronous};
    if (!options.to_stdout && !options.force) sidecars_read_beside(input->path);
    progress_start(input->path, &input->status, options.to_stdout, options.quiet);
    struct rewritten result = options.to_stdout ? rewrite_to_sink(shared_shrinker(), source, sink)
                                                : rewrite_in_place(shared_shrinker(), input, how);
    sink_flush(sink);
    progress_erase();
    if (result.verdict == LEFT_ALONE)
        report_warning("%s: %s -- unchanged", input->path, result.reason);
    else if (result.reason)
        report_error("%s: %s", input->path, result.reason);
    else if (options.verbose)
        describe_shrinking(source, result.before, result.after);
    free(result.reason);
}
