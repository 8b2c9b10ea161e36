/* A uniform sample of a stream's rows, and the mean of all of them. Its memory is fixed when it is
 * made. */
#ifndef EXM_OPTIMIZE_STREAM_RESERVOIR_H
#define EXM_OPTIMIZE_STREAM_RESERVOIR_H

#include "base/memory.h"
#include "base/random.h"
#include "base/total.h"
#include "data/matrix.h"

typedef struct {
    size_t capacity, columns, count;
    double *vectors, *weights;
    size_t *positions;
    exm_random random;
    uint64_t offered; /* the rows that have a weight; no other is sampled */
    exm_total weight, *sums;
    exm_arena arena;
} exm_reservoir;

/* Free its arena whether or not this succeeds. */
exemplar_status exm_reservoir_init(exm_reservoir *reservoir, size_t capacity, size_t columns,
                                   uint64_t seed);

/* Until it is full, it keeps the rows in order. */
void exm_reservoir_offer(exm_reservoir *reservoir, const exm_matrix *rows, size_t row,
                         size_t position, double weight);

exemplar_matrix exm_reservoir_matrix(const exm_reservoir *reservoir);
void exm_reservoir_mean(const exm_reservoir *reservoir, double *mean);

#endif
