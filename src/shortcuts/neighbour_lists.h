/* The shortcut that lists, for each candidate, the ground rows that are within their caps of it.
 * Caps only fall, so no other row can add to its gain again. */
#ifndef EXM_SHORTCUTS_NEIGHBOUR_LISTS_H
#define EXM_SHORTCUTS_NEIGHBOUR_LISTS_H

#include "shortcuts/shortcut.h"

/* What it takes to list so many pairs. */
size_t exm_lists_bytes(const exm_ground *ground, size_t pairs);

/* It gives NULL if the host has no room after all. */
exemplar_status exm_lists_open(exemplar_problem *problem, const exm_pool *pool, size_t bytes,
                               exm_shortcut **shortcut);

#endif
