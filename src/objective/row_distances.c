/* Distances from single ground rows, and the farthest row. A built-in metric is symmetric, so a row
 * can act as a member. A matrix is read across. With a custom metric or a pool, the row gets a
 * problem of its own.
 */
#include "objective/row_distances.h"

#include "objective/problem/new_problem.h"

#include <string.h>

static exemplar_status measure_in_turn(exemplar_problem *single, double *distances)
{
    const size_t count = exm_choices(&single->ground), own = single->ground.rows;
    const exm_sets members = exm_sets_of_rows(&single->ground, NULL, count);
    EXM_SCRATCH(scratch);
    size_t *starts = exm_take(&scratch, count + 1, sizeof *starts),
           *rows = exm_take_zeros(&scratch, count, sizeof *rows);
    EXM_TRY(scratch.status);
    for (size_t m = 0; m <= count; m++)
        starts[m] = m * own;
    return exm_run_exact(
        single, (exm_pass){EXM_DISTANCES, &members, {rows, 0, count * own}, distances, starts});
}

exemplar_status exm_row_distances(exemplar_problem *problem, size_t row, double *distances)
{
    const exm_ground *ground = &problem->ground;
    if (exm_is_symmetric(ground) && exm_choices(ground) == ground->all_rows) {
        const exm_sets member = exm_sets_of_rows(ground, &row, 1);
        EXM_TRY(exm_run_exact(problem, (exm_pass){EXM_DISTANCES, &member, exm_all_rows(problem),
                                                  distances + ground->first_row}));
        return exm_ranks_gather(ground->ranks, distances, sizeof *distances, ground->rows);
    }

    const size_t own = row - ground->first_row, count = own < ground->rows;
    if (exm_is_lookup(ground) && count > 0) {
        exm_matrix_read(&ground->members, own, 0, ground->columns, distances);
    } else if (!exm_is_lookup(ground)) {
        exemplar_problem *single;
        exemplar_status status = exm_problem_sample(&single, problem, &own, NULL, count);
        if (status == EXEMPLAR_OK)
            status = measure_in_turn(single, distances);
        exemplar_problem_free(single);
        EXM_TRY(status);
    }
    return exm_ranks_gather(ground->ranks, distances, sizeof *distances,
                            count * exm_choices(ground));
}

exemplar_status exm_distances_to(exemplar_problem *problem, size_t member, exm_row_list rows,
                                 size_t *room, double *distances)
{
    const exm_ground *ground = &problem->ground;
    const exm_sets sets = exm_sets_of_rows(ground, &member, 1);
    size_t before = 0, own = 0;
    for (size_t i = 0; i < rows.count; i++) {
        const size_t row = exm_listed_row(&rows, i);
        before += row < ground->first_row;
        if (row - ground->first_row < ground->rows)
            room[own++] = row - ground->first_row;
    }
    EXM_TRY(exm_run_exact(problem,
                          (exm_pass){EXM_DISTANCES, &sets, {room, 0, own}, distances + before}));
    return exm_ranks_gather(ground->ranks, distances, sizeof *distances, own);
}

exemplar_status exm_gather_distances(const exm_solution *solution, double *distances)
{
    const exm_ground *ground = &solution->problem->ground;
    for (size_t i = 0; i < ground->rows; i++)
        distances[ground->first_row + i] =
            exm_weight(ground, i) > 0 ? solution->nearest.distances[i] : 0;
    return exm_ranks_gather(ground->ranks, distances, sizeof *distances, ground->rows);
}

exemplar_status exm_gather_labels(const exm_solution *solution, uint32_t *labels)
{
    const exm_ground *ground = &solution->problem->ground;
    for (size_t i = 0; i < ground->rows; i++)
        labels[ground->first_row + i] = (uint32_t)solution->nearest.labels[i];
    return exm_ranks_gather(ground->ranks, labels, sizeof *labels, ground->rows);
}

exm_far_row exm_farthest_of_all(const exemplar_problem *problem, exm_far_row own)
{
    const exm_ground *ground = &problem->ground;
    const double distance = exm_ranks_max(ground->ranks, own.distance);
    const double row = -exm_ranks_max(ground->ranks, own.distance == distance
                                                         ? -(double)(ground->first_row + own.row)
                                                         : -INFINITY);
    return (exm_far_row){row < (double)ground->all_rows ? (size_t)row : 0, distance};
}

exm_far_row exm_farthest_row(const exm_solution *solution)
{
    const exm_ground *ground = &solution->problem->ground;
    exm_far_row own = {0, -1};
    for (size_t i = 0; i < ground->rows; i++)
        if (solution->nearest.distances[i] > own.distance && exm_weight(ground, i) > 0)
            own = (exm_far_row){i, solution->nearest.distances[i]};
    return exm_farthest_of_all(solution->problem, own);
}

double exm_share_within(const exm_solution *solution, double radius)
{
    const exm_ground *ground = &solution->problem->ground;
    exm_total sums[2] = {{0}}; /* beyond it, and within */
    for (size_t i = 0; i < ground->rows; i++)
        total_add(&sums[exm_is_within(solution, i, radius)], exm_weight(ground, i));
    exm_ranks_add_totals(ground->ranks, sums, 2);
    return total_value(sums[0]) == 0
               ? 1
               : fmin(total_value(sums[1]) / ground->total_weight, 1 - DBL_EPSILON / 2);
}

exemplar_status exm_gather_beyond(const exm_solution *solution, double radius, uint8_t *is_beyond)
{
    const exm_ground *ground = &solution->problem->ground;
    for (size_t i = 0; i < ground->rows; i++)
        is_beyond[ground->first_row + i] = !exm_is_within(solution, i, radius);
    return exm_ranks_gather(ground->ranks, is_beyond, sizeof *is_beyond, ground->rows);
}

exemplar_status exm_sum_totals(const exemplar_problem *problem, exm_total *totals, size_t count)
{
    return exm_ranks_add_totals(problem->ground.ranks, totals, count);
}

exemplar_status exm_sum_counts(const exemplar_problem *problem, double *counts, size_t count)
{
    return exm_ranks_add(problem->ground.ranks, counts, count);
}

exemplar_status exm_take_largest(const exemplar_problem *problem, double *numbers, size_t count)
{
    const exm_link *link = exm_ranks_link(problem->ground.ranks);
    if (link->size == 1)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    double *all = exm_take(&scratch, link->size, count * sizeof *all);
    EXM_TRY(scratch.status);
    memcpy(all + link->rank * count, numbers, count * sizeof *all);
    EXM_TRY(exm_ranks_gather(problem->ground.ranks, all, count * sizeof *all, 1));
    for (size_t at = 0; at < link->size * count; at++)
        numbers[at % count] = fmax(numbers[at % count], all[at]);
    return EXEMPLAR_OK;
}
