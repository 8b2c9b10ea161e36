/* Eager swaps (Schubert and Rousseeuw, 2021), on any source and within any limit. If a call fails,
 * the picks are those that it has reached, which are no worse than those that it was given. */
#ifndef EXM_OPTIMIZE_SEARCH_SWAPS_H
#define EXM_OPTIMIZE_SEARCH_SWAPS_H

#include "optimize/search/source.h"

/* Swaps picks for other candidates until the source finds no swap that improves them. */
exemplar_status exm_swap_all(exm_source *source);

/* The same, but greedy spends whatever the swaps free of a budget, and then they go on. With
 * opening costs, picks are dropped and added in between. */
exemplar_status exm_improve(exm_source *source);

#endif
