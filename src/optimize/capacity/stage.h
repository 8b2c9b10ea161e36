/* The last stage of a selection with capacities. It starts from the answer without them, whose
 * bound still holds. */
#ifndef EXM_OPTIMIZE_CAPACITY_STAGE_H
#define EXM_OPTIMIZE_CAPACITY_STAGE_H

#include "optimize/search/selection.h"

/* Refuses capacities that no answer can meet, before any work is done. */
exm_stage exm_check_capacities;

/* Gives the answer labels within the capacities, and the selection its loads. With `searches` it
 * moves the exemplars too, and if that is cancelled it keeps the best that it has found. Without,
 * it does the least that gives an answer. */
exemplar_status exm_meet_capacities(exm_selection *selection, bool searches);

#endif
