/* Tests whether graphs have misjudged an answer, for a small part of the work of mending it. */
#ifndef EXM_OPTIMIZE_GRAPH_DOUBT_H
#define EXM_OPTIMIZE_GRAPH_DOUBT_H

#include "optimize/graph/state.h"

/* Gives whether more exemplars would gain clearly more than greedy's last pick seemed to. */
exemplar_status exm_is_in_doubt(exm_selection *selection, bool *is_in_doubt);

#endif
