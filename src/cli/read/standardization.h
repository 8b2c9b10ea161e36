/* --standardize: gives each column mean 0 and standard deviation 1. A constant column becomes 0. */
#ifndef CLI_READ_STANDARDIZATION_H
#define CLI_READ_STANDARDIZATION_H

#include "cli/base/array.h"
#include "exemplar.h"

typedef struct {
    long double mean, squares; /* of the differences from the mean, weighted */
} column_moments;

typedef struct {
    column_moments *columns; /* NULL until it has learnt from a row */
    long double weight;
} standardization;

/* The weights may be NULL. */
bool standardization_learn(standardization *scale, const exemplar_matrix *rows,
                           const double *weights);

/* Points the matrix at its scaled numbers, which it puts in `room`. */
bool standardization_apply(const standardization *scale, exemplar_matrix *rows, array *room);

/* The input's number for a scaled one, to within rounding. It changes nothing if nothing was
 * learnt. */
double standardization_undo(const standardization *scale, size_t column, double x);

#endif
