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

#endif
