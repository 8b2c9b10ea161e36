/* Greedy selection. Each step asks a ranking for its best candidate. The gains that are left at the
 * end bound the best loss, at almost no cost. */
#include "optimize/search/greedy.h"

#include "objective/solution.h"
#include "optimize/search/ranking.h"

#include <string.h>

typedef struct {
    exm_source *source;
    exm_greedy_rule rule;
    exm_ranking ranking;
    bool bounds_hold;
    exm_total left; /* of the budget */
    double dearest; /* no candidate that is left costs more */
    /* Stochastic greedy keeps the candidates here, in an order that depends on the seed alone. It
     * remembers their bounds, so one that was tried before is not computed again if it cannot win.
     */
    size_t *waiting, waiting_count, tries;
    double *bounds;
} picking;

static exemplar_status enter_candidates(picking *work, exm_arena *arena)
{
    const exm_source *source = work->source;
    exm_heap *heap = &work->ranking.candidates;
    for (size_t j = 0; j < source->candidates.count; j++)
        if (!exm_is_picked(source->picks, exm_listed_row(&source->candidates, j)))
            exm_ranking_enter(&work->ranking, exm_listed_row(&source->candidates, j), INFINITY);
    if (work->rule.optimizer != EXEMPLAR_OPTIMIZER_STOCHASTIC)
        return EXEMPLAR_OK;
    work->waiting = exm_take(arena, heap->count, sizeof(size_t));
    work->bounds = exm_take(arena, source->numbers, sizeof(double));
    EXM_TRY(arena->status);
    for (; work->waiting_count < heap->count; work->waiting_count++) {
        work->waiting[work->waiting_count] = heap->heap[work->waiting_count].row;
        work->bounds[heap->heap[work->waiting_count].row] = INFINITY;
    }
    const size_t steps = max_size(source->limit.k - source->picks->count, 1);
    /* A sample with no candidate that is worth opening would say nothing of the others. */
    work->tries =
        source->limit.opens
            ? heap->count
            : to_size(ceil((double)heap->count / (double)steps * -log(work->rule.epsilon)));
    return EXEMPLAR_OK;
}

/* Returns whether the candidate is still within the budget. */
static bool stays(picking *work, size_t candidate)
{
    const double cost = work->source->limit.costs[candidate];
    if (cost > total_value(work->left))
        return false;
    work->dearest = fmax(work->dearest, cost);
    return true;
}

static void drop_dear_candidates(picking *work)
{
    exm_heap *heap = &work->ranking.candidates;
    const size_t ranked = heap->count, waiting = work->waiting_count;
    heap->count = work->waiting_count = 0;
    work->dearest = 0;
    for (size_t j = 0; j < ranked; j++)
        if (stays(work, heap->heap[j].row))
            heap->heap[heap->count++] = heap->heap[j];
    for (size_t j = 0; j < waiting; j++)
        if (stays(work, work->waiting[j]))
            work->waiting[work->waiting_count++] = work->waiting[j];
    exm_heap_order(heap);
}

/* Fills the ranking with so many of the waiting candidates, which are random unless they are all.
 */
static void rank_waiting(picking *work, size_t count, exm_random *random)
{
    size_t *waiting = work->waiting;
    work->ranking.candidates.count = 0;
    for (size_t j = 0; j < count; j++) {
        const size_t drawn =
            j + (random ? (size_t)exm_random_below(random, work->waiting_count - j) : 0);
        const size_t candidate = waiting[drawn];
        waiting[drawn] = waiting[j];
        waiting[j] = candidate;
        exm_ranking_enter(&work->ranking, candidate, work->bounds[candidate]);
    }
    exm_heap_order(&work->ranking.candidates);
}

static void return_to_waiting(picking *work, size_t picked)
{
    const exm_heap *heap = &work->ranking.candidates;
    for (size_t j = 0; work->source->caps_fell && j < heap->count; j++)
        work->bounds[heap->heap[j].row] = heap->heap[j].bound;
    work->waiting_count--;
    for (size_t j = 0; j <= heap->count; j++)
        if (work->waiting[j] == picked)
            work->waiting[j] = work->waiting[work->waiting_count];
}

static bool can_prove(const exm_source *source)
{
    return source->proof && !source->limit.costs && !source->limit.bonuses;
}

static void prove(const exm_source *source, double bound)
{
    *source->proof = fmax(*source->proof, bound);
}

static exemplar_status take(picking *work, exm_candidate best)
{
    exm_source *source = work->source;
    const exm_limit *limit = &source->limit;
    const double mean_cap = source->mean_cap;
    const bool had_caps = source->has_caps;
    EXM_TRY(source->operations->add(source, best.row));
    exm_picks_add(source->picks, best.row);
    total_add(&work->left, -exm_cost_of(limit, best.row));
    source->last_gain = best.bound;
    work->bounds_hold = source->caps_fell && work->rule.optimizer != EXEMPLAR_OPTIMIZER_GREEDY;
    work->ranking.done =
        fmax((double)source->picks->count / (double)(limit->k + 1),
             limit->costs ? 0.99 * (1 - total_value(work->left) / limit->budget) : 0);
    if (work->waiting)
        return_to_waiting(work, best.row);
    /* No k candidates gain more than k times the best one, and none has less loss than the best. */
    else if (can_prove(source) && had_caps)
        prove(source, exm_loss_bound(mean_cap, (double)(limit->k - limit->given) * best.bound));
    else if (can_prove(source) && limit->k == 1)
        prove(source, exm_loss_bound(source->loss, 0));
    return EXEMPLAR_OK;
}

static exemplar_status pick_all(picking *work)
{
    exm_source *source = work->source;
    exm_heap *heap = &work->ranking.candidates;
    /* A pick that gains nothing fills a count, but is not worth any of a budget. */
    const bool must_gain = exm_has_open_count(&source->limit) || source->limit.skips_idle;
    const double least = fmax(source->least_gain, must_gain ? 0 : -INFINITY);
    while (source->picks->count < source->limit.k && exm_may_improve(source)) {
        if (source->limit.costs && work->dearest > total_value(work->left))
            drop_dear_candidates(work);
        if (work->waiting)
            rank_waiting(work, min_size(work->tries, work->waiting_count), work->rule.random);
        if (heap->count == 0)
            break;
        EXM_TRY(exm_ranking_renew(&work->ranking, work->bounds_hold));
        EXM_TRY(exm_ranking_lead(&work->ranking));
        if (heap->heap->bound <= least && source->picks->count > 0)
            break;
        EXM_TRY(take(work, exm_heap_pop(heap)));
    }
    return EXEMPLAR_OK;
}

/* The picks themselves gain nothing more, so the candidates that are left stand for all. */
static exemplar_status bound_by_what_is_left(picking *work)
{
    const exm_source *source = work->source;
    if (!can_prove(source) || exm_meets(*source->proof, source->loss))
        return EXEMPLAR_OK;
    if (work->waiting)
        rank_waiting(work, work->waiting_count, NULL);
    size_t leaders;
    double bound;
    EXM_TRY(exm_ranking_renew(&work->ranking, source->caps_fell));
    EXM_TRY(exm_ranking_bound(&work->ranking, EXM_SETTLED, source->limit.k - source->limit.given,
                              NULL, &leaders, &bound));
    prove(source, bound);
    return EXEMPLAR_OK;
}

static exemplar_status run(exm_source *source, exm_greedy_rule rule, bool by_ratio)
{
    EXM_SCRATCH(scratch);
    picking work = {source, rule, .dearest = INFINITY};
    source->caps_fell = false;
    if (source->operations->pick_many && rule.optimizer == EXEMPLAR_OPTIMIZER_LAZY)
        EXM_TRY(source->operations->pick_many(source, by_ratio));
    EXM_TRY(source->operations->start_picks(source, by_ratio, &scratch));
    if (source->picks->count == source->limit.k && !source->proof)
        return EXEMPLAR_OK;
    work.left = source->limit.costs ? exm_left_exactly(&source->limit, source->picks) : work.left;
    EXM_TRY(exm_ranking_init(&work.ranking, source, by_ratio, source->candidates.count, &scratch));
    EXM_TRY(enter_candidates(&work, &scratch));
    EXM_TRY(pick_all(&work));
    return bound_by_what_is_left(&work);
}

/* The next run takes that share of the way to `end`. */
static void divide_phase(const exm_source *source, double share, double end)
{
    exm_progress *progress = source->problem ? source->problem->progress : &(exm_progress){0};
    progress->start = progress->reported;
    progress->end = progress->start + share * (end - progress->start);
}

exemplar_status exm_greedy(exm_source *source, exm_greedy_rule rule)
{
    if (!source->limit.costs)
        return run(source, rule, false);
    exm_picks *picks = source->picks;
    const size_t given = picks->count;
    const double end = source->problem ? source->problem->progress->end : 0;
    EXM_SCRATCH(scratch);
    uint32_t *by_gain = exm_take(&scratch, source->limit.k, sizeof *by_gain);
    EXM_TRY(scratch.status);
    divide_phase(source, 0.5, end);
    EXM_TRY(run(source, rule, false));
    const size_t count = picks->count;
    const double reached = source->mean_cap - exm_earned_by(&source->limit, picks);
    memcpy(by_gain, picks->candidates, count * sizeof *by_gain);

    exm_picks_cut(picks, given);
    divide_phase(source, 1, end);
    const exemplar_status status = run(source, rule, true);
    if (status != EXEMPLAR_OK || source->mean_cap - exm_earned_by(&source->limit, picks) >= reached)
        exm_picks_set(picks, by_gain, count);
    return status;
}

exemplar_status exm_greedy_once(exm_source *source, bool by_ratio)
{
    return run(source, (exm_greedy_rule){0}, by_ratio);
}

exemplar_status exm_fill(exm_source *source)
{
    return exm_greedy_once(source, source->limit.costs != NULL);
}
