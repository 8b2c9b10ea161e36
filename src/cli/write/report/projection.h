/* A view of rows in the plane: their first two principal components, or their one or two columns.
 * It is learnt from the preview, and then places the exemplars too. */
#ifndef CLI_WRITE_REPORT_PROJECTION_H
#define CLI_WRITE_REPORT_PROJECTION_H

#include "exemplar.h"

#include <stdbool.h>

typedef struct {
    double x, y;
} point;

typedef struct {
    size_t columns;
    bool by_direction;      /* rows are first given length 1 */
    double largest;         /* and then divided by this, so that nothing overflows */
    double *mean, *spreads; /* the second are 1, but for the ranges of a mixed table */
    point *axes;            /* a weight of each column */
    double variance;        /* the share that the view keeps */
} projection;

/* The rows are dense doubles. Call projection_free() whether or not this succeeds. */
bool projection_init(projection *view, const exemplar_matrix *rows, exemplar_metric metric);
void projection_free(projection *view);

point project(const projection *view, const double *row);

#endif
