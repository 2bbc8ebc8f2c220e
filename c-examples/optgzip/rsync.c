#include "rsync.h"

/* Boundaries are about 40 KiB apart. Closer ones limit a change better, but each costs a table. */
#define LEAST_DISTANCE 8192
#define HASH_BITS 15

size_t rsync_scan(struct rsync *rsync, const uint8_t *data, size_t length, bool *found) {
    *found = false;
    for (size_t at = 0; at < length; at++) {
        /* The shift forgets a byte after 64 more. */
        uint64_t mixed = (data[at] + 1u) * UINT64_C(0x9e3779b97f4a7c15);
        rsync->hash = (rsync->hash << 1) + (mixed ^ mixed >> 29);
        if (++rsync->since_boundary >= LEAST_DISTANCE && rsync->hash >> (64 - HASH_BITS) == 0) {
            rsync->since_boundary = 0;
            *found = true;
            return at + 1;
        }
    }
    return length;
}
