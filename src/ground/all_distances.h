/* A ground set of a few very wide rows is far larger than the matrix of all their distances, and
 * every pass over it runs at the speed of memory. That matrix can stand in for it, with the same
 * distances to the bit. */
#ifndef EXM_GROUND_ALL_DISTANCES_H
#define EXM_GROUND_ALL_DISTANCES_H

#include "ground/ground.h"

bool exm_has_few_wide_rows(const exm_ground *ground);

/* Makes it as a precomputed ground set, with the same weights and units. `whole` must outlive it.
 * Call exm_ground_free() whether or not this succeeds. */
exemplar_status exm_ground_of_distances(exm_ground *made, const exm_ground *whole,
                                        unsigned threads);

#endif
