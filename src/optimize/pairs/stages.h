/* The stages that pick and improve on all pairs: those of the whole problem, or of a random sample
 * of its rows. Every row stays a candidate for a sample, so its time is in proportion to n. */
#ifndef EXM_OPTIMIZE_PAIRS_STAGES_H
#define EXM_OPTIMIZE_PAIRS_STAGES_H

#include "optimize/search/selection.h"

extern const exm_source_kind exm_all_pairs, exm_sampled_pairs;

/* Measures every row against every exemplar of the proposal. */
exemplar_status exm_label_exactly(exm_selection *selection, exm_solution *made);

/* About how many passes over all pairs greedy takes. */
double exm_greedy_passes(const exm_selection *selection);

/* The same for the swaps, and for the filling of a shortcut as the progress reports count it. */
enum { EXM_SWAP_PASSES = 4, EXM_SHORTCUT_PASSES = 10 };

#endif
