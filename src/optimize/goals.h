/* The goals of a selection. Each says what an answer is judged by, and how its stages use the
 * source. */
#ifndef EXM_OPTIMIZE_GOALS_H
#define EXM_OPTIMIZE_GOALS_H

#include "optimize/search/selection.h"

/* A low loss; a short radius, which is the largest distance of a row with a weight; and few
 * exemplars, or much weight, within a given radius. */
extern const exm_goal exm_mean_goal, exm_worst_row_goal, exm_within_radius_goal;

#endif
