/* Adds exemplars to a solution, and turns it into the caller's result. Each takes one exact pass,
 * which gives the labels, the caps and the loss. */
#include "objective/solution.h"

#include "base/memory.h"
#include "data/precomputed.h"

#include <float.h>
#include <stdlib.h>

exemplar_status exm_solution_init(exm_solution *solution, exemplar_problem *problem, size_t k,
                                  const size_t *rows, size_t count)
{
    const exm_ground *ground = &problem->ground;
    *solution = (exm_solution){problem,
                               problem->e0_caps.values,
                               exm_allocate(k, sizeof(size_t)),
                               exm_allocate(k, sizeof(double)),
                               exm_allocate(k, sizeof(double)),
                               .loss = INFINITY};
    solution->taken = exm_take_zeros(&solution->arena, exm_choices(ground), sizeof(bool));
    solution->nearest.distances = exm_caps_copy(ground, NULL, &solution->arena);
    solution->changed = exm_take(&solution->arena, ground->rows, sizeof(size_t));
    solution->nearest.labels = exm_allocate(ground->rows, sizeof(size_t));
    solution->caps.values = exm_take(&solution->arena, ground->rows, sizeof(double));
    if (!solution->rows || !solution->gains || !solution->losses || !solution->nearest.labels)
        return EXEMPLAR_ERROR_MEMORY;
    EXM_TRY(solution->arena.status);
    exm_progress_aim(problem->progress, 0);
    for (size_t j = 0; j < count; j++)
        EXM_TRY(exm_solution_add(solution, rows[j]));
    return EXEMPLAR_OK;
}

void exm_solution_free(exm_solution *solution)
{
    free(solution->rows);
    free(solution->gains);
    free(solution->losses);
    free(solution->nearest.labels);
    exm_arena_free(&solution->arena);
}

static exemplar_status add(exm_solution *solution, size_t row)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    const size_t position = solution->nearest.members;
    const exm_sets member = exm_sets_of_rows(ground, &row, 1);
    EXM_TRY(exm_exact_lower(problem, &member, &solution->nearest));
    const double *distances = solution->nearest.distances, *e0 = solution->e0;
    double *caps = solution->caps.values;
    solution->losses[position] = solution->loss = exm_ground_average(ground, distances);
    solution->rows[position] = row;
    solution->taken[row] = true;
    if (position > 0)
        solution->gains[position] = exm_ground_gain(ground, caps, distances);
    else
        solution->gains[position] =
            e0 ? exm_ground_gain(ground, e0, distances) : 0 - solution->loss;
    for (size_t i = 0; i < ground->rows; i++)
        caps[i] = e0 && e0[i] < distances[i] ? e0[i] : distances[i];
    exm_caps_changed(problem, &solution->caps);
    solution->gained = (exm_total){0};
    solution->loss_before_gains = solution->loss;
    return EXEMPLAR_OK;
}

static void recount(exm_solution *solution)
{
    solution->loss = exm_ground_average(&solution->problem->ground, solution->nearest.distances);
    solution->loss_before_gains = solution->losses[solution->nearest.members - 1] = solution->loss;
    solution->gained = (exm_total){0};
}

/* Without e0 the caps are the distances, so the loss falls by the gain. */
static exemplar_status add_near(exm_solution *solution, size_t row, exm_row_list near)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    exm_nearest *nearest = &solution->nearest;
    exm_caps *caps = &solution->caps;
    const exm_sets member = exm_sets_of_rows(ground, &row, 1);
    EXM_TRY(exm_run_exact(problem,
                          (exm_pass){EXM_LOWER, &member, near, .caps = nearest->distances,
                                     .labels = nearest->labels, .first_label = nearest->members}));
    exm_total gain = {0};
    caps->changed = (exm_row_list){solution->changed, 0, 0};
    for (size_t j = 0; j < near.count; j++) {
        const size_t i = exm_listed_row(&near, j);
        if (nearest->distances[i] < caps->values[i]) {
            total_add_weighted(&gain, exm_weight(ground, i),
                               caps->values[i] - nearest->distances[i]);
            caps->values[i] = nearest->distances[i];
            solution->changed[caps->changed.count++] = i;
        }
    }
    const size_t position = nearest->members++;
    solution->gains[position] = exm_ranks_sum(ground->ranks, gain) / ground->total_weight;
    total_add(&solution->gained, solution->gains[position]);
    solution->loss = solution->loss_before_gains - total_value(solution->gained);
    /* The difference loses digits as it falls, so the loss is added up afresh whenever it halves.
     */
    if (solution->loss < solution->loss_before_gains / 2)
        recount(solution);
    solution->losses[position] = caps->mean = solution->loss;
    solution->rows[position] = row;
    solution->taken[row] = true;
    caps->earlier_stamp = caps->stamp;
    caps->stamp = ++problem->last_stamp;
    return EXEMPLAR_OK;
}

exemplar_status exm_solution_add_near(exm_solution *solution, size_t row, exm_row_list near)
{
    if (solution->whole)
        EXM_TRY(add(solution->whole, row));
    return solution->e0 || solution->nearest.members == 0 ? add(solution, row)
                                                          : add_near(solution, row, near);
}

exemplar_status exm_solution_add(exm_solution *solution, size_t row)
{
    return exm_solution_add_near(solution, row, exm_all_rows(solution->problem));
}

/* Lists for each exemplar the rows that propose it: from order[starts[j]] up to starts[j + 1]. */
static size_t *list_proposers(const exm_proposal *proposals, size_t rows, size_t count,
                              size_t *starts, exm_arena *arena)
{
    for (size_t i = 0; i < rows; i++)
        for (size_t p = 0; p < EXM_PROPOSED && proposals[i].places[p] != EXM_NOBODY; p++)
            starts[proposals[i].places[p] + 2]++;
    for (size_t j = 0; j < count; j++)
        starts[j + 2] += starts[j + 1];
    size_t *order = exm_take(arena, starts[count + 1], sizeof *order);
    for (size_t i = 0; order && i < rows; i++)
        for (size_t p = 0; p < EXM_PROPOSED && proposals[i].places[p] != EXM_NOBODY; p++)
            order[starts[proposals[i].places[p] + 1]++] = i;
    return order;
}

exemplar_status exm_solution_label(exm_solution *solution, const size_t *rows, size_t count,
                                   const exm_proposal *proposals)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    exm_nearest *nearest = &solution->nearest;
    EXM_SCRATCH(scratch);
    nearest->members = 0;
    size_t *starts = exm_take_zeros(&scratch, count + 2, sizeof *starts);
    EXM_TRY(scratch.status);
    const size_t *order = list_proposers(proposals, ground->rows, count, starts, &scratch);
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < ground->rows; i++)
        nearest->distances[i] = INFINITY;
    for (size_t j = 0; j < count; j++) {
        const exm_sets exemplar = exm_sets_of_rows(ground, &rows[j], 1);
        const exm_row_list proposers = {order + starts[j], 0, starts[j + 1] - starts[j]};
        solution->rows[j] = rows[j];
        exm_progress_aim(problem->progress, 0.5 + 0.4 * (double)j / (double)count);
        EXM_TRY(exm_run_exact(problem, (exm_pass){EXM_LOWER, &exemplar, proposers,
                                                  .caps = nearest->distances,
                                                  .labels = nearest->labels, .first_label = j}));
    }
    for (size_t j = 0; j < count; j++)
        solution->gains[j] = solution->losses[j] = NAN;
    solution->losses[count - 1] = solution->loss =
        exm_ground_average(ground, solution->nearest.distances);
    solution->nearest.members = count;
    solution->has_approximate_labels = true;
    return EXEMPLAR_OK;
}

exemplar_status exm_solution_improve(exm_solution *solution, const size_t *rows, size_t swaps)
{
    const size_t count = solution->nearest.members;
    exm_solution other;
    const exemplar_status status = exm_solution_init(&other, solution->problem, count, rows, count);
    if (status == EXEMPLAR_OK && other.loss < solution->loss) {
        const exm_solution old = *solution;
        *solution = other;
        solution->bound = old.bound;
        solution->swaps = swaps;
        other = old;
    }
    exm_solution_free(&other);
    return status;
}

exemplar_status exm_solution_finish(exm_solution *solution, exemplar_result **result)
{
    const exm_ground *ground = &solution->problem->ground;
    const double *e0 = solution->e0;
    const size_t count = solution->nearest.members;
    if (count > 0)
        recount(solution);
    exemplar_result *made = exm_allocate(1, sizeof *made);
    double *sizes = exm_allocate_zeros(count, sizeof *sizes);
    const exemplar_status status =
        made && sizes ? exm_ground_weigh_clusters(ground, solution->nearest.distances,
                                                  solution->nearest.labels, count, sizes)
                      : EXEMPLAR_ERROR_MEMORY;
    if (status != EXEMPLAR_OK) {
        free(made);
        free(sizes);
        return status;
    }
    for (size_t j = 0; j < count; j++) {
        solution->gains[j] = exm_ground_unscale(ground, solution->gains[j]);
        solution->losses[j] = exm_ground_unscale(ground, solution->losses[j]);
    }
    *made = (exemplar_result){
        .count = count,
        .rows = solution->rows,
        .value =
            exm_ground_unscale(ground, e0 ? exm_ground_gain(ground, e0, solution->nearest.distances)
                                          : 0 - solution->loss),
        .loss = exm_ground_unscale(ground, solution->loss),
        .gains = solution->gains,
        .sizes = sizes,
        .labels = solution->nearest.labels,
        .losses = solution->losses,
        .loss_bound = fmin(exm_ground_unscale(ground, solution->bound), DBL_MAX),
        .swaps = solution->swaps,
        .labels_exact = !solution->has_approximate_labels,
    };
    made->unserved = exm_mark_unserved(ground, &solution->problem->setup.notes,
                                       solution->nearest.distances, solution->nearest.labels);
    solution->rows = solution->nearest.labels = NULL;
    solution->gains = solution->losses = NULL;
    *result = made;
    return EXEMPLAR_OK;
}

void exemplar_result_free(exemplar_result *result)
{
    if (!result)
        return;
    free((void *)result->rows);
    free((void *)result->gains);
    free((void *)result->losses);
    free((void *)result->sizes);
    free((void *)result->labels);
    free((void *)result->vectors.data);
    free((void *)result->e0.data);
    free(result);
}
