/* A few thousand of the rows, drawn evenly from however many come, for a picture. */
#ifndef CLI_GLIMPSE_H
#define CLI_GLIMPSE_H

#include "cli/array.h"
#include "exemplar.h"

typedef struct {
    array rows;    /* their numbers */
    array numbers; /* of doubles */
    size_t columns;
    unsigned halvings; /* one row in 2^halvings is taken */
    size_t *labels;
} glimpse;

/* `first` is the number of the matrix's first row. */
bool glimpse_add(glimpse *some, const exemplar_matrix *rows, size_t first);

/* After the last row: makes room for the labels. */
bool glimpse_prepare_labels(glimpse *some);

exemplar_matrix glimpse_matrix(const glimpse *some);
void glimpse_free(glimpse *some);

#endif
