/* A file of numbers, whatever its format. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "cli/read/input.h"
#include "exemplar.h"

#define MOST_ROWS ((size_t)0x7fffffff)
#define MOST_COLUMNS ((size_t)1 << 20)

/* Tells the format from the content. The matrix is dense, and has a row or more. Call table_free()
 * whether or not this succeeds. */
bool table_read(const char *path, exemplar_matrix *table);
void table_free(exemplar_matrix *table);

/* Takes a file's rows in batches. It complains of its own failures. */
typedef struct {
    bool (*take)(void *context, const exemplar_matrix *rows);
    void *context;
} row_sink;

/* Reads a file of any length in constant memory. If Ctrl-C stops it, it hands over the whole rows that
 * it has read, and fails without a word. */
bool table_stream(const char *path, row_sink sink);

/* How many rows of that width make a batch. */
size_t batch_rows(size_t columns);

double table_at(const exemplar_matrix *table, size_t row, size_t column);

/* One for each format. With a sink they leave no data in the table, but count its rows. */
bool read_csv(input *in, const row_sink *sink, exemplar_matrix *table);
bool read_idx(input *in, const row_sink *sink, exemplar_matrix *table);
bool read_npy(input *in, const row_sink *sink, exemplar_matrix *table);

#endif
