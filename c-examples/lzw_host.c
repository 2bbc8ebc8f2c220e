/* Compresses standard input as `compress -b12` does, and lets liboptpart-partition say where to
   clear the table. gzip -d and uncompress read the result. */
#include <optpart_partition.h>
#include <stdio.h>
#include <string.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

enum { SLOTS = 8, MOST_BITS = 12, CLEAR = 256, BUCKETS = 4 << MOST_BITS };

typedef struct {
    /* Each entry has a string's code in its low bits, and above that the code of all but its last
       byte, and that byte. 0 is an empty bucket. */
    uint32_t table[BUCKETS];
    uint32_t string; /* The code of the string that has been read but not yet written. */
    int64_t codes, bits;
    int writes; /* A coder that only prices blocks writes nothing. */
} coder;

static unsigned char input[16 << 20];
static uint32_t waiting, waiting_bits;

static int width(int64_t codes_before) {
    int bits = 9;
    while (bits < MOST_BITS && CLEAR + codes_before >= 1 << bits) bits++;
    return bits;
}

static void put(coder *self, uint32_t code) {
    int bits = width(self->codes++);
    self->bits += bits;
    if (!self->writes) return;
    waiting |= code << waiting_bits;
    for (waiting_bits += bits; waiting_bits >= 8; waiting_bits -= 8, waiting >>= 8)
        putchar(waiting & 255);
}

/* This is the optpart_grow_fn. `user` is the array of coders. */
static int64_t grow(void *user, size_t slot, uint64_t from, uint64_t done, uint64_t to) {
    coder *self = (coder *)user + slot;
    if (done == from) {
        memset(self->table, 0, sizeof self->table);
        self->string = input[done++];
        self->codes = self->bits = 0;
    }
    for (; done < to; done++) {
        uint32_t key = self->string << 8 | input[done], at = key * 2654435761u >> 18;
        while (self->table[at] && self->table[at] >> MOST_BITS != key) at = (at + 1) % BUCKETS;
        if (self->table[at]) {
            self->string = self->table[at] % (1 << MOST_BITS);
            continue;
        }
        put(self, self->string);
        if (CLEAR + self->codes < 1 << MOST_BITS)
            self->table[at] = key << MOST_BITS | (uint32_t)(CLEAR + self->codes);
        self->string = input[done];
    }
    /* If the block ended here, the last string and a clear code would follow, padded to 8 codes. */
    return self->bits + (2 + (6 - self->codes % 8 + 8) % 8) * width(self->codes + 1);
}

int main(void) {
#ifdef _WIN32
    /* On Windows the standard streams start in text mode, which changes bytes. */
    if (_setmode(_fileno(stdin), _O_BINARY) < 0 || _setmode(_fileno(stdout), _O_BINARY) < 0)
        return 1;
#endif
    static coder coders[SLOTS], writer = {.writes = 1};
    optpart_partitioner *partitioner = NULL;
    optpart_status status = optpart_partition_new(&partitioner);
    if (status == OPTPART_OK)
        status = optpart_partition_set(partitioner, OPTPART_PARAM_GRANULARITY, 1024);
    printf("\x1f\x9d%c", 128 + MOST_BITS);
    size_t length;
    while (status == OPTPART_OK && (length = fread(input, 1, sizeof input, stdin)) > 0) {
        const uint64_t *ends;
        size_t blocks = 0;
        status =
            optpart_partition_growing(partitioner, length, SLOTS, grow, coders, &ends, &blocks);
        for (size_t block = 0; block < blocks; block++) {
            if (writer.codes > 0) put(&writer, CLEAR);
            while (writer.codes % 8) put(&writer, 0);
            uint64_t from = block > 0 ? ends[block - 1] : 0;
            grow(&writer, 0, from, from, ends[block]);
            put(&writer, writer.string);
        }
    }
    if (waiting_bits > 0) putchar((int)waiting);
    optpart_partition_free(partitioner);

    if (status != OPTPART_OK) fprintf(stderr, "%s\n", optpart_strerror(status));
    return status != OPTPART_OK || ferror(stdin) || ferror(stdout) || fclose(stdout) != 0;
}
