/* Each ground row's nearest members, exactly. The operation `lists` proposes a few, and only those
 * that its error bound cannot rule out are measured in double precision. */
#ifndef EXM_OBJECTIVE_DISTANCES_NEAREST_H
#define EXM_OBJECTIVE_DISTANCES_NEAREST_H

#include "objective/problem/problem.h"

/* Sets the pairs of the listed rows, in an array that has one for each ground row. With `wanted` 1,
 * only the first of a pair is right. Of equally near members, the lower number comes first. */
exemplar_status exm_find_nearest(exemplar_problem *problem, const exm_sets *members,
                                 exm_row_list rows, size_t wanted, exm_pair *pairs);

/* Gives the loss of those rows as exemplars, in the ground set's units. */
exemplar_status exm_loss_of_rows(exemplar_problem *problem, const size_t *rows, size_t count,
                                 double *loss);

/* Gives the medoid silhouette of at least two rows as exemplars. */
exemplar_status exm_silhouette_of_rows(exemplar_problem *problem, const size_t *rows, size_t count,
                                       double *silhouette);

/* Brings some members into the pairs of the listed rows. Each row proposes `width` numbers, of
 * which any may be EXM_NOBODY. */
exemplar_status exm_meet_proposed(exemplar_problem *problem, const exm_sets *members,
                                  exm_row_list rows, const uint32_t *proposed, size_t width,
                                  exm_pair *pairs);

#endif
