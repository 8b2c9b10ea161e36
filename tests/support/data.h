/* Seeded data for tests. All of it lasts until the test ends. */
#ifndef TEST_DATA_H
#define TEST_DATA_H

#include "harness.h"

void seed_random(unsigned seed);
double random_unit(void);
size_t random_below(size_t limit);

/* Dense doubles, uniform from 0 to 1. */
exemplar_matrix random_matrix(size_t rows, size_t columns);

/* Rows within `spread` of one of a few centres, which lie from `offset` to `offset + apart`. */
exemplar_matrix clustered_matrix(size_t rows, size_t columns, size_t clusters, double offset,
                                 double apart, double spread);

/* Whole numbers below `limit`, so that ties are many and all sums exact. */
exemplar_matrix integer_matrix(size_t rows, size_t columns, size_t limit);

/* Rows that the metric takes: two columns of places, bits, or a mixed table with missing values and
 * the categories of options_for(), which needs four columns or more. */
exemplar_matrix matrix_for(exemplar_metric metric, size_t rows, size_t columns);

/* The numbers of a matrix from one of the above. */
double *numbers_of(const exemplar_matrix *matrix);

/* Sets of `least` to `most` random rows below `rows`. */
exemplar_sets random_sets(size_t count, size_t least, size_t most, size_t rows);

/* From 0 to 3, with some zeros. */
double *random_weights(size_t rows);

#endif
