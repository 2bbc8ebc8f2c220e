/* The part of zlib's binary interface that this library defines. Hosts use zlib's own header; this
 * one lets the library be built where that is not installed. A test compiles the two side by side.
 */
#ifndef OPTPART_ZLIB_ABI_H
#define OPTPART_ZLIB_ABI_H

#include <stddef.h>

#ifndef ZLIB_H
typedef struct z_stream_s {
    unsigned char *next_in;
    unsigned avail_in;
    unsigned long total_in;
    unsigned char *next_out;
    unsigned avail_out;
    unsigned long total_out;
    char *msg;
    struct internal_state *state;
    void *(*zalloc)(void *opaque, unsigned count, unsigned size);
    void (*zfree)(void *opaque, void *memory);
    void *opaque;
    int data_type;
    unsigned long adler, reserved;
} z_stream;

typedef struct gz_header_s {
    int text;
    unsigned long time;
    int xflags, os;
    unsigned char *extra;
    unsigned extra_len, extra_max;
    unsigned char *name;
    unsigned name_max;
    unsigned char *comment;
    unsigned comm_max;
    int hcrc, done;
} gz_header;

enum { Z_NO_FLUSH, Z_PARTIAL_FLUSH, Z_SYNC_FLUSH, Z_FULL_FLUSH, Z_FINISH, Z_BLOCK };
enum { Z_DEFAULT_STRATEGY, Z_FILTERED, Z_HUFFMAN_ONLY, Z_RLE, Z_FIXED };
enum { Z_BINARY, Z_TEXT, Z_UNKNOWN };
enum { Z_DEFAULT_COMPRESSION = -1, Z_DEFLATED = 8 };
enum {
    Z_OK = 0,
    Z_STREAM_END = 1,
    Z_STREAM_ERROR = -2,
    Z_DATA_ERROR = -3,
    Z_MEM_ERROR = -4,
    Z_BUF_ERROR = -5,
    Z_VERSION_ERROR = -6
};
#endif

#pragma GCC visibility push(default)
int deflateInit_(z_stream *stream, int level, const char *version, int stream_size);
int deflateInit2_(z_stream *stream, int level, int method, int window_bits, int memory_level,
                  int strategy, const char *version, int stream_size);
int deflate(z_stream *stream, int flush);
int deflateEnd(z_stream *stream);
int deflateReset(z_stream *stream);
int deflateResetKeep(z_stream *stream);
int deflateCopy(z_stream *copy, z_stream *original);
int deflateParams(z_stream *stream, int level, int strategy);
int deflateTune(z_stream *stream, int good, int lazy, int nice, int chain);
int deflateSetHeader(z_stream *stream, gz_header *header);
int deflateSetDictionary(z_stream *stream, const unsigned char *bytes, unsigned length);
int deflateGetDictionary(z_stream *stream, unsigned char *bytes, unsigned *length);
int deflatePrime(z_stream *stream, int count, int bits);
int deflatePending(z_stream *stream, unsigned *bytes, int *bits);
int deflateUsed(z_stream *stream, int *bits);
unsigned long deflateBound(z_stream *stream, unsigned long length);
size_t deflateBound_z(z_stream *stream, size_t length);
unsigned long compressBound(unsigned long length);
size_t compressBound_z(size_t length);
int compress(unsigned char *output, unsigned long *room, const unsigned char *input,
             unsigned long length);
int compress_z(unsigned char *output, size_t *room, const unsigned char *input, size_t length);
int compress2(unsigned char *output, unsigned long *room, const unsigned char *input,
              unsigned long length, int level);
int compress2_z(unsigned char *output, size_t *room, const unsigned char *input, size_t length,
                int level);
#pragma GCC visibility pop

#endif
