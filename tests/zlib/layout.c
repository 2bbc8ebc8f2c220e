/* Prints the layouts and numbers that the header named by HEADER declares. */
#include HEADER
#include <stddef.h>
#include <stdio.h>

#define FIELD(type, name)                                                                          \
    printf("%s %zu %zu\n", #name, offsetof(type, name), sizeof((type *)0)->name)
#define STREAM(name) FIELD(z_stream, name)
#define GZIP(name) FIELD(gz_header, name)

int main(void) {
    STREAM(next_in), STREAM(avail_in), STREAM(total_in), STREAM(next_out), STREAM(avail_out);
    STREAM(total_out), STREAM(msg), STREAM(zalloc), STREAM(zfree), STREAM(opaque);
    STREAM(data_type), STREAM(adler), STREAM(reserved);
    GZIP(text), GZIP(time), GZIP(os), GZIP(extra), GZIP(extra_len), GZIP(name), GZIP(comment);
    GZIP(hcrc), GZIP(done);
    const int numbers[] = {Z_NO_FLUSH,
                           Z_PARTIAL_FLUSH,
                           Z_SYNC_FLUSH,
                           Z_FULL_FLUSH,
                           Z_FINISH,
                           Z_BLOCK,
                           Z_DEFAULT_STRATEGY,
                           Z_FILTERED,
                           Z_HUFFMAN_ONLY,
                           Z_RLE,
                           Z_FIXED,
                           Z_BINARY,
                           Z_TEXT,
                           Z_UNKNOWN,
                           Z_DEFAULT_COMPRESSION,
                           Z_DEFLATED,
                           Z_OK,
                           Z_STREAM_END,
                           Z_STREAM_ERROR,
                           Z_DATA_ERROR,
                           Z_MEM_ERROR,
                           Z_BUF_ERROR,
                           Z_VERSION_ERROR,
                           sizeof(z_stream),
                           offsetof(z_stream, state)};
    for (size_t index = 0; index < sizeof numbers / sizeof *numbers; index++)
        printf("%d\n", numbers[index]);
    return 0;
}
