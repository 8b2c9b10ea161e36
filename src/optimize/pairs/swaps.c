/* Finds swaps over all the rows of a problem, without a matrix of distances. Candidates come in
 * small groups, and a group's best swap is made until it has none. Only those whose upper bound
 * allows an improvement are weighed in double precision, each against all the exemplars at once. */
#include "optimize/pairs/source.h"
#include "optimize/search/ranking.h"
#include "shortcuts/swap_bounds.h"

/* A swap must take this share off the loss. */
#define LEAST_IMPROVEMENT 1e-12

/* Up to so many candidates, this is the classic PAM. */
enum { GROUP = EXM_SWAP_GROUP };

typedef struct exm_pair_swaps {
    bool *is_open; /* for each place, whether the candidate at hand may take it */
    exm_two_nearest nearest;
    exm_swap_bounds bounds;
    exm_swap best, other;
    size_t made, settled,
        passed; /* swaps, candidates that were weighed exactly, and all that had none */
} swapping;

exemplar_status exm_pairs_start_swaps(exm_source *base, exm_arena *arena)
{
    exm_pairs *source = (exm_pairs *)base;
    exemplar_problem *problem = source->solution->problem;
    const size_t count = source->picks.count, rows = problem->ground.rows;
    source->swaps = NULL;
    if (count == 1) {
        EXM_TRY(exm_pairs_update(source));
        base->loss = source->solution->loss;
        return EXEMPLAR_OK;
    }
    swapping *work = source->swaps = exm_take_zeros(arena, 1, sizeof *work);
    size_t *exemplars = exm_take(arena, count, sizeof *exemplars);
    EXM_TRY(arena->status);
    for (size_t j = 0; j < count; j++)
        exemplars[j] = source->picks.candidates[j];
    work->best.distances = exm_take(arena, rows, sizeof(double));
    work->other.distances = exm_take(arena, rows, sizeof(double));
    work->best.near = exm_take(arena, rows, sizeof(size_t));
    work->other.near = exm_take(arena, rows, sizeof(size_t));
    work->is_open = exm_take(arena, count, sizeof(bool));
    exm_progress_aim(problem->progress, 0);
    EXM_TRY(exm_two_nearest_init(&work->nearest, problem, exemplars, count, arena));
    base->loss = exm_summed_loss(&work->nearest);
    return exm_swap_bounds_init(&work->bounds, &work->nearest, source->pool, source->shortcut,
                                arena);
}

static exemplar_status consider(const exm_source *source, swapping *work, size_t row, double left)
{
    if (exm_is_picked(source->picks, row))
        return EXEMPLAR_OK;
    bool has_place = false;
    for (size_t place = 0; place < source->picks->count; place++)
        has_place |= work->is_open[place] =
            exm_may_swap(&source->limit, source->picks, left, row, place);
    if (!has_place)
        return EXEMPLAR_OK;
    work->settled++;
    work->other.row = row;
    EXM_TRY(exm_swap_near_rows(&work->bounds, row, work->other.near, &work->other.count));
    EXM_TRY(exm_best_swap(&work->nearest, work->is_open, &work->other));
    const exm_swap best = work->best, own = work->other;
    if (own.improvement > best.improvement ||
        (own.improvement == best.improvement && row < best.row)) {
        work->best = own;
        work->other = best;
    }
    return EXEMPLAR_OK;
}

/* One exemplar has no second to fall back on. The best one is greedy's first pick without e0. */
static exemplar_status find_best_single(exm_pairs *source, exm_swap_step *step)
{
    static const exm_caps none;
    const exm_pool *pool = source->pool;
    EXM_SCRATCH(scratch);
    exm_ranking ranking;
    EXM_TRY(exm_ranking_init(&ranking, &source->base, false, pool->count, &scratch));
    for (size_t j = 0; j < pool->count; j++)
        exm_ranking_enter(&ranking, pool->rows[j], INFINITY);
    EXM_TRY(exm_pairs_set_caps(source, &none));
    EXM_TRY(exm_ranking_renew(&ranking, false));
    EXM_TRY(exm_ranking_lead(&ranking));
    const exm_candidate best = *ranking.candidates.heap;
    step->passed = pool->count;
    if (-best.bound < source->base.loss * (1 - LEAST_IMPROVEMENT))
        step->candidate = best.row;
    /* No further swap can improve on it. */
    source->base.loss = 0;
    return EXEMPLAR_OK;
}

exemplar_status exm_pairs_find_swap(exm_source *base, exm_swap_step *step)
{
    exm_pairs *source = (exm_pairs *)base;
    swapping *work = source->swaps;
    if (!work)
        return find_best_single(source, step);
    const size_t count = min_size(GROUP, source->pool->count - step->first);
    const double least = LEAST_IMPROVEMENT * base->loss;
    double bounds[GROUP] = {0};
    if (work->settled > GROUP + 4 * work->made + work->passed / 16)
        EXM_TRY(exm_swap_bounds_tighten(&work->bounds));
    EXM_TRY(exm_swap_bounds_find(&work->bounds, step->first, step->first + count, step->wanted,
                                 bounds));
    work->best = (exm_swap){
        .improvement = least, .near = work->best.near, .distances = work->best.distances};
    for (;;) {
        size_t next = 0;
        for (size_t j = 1; j < count; j++)
            next = bounds[j] > bounds[next] ? j : next;
        if (bounds[next] < work->best.improvement || bounds[next] == -INFINITY)
            break;
        bounds[next] = -INFINITY;
        EXM_TRY(consider(base, work, source->pool->rows[step->first + next], step->left));
    }
    if (work->best.improvement > least) {
        step->candidate = (uint32_t)work->best.row;
        step->place = (uint32_t)work->best.place;
    } else {
        work->passed += step->passed = count;
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_pairs_swap(exm_source *base, size_t place, size_t old)
{
    (void)place;
    swapping *work = ((exm_pairs *)base)->swaps;
    if (!work)
        return EXEMPLAR_OK;
    exm_swap *served = &work->other;
    work->made++;
    EXM_TRY(exm_swap_near_rows(&work->bounds, old, served->near, &served->count));
    EXM_TRY(exm_two_nearest_swap(&work->nearest, &work->best,
                                 (exm_row_list){served->near, 0, served->count}));
    base->loss = exm_summed_loss(&work->nearest);
    return exm_swap_bounds_update(&work->bounds);
}
