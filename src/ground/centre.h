/* The middle of a ground set. Kernels see rows relative to it, which keeps their rounding errors
 * small. */
#ifndef EXM_GROUND_CENTRE_H
#define EXM_GROUND_CENTRE_H

#include "ground/ground.h"

/* Fills in ground->centre. */
exemplar_status exm_find_centre(exm_ground *ground, unsigned threads);

/* Writes the weighted mean of a matrix that has a row for each ground row. The sums are taken
 * about `centre`, or about the origin if that is NULL. */
exemplar_status exm_weighted_mean(const exm_ground *ground, const exm_matrix *matrix,
                                  const double *centre, unsigned threads, double *mean);

#endif
