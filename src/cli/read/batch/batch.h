/* A batch is some rows of a file as dense numbers, with their names and records. Every reader hands
 * batches to a sink, whatever its format. */
#ifndef CLI_READ_BATCH_BATCH_H
#define CLI_READ_BATCH_BATCH_H

#include "cli/read/batch/options.h"
#include "cli/read/input/lines.h"

#define MOST_ROWS ((size_t)0x7fffffff)
#define MOST_COLUMNS ((size_t)1 << 20)

/* A row beside its numbers. */
typedef struct {
    size_t number; /* among the input's rows, dropped ones included */
    span name;     /* its text columns */
    span record;   /* as in the input; for a binary file, all its columns in the layout's type */
    size_t group;  /* these two are from the sides' columns */
    double sides[SIDE_GROUPS];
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

/* One number of a record that is not text. */
double record_number(const layout *columns, span record, size_t column);

/* A group or a site that is a number gets its place in the vocabulary by its digits. */
bool number_as_word(vocabulary *words, double x, size_t *number);

/* One such as label=3/. */
typedef struct {
    char *name, *value;
} folder;

void folders_free(array *folders);

/* What the reader of each format gets. */
typedef struct {
    input in;
    const read_options *options;
    layout *columns;
    row_sink sink;
    array folders;
    row_origin common; /* what each row's origin starts as */
    bool is_surveyed;
} reading;

/* The value of a field whose source is not among the file's own. */
span folder_value(const reading *file, size_t source);

#endif
