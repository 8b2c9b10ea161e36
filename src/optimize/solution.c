/* Keeps a solution, and turns it into the caller's result. */
#include "optimize/solution.h"

#include "core/memory.h"
#include "core/precomputed.h"
#include "core/total.h"

#include <float.h>
#include <stdlib.h>

exemplar_status exm_solution_init(exm_solution *solution, exemplar_problem *problem, size_t k,
                                  const size_t *rows, size_t count)
{
    const exm_ground *ground = &problem->ground;
    *solution = (exm_solution){
        .problem = problem,
        .e0 = problem->e0_caps.values,
        .rows = exm_allocate(k, sizeof(size_t)),
        .gains = exm_allocate(k, sizeof(double)),
        .losses = exm_allocate(k, sizeof(double)),
        .taken = exm_allocate_zeros(exm_choices(ground), sizeof(bool)),
        .nearest = {exm_caps_copy(ground, NULL), exm_allocate(ground->rows, sizeof(size_t)), 0},
        .caps = {.values = exm_allocate(ground->rows, sizeof(double))},
        .loss = INFINITY,
    };
    if (!solution->rows || !solution->gains || !solution->losses || !solution->taken ||
        !solution->nearest.distances || !solution->nearest.labels || !solution->caps.values)
        return EXEMPLAR_ERROR_MEMORY;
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
    free(solution->taken);
    free(solution->nearest.distances);
    free(solution->nearest.labels);
    free(solution->caps.values);
}

/* The mean of what the exemplars take off those caps. */
static double gain_over(const exm_solution *solution, const double *caps)
{
    const exm_ground *ground = &solution->problem->ground;
    const double *distances = solution->nearest.distances;
    exm_total total = {0};
    for (size_t i = 0; i < ground->rows; i++)
        if (distances[i] < caps[i])
            total_add_weighted(&total, exm_weight(ground, i), caps[i] - distances[i]);
    return exm_team_sum(ground->team, total) / ground->total_weight;
}

static exemplar_status add(exm_solution *solution, size_t row)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    const size_t position = solution->nearest.members;
    const exm_sets member = exm_sets_of_rows(ground, &row, 1);
    EXM_TRY(exm_exact_nearest(problem, &member, &solution->nearest));
    const double *distances = solution->nearest.distances, *e0 = solution->e0;
    double *caps = solution->caps.values;
    solution->losses[position] = solution->loss = exm_ground_average(ground, distances);
    solution->rows[position] = row;
    solution->taken[row] = true;
    if (position > 0)
        solution->gains[position] = gain_over(solution, caps);
    else
        solution->gains[position] = e0 ? gain_over(solution, e0) : 0 - solution->loss;
    for (size_t i = 0; i < ground->rows; i++)
        caps[i] = e0 && e0[i] < distances[i] ? e0[i] : distances[i];
    exm_caps_changed(problem, &solution->caps);
    return EXEMPLAR_OK;
}

exemplar_status exm_solution_add(exm_solution *solution, size_t row)
{
    if (solution->whole)
        EXM_TRY(add(solution->whole, row));
    return add(solution, row);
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

static exemplar_status weigh_clusters(const exm_solution *solution, double *sizes)
{
    const exm_ground *ground = &solution->problem->ground;
    const size_t count = solution->nearest.members;
    exm_total *totals = exm_allocate_zeros(count, sizeof *totals);
    if (!totals)
        return EXEMPLAR_ERROR_MEMORY;
    for (size_t i = 0; count > 0 && i < ground->rows; i++)
        if (solution->nearest.distances[i] <= ground->metric.finite_limit)
            total_add(&totals[solution->nearest.labels[i]], exm_weight(ground, i));
    const exemplar_status status = exm_team_add_totals(ground->team, totals, count);
    for (size_t j = 0; j < count; j++)
        sizes[j] = ldexp(total_value(totals[j]), -ground->weight_exponent);
    free(totals);
    return status;
}

exemplar_status exm_solution_finish(exm_solution *solution, exemplar_result **result)
{
    const exm_ground *ground = &solution->problem->ground;
    const double *e0 = solution->e0;
    const size_t count = solution->nearest.members;
    exemplar_result *made = exm_allocate(1, sizeof *made);
    double *sizes = exm_allocate_zeros(count, sizeof *sizes);
    const exemplar_status status =
        made && sizes ? weigh_clusters(solution, sizes) : EXEMPLAR_ERROR_MEMORY;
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
        .value = exm_ground_unscale(ground, e0 ? gain_over(solution, e0) : 0 - solution->loss),
        .loss = exm_ground_unscale(ground, solution->loss),
        .gains = solution->gains,
        .sizes = sizes,
        .labels = solution->nearest.labels,
        .losses = solution->losses,
        .loss_bound = fmin(exm_ground_unscale(ground, solution->bound), DBL_MAX),
        .swaps = solution->swaps,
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
