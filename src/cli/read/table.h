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

double table_at(const exemplar_matrix *table, size_t row, size_t column);

/* One for each format. */
bool read_csv(input *in, exemplar_matrix *table);
bool read_idx(input *in, exemplar_matrix *table);
bool read_npy(input *in, exemplar_matrix *table);

#endif
