/* A batch is some rows of a file as dense numbers, with their names and records. Every reader hands
 * batches to a sink, whatever its format. */
#ifndef CLI_READ_BATCH_BATCH_H
#define CLI_READ_BATCH_BATCH_H

#include "cli/read/batch/settle.h"
#include "cli/read/input/lines.h"

#define MOST_ROWS ((size_t)0x7fffffff)
#define MOST_COLUMNS ((size_t)1 << 20)

/* A row beside its numbers. */
typedef struct {
    size_t number; /* among the input's rows, dropped ones included */
    span name;     /* its text columns */
    span record;   /* as in the input; for a binary file, all its columns in the layout's type */
    size_t group;  /* these two are from the columns of those roles */
    double cost;
} row_origin;

typedef struct {
    exemplar_matrix numbers; /* dense, of the used columns; it may have no rows */
    const row_origin *origins;
    size_t input_rows;       /* so far */
    size_t file, file_start; /* which of several it is from, and the input rows before that one */
} batch;

/* It complains of its own failures. */
typedef struct {
    bool (*take)(void *context, const batch *rows);
    void *context;
} row_sink;

/* Where a slice starts. The first ones are the larger. */
static inline size_t slice_start(size_t rows, size_t slice, size_t slices)
{
    return rows / slices * slice + (slice < rows % slices ? slice : rows % slices);
}

/* The most rows of that width in a batch. */
size_t batch_rows(size_t columns);

/* For dense matrices of the types that readers give. */
size_t type_size(exemplar_type type);
double table_at(const exemplar_matrix *table, size_t row, size_t column);

/* Takes the group or the cost of a row from a number of that role. */
bool take_side_number(const read_options *options, column_role role, double x, row_origin *origin);

/* What the reader of each format gets. */
typedef struct {
    input in;
    const read_options *options;
    layout *columns;
    row_sink sink;
} reading;

/* For NaN or an infinity in a column of a binary file: refuses it, or finds its row incomplete, or
 * lets it pass. */
bool judge_number(const reading *file, size_t row, size_t column, double x, bool *complete);

#endif
