/* Makes a ground set from the caller's matrix, or from a sample of another. All ranks do that
 * together. */
#ifndef EXM_GROUND_PREPARE_H
#define EXM_GROUND_PREPARE_H

#include "ground/ground.h"

/* Reads the metric and the weights from the options. Call exm_ground_free() whether or not this
 * succeeds. */
exemplar_status exm_ground_init(exm_ground *ground, const exemplar_matrix *input,
                                const exemplar_options *options, exm_ranks *ranks,
                                unsigned threads);

/* The same for some rows with new weights, which may be NULL. The members stay those of the whole,
 * which must outlive the sample, as must `rows`. */
exemplar_status exm_ground_sample(exm_ground *sample, const exm_ground *whole, const size_t *rows,
                                  const double *weights, size_t count, unsigned threads);

/* The same, but its members are its own rows, numbered from 0. A precomputed matrix must be square.
 */
exemplar_status exm_ground_part(exm_ground *part, const exm_ground *whole, const size_t *rows,
                                const double *weights, size_t count, unsigned threads);

/* Finds all else about a ground set that has the settings of another, and so many rows of its own
 * in its matrix. It keeps the other's centre. */
exemplar_status exm_ground_survey(exm_ground *ground, const double *weights, unsigned threads);

#endif
