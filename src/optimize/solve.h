/* The usual selection: greedy, then swaps, then the bound or the gap. The other kinds of selection
 * are made from its parts. Their options have been checked, and have their defaults. */
#ifndef EXM_OPTIMIZE_SOLVE_H
#define EXM_OPTIMIZE_SOLVE_H

#include "optimize/greedy.h"

/* Fills a solution that has room for search->k and holds the initial rows. */
typedef exemplar_status exm_solver(exm_solution *solution, exm_search *search,
                                   const exemplar_select_options *options);

exm_solver exm_solve;

/* Its two halves. The first leaves a shortcut that may be tied to the last caps that it has seen.
 */
exm_solver exm_pick_and_swap, exm_prove;

/* Swaps until no swap lowers the loss. */
exemplar_status exm_refine(exm_solution *solution, const exm_search *search);

/* Runs a solver, and makes the result of what it has reached, even if it is cancelled. */
exemplar_status exm_select_with(exm_solver *solver, exemplar_problem *problem,
                                const exemplar_select_options *options, exemplar_result **result);

#endif
