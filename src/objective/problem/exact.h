/* Exact distances, gains and nearest members. They are the same to the bit on every device, so
 * every answer is decided by them. */
#ifndef EXM_OBJECTIVE_PROBLEM_EXACT_H
#define EXM_OBJECTIVE_PROBLEM_EXACT_H

#include "objective/problem/problem.h"

/* Fills in the rest of the pass, and runs it on the back end that works in double precision. */
exemplar_status exm_run_exact(exemplar_problem *problem, exm_pass pass);

static inline exm_row_list exm_all_rows(const exemplar_problem *problem)
{
    return (exm_row_list){.count = problem->ground.rows};
}

typedef struct {
    double *distances; /* for each ground row, to the nearest member so far */
    size_t *labels;    /* that member's number; may be NULL */
    size_t members;    /* how many there are so far */
} exm_nearest;

static inline void exm_nearest_from_pairs(exm_nearest *nearest, const exm_pair *pairs, size_t rows)
{
    for (size_t i = 0; i < rows; i++) {
        nearest->distances[i] = pairs[i].first;
        if (nearest->labels)
            nearest->labels[i] = pairs[i].first_at;
    }
}

/* Takes in every member of `sets`. Of equally near members the earlier one stays. */
exemplar_status exm_exact_lower(exemplar_problem *problem, const exm_sets *sets,
                                exm_nearest *nearest);

enum { EXM_EXACT_BATCH = 16 };

/* Writes the gains of up to EXM_EXACT_BATCH rows. It adds up the listed ground rows alone. If the
 * caps have no values, a gain is minus the loss. For one row, it writes `distances` from the listed
 * ones, unless that is NULL. */
exemplar_status exm_exact_gains(exemplar_problem *problem, const exm_caps *caps, const size_t *rows,
                                size_t count, exm_row_list near, double *gains, double *distances);

#endif
