/* Tightens the bound on the best loss, by Lagrangian relaxation. It changes no exemplar. */
#ifndef EXM_OPTIMIZE_CERTIFY_H
#define EXM_OPTIMIZE_CERTIFY_H

#include "optimize/greedy.h"

/* Raises the solution's bound, also if it is cancelled, in up to so many passes. */
/* With `may_improve`, the solution also becomes the best set of leaders that it meets. */
exemplar_status exm_certify(exm_solution *solution, const exm_search *search, unsigned passes,
                            bool may_improve);

#endif
