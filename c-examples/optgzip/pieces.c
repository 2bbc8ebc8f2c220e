#include "pieces.h"

#include "options.h"

bool read_piece(struct piece_reader *reader, size_t most, struct piece *piece) {
    size_t length = source_fill(reader->source, 1);
    *piece = (struct piece){reader->source->data, length < most ? length : most, false};
    if (options.rsyncable)
        piece->length =
            rsync_scan(&reader->rsync, piece->data, piece->length, &piece->ends_at_boundary);
    checksum_add(reader->content, piece->data, piece->length);
    source_consume(reader->source, piece->length);
    return length > 0;
}
