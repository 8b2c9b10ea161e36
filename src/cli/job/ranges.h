/* What values each used column has had. A stream on a file learns that ahead, as its sample may
 * lack the ends, and a saved model keeps it. */
#ifndef EXM_CLI_JOB_RANGES_H
#define EXM_CLI_JOB_RANGES_H

#include "cli/base/array.h"
#include "cli/read/batch/layout.h"

/* It starts as zeros. */
typedef struct {
    size_t columns;
    double *lows, *highs, *widths, *middles; /* NULL until it has learnt from a row */
    array *seen; /* for each column of categories, a bool for each word of the vocabulary so far */
} column_ranges;

/* Widens the ranges to hold those rows, and with `minds_words` notes their categories. */
bool ranges_learn(column_ranges *own, const layout *columns, const exemplar_matrix *rows,
                  bool minds_words);

void ranges_free(column_ranges *own);

#endif
