/* Turns one stream into another. Nothing here knows about files. */
#ifndef CODEC_H
#define CODEC_H

#include "member.h"

/* What a run did, for -v and -l. */
struct outcome {
    /* Of the content: all members' length, and the last one's CRC. */
    struct checksum content;
    /* The first member's header and trailer. */
    uint64_t framing_bytes;
    /* The deflate data with the host's own cuts and with ours. Both are 0 if not measured. */
    uint64_t bits_before, bits_after;
};

/* Write raw deflate. */
void deflate_with_optpart(struct source *source, struct sink *sink, struct outcome *outcome);
void deflate_with_libdeflate(struct source *source, struct sink *sink, struct outcome *outcome);
void deflate_with_zlib(struct source *source, struct sink *sink, struct outcome *outcome);

/* Whether -dcf copies what follows unchanged. Compressed data that gzip decodes is never copied. */
bool passes_through(struct source *source);

/* Starts after the first member's header. Returns NULL, or what is wrong with the input. */
const char *decompress_members(struct source *source, struct sink *sink, struct outcome *outcome);

#endif
