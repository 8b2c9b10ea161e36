/* Gains and losses of many sets, each computed in the fastest form that is accurate enough. That is
 * what holds an evaluation to the promise of its precision. */
#ifndef EXM_OBJECTIVE_ACCURATE_SUMS_H
#define EXM_OBJECTIVE_ACCURATE_SUMS_H

#include "objective/problem/problem.h"

/* What must be as accurate as the precision promises. */
typedef struct {
    bool gains;
    double gain_scale; /* a gain's error is measured against this, or the gain if that is larger */
    bool losses;
} exm_demand;

/* Writes each set's means over the ground rows. */
exemplar_status exm_accurate_sums(exemplar_problem *problem, const exm_caps *caps,
                                  const exm_sets *sets, exm_demand demand, exm_sums *sums);

#endif
