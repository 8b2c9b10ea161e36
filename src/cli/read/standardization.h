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
    bool is_rounded; /* it scales in double precision, exactly as a saved model will */
} standardization;

/* The weights may be NULL. */
bool standardization_learn(standardization *scale, const exemplar_matrix *rows,
                           const double *weights);

/* Points the matrix at its scaled numbers, which it puts in `room`. */
bool standardization_apply(const standardization *scale, exemplar_matrix *rows, array *room);

/* Gives a column of a model its mean and deviation, unless nothing was learnt. */
void standardization_describe(const standardization *scale, size_t column,
                              exemplar_column *described);

/* The input's number for a scaled one, to within rounding. It changes nothing if nothing was
 * learnt. */
double standardization_undo(const standardization *scale, size_t column, double x);

#endif
