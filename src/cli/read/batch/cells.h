/* Takes the cells of a row, each as its column's role and kind ask. Every format that has more than
 * numbers goes through here, so a value means the same in all. */
#ifndef CLI_READ_BATCH_CELLS_H
#define CLI_READ_BATCH_CELLS_H

#include "cli/read/batch/batch.h"

/* One row, as it is made. */
typedef struct {
    const reading *file;
    size_t line;       /* of a text, or 0 */
    row_origin origin; /* its name has only a length, and lies at the end of `names` */
    array *names;
    char *next; /* where the next used column goes, in the layout's type */
    bool is_incomplete;
} row_draft;

bool take_text_cell(row_draft *row, size_t column, span text);

/* For a used column of numbers or dates, or a side's. NaN is a missing value. */
bool take_number_cell(row_draft *row, size_t column, double x);

/* Takes a list, or a string of bits, that is written as text. */
bool take_vector_cell(row_draft *row, const layout_field *field, span text);

/* Refuses a vector of another length than its field's. */
bool check_length_of(const row_draft *row, const layout_field *field, size_t length);

/* Gives the row that side's value. */
bool take_side_text(row_draft *row, row_side side, size_t column, span text);

/* Reads one number, and learns the layout's decimal mark from it if that is still open. Gives NaN
 * for a missing value. */
bool read_field(const reading *file, span field, size_t line, size_t column, double *number);

#endif
