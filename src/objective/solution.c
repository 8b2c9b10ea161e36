/* Adds exemplars to a solution, and turns it into the caller's result. Each is measured exactly
 * against the rows that may come nearer to it, which gives the labels, the caps and the loss. */
#include "objective/solution.h"

#include "base/memory.h"
#include "ground/precomputed.h"
#include "objective/distances/gain_bounds.h"
#include "objective/distances/near_rows.h"
#include "objective/distances/nearest.h"

#include <float.h>
#include <stdlib.h>

/* From these sizes on, a back end tells the near rows sooner than all are measured. */
enum { BATCHED_MEMBERS = 16, BATCHED_ROWS = 1024 };

static exemplar_status add_all(exm_solution *solution, const size_t *rows, size_t count);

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
    solution->own_caps.values = solution->nearest.distances;
    solution->measured = exm_take(&solution->arena, ground->rows, sizeof(double));
    solution->changed = exm_take(&solution->arena, ground->rows, sizeof(size_t));
    solution->nearest.labels = exm_allocate(ground->rows, sizeof(size_t));
    solution->caps.values = exm_take(&solution->arena, ground->rows, sizeof(double));
    if (!solution->rows || !solution->gains || !solution->losses || !solution->nearest.labels)
        return EXEMPLAR_ERROR_MEMORY;
    EXM_TRY(solution->arena.status);
    exm_progress_aim(problem->progress, 0);
    return add_all(solution, rows, count);
}

void exm_solution_free(exm_solution *solution)
{
    free(solution->rows);
    free(solution->gains);
    free(solution->losses);
    free(solution->nearest.labels);
    exm_arena_free(&solution->arena);
}

static void recount(exm_solution *solution)
{
    solution->loss = exm_ground_average(&solution->problem->ground, solution->nearest.distances);
    solution->loss_before_gains = solution->losses[solution->nearest.members - 1] = solution->loss;
    solution->gained = (exm_total){0};
}

static void append(exm_solution *solution, size_t row)
{
    solution->rows[solution->nearest.members++] = row;
    solution->taken[row] = true;
    solution->caps.members = solution->own_caps.members = solution->nearest.members;
}

static exemplar_status add_first(exm_solution *solution, size_t row)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    const exm_sets member = exm_sets_of_rows(ground, &row, 1);
    exm_nearest nearest = solution->nearest;
    EXM_TRY(exm_exact_lower(problem, &member, &nearest));
    const double *distances = nearest.distances, *e0 = solution->e0;
    append(solution, row);
    recount(solution);
    solution->gains[0] = e0 ? exm_ground_gain(ground, e0, distances) : 0 - solution->loss;
    for (size_t i = 0; i < ground->rows; i++)
        solution->caps.values[i] = e0 && e0[i] < distances[i] ? e0[i] : distances[i];
    exm_caps_changed(problem, &solution->caps);
    exm_caps_changed(problem, &solution->own_caps);
    return EXEMPLAR_OK;
}

/* Takes in the distances from the near rows to the new exemplar. */
static void lower(exm_solution *solution, exm_row_list near, const double *distances)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    const size_t position = solution->nearest.members - 1;
    double *nearest = solution->nearest.distances, *caps = solution->caps.values;
    exm_total sums[2] = {{0}}; /* what the loss and the caps fall by */
    size_t changed = 0;
    for (size_t j = 0; j < near.count; j++) {
        const size_t i = exm_listed_row(&near, j);
        if (distances[j] >= nearest[i])
            continue;
        total_add_weighted(&sums[0], exm_weight(ground, i), nearest[i] - distances[j]);
        total_add_weighted(&sums[1], exm_weight(ground, i), fmax(caps[i] - distances[j], 0));
        nearest[i] = distances[j];
        caps[i] = fmin(caps[i], distances[j]);
        solution->nearest.labels[i] = position;
        solution->changed[changed++] = i;
    }
    exm_ranks_add_totals(ground->ranks, sums, 2);
    solution->gains[position] = total_value(sums[1]) / ground->total_weight;
    total_add(&solution->gained, total_value(sums[0]) / ground->total_weight);
    solution->loss = solution->loss_before_gains - total_value(solution->gained);
    /* The difference loses digits as it falls, so the loss is added up afresh whenever it halves.
     */
    if (solution->loss < solution->loss_before_gains / 2)
        recount(solution);
    solution->losses[position] = solution->own_caps.mean = solution->loss;
    solution->caps.mean = solution->e0 ? exm_ground_average(ground, caps) : solution->loss;
    exm_caps_moved(problem, &solution->caps, (exm_row_list){solution->changed, 0, changed});
    exm_caps_moved(problem, &solution->own_caps, solution->caps.changed);
}

static exemplar_status add(exm_solution *solution, size_t row, exm_row_list near,
                           const double *distances)
{
    exemplar_problem *problem = solution->problem;
    if (solution->nearest.members == 0)
        return add_first(solution, row);
    const exm_sets member = exm_sets_of_rows(&problem->ground, &row, 1);
    if (!distances)
        EXM_TRY(
            exm_run_exact(problem, (exm_pass){EXM_DISTANCES, &member, near, solution->measured}));
    append(solution, row);
    lower(solution, near, distances ? distances : solution->measured);
    return EXEMPLAR_OK;
}

exemplar_status exm_solution_add_near(exm_solution *solution, size_t row, exm_row_list near,
                                      const double *distances)
{
    exm_solution *whole = solution->whole;
    if (whole)
        EXM_TRY(add(whole, row, exm_all_rows(whole->problem), NULL));
    /* A row whose cap is e0's may come nearer to its exemplar without being near. */
    if (solution->e0)
        return add(solution, row, exm_all_rows(solution->problem), NULL);
    return add(solution, row, near, distances);
}

exemplar_status exm_solution_add(exm_solution *solution, size_t row)
{
    return exm_solution_add_near(solution, row, exm_all_rows(solution->problem), NULL);
}

/* Each batch is as large as all before it, so the caps of its start leave at most about twice as
 * many rows near. */
static exemplar_status add_in_batches(exm_solution *solution, const size_t *rows, size_t count)
{
    exemplar_problem *problem = solution->problem;
    const exm_sets all = exm_sets_of_rows(&problem->ground, rows, count);
    EXM_SCRATCH(scratch);
    exm_form form;
    exm_near_finder finder;
    EXM_TRY(exm_bounding_form(problem, &all, solution->loss, &form));
    EXM_TRY(exm_near_open(&finder, problem, form, count, &scratch));
    for (size_t first = 0, step; first < count; first += step) {
        step = min_size(min_size(finder.capacity, solution->nearest.members), count - first);
        const exm_sets batch = exm_sets_apart(&all, first, step);
        EXM_TRY(exm_near_find(&finder, &solution->own_caps, &batch));
        for (size_t m = 0; m < step; m++)
            EXM_TRY(add(solution, rows[first + m], exm_near_rows_of(&finder, m), NULL));
    }
    return EXEMPLAR_OK;
}

static exemplar_status add_all(exm_solution *solution, const size_t *rows, size_t count)
{
    const exm_ground *ground = &solution->problem->ground;
    const bool batches_pay = exm_is_tiled(ground->metric.traits) && count >= BATCHED_MEMBERS &&
                             ground->all_rows >= BATCHED_ROWS;
    const size_t singly = batches_pay ? 2 : count;
    for (size_t j = 0; j < singly; j++)
        EXM_TRY(exm_solution_add(solution, rows[j]));
    return singly < count ? add_in_batches(solution, rows + singly, count - singly) : EXEMPLAR_OK;
}

exemplar_status exm_solution_label(exm_solution *solution, const size_t *rows, size_t count,
                                   const exm_proposal *proposals)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    const exm_sets exemplars = exm_sets_of_rows(ground, rows, count);
    EXM_SCRATCH(scratch);
    solution->nearest.members = 0;
    exm_pair *pairs = exm_take(&scratch, ground->rows, sizeof *pairs);
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < ground->rows; i++)
        pairs[i] = EXM_NO_PAIR;
    exm_progress_aim(problem->progress, 0.9);
    EXM_TRY(exm_meet_proposed(problem, &exemplars, exm_all_rows(problem),
                              (const uint32_t *)proposals, EXM_PROPOSED, pairs));
    exm_nearest_from_pairs(&solution->nearest, pairs, ground->rows);
    for (size_t j = 0; j < count; j++) {
        append(solution, rows[j]);
        solution->gains[j] = solution->losses[j] = NAN;
    }
    recount(solution);
    solution->has_approximate_labels = true;
    return EXEMPLAR_OK;
}

exemplar_status exm_solution_improve(exm_solution *solution, const size_t *rows, size_t swaps)
{
    const size_t count = solution->nearest.members;
    exm_solution other;
    const exemplar_status status = exm_solution_init(&other, solution->problem, count, rows, count);
    if (status == EXEMPLAR_OK && other.loss < solution->loss) {
        other.bound = solution->bound;
        other.swaps = solution->swaps + swaps;
        exm_solution_exchange(solution, &other);
    }
    exm_solution_free(&other);
    return status;
}

exemplar_status exm_solution_keep(exm_solution *solution, const size_t *rows, size_t swaps,
                                  exemplar_status status)
{
    exm_progress *progress = solution->problem->progress;
    if (status != EXEMPLAR_OK && !exm_keeps_partial_work(solution->problem, status))
        return status;
    const exm_progress before = exm_progress_hold(progress);
    const exemplar_status improved = exm_solution_improve(solution, rows, swaps);
    *progress = before;
    return improved == EXEMPLAR_OK ? status : improved;
}

size_t exm_farthest_row(const exm_solution *solution)
{
    const exm_ground *ground = &solution->problem->ground;
    size_t farthest = 0;
    double radius = -1;
    for (size_t i = 0; i < ground->rows; i++)
        if (solution->nearest.distances[i] > radius && exm_weight(ground, i) > 0)
            radius = solution->nearest.distances[farthest = i];
    return farthest;
}

exemplar_status exm_solution_replace(exm_solution *solution, size_t room, const size_t *rows,
                                     size_t count)
{
    exm_solution other;
    const exemplar_status status = exm_solution_init(&other, solution->problem, room, rows, count);
    if (status == EXEMPLAR_OK)
        exm_solution_exchange(solution, &other);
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
        .gap = exm_solution_gap(solution),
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
    free((void *)result->choices);
    free(result);
}
