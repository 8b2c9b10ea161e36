/* A built-in metric is symmetric, so the row can act as a member. A matrix is read across, and a
 * custom metric gets a problem of that one row. */
#include "objective/row_distances.h"

#include "objective/problem/exact.h"
#include "objective/problem/new_problem.h"

static exemplar_status measure_in_turn(exemplar_problem *single, double *distances)
{
    const size_t count = exm_choices(&single->ground);
    const exm_sets members = exm_sets_of_rows(&single->ground, NULL, count);
    EXM_SCRATCH(scratch);
    size_t *starts = exm_take(&scratch, count + 1, sizeof *starts),
           *rows = exm_take_zeros(&scratch, count, sizeof *rows);
    EXM_TRY(scratch.status);
    for (size_t m = 0; m <= count; m++)
        starts[m] = m;
    return exm_run_exact(single,
                         (exm_pass){EXM_DISTANCES, &members, {rows, 0, count}, distances, starts});
}

exemplar_status exm_row_distances(exemplar_problem *problem, size_t row, double *distances)
{
    const exm_ground *ground = &problem->ground;
    if (exm_is_lookup(ground)) {
        exm_matrix_read(&ground->members, row, 0, ground->columns, distances);
        return EXEMPLAR_OK;
    }
    if (!exm_is_custom(ground->metric.traits)) {
        const exm_sets member = exm_sets_of_rows(ground, &row, 1);
        return exm_run_exact(problem,
                             (exm_pass){EXM_DISTANCES, &member, exm_all_rows(problem), distances});
    }
    exemplar_problem *single;
    exemplar_status status = exm_problem_sample(&single, problem, &row, NULL, 1);
    if (status == EXEMPLAR_OK)
        status = measure_in_turn(single, distances);
    exemplar_problem_free(single);
    return status;
}
