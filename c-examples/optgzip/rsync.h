/* Places in the input that depend only on the bytes just before them, for --rsyncable. The output
   starts afresh at each, so it is the same again soon after a change in the input. */
#ifndef RSYNC_H
#define RSYNC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Long enough to take in something that varies, even where the input mostly repeats. */
#define RSYNC_WINDOW 1024

/* Starts zeroed. */
struct rsync {
    uint64_t hash;
    size_t position, since_boundary;
    uint8_t window[RSYNC_WINDOW];
};

/* Returns how much of `data` precedes the next boundary, or `length`; `found` says which. */
size_t rsync_scan(struct rsync *rsync, const uint8_t *data, size_t length, bool *found);

#endif
