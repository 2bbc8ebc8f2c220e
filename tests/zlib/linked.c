/* Links zlib, starts a stream in both ways, and fails unless both reach our encoder. */
#include "../c_api/check.h"
#include <zlib.h>

int main(void) {
    static unsigned char zeros[100000], output[1000];
    for (int is_plain = 0; is_plain < 2; is_plain++) {
        z_stream stream = {.next_in = zeros,
                           .avail_in = sizeof zeros,
                           .next_out = output,
                           .avail_out = sizeof output};
        CHECK(Z_OK == (is_plain ? deflateInit(&stream, 1)
                                : deflateInit2(&stream, 1, Z_DEFLATED, 15, 8, 0)));
        CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK);
        /* At level 1, zlib makes this over 400 bytes. */
        CHECK(stream.total_out < 200);
    }
    return 0;
}
