/* Turns a text's records into batches of rows. */
#ifndef CLI_ROWS_H
#define CLI_ROWS_H

#include "cli/read/records.h"
#include "cli/read/table.h"

typedef struct {
    size_t numbers, words;
} column_tally;

typedef struct {
    reading *file;
    size_t line; /* of the record */
    size_t input_rows;
    bool has_total;
    column_tally *tallies; /* of the columns that are left out for what their first rows held */

    size_t count, capacity; /* of this batch */
    double *numbers;
    row_origin *origins; /* until it is handed over, their spans have only lengths */
    array text;
} row_builder;

/* The layout must be settled. Call rows_free() whether or not this succeeds. */
bool rows_init(row_builder *rows, reading *file);
void rows_free(row_builder *rows);

/* Passes over one that is blank or a comment. */
bool rows_take(row_builder *rows, const record *whole);

/* Hands over what is left. */
bool rows_flush(row_builder *rows);

/* At the end: refuses a column that was left out but has turned out to hold numbers. */
bool rows_check_columns(const row_builder *rows);

#endif
