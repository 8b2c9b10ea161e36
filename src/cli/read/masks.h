/* A mask in place of row numbers: a 0 or a 1 for each row, or false or true. */
#ifndef CLI_READ_MASKS_H
#define CLI_READ_MASKS_H

#include "cli/read/dataset.h"

/* What the numbers in a file refer to. Those of rows are turned into the library's. */
typedef struct {
    const dataset *data;
    bool of_columns;
    const char *source; /* the name of its file */
} numbering;

static inline const char *numbered_noun(numbering numbers)
{
    return numbers.of_columns ? "column" : "row";
}

/* The user's count, in which dropped rows are included. */
static inline size_t numbered_count(numbering numbers)
{
    return numbers.of_columns ? numbers.data->numbers.columns : numbers.data->dropped.input_rows;
}

/* Whether so many numbers are one. Of two rows, 0 and 1 are the rows themselves. */
bool is_mask(const size_t *values, size_t count, numbering numbers);

/* Replaces a mask by the rows at which it is 1, and returns their count. A dropped row is left out.
 */
size_t rows_of_mask(size_t *values, numbering numbers);

#endif
