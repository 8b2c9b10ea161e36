/* The result that a selection or a stream hands to the caller. Its arrays are the caller's, and its
 * figures are in the units of the input. */
#ifndef EXM_OBJECTIVE_RESULT_H
#define EXM_OBJECTIVE_RESULT_H

#include "objective/solution.h"

/* Gives a result of zeros, with arrays for so many exemplars and ground rows. */
exemplar_status exm_result_new(exemplar_result **result, size_t count, size_t rows);

/* Gives a result the arrays of a selection within a radius, but for the distances. */
exemplar_status exm_result_add_cover(exemplar_result *result, size_t count, size_t rows,
                                     size_t uncoverable);

/* Gives a result the distances of its solution. */
exemplar_status exm_result_add_distances(exemplar_result *result, const exm_solution *solution);

/* Gives the result of a solution. */
exemplar_status exm_result_of(const exm_solution *solution, exemplar_result **result);

#endif
