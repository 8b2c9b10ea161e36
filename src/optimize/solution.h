/* The exemplars picked so far, and what they mean for each ground row. All of it is exact. */
#ifndef EXM_SOLUTION_H
#define EXM_SOLUTION_H

#include "core/exact.h"
#include "core/problem.h"

typedef struct {
    exemplar_problem *problem;
    size_t *rows;
    double *gains;
    exm_nearest nearest; /* nearest.members counts the exemplars */
    exm_caps caps;       /* infinite while there is no exemplar and no e0 */
    double loss;
} exm_solution;

/* Makes room for k exemplars. Call exm_solution_free() whether or not this succeeds. */
exemplar_status exm_solution_init(exm_solution *solution, exemplar_problem *problem, size_t k);
void exm_solution_free(exm_solution *solution);

/* On failure the solution is as before. */
exemplar_status exm_solution_add(exm_solution *solution, size_t row);

/* Moves the solution's arrays into a new result. */
exemplar_status exm_solution_finish(exm_solution *solution, exemplar_result **result);

#endif
