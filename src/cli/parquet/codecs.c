/* Hands a page to zlib, Snappy, Zstandard, LZ4 or Brotli. The last four are optional. */
#include "cli/parquet/codecs.h"

#include "cli/base/message.h"
#include "config.h"

#include <zlib.h>
#ifdef HAVE_CODECS
#include <brotli/decode.h>
#include <lz4.h>
#include <snappy-c.h>
#include <zstd.h>
#endif

typedef bool unpacker(span packed, char *to, size_t bytes);

static bool copy(span packed, char *to, size_t bytes)
{
    return packed.length == bytes && memcpy(to, packed.text, bytes);
}

/* A page may have several members. */
static bool unpack_gzip(span packed, char *to, size_t bytes)
{
    z_stream stream = {(Bytef *)packed.text, (uInt)packed.length};
    stream.next_out = (Bytef *)to;
    stream.avail_out = (uInt)bytes;
    int code = inflateInit2(&stream, 32 + MAX_WBITS);
    while (code == Z_OK && (code = inflate(&stream, Z_FINISH)) == Z_STREAM_END &&
           stream.avail_in > 0)
        code = inflateReset(&stream);
    inflateEnd(&stream);
    return code == Z_STREAM_END && stream.avail_out == 0;
}

#ifdef HAVE_CODECS
#define OPTIONAL(function) function

static bool unpack_snappy(span packed, char *to, size_t bytes)
{
    size_t found = bytes;
    return snappy_uncompress(packed.text, packed.length, to, &found) == SNAPPY_OK && found == bytes;
}

static bool unpack_brotli(span packed, char *to, size_t bytes)
{
    size_t found = bytes;
    return BrotliDecoderDecompress(packed.length, (const uint8_t *)packed.text, &found,
                                   (uint8_t *)to) == BROTLI_DECODER_RESULT_SUCCESS &&
           found == bytes;
}

static bool unpack_zstd(span packed, char *to, size_t bytes)
{
    return ZSTD_decompress(to, bytes, packed.text, packed.length) == bytes;
}

static bool unpack_lz4(span packed, char *to, size_t bytes)
{
    return LZ4_decompress_safe(packed.text, to, (int)packed.length, (int)bytes) == (int)bytes;
}

/* Hadoop puts two sizes before each block. Other writers have used the same number without them. */
static bool unpack_hadoop_lz4(span packed, char *to, size_t bytes)
{
    size_t done = 0;
    for (cursor from = {packed}; from.rest.length > 0;) {
        const size_t plain = __builtin_bswap32((uint32_t)take_fixed(&from, 4));
        const span block = take_bytes(&from, __builtin_bswap32((uint32_t)take_fixed(&from, 4)));
        if (from.failed || plain > bytes - done || !unpack_lz4(block, to + done, plain))
            return unpack_lz4(packed, to, bytes);
        done += plain;
    }
    return done == bytes;
}

int codec_pack(span plain, draft *to)
{
    size_t bytes = snappy_max_compressed_length(plain.length);
    to->failed = to->failed || !array_reserve(&to->bytes, bytes, 1) ||
                 snappy_compress(plain.text, plain.length, to->bytes.data, &bytes) != SNAPPY_OK;
    to->bytes.count = to->failed ? 0 : bytes;
    return CODEC_SNAPPY;
}
#else
#define OPTIONAL(function) NULL

int codec_pack(span plain, draft *to)
{
    to->bytes.count = 0;
    put_bytes(to, plain);
    return CODEC_NONE;
}
#endif

/* The ratios are the highest that each format allows. Brotli has no such bound, so it gets one that
 * a page of zeros stays within. */
static const struct {
    const char *name;
    unpacker *unpack;
    uint64_t ratio;
} codecs[] = {[CODEC_NONE] = {"", copy, 1},
              [CODEC_SNAPPY] = {"Snappy", OPTIONAL(unpack_snappy), 22},
              [CODEC_GZIP] = {"gzip", unpack_gzip, 1032},
              [CODEC_LZO] = {"LZO"},
              [CODEC_BROTLI] = {"Brotli", OPTIONAL(unpack_brotli), 1 << 20},
              [CODEC_HADOOP_LZ4] = {"LZ4", OPTIONAL(unpack_hadoop_lz4), 255},
              [CODEC_ZSTD] = {"Zstandard", OPTIONAL(unpack_zstd), 32768},
              [CODEC_LZ4] = {"LZ4", OPTIONAL(unpack_lz4), 255}};

const char *codec_lack(int64_t codec)
{
    if (codec < 0 || (size_t)codec >= LENGTH(codecs))
        return "such compression";
    return codecs[codec].unpack ? NULL : codecs[codec].name;
}

uint64_t codec_limit(int64_t codec, size_t packed_bytes)
{
    return codecs[codec].ratio * packed_bytes;
}

bool codec_unpack(int64_t codec, span packed, char *to, size_t bytes)
{
    return bytes == 0 || codecs[codec].unpack(packed, to, bytes);
}
