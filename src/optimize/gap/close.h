/* Improves an answer and its bound in turn, until they are close enough or neither moves. Both work
 * on neighbour lists, so neither needs a matrix of all distances. */
#ifndef EXM_OPTIMIZE_GAP_CLOSE_H
#define EXM_OPTIMIZE_GAP_CLOSE_H

#include "optimize/search/selection.h"

/* Without `refine`, it only raises the bound. If it is cancelled, it keeps the best bound that it
 * has proved, and proposes the best answer that it has found. */
exm_stage exm_close_gap;

#endif
