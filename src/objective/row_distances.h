/* The distances from one ground row to many candidates. Every other operation takes a member past
 * the ground rows, which is the other way round. */
#ifndef EXM_OBJECTIVE_ROW_DISTANCES_H
#define EXM_OBJECTIVE_ROW_DISTANCES_H

#include "objective/problem/problem.h"

/* Writes an exact distance for each row that a member may be. The problem has no ranks. */
exemplar_status exm_row_distances(exemplar_problem *problem, size_t row, double *distances);

#endif
