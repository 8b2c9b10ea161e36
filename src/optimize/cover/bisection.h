/* Closes the gap of the worst row. A radius can be reached if the limit allows a cover of all rows
 * within it, so searches for covers shorten the radius, and bounds on covers raise its bound. */
#ifndef EXM_OPTIMIZE_COVER_BISECTION_H
#define EXM_OPTIMIZE_COVER_BISECTION_H

#include "optimize/search/selection.h"

exm_stage exm_bisect_radius;

#endif
