#include "codec.h"
#include "inflater.h"
#include "options.h"
#include "progress.h"
#include <stdio.h>

/* The new stream is decoded by zlib as it is written, and must match the old trailer. */
struct checked_sink {
    struct sink *sink;
    struct inflater inflater;
};

static int write_checked(void *user, const uint8_t *data, size_t length) {
    struct checked_sink *output = user;
    sink_write(output->sink, data, length);
    return inflater_feed(&output->inflater, data, length, NULL) != length ||
           output->inflater.corrupt;
}

static const char *recut_deflate(optpart_recutter *recutter, struct source *source) {
    static char message[160];
    optpart_status status = OPTPART_OK;
    while (status == OPTPART_OK && !optpart_recut_ended(recutter) && source_fill(source, 1)) {
        size_t taken = 0;
        status = optpart_recut_feed(recutter, source->data, source->length, &taken);
        source_consume(source, taken);
        progress_update(source->consumed);
    }
    if (status == OPTPART_OK) status = optpart_recut_finish(recutter);
    switch (status) {
    case OPTPART_ERROR_TRUNCATED: return unexpected_end;
    case OPTPART_ERROR_CALLBACK: return "the new stream failed its check";
    case OPTPART_ERROR_CORRUPT:
        snprintf(message, sizeof message, "invalid compressed data--%s",
                 optpart_recut_fault(recutter));
        return message;
    default: require(status); return NULL;
    }
}

const char *recut_members(struct source *source, struct sink *sink, struct outcome *outcome) {
    struct checked_sink output = {.sink = sink};
    optpart_recutter *recutter;
    require(optpart_recut_new(write_checked, &output, &recutter));
    require(optpart_recut_set(recutter, OPTPART_PARAM_EFFORT, options.effort));
    require(optpart_recut_set(recutter, OPTPART_PARAM_THREADS, options.threads));
    const char *fault = NULL;
    while (!fault && member_follows(source)) {
        struct header header;
        if ((fault = read_header(source, &header, sink))) break;
        if ((outcome->indexed_format = header.indexed_format)) break;
        inflater_init(&output.inflater);
        fault = recut_deflate(recutter, source);
        if (!fault && !output.inflater.ended) fault = "the new stream failed its check";
        if (!fault) fault = read_trailer(source, &output.inflater.content, sink);
        inflater_free(&output.inflater);
        require(optpart_recut_reset(recutter));
    }
    optpart_recut_free(recutter);
    if (!fault && (options.to_stdout || !outcome->indexed_format)) source_copy_rest(source, sink);
    return fault;
}
