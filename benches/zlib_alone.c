/* zlib, or with -DZLIB_NG zlib-ng, at the level and memLevel given, without a planner. */
#include <stdio.h>
#include <stdlib.h>
#ifdef ZLIB_NG
#include <zlib-ng.h>
#define z_stream zng_stream
#define deflate zng_deflate
#define deflateEnd zng_deflateEnd
#define deflateInit2 zng_deflateInit2
#else
#include <zlib.h>
#endif

int main(int argc, char **argv) {
    static unsigned char input[1 << 16], output[1 << 18];
    z_stream stream = {0};
    if (argc != 3 ||
        deflateInit2(&stream, atoi(argv[1]), Z_DEFLATED, 15 + 16, atoi(argv[2]), 0) != Z_OK)
        return 2;
    while (!feof(stdin)) {
        stream.next_in = input;
        stream.avail_in = (unsigned)fread(input, 1, sizeof input, stdin);
        if (ferror(stdin)) return 1;
        do {
            stream.next_out = output;
            stream.avail_out = sizeof output;
            deflate(&stream, feof(stdin) ? Z_FINISH : Z_NO_FLUSH);
            fwrite(output, 1, sizeof output - stream.avail_out, stdout);
        } while (stream.avail_out == 0);
    }
    deflateEnd(&stream);
    return fclose(stdout) != 0;
}
