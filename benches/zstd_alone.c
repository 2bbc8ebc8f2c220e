/* What c-examples/zstd_host.c is compared with: the same zstd and arguments, without a planner. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zstd.h>

int main(int argc, char **argv) {
    static char input[1 << 20], output[ZSTD_COMPRESSBOUND(1 << 20)];
    ZSTD_CCtx *encoder = ZSTD_createCCtx();
    size_t piece = argc == 4 ? (size_t)atol(argv[3]) : sizeof input;
    if (argc < 3 || piece == 0 || piece > sizeof input || !encoder) return 2;
    ZSTD_CCtx_setParameter(encoder, ZSTD_c_compressionLevel, atoi(argv[2]));
    while (!feof(stdin)) {
        ZSTD_inBuffer in = {input, fread(input, 1, piece, stdin), 0};
        int ends = feof(stdin) || strcmp(argv[1], "frames") == 0;
        size_t left;
        do {
            ZSTD_outBuffer out = {output, sizeof output, 0};
            left = ZSTD_compressStream2(encoder, &out, &in, ends ? ZSTD_e_end : ZSTD_e_continue);
            if (ZSTD_isError(left) || ferror(stdin)) return 1;
            fwrite(output, 1, out.pos, stdout);
        } while (ends ? left > 0 : in.pos < in.size);
    }
    ZSTD_freeCCtx(encoder);
    return fclose(stdout) != 0;
}
