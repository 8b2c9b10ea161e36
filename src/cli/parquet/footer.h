/* The footer of a Parquet file: its schema, where each leaf's values lie in each group of rows, and
 * what the writer has added about the fields. */
#ifndef CLI_PARQUET_FOOTER_H
#define CLI_PARQUET_FOOTER_H

#include "cli/parquet/schema.h"

#define PARQUET_MAGIC "PAR1"

typedef struct {
    uint64_t start, bytes, entries;
    int64_t codec, missing; /* the second counts the entries without a value; below 0: not told */
} leaf_chunk;

typedef struct {
    const char *name; /* for messages */
    int descriptor;
    char *footer;
    schema schema;
    thrift_value hints; /* the list of keys and values */
    array group_rows;   /* of uint64_t */
    array chunks;       /* for each group, one for each leaf */
    uint64_t rows;
} parquet_file;

/* The descriptor must allow seeking, and stays the caller's. Call parquet_close() whether or not
 * this succeeds. */
bool parquet_open(parquet_file *own, int descriptor, const char *name);
void parquet_close(parquet_file *own);

static inline const leaf_chunk *chunk_of(const parquet_file *own, size_t group, size_t leaf)
{
    return (const leaf_chunk *)own->chunks.data + group * own->schema.leaf_count + leaf;
}

/* False, without a word, unless all the bytes are there. */
bool parquet_read_at(const parquet_file *own, uint64_t start, size_t bytes, void *to);

/* Complains that the file is damaged in that way, and yields false. */
bool parquet_refuse(const parquet_file *own, const char *flaw);

#endif
