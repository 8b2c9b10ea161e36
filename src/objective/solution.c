/* Adds exemplars to a solution. Each is measured exactly against the rows that may come nearer to
 * it, which gives the labels, the caps and the loss. */
#include "objective/solution.h"

#include "base/memory.h"

#include "objective/distances/gain_bounds.h"
#include "objective/distances/near_rows.h"

#include <string.h>

/* From these sizes on, a back end tells the near rows sooner than all are measured. */
enum { BATCHED_MEMBERS = 16, BATCHED_ROWS = 1024 };

exemplar_status exm_solution_init(exm_solution *solution, exemplar_problem *problem, size_t k,
                                  const size_t *rows, size_t count)
{
    const exm_ground *ground = &problem->ground;
    exm_arena *arena = &solution->arena;
    *solution = (exm_solution){problem, problem->e0_caps.values, k};
    solution->rows = exm_take(arena, k, sizeof(size_t));
    solution->gains = exm_take(arena, k, sizeof(double));
    solution->losses = exm_take(arena, k, sizeof(double));
    solution->taken = exm_take_zeros(arena, exm_choices(ground), sizeof(bool));
    solution->own_caps.values = solution->nearest.distances =
        exm_take(arena, ground->rows, sizeof(double));
    solution->nearest.labels = exm_take(arena, ground->rows, sizeof(size_t));
    solution->measured = exm_take(arena, ground->rows, sizeof(double));
    solution->changed = exm_take(arena, ground->rows, sizeof(size_t));
    solution->caps.values = exm_take(arena, ground->rows, sizeof(double));
    EXM_TRY(arena->status);
    exm_solution_clear(solution);
    return exm_solution_add_all(solution, rows, count);
}

void exm_solution_free(exm_solution *solution)
{
    exm_arena_free(&solution->arena);
}

void exm_solution_clear(exm_solution *solution)
{
    while (solution->nearest.members > 0)
        solution->taken[solution->rows[--solution->nearest.members]] = false;
    for (size_t i = 0; i < solution->problem->ground.rows; i++)
        solution->nearest.distances[i] = INFINITY;
    solution->caps = (exm_caps){solution->caps.values};
    solution->loss = INFINITY;
    solution->bound = 0;
    solution->has_approximate_labels = false;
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
    /* If greedy has set caps for its first step, these lie below them. */
    const uint64_t highest = solution->caps.highest_stamp;
    exm_caps_changed(problem, &solution->caps);
    solution->caps.highest_stamp = highest ? highest : solution->caps.highest_stamp;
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
    exm_caps_fell(problem, &solution->caps, (exm_row_list){solution->changed, 0, changed});
    exm_caps_fell(problem, &solution->own_caps, solution->caps.changed);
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

exemplar_status exm_solution_add_all(exm_solution *solution, const size_t *rows, size_t count)
{
    const exm_ground *ground = &solution->problem->ground;
    const bool batches_pay = exm_is_tiled(ground->metric.traits) && count >= BATCHED_MEMBERS &&
                             ground->all_rows >= BATCHED_ROWS;
    const size_t singly = batches_pay ? 2 : count;
    exm_progress_aim(solution->problem->progress, 0);
    for (size_t j = 0; j < singly; j++)
        EXM_TRY(exm_solution_add(solution, rows[j]));
    return singly < count ? add_in_batches(solution, rows + singly, count - singly) : EXEMPLAR_OK;
}

exemplar_status exm_solution_add_at_once(exm_solution *solution, const size_t *rows, size_t count)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    /* With e0, a gain is not what the loss falls by. */
    if (solution->e0 || count < 2)
        return exm_solution_add_all(solution, rows, count);
    const exm_sets others = exm_sets_of_rows(ground, rows + 1, count - 1);
    EXM_SCRATCH(scratch);
    exm_total *falls = exm_take_zeros(&scratch, count - 1, sizeof *falls);
    EXM_TRY(scratch.status);
    EXM_TRY(add_first(solution, rows[0]));
    EXM_TRY(exm_run_exact(problem,
                          (exm_pass){EXM_LOWER, &others, exm_all_rows(problem),
                                     .caps = solution->nearest.distances, solution->nearest.labels,
                                     .totals = falls, count - 1, 1}));
    for (size_t j = 1; j < count; j++) {
        append(solution, rows[j]);
        solution->gains[j] = total_value(falls[j - 1]) / ground->total_weight;
    }
    recount(solution);
    for (size_t j = count - 2; j > 0; j--)
        solution->losses[j] = solution->losses[j + 1] + solution->gains[j + 1];
    memcpy(solution->caps.values, solution->nearest.distances, ground->rows * sizeof(double));
    exm_caps_changed(problem, &solution->caps);
    exm_caps_changed(problem, &solution->own_caps);
    return EXEMPLAR_OK;
}

void exm_solution_take_labels(exm_solution *solution, const size_t *rows, size_t count)
{
    solution->nearest.members = 0;
    for (size_t j = 0; j < count; j++) {
        append(solution, rows[j]);
        solution->gains[j] = solution->losses[j] = NAN;
    }
    recount(solution);
    solution->has_approximate_labels = true;
}

exemplar_status exm_solution_replace(exm_solution *solution, const size_t *rows, size_t count)
{
    exm_solution other;
    const exemplar_status status =
        exm_solution_init(&other, solution->problem, solution->room, NULL, 0);
    other.e0 = solution->e0;
    other.bound = solution->bound;
    const exemplar_status added =
        status == EXEMPLAR_OK ? exm_solution_add_all(&other, rows, count) : status;
    if (added == EXEMPLAR_OK)
        exm_solution_exchange(solution, &other);
    exm_solution_free(&other);
    return added;
}
