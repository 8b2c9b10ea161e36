/* The searches on a covering. None makes its picks worse, even if it fails or is cancelled. An
 * effort is counted in entries, never in seconds, so the answer does not depend on the clock. */
#ifndef EXM_OPTIMIZE_COVER_SEARCHES_H
#define EXM_OPTIMIZE_COVER_SEARCHES_H

#include "optimize/cover/covering.h"

/* Greedy adds picks until they cover enough, the limit is full, or none would add anything. */
exemplar_status exm_cover_greedily(exm_covering *covering);

/* Puts the picks in greedy's order, and takes out those that it does not need. */
exemplar_status exm_cover_order(exm_covering *covering);

/* Takes out the picks that cover least by themselves, while the others cover enough. */
exemplar_status exm_cover_drop(exm_covering *covering);

/* Swaps until no swap covers more, in up to so many rounds. With picks that cover enough, it also
 * makes swaps that cover as much, and so finds one candidate to take the place of two picks. */
exemplar_status exm_cover_exchange(exm_covering *covering, size_t rounds);

/* Looks for up to `most` picks within the budget that cover all the rows, and then for fewer, down
 * to `least`. Gives whether it has found any. They are not kept apart. */
exemplar_status exm_cover_by_weighting(exm_covering *covering, size_t most, size_t least,
                                       uint64_t effort, exm_random *random, bool *is_found);

/* Looks for as many picks that cover more, by simulated annealing. */
exemplar_status exm_cover_by_annealing(exm_covering *covering, uint64_t effort, exm_random *random);

/* Gives the covering merits that follow those scores, which are by row. */
exemplar_status exm_rank_by_scores(exm_covering *covering, const double *scores, exm_arena *arena);

/* Swaps picks for candidates of more merit that cover as much. */
exemplar_status exm_cover_prefer(exm_covering *covering);

/* Picks anew by falling merit, each candidate that is apart from those before it and covers more.
 * Up to `most` that would have been picked but lack a list get EXM_REQUIRED in `wishes`, which is
 * by row. It gives how many. The picks stand only if there are none. */
exemplar_status exm_cover_by_merit(exm_covering *covering, size_t most, uint8_t *wishes,
                                   size_t *lacking);

#endif
