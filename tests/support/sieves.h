/* The four sieves as their papers give them, one row at a time, on a fixed sample. */
#ifndef TEST_SIEVES_H
#define TEST_SIEVES_H

#include "reference.h"

/* The goal's ground set is the sample. Writes the best sieve's rows of the stream, and returns
 * their count. Every option must be set, but for `refine`, `sample` and `seed`. */
size_t reference_sieve(const objective *goal, const exemplar_matrix *stream,
                       const exemplar_stream_options *options, size_t *picks);

#endif
