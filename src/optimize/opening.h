/* Greedy's first step, where caps may be missing or dwarf the distances. */
#ifndef EXM_OPENING_H
#define EXM_OPENING_H

#include "optimize/ranking.h"
#include "optimize/solution.h"

/* Turns the ranking to the caps of an empty solution. Each is first lowered to a distance that no
 * member exceeds, which takes the same amount off every gain and leaves them distinguishable. If
 * that would lower all, the ranking goes by loss alone. */
exemplar_status exm_open_greedy(exm_solution *solution, exm_ranking *ranking);

#endif
