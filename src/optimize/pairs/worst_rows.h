/* k-center, where every row is measured against every exemplar. Rows without weight do not count.
 */
#ifndef EXM_OPTIMIZE_PAIRS_WORST_ROWS_H
#define EXM_OPTIMIZE_PAIRS_WORST_ROWS_H

#include "optimize/search/selection.h"

/* Adds to the answer the candidate that serves its farthest row, until it is full or that row can
 * come no nearer. An empty answer starts at the first row with a weight from `row` onwards. It
 * raises the bound on the radius. */
exemplar_status exm_pick_farthest(exm_selection *selection, size_t row);

/* Swaps while that brings the farthest row nearer and takes no other as far. */
exm_stage exm_shorten_radius;

#endif
