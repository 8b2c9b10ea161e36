/* The dissimilarities by their textbook formulas, and options that ask for each. */
#ifndef TEST_METRICS_H
#define TEST_METRICS_H

#include "harness.h"

/* The variant's options with that metric. The custom one comes in C and in OpenCL C, and is not
 * symmetric: a column costs twice as much where the member is above the row. For gower, columns 1
 * and 3 hold categories. */
exemplar_options options_for(exemplar_metric metric);

static inline exemplar_options without_e0(exemplar_metric metric)
{
    exemplar_options options = options_for(metric);
    options.e0 = EXEMPLAR_E0_NONE;
    return options;
}

/* For any metric on vectors. Gower needs the ranges, which objective_of() fills in. */
double reference_dissimilarity(const exemplar_options *options, const double *v, const double *s,
                               size_t columns);

#endif
