/* A file of rows, read whole. Beside the numbers, it has what leads from the library's rows back to
 * the file's. */
#ifndef CLI_READ_DATASET_H
#define CLI_READ_DATASET_H

#include "cli/read/dropped.h"
#include "cli/read/originals.h"
#include "cli/read/standardization.h"

typedef struct {
    layout columns;
    exemplar_matrix numbers; /* dense, with a row or more */
    spool storage;           /* it maps a binary file whose rows need no change */
    size_t most_held;
    dropped_rows dropped;
    array file_starts; /* for each of several files, the input rows before it */
    bool keeps_records;
    bool has_records_as_numbers; /* binary rows that are whole and stay so need no second copy */
    originals originals;
    originals earlier; /* those that a stream has kept from an earlier reading */
} dataset;

/* Shows each batch to `observer` too, unless that is all zero. Call dataset_free() whether or not
 * this succeeds. */
bool dataset_read(dataset *data, const char *path, const read_options *options, row_sink observer);
void dataset_free(dataset *data);

/* Takes in all of a batch but its numbers, which it only counts. */
bool dataset_note(dataset *data, const batch *rows);

/* Shows the numbers to a function in order, some rows at a time, with the first one's number. */
typedef bool numbers_visitor(void *context, const exemplar_matrix *rows, size_t first);
bool dataset_pass(const dataset *data, numbers_visitor *visit, void *context);

/* One row's numbers. They last until the next call, as do the spans of the next function. */
exemplar_matrix dataset_row(const dataset *data, size_t row);

row_origin dataset_original(const dataset *data, size_t row);

/* Which of several files has that row of the input. It gives the row's number there too. */
size_t dataset_file(const dataset *data, size_t input_row, size_t *file_row);

/* Whether the rows, or the used columns, have names; and a new string with one, in UTF-8. */
bool dataset_has_names(const dataset *data, bool of_columns);
char *dataset_name(const dataset *data, bool of_columns, size_t number);

/* In each row of a file with names, puts the number of column order[c] in column c. */
bool dataset_reorder_columns(dataset *data, const size_t *order);

/* Leaves their shape. */
void dataset_drop_numbers(dataset *data);

/* `weights` has one for each row, or is NULL. */
bool dataset_learn_scale(const dataset *data, standardization *scale, const double *weights);

/* Does nothing if the scaling has learnt nothing. */
bool dataset_scale(dataset *data, const standardization *scale);

#endif
