/* k-center: the exemplars that make the largest distance of any row small. It leaves a proved bound
 * on that radius in the search. Rows without weight do not count. */
#ifndef EXM_OPTIMIZE_CENTRES_H
#define EXM_OPTIMIZE_CENTRES_H

#include "optimize/solve.h"

exm_solver exm_solve_for_radius;

#endif
