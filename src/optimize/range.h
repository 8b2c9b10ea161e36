/* Tries each count of exemplars in a range, and keeps the answer with the best medoid silhouette
 * (Lenssen and Schubert, 2024). It leaves each count's figures in the selection. */
#ifndef EXM_OPTIMIZE_RANGE_H
#define EXM_OPTIMIZE_RANGE_H

#include "optimize/search/selection.h"

/* Runs the goal's stages pick and improve, and ends its progress reports at that share of the call.
 */
typedef exemplar_status exm_search_stages(exm_selection *selection, double end);

/* Takes a selection that has been started, and leaves it with the count that wins as its limit. */
exemplar_status exm_choose_k(exm_selection *selection, exm_search_stages *search, double end);

#endif
