/* A square matrix of distances whose file does not hold it row by row as a table does. Its numbers
 * are gathered first, and it is then handed over in whole rows. */
#ifndef CLI_READ_MATRIX_SQUARE_H
#define CLI_READ_MATRIX_SQUARE_H

#include "cli/read/batch/batch.h"

typedef enum { WHOLE_ROWS, LOWER_TRIANGLE, UPPER_TRIANGLE } square_form;

typedef struct {
    square_form form;
    bool has_diagonal; /* without it, a triangle's diagonal is 0 */
    size_t size;
    exemplar_type type;
    array numbers; /* row after row */
    array labels;  /* of strings in UTF-8: one for each row, or none */
} square;

/* How many numbers the file holds for that row. */
size_t square_row_length(const square *matrix, size_t row);

bool square_add_label(square *matrix, span label);

/* Fills in the layout, and hands over the rows. A triangle is mirrored. */
bool square_hand_over(const square *matrix, reading *file);
void square_free(square *matrix);

/* The size of the matrix whose triangle without the diagonal has so many numbers, or 0. */
size_t condensed_size(size_t count);

#endif
