/* The lengths of rows, which the cosine divides out. With them a matrix is read as directions, and
 * needs no second copy. */
#ifndef EXM_METRIC_LENGTHS_H
#define EXM_METRIC_LENGTHS_H

#include "base/memory.h"
#include "data/matrix.h"
#include "metric/metric.h"

/* Gives the length of each row, or NULL if the arena has no room for them. */
exm_length *exm_find_lengths(const exm_matrix *matrix, const exm_traits *traits, unsigned threads,
                             exm_arena *arena);

#endif
