/* A cache of the distances from every candidate to every ground row, each rounded down to 16 bits.
 * A gain from it is never too low, so lazy greedy can rule out most candidates without computing
 * their distances again. It takes two bytes a pair. */
#ifndef EXM_SHORTCUTS_DISTANCE_CACHE_H
#define EXM_SHORTCUTS_DISTANCE_CACHE_H

#include "shortcuts/shortcut.h"

size_t exm_cache_bytes(const exm_ground *ground, const exm_pool *pool);

/* Takes one pass, or half of one. It gives NULL if the host has no room after all. */
exemplar_status exm_cache_open(exemplar_problem *problem, const exm_pool *pool,
                               exm_shortcut **shortcut);

#endif
