#include "codec.h"
#include "inflater.h"
#include "progress.h"
#include "status.h"

/* Whether the source is at another format that GNU gzip decodes. */
static bool gzip_would_decode(struct source *source) {
    return source_format(source) && (source->data[0] == 0x1f || source->data[0] == 'P');
}

bool passes_through(struct source *source) {
    return options.force && options.to_stdout && options.mode != LIST && !member_follows(source) &&
           !gzip_would_decode(source);
}

static const char *decompress_member(struct source *source, struct sink *sink,
                                     struct checksum *all) {
    struct inflater inflater;
    inflater_init(&inflater);
    while (!inflater.ended && !inflater.corrupt && source_fill(source, 1)) {
        source_consume(source, inflater_feed(&inflater, source->data, source->length, sink));
        progress_update(source->consumed);
    }
    if (!inflater.ended && !inflater.corrupt) inflater_check_last_table(&inflater);
    inflater_free(&inflater);
    all->crc = inflater.content.crc;
    all->length += inflater.content.length;
    if (inflater.corrupt) return "invalid compressed data--format violated";
    return inflater.ended ? read_trailer(source, &inflater.content) : unexpected_end;
}

/* Zeros pad a tape's last record. One other byte could be the start of a member that was cut off.
 */
static const char *skip_trailing(struct source *source) {
    if (source_fill(source, 2) == 1 && source->data[0] != 0) return unexpected_end;
    if (source->data[0] == 0x1f && gzip_would_decode(source))
        return "goes on in compress (.Z), pack or LZH format, which is not supported";
    while (source_fill(source, 1) && source->data[0] == 0) source_consume(source, 1);
    if (source->length > 0)
        report_warning("%s: decompression OK, trailing garbage ignored", source->name);
    else if (options.verbose)
        report_warning("%s: decompression OK, trailing zero bytes ignored", source->name);
    return NULL;
}

const char *decompress_members(struct source *source, struct sink *sink, struct outcome *outcome) {
    for (;;) {
        const char *fault = decompress_member(source, sink, &outcome->content);
        if (fault || !source_fill(source, 1)) return fault;
        if (passes_through(source)) {
            source_copy_rest(source, sink);
            return NULL;
        }
        if (!member_follows(source)) return skip_trailing(source);
        struct header header;
        if ((fault = read_header(source, &header))) return fault;
    }
}
