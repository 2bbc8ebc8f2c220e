/* Decodes raw deflate with zlib, and sums up what it decodes to. */
#ifndef INFLATER_H
#define INFLATER_H

#include "member.h"
#define ZLIB_CONST
#include <zlib.h>

struct inflater {
    z_stream stream;
    struct checksum content;
    bool ended, corrupt;
};

void inflater_init(struct inflater *inflater);
/* Returns how much of `data` it used. */
size_t inflater_feed(struct inflater *inflater, const uint8_t *data, size_t length,
                     struct sink *sink);
/* For input that ended early: sets `corrupt` if it ended inside a table that nothing could
   complete, which zlib notices only at the table's end. */
void inflater_check_last_table(struct inflater *inflater);
void inflater_free(struct inflater *inflater);

#endif
