/* Turns one stream into another. Nothing here knows about files. */
#ifndef CODEC_H
#define CODEC_H

#include "streams.h"

/* Writes one bzip2 stream. */
void compress_stream(struct source *source, struct sink *sink);

bool stream_follows(struct source *source);
/* Decodes every stream. Returns NULL, or what is wrong with the input. */
const char *decompress_streams(struct source *source, struct sink *sink);

#endif
