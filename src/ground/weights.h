/* The rows' weights. Every mean in the library is weighted by them. */
#ifndef EXM_GROUND_WEIGHTS_H
#define EXM_GROUND_WEIGHTS_H

#include "ground/ground.h"

/* They may be NULL. `numbered_from` is what messages call the first row. */
exemplar_status exm_check_weights(const double *weights, size_t count, size_t numbered_from);

/* Fills in all that the ground set knows of weights, once it has counted its rows. NULL means 1 for
 * each. */
exemplar_status exm_copy_weights(exm_ground *ground, const double *weights);

#endif
