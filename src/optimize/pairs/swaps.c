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
    double *forfeits; /* for each place: the bonus that the candidate at hand would lose, or
                         infinity if it is closed */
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
    source->is_best_single = false;
    base->swap_unit = count == 1 ? 1 : problem->ground.total_weight;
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
    work->forfeits = exm_take(arena, count, sizeof(double));
    exm_progress_aim(problem->progress, 0);
    EXM_TRY(exm_two_nearest_init(&work->nearest, problem, exemplars, count, arena));
    base->loss = exm_summed_loss(&work->nearest);
    return exm_swap_bounds_init(&work->bounds, &work->nearest, source->pool, source->shortcut,
                                base->limit.bonuses, arena);
}

static exemplar_status consider(const exm_source *source, swapping *work, size_t row, double left)
{
    if (exm_is_picked(source->picks, row))
        return EXEMPLAR_OK;
    bool has_place = false;
    const exm_limit *limit = &source->limit;
    for (size_t place = 0; place < source->picks->count; place++) {
        const bool is_open = exm_may_swap(limit, source->picks, left, row, place);
        const double forfeit =
            exm_bonus_of(limit, source->picks->candidates[place]) - exm_bonus_of(limit, row);
        work->forfeits[place] = is_open ? forfeit * source->swap_unit : INFINITY;
        has_place |= is_open;
    }
    if (!has_place)
        return EXEMPLAR_OK;
    work->settled++;
    work->other.row = row;
    EXM_TRY(exm_swap_near_rows(&work->bounds, row, work->other.near, &work->other.count));
    EXM_TRY(exm_best_swap(&work->nearest, work->forfeits, &work->other));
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
    const double loss = source->base.loss,
                 bonus = exm_earned_by(&source->base.limit, &source->picks);
    if (-best.bound < loss - bonus - LEAST_IMPROVEMENT * (loss + fabs(bonus)) &&
        !exm_is_picked(&source->picks, best.row))
        step->candidate = best.row;
    /* No further swap can improve on it. */
    source->base.loss = 0;
    source->is_best_single = true;
    return EXEMPLAR_OK;
}

exemplar_status exm_pairs_find_swap(exm_source *base, exm_swap_step *step)
{
    exm_pairs *source = (exm_pairs *)base;
    swapping *work = source->swaps;
    if (!work && source->is_best_single) {
        step->passed = step->wanted;
        return EXEMPLAR_OK;
    }
    if (!work)
        return find_best_single(source, step);
    const size_t count = min_size(GROUP, source->pool->count - step->first);
    const double least =
        LEAST_IMPROVEMENT *
        (base->loss + base->swap_unit * fabs(exm_earned_by(&base->limit, base->picks)));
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

/* Gives the place whose removal would lower the total most, or EXM_NOBODY. */
static exemplar_status find_drop(exm_source *base, uint32_t *best)
{
    const exm_picks *picks = base->picks;
    EXM_SCRATCH(scratch);
    exm_two_nearest nearest;
    size_t *exemplars = exm_take(&scratch, picks->count, sizeof *exemplars);
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < picks->count; j++)
        exemplars[j] = picks->candidates[j];
    exm_progress_aim(base->problem->progress, 0);
    EXM_TRY(exm_check_time(base->problem));
    EXM_TRY(exm_two_nearest_init(&nearest, base->problem, exemplars, picks->count, &scratch));

    double most = LEAST_IMPROVEMENT * exm_summed_loss(&nearest);
    *best = EXM_NOBODY;
    for (size_t place = picks->fixed; place < picks->count; place++) {
        const double saved = -exm_bonus_of(&base->limit, exemplars[place]) *
                                 base->problem->ground.total_weight * (1 - LEAST_IMPROVEMENT) -
                             total_value(nearest.removals[place]);
        *best = saved > most ? (uint32_t)place : *best;
        most = fmax(most, saved);
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_pairs_drop(exm_source *base)
{
    exm_picks *picks = base->picks;
    while (picks->count > max_size(picks->fixed, 1)) {
        uint32_t place;
        EXM_TRY(find_drop(base, &place));
        if (place == EXM_NOBODY)
            break;
        picks->places[picks->candidates[place]] = EXM_NOBODY;
        exm_picks_close_up(picks);
    }
    return EXEMPLAR_OK;
}
