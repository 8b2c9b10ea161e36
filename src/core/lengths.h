/* The lengths of rows, which the cosine divides out. */
#ifndef EXM_LENGTHS_H
#define EXM_LENGTHS_H

#include "core/matrix.h"

/* A new array with the length of each row, or NULL if there is no memory. */
exm_length *exm_lengths_new(const exm_matrix *matrix, unsigned threads);

#endif
