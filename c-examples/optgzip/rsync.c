#include "rsync.h"

/* Boundaries are about 5 KiB apart. Closer ones limit a change better, but each costs a table. */
#define LEAST_DISTANCE 1024
#define HASH_BITS 12
#define BASE UINT64_C(0x9e3779b97f4a7c15)

size_t rsync_scan(struct rsync *rsync, const uint8_t *data, size_t length, bool *found) {
    uint64_t oldest_weight = BASE, hash = rsync->hash;
    for (size_t power = 1; power < RSYNC_WINDOW; power *= 2) oldest_weight *= oldest_weight;
    size_t at = 0;
    for (*found = false; at < length && !*found; at++) {
        uint8_t *oldest = &rsync->window[(rsync->position + at) % RSYNC_WINDOW];
        hash = (hash + data[at] - *oldest * oldest_weight) * BASE;
        *oldest = data[at];
        /* Not 0, which is the hash of any run of zeros. */
        *found = hash >> (64 - HASH_BITS) == 1 && rsync->since_boundary + at >= LEAST_DISTANCE;
    }
    rsync->hash = hash;
    rsync->position += at;
    rsync->since_boundary = *found ? 0 : rsync->since_boundary + at;
    return at;
}
