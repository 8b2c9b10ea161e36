/* A few thousand of the rows, drawn evenly from however many come, for a picture. The report draws
 * its map from them. */
#ifndef CLI_JOB_PREVIEW_H
#define CLI_JOB_PREVIEW_H

#include "cli/read/dataset.h"
#include "exemplar.h"

typedef struct {
    array rows;    /* their numbers */
    array numbers; /* of doubles */
    size_t columns;
    unsigned halvings; /* one row in 2^halvings is taken */
    size_t *labels;
    double *distances; /* to those exemplars */
} preview;

/* `first` is the number of the matrix's first row. */
bool preview_add(preview *some, const exemplar_matrix *rows, size_t first);

/* After the last row: makes room for the labels and the distances. */
bool preview_prepare_labels(preview *some);

exemplar_matrix preview_matrix(const preview *some);
void preview_free(preview *some);

/* These two take a data set whose first row has the number `first`. The second writes those of the
 * rows that it has. */
bool preview_add_all(preview *some, const dataset *data, size_t first);
void preview_copy_rows(const dataset *data, size_t first, const size_t *rows, size_t count,
                       double *vectors);

#endif
