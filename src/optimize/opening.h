/* Greedy's first step, where caps may be infinite or dwarf the distances. */
#ifndef EXM_OPENING_H
#define EXM_OPENING_H

#include "optimize/candidates.h"
#include "optimize/solution.h"

/* Lowers each cap of an empty solution to a distance that no ground row exceeds. That takes the
 * same amount off every gain, and leaves them finite and distinguishable. If it lowers every cap,
 * gains have a closed form: the candidates get tight bounds, and *bounded is set. */
exemplar_status exm_open_greedy(exm_solution *solution, exm_candidates *candidates, bool *bounded);

#endif
