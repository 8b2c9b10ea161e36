/* Selection where each candidate has a cost, and the exemplars' costs must stay within a budget. It
 * takes the place of the usual solver. */
#ifndef EXM_OPTIMIZE_BUDGET_H
#define EXM_OPTIMIZE_BUDGET_H

#include "optimize/solve.h"

exm_solver exm_solve_within_budget;

#endif
