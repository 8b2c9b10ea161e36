/* What the search for the farthest row needs to know. A row is one of those of all ranks here, and
 * every rank gets every answer. */
#ifndef EXM_OBJECTIVE_ROW_DISTANCES_H
#define EXM_OBJECTIVE_ROW_DISTANCES_H

#include "objective/solution.h"

static inline bool exm_is_symmetric(const exm_ground *ground)
{
    return !exm_is_lookup(ground) && !exm_is_custom(ground->metric.traits);
}

/* Writes the exact distance from one ground row to each row that a member may be. Every other
 * operation takes a member past the ground rows, which is the other way round. */
exemplar_status exm_row_distances(exemplar_problem *problem, size_t row, double *distances);

/* Writes the exact distances from some rising ground rows to a member. `room` holds as many rows.
 */
exemplar_status exm_distances_to(exemplar_problem *problem, size_t member, exm_row_list rows,
                                 size_t *room, double *distances);

/* Writes each ground row's distance from its exemplar, or 0 if it has no weight. */
exemplar_status exm_gather_distances(const exm_solution *solution, double *distances);

/* Writes each ground row's label. */
exemplar_status exm_gather_labels(const exm_solution *solution, uint32_t *labels);

typedef struct {
    size_t row;
    double distance; /* -1 if there is no such row */
} exm_far_row;

/* Returns the farthest of the rows that the ranks have found among their own, and the lowest among
 * equals. */
exm_far_row exm_farthest_of_all(const exemplar_problem *problem, exm_far_row own);

/* The first row with a weight that is farthest from its exemplar. */
exm_far_row exm_farthest_row(const exm_solution *solution);

static inline double exm_radius_of(const exm_solution *solution)
{
    return exm_farthest_row(solution).distance;
}

static inline bool exm_is_within(const exm_solution *solution, size_t row, double radius)
{
    return solution->nearest.distances[row] <= radius &&
           solution->nearest.labels[row] != EXEMPLAR_UNSERVED;
}

/* The share of the weight that is within the radius of its exemplar. It is 1 only if all is. */
double exm_share_within(const exm_solution *solution, double radius);

/* Writes, for each ground row, whether it is beyond that. */
exemplar_status exm_gather_beyond(const exm_solution *solution, double radius, uint8_t *is_beyond);

/* These turn whole numbers, totals, or any numbers that each rank has found on its own rows into
 * their sums, or their largest. */
exemplar_status exm_sum_totals(const exemplar_problem *problem, exm_total *totals, size_t count);
exemplar_status exm_sum_counts(const exemplar_problem *problem, double *counts, size_t count);
exemplar_status exm_take_largest(const exemplar_problem *problem, double *numbers, size_t count);

#endif
