/* The shortcut that lists, for each candidate, the ground rows that are within their caps of it.
 * Caps only fall, so no other row can add to its gain again. */
#ifndef EXM_NEARBY_H
#define EXM_NEARBY_H

#include "optimize/shortcut/shortcut.h"

/* What it takes to list so many pairs. */
size_t exm_nearby_bytes(const exm_ground *ground, size_t pairs);

/* It gives NULL if the host has no room after all. */
exemplar_status exm_nearby_open(exemplar_problem *problem, const exm_pool *pool, size_t bytes,
                                exm_shortcut **shortcut);

#endif
