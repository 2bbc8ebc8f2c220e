/* The input as every host reads it: summed, and with --rsyncable parted at each boundary. */
#ifndef PIECES_H
#define PIECES_H

#include "member.h"
#include "rsync.h"

struct piece_reader {
    struct source *source;
    struct checksum *content;
    /* Starts zeroed. */
    struct rsync rsync;
};

/* It lasts until the source is read again. */
struct piece {
    const uint8_t *data;
    size_t length;
    bool ends_at_boundary;
};

/* Consumes from 1 to `most` bytes. Returns false at the input's end. */
bool read_piece(struct piece_reader *reader, size_t most, struct piece *piece);

#endif
