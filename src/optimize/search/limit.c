/* Keeps the account of picks against their limit. Costs are added up with their rounding errors, so
 * that the order of the picks does not decide whether one more fits. */
#include "optimize/search/limit.h"

#include "base/heap.h"

#include <string.h>

exemplar_status exm_picks_init(exm_picks *picks, size_t most, size_t candidates, exm_arena *arena)
{
    const bool was_hot = arena->is_hot;
    arena->is_hot = true;
    *picks = (exm_picks){exm_take(arena, most, sizeof(uint32_t)),
                         exm_take(arena, candidates, sizeof(uint32_t))};
    arena->is_hot = was_hot;
    EXM_TRY(arena->status);
    memset(picks->places, 0xff, candidates * sizeof(uint32_t));
    return EXEMPLAR_OK;
}

void exm_picks_cut(exm_picks *picks, size_t count)
{
    while (picks->count > count)
        picks->places[picks->candidates[--picks->count]] = EXM_NOBODY;
}

void exm_picks_set(exm_picks *picks, const uint32_t *candidates, size_t count)
{
    exm_picks_cut(picks, 0);
    for (size_t j = 0; j < count; j++)
        exm_picks_add(picks, candidates[j]);
}

double exm_sum_at(const double *numbers, const size_t *candidates, size_t count)
{
    exm_total total = {0};
    for (size_t j = 0; numbers && j < count; j++)
        total_add(&total, numbers[candidates[j]]);
    return total_value(total);
}

double exm_spent(const exm_limit *limit, const size_t *candidates, size_t count)
{
    return exm_sum_at(limit->costs, candidates, count);
}

double exm_earned(const exm_limit *limit, const size_t *candidates, size_t count)
{
    return exm_sum_at(limit->bonuses, candidates, count);
}

double exm_earned_by(const exm_limit *limit, const exm_picks *picks)
{
    exm_total total = {0};
    for (size_t j = 0; limit->bonuses && j < picks->count; j++)
        total_add(&total, limit->bonuses[picks->candidates[j]]);
    return total_value(total);
}

void exm_picks_close_up(exm_picks *picks)
{
    const size_t all = picks->count;
    picks->count = 0;
    for (size_t j = 0; j < all; j++)
        if (exm_is_picked(picks, picks->candidates[j]))
            exm_picks_add(picks, picks->candidates[j]);
}

exm_total exm_left_exactly(const exm_limit *limit, const exm_picks *picks)
{
    exm_total left = {exm_allowance(limit->budget)};
    for (size_t j = 0; j < picks->count; j++)
        total_add(&left, -limit->costs[picks->candidates[j]]);
    return left;
}

double exm_left(const exm_limit *limit, const exm_picks *picks)
{
    return limit->costs ? total_value(exm_left_exactly(limit, picks)) : INFINITY;
}

/* Counts the initial rows, and the cheapest candidates that fit beside them. */
static exemplar_status count_affordable(const exm_limit *limit, const exm_pool *pool, size_t *count)
{
    EXM_SCRATCH(scratch);
    exm_heap cheapest = {exm_take(&scratch, pool->count, sizeof(exm_candidate)), pool->count};
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < pool->count; j++)
        cheapest.heap[j] = (exm_candidate){-limit->costs[pool->rows[j]], (uint32_t)j};
    exm_heap_order(&cheapest);
    exm_total left = {exm_allowance(limit->budget) -
                      exm_spent(limit, pool->rows + pool->count, pool->initial_count)};
    for (*count = pool->initial_count;
         cheapest.count > 0 && -cheapest.heap->bound <= total_value(left); ++*count)
        total_add(&left, exm_heap_pop(&cheapest).bound);
    return EXEMPLAR_OK;
}

exemplar_status exm_limit_init(exm_limit *limit, const exemplar_select_options *options,
                               const exm_pool *pool)
{
    *limit = (exm_limit){max_size(options->k, options->last_k),
                         options->costs,
                         options->budget,
                         .opens = options->opening_costs != NULL,
                         .skips_idle = exm_picks_beyond_nearest(options),
                         options->given ? options->given->rows : 0};
    if (!limit->costs) {
        limit->k = limit->k ? limit->k : pool->count + pool->initial_count + options->start_count;
        return EXEMPLAR_OK;
    }
    size_t most;
    EXM_TRY(count_affordable(limit, pool, &most));
    /* A start may have copies of candidates, which the pool lacks. */
    most += options->start_count;
    limit->k = limit->k ? min_size(limit->k, most) : most;
    return EXEMPLAR_OK;
}
