/* Knows only zlib, and fails unless its calls reach our encoder. */
#include <zlib.h>

int main(void) {
    static unsigned char zeros[100000], output[1000], back[sizeof zeros];
    uLong length = sizeof output, back_length = sizeof back;
    /* At level 1, zlib makes this over 400 bytes. */
    return compress2(output, &length, zeros, sizeof zeros, 1) != Z_OK || length > 200 ||
           uncompress(back, &back_length, output, length) != Z_OK || back_length != sizeof zeros;
}
