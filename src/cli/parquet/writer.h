/* Writes a Parquet file a row at a time. It never seeks, and holds only one group of rows. */
#ifndef CLI_PARQUET_WRITER_H
#define CLI_PARQUET_WRITER_H

#include "cli/base/vocabulary.h"
#include "cli/parquet/values.h"

#include <stdio.h>

typedef struct {
    FILE *to;
    const schema *tree;
    leaf_values *leaves; /* the caller adds each row's entries to these */
    /* For each leaf, NULL or the words of its ordered category. They are written as its dictionary,
     * from which readers take the order. */
    vocabulary **levels;
    uint64_t written, rows, held_rows;
    draft groups;
    size_t group_count;
} parquet_writer;

/* Call writer_free() whether or not this succeeds. */
bool writer_start(parquet_writer *own, FILE *to, const schema *tree);
void writer_free(parquet_writer *own);

bool writer_end_row(parquet_writer *own);

/* The hints are another footer's list of keys and values, or all zero. */
bool writer_finish(parquet_writer *own, thrift_value hints);

#endif
