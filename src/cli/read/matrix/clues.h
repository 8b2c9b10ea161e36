/* Looks through the rows of DATA for signs that they are not what the command takes them for. It
 * changes no result, and gives a note that names the flag to try. */
#ifndef CLI_READ_MATRIX_CLUES_H
#define CLI_READ_MATRIX_CLUES_H

#include "cli/read/batch/batch.h"

typedef struct {
    size_t rows;
    array suspects;            /* the used columns that may still be identifiers */
    bool is_not_square;        /* as a matrix of distances */
    bool has_fractional_sites; /* if it were three columns of pairs */
    double largest_angles[2];  /* if it were places */
    size_t positives;
    double largest, largest_diagonal;
} clues;

bool clues_gather(clues *own, const layout *columns, const batch *rows);
void clues_note(const clues *own, const layout *columns, const read_options *options,
                const char *file);
void clues_free(clues *own);

#endif
