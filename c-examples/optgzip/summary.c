#include "summary.h"

#include "options.h"
#include <inttypes.h>
#include <stdio.h>

static struct {
    bool started;
    uint64_t compressed, content, framing;
} totals;

static double percent_saved(uint64_t before, uint64_t after) {
    return before ? 100 * ((double)before - (double)after) / (double)before : 0;
}

static void print_sizes(uint64_t compressed, uint64_t content, uint64_t framing, const char *name) {
    printf("%19" PRIu64 " %19" PRIu64 " %5.1f%% %s\n", compressed, content,
           percent_saved(content, compressed - framing), name);
}

void list_file(const struct outcome *outcome, uint64_t compressed, time_t time, const char *name) {
    if (!totals.started && !options.quiet)
        printf("%s%19s %19s  ratio uncompressed_name\n",
               options.verbose ? "method  crc     date  time  " : "", "compressed", "uncompressed");
    totals.started = true;
    if (options.verbose) {
        char date[32] = "unknown date";
        struct tm local;
        if (localtime_r(&time, &local)) strftime(date, sizeof date, "%b %e %H:%M", &local);
        printf("defla %08" PRIx32 " %s ", outcome->content.crc, date);
    }
    print_sizes(compressed, outcome->content.length, outcome->framing_bytes, name);
    totals.compressed += compressed;
    totals.content += outcome->content.length;
    totals.framing = outcome->framing_bytes;
}

void list_totals(void) {
    if (totals.content == 0) return;
    printf("%*s", options.verbose ? 28 : 0, "");
    print_sizes(totals.compressed, totals.content, totals.framing, "(totals)");
}

void describe(const struct outcome *outcome, const struct source *source, const struct sink *sink,
              const char *created) {
    uint64_t in = source->consumed, out = sink->written, framing = outcome->framing_bytes;
    if (source->fd != 0) fprintf(stderr, "%s:\t", source->name);
    if (options.mode == TEST) fprintf(stderr, " OK");
    if (options.mode == DECOMPRESS) fprintf(stderr, "%5.1f%%", percent_saved(out, in - framing));
    if (options.mode == COMPRESS) {
        fprintf(stderr, "%5.1f%% (%.2f%% smaller than with %s blocks)",
                percent_saved(in, out - framing),
                percent_saved(outcome->bits_before, outcome->bits_after),
                options.host == HOST_ZLIB         ? "zlib's own"
                : options.host == HOST_LIBDEFLATE ? "libdeflate's own"
                                                  : "equal");
    }
    if (created) fprintf(stderr, " -- %s %s", options.keep ? "created" : "replaced with", created);
    fputc('\n', stderr);
}

void describe_shrinking(const struct source *source, uint64_t before, uint64_t after) {
    if (source->fd != 0) fprintf(stderr, "%s:\t", source->name);
    fprintf(stderr, "%" PRIu64 " to %" PRIu64 " bytes, %.2f%% smaller\n", before, after,
            percent_saved(before, after));
}
