/* Bounds and settles gains over all the rows of a problem. A bound comes from the shortcut where
 * there is one, then from fast sums in the working precision, and the gain itself from an exact
 * pass over the rows that are near the candidate. */
#include "optimize/pairs/source.h"

#include "objective/distances/gain_bounds.h"
#include "objective/first_pick.h"

exemplar_status exm_pairs_set_caps(exm_pairs *source, const exm_caps *caps)
{
    source->caps = caps;
    source->base.loss = source->solution->loss;
    source->base.mean_cap = caps->mean;
    source->base.has_caps = caps->values != NULL;
    source->base.is_remote = source->shortcut && source->shortcut->is_remote;
    return exm_problem_batch(source->solution->problem, &source->base.batch);
}

exemplar_status exm_pairs_update(exm_pairs *source)
{
    const exm_picks *picks = &source->picks;
    exm_solution *solution = source->solution;
    bool is_current = picks->count == solution->nearest.members;
    for (size_t j = 0; is_current && j < picks->count; j++)
        is_current = picks->candidates[j] == solution->rows[j];
    if (is_current)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, picks->count, sizeof *rows);
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < picks->count; j++)
        rows[j] = picks->candidates[j];
    return exm_solution_replace(solution, rows, picks->count);
}

/* Without e0, every first gain is infinite. A ratio takes it from twice the loss of the best single
 * exemplar, which the run by gain has just picked, so that a cheap one may win. */
static exemplar_status start_picks(exm_source *base, bool by_ratio, exm_arena *arena)
{
    exm_pairs *source = (exm_pairs *)base;
    exm_solution *solution = source->solution;
    exemplar_problem *problem = solution->problem;
    const double single_loss = solution->nearest.members > 0 ? solution->losses[0] : 0;
    EXM_TRY(exm_pairs_update(source));
    if (source->picks.count > 0 || !by_ratio)
        return exm_pairs_set_caps(source, source->picks.count > 0 ? &solution->caps
                                                                  : exm_first_caps(solution));
    source->first_caps = (exm_caps){exm_caps_copy(&problem->ground, &problem->e0_caps, arena)};
    EXM_TRY(arena->status);
    for (size_t i = 0; !solution->e0 && i < problem->ground.rows; i++)
        source->first_caps.values[i] = 2 * single_loss;
    exm_caps_changed(problem, &source->first_caps);
    return exm_pairs_set_caps(source, &source->first_caps);
}

static exemplar_status bound_all(exm_source *base, exm_heap *candidates, exm_certainty *level)
{
    bool is_done = false;
    if (!base->has_caps)
        EXM_TRY(
            exm_bound_first_losses(((exm_pairs *)base)->solution->problem, candidates, &is_done));
    *level = is_done ? EXM_FRESH : EXM_STALE;
    return EXEMPLAR_OK;
}

/* A loose bound is mostly close enough that few candidates come near the best, and settling those
 * costs less than a batch of fast sums. */
static exm_certainty next_level(const exm_source *base, exm_certainty level, bool is_crowded)
{
    const exm_shortcut *shortcut = ((const exm_pairs *)base)->shortcut;
    if (level == EXM_STALE && shortcut && shortcut->rough)
        return EXM_ROUGH;
    if (level < EXM_LOOSE)
        return shortcut ? EXM_LOOSE : EXM_FRESH;
    return level == EXM_LOOSE && shortcut && (shortcut->tight || is_crowded) ? EXM_FRESH
                                                                             : EXM_SETTLED;
}

/* Finds those of the last of the rows. The others are likely to be asked for next. */
static exemplar_status find_near_rows(exm_pairs *source, const size_t *rows, size_t count)
{
    exm_shortcut *shortcut = source->shortcut;
    source->measured = SIZE_MAX;
    source->near = exm_all_rows(source->solution->problem);
    return shortcut && source->caps->values
               ? shortcut->near_rows(shortcut, source->caps, rows, count, &source->near)
               : EXEMPLAR_OK;
}

/* With a shortcut, each candidate is measured against its own few rows. The likeliest winner comes
 * last, so that its distances are still there if it is picked. */
static exemplar_status settle(exm_pairs *source, const size_t *rows, size_t count, double *gains)
{
    const size_t step = source->shortcut && source->caps->values ? 1 : count;
    for (size_t j = count; j > 0;) {
        j -= step;
        EXM_TRY(find_near_rows(source, rows, j + 1));
        EXM_TRY(exm_exact_gains(source->solution->problem, source->caps, rows + j, step,
                                source->near, gains + j, step == 1 ? source->distances : NULL));
        source->measured = step == 1 ? rows[j] : SIZE_MAX;
        source->measured_stamp = source->caps->stamp;
    }
    return EXEMPLAR_OK;
}

static exemplar_status bound(exm_source *base, exm_certainty level, const size_t *rows,
                             size_t count, double *bounds)
{
    exm_pairs *source = (exm_pairs *)base;
    exm_shortcut *shortcut = source->shortcut;
    if (level == EXM_SETTLED)
        return settle(source, rows, count, bounds);
    if (level == EXM_FRESH && !(shortcut && shortcut->tight))
        return exm_gain_bounds(source->solution->problem, source->caps, rows, count, bounds);
    exm_bounder *bounder = level == EXM_ROUGH   ? shortcut->rough
                           : level == EXM_LOOSE ? shortcut->loose
                                                : shortcut->tight;
    return bounder(shortcut, source->caps, rows, count, bounds);
}

static exemplar_status add(exm_source *base, size_t row)
{
    exm_pairs *source = (exm_pairs *)base;
    exm_solution *solution = source->solution;
    const bool is_measured =
        source->measured == row && source->measured_stamp == source->caps->stamp;
    exm_progress_aim(solution->problem->progress, 0);
    if (!is_measured)
        EXM_TRY(find_near_rows(source, &row, 1));
    EXM_TRY(
        exm_solution_add_near(solution, row, source->near, is_measured ? source->distances : NULL));
    base->caps_fell = source->caps == &solution->caps;
    return exm_pairs_set_caps(source, &solution->caps);
}

exemplar_status exm_pairs_init(exm_pairs *source, exm_solution *solution, const exm_pool *pool,
                               exm_limit limit, exm_shortcut *shortcut, exm_arena *arena)
{
    static const exm_source_operations operations = {
        start_picks,           bound_all,           next_level,     bound, add,           NULL,
        exm_pairs_start_swaps, exm_pairs_find_swap, exm_pairs_swap, NULL,  exm_pairs_drop};
    exemplar_problem *problem = solution->problem;
    const size_t choices = exm_choices(&problem->ground);
    *source = (exm_pairs){{&operations,
                           {pool->rows, 0, pool->count},
                           choices,
                           &source->picks,
                           limit,
                           .least_gain = -INFINITY,
                           .problem = problem},
                          solution,
                          pool,
                          shortcut,
                          .measured = SIZE_MAX};
    source->distances = exm_take(arena, problem->ground.rows, sizeof(double));
    EXM_TRY(exm_picks_init(&source->picks, limit.k, choices, arena));
    for (size_t j = 0; j < solution->nearest.members; j++)
        exm_picks_add(&source->picks, solution->rows[j]);
    source->picks.fixed = pool->initial_count;
    return EXEMPLAR_OK;
}
