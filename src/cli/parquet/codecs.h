/* The compression of Parquet's pages, each kind by its own library. */
#ifndef CLI_PARQUET_CODECS_H
#define CLI_PARQUET_CODECS_H

#include "cli/parquet/thrift.h"

/* These have the numbers of the specification. */
enum {
    CODEC_NONE,
    CODEC_SNAPPY,
    CODEC_GZIP,
    CODEC_LZO,
    CODEC_BROTLI,
    CODEC_HADOOP_LZ4,
    CODEC_ZSTD,
    CODEC_LZ4
};

/* The name of what this build lacks for that codec, or NULL. */
const char *codec_lack(int64_t codec);

/* The most that so many bytes can unpack to. */
uint64_t codec_limit(int64_t codec, size_t packed_bytes);

/* False, without a word, unless they unpack to exactly so many. */
bool codec_unpack(int64_t codec, span packed, char *to, size_t bytes);

/* Fills `to` with the packed bytes, and returns the codec. */
int codec_pack(span plain, draft *to);

#endif
