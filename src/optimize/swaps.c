/* Eager swaps. Candidates come round in small groups, and a group's best swap is made at once,
 * until it has none. Only those whose upper bound allows an improvement are taken, in double
 * precision, and each swap lowers the exact loss, so the swaps end. */
#include "optimize/swaps.h"

#include "base/memory.h"
#include "shortcuts/swap_bounds.h"

#include <string.h>

/* A swap must take this share off the loss. */
#define LEAST_IMPROVEMENT 1e-12

/* Up to so many candidates, this is the classic PAM. */
enum { GROUP = EXM_SWAP_GROUP };

typedef struct {
    exemplar_problem *problem;
    const exm_search *search;
    const exm_pool *pool;
    bool *is_open; /* for each place, whether the candidate at hand may take it */
    exm_two_nearest nearest;
    exm_swap_bounds bounds;
    exm_swap best, other;
    size_t swaps,
        settled;        /* the swaps that were made, and the candidates that were taken exactly */
    size_t tried, idle; /* candidates in all, and those that have failed since the last swap */
} swapping;

/* Returns whether there is any. */
static bool find_open_places(const swapping *work, size_t row)
{
    const exm_search *search = work->search;
    const size_t *exemplars = work->nearest.exemplars, count = work->nearest.count;
    const double lacking = search->costs ? exm_spent(search, exemplars, count) +
                                               search->costs[row] - exm_allowance(search->budget)
                                         : 0;
    bool has_any = false;
    for (size_t place = 0; place < count; place++) {
        if (exemplars[place] == row)
            return false;
        work->is_open[place] = place >= work->pool->initial_count &&
                               (!search->costs || search->costs[exemplars[place]] >= lacking);
        has_any = has_any || work->is_open[place];
    }
    return has_any;
}

static exemplar_status consider(swapping *work, size_t row)
{
    if (!find_open_places(work, row))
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

/* Most runs take about three rounds. */
static void aim(const swapping *work, size_t count)
{
    const size_t all = work->pool->count;
    const double done = (double)(work->tried + count);
    const double to_come = fmax((double)minus(all - work->idle, count), 3 * (double)all - done);
    exm_progress_aim(work->problem->progress, done / (done + to_come));
}

/* Leaves work->best as it is if no swap beats it. */
static exemplar_status find_best(swapping *work, size_t first, size_t end)
{
    double bounds[GROUP] = {0};
    if (work->settled > GROUP + 4 * work->swaps + work->tried / 16)
        EXM_TRY(exm_swap_bounds_tighten(&work->bounds));
    EXM_TRY(exm_check_time(work->problem));
    aim(work, end - first);
    EXM_TRY(
        exm_swap_bounds_find(&work->bounds, first, end, work->pool->count - work->idle, bounds));
    EXM_TRY(exm_progress_report(work->problem->progress, 1));
    for (;;) {
        size_t next = 0;
        for (size_t j = 1; j < end - first; j++)
            next = bounds[j] > bounds[next] ? j : next;
        if (bounds[next] < work->best.improvement)
            return EXEMPLAR_OK;
        bounds[next] = -INFINITY;
        EXM_TRY(consider(work, work->pool->rows[first + next]));
    }
}

static exemplar_status make_best_swap(swapping *work)
{
    exm_swap *old = &work->other;
    old->row = work->nearest.exemplars[work->best.place];
    EXM_TRY(exm_swap_near_rows(&work->bounds, old->row, old->near, &old->count));
    work->swaps++;
    work->idle = 0;
    EXM_TRY(exm_two_nearest_swap(&work->nearest, &work->best,
                                 (exm_row_list){old->near, 0, old->count}));
    return exm_swap_bounds_update(&work->bounds);
}

static exemplar_status go_round(swapping *work)
{
    const size_t all = work->pool->count;
    double least = LEAST_IMPROVEMENT * exm_summed_loss(&work->nearest);
    const size_t most =
        work->search->most_rounds ? times(work->search->most_rounds, all) : SIZE_MAX;
    for (size_t first = 0; work->idle < all && work->tried < most && least > 0;) {
        const size_t end = min_size(first + GROUP, all);
        work->best = (exm_swap){
            .improvement = least, .near = work->best.near, .distances = work->best.distances};
        EXM_TRY(find_best(work, first, end));
        if (work->best.improvement > least) {
            EXM_TRY(make_best_swap(work));
            least = LEAST_IMPROVEMENT * exm_summed_loss(&work->nearest);
        } else {
            work->idle += end - first;
            work->tried += end - first;
            first = end < all ? end : 0;
        }
    }
    return EXEMPLAR_OK;
}

static exemplar_status prepare_and_go(swapping *work, const exm_solution *solution,
                                      exm_shortcut *shortcut, size_t *rows)
{
    exemplar_problem *problem = work->problem;
    EXM_SCRATCH(scratch);
    work->best.distances = exm_take(&scratch, problem->ground.rows, sizeof(double));
    work->other.distances = exm_take(&scratch, problem->ground.rows, sizeof(double));
    work->best.near = exm_take(&scratch, problem->ground.rows, sizeof(size_t));
    work->other.near = exm_take(&scratch, problem->ground.rows, sizeof(size_t));
    work->is_open = exm_take(&scratch, solution->nearest.members, sizeof(bool));
    exm_progress_aim(problem->progress, 0);
    EXM_TRY(
        exm_two_nearest_init(&work->nearest, problem, rows, solution->nearest.members, &scratch));
    EXM_TRY(exm_swap_bounds_init(&work->bounds, &work->nearest, work->pool, shortcut, &scratch));
    return go_round(work);
}

/* One exemplar has no second to fall back on, but the best one is greedy's first pick without e0.
 */
static exemplar_status swap_single(const exm_solution *solution, const exm_search *search,
                                   size_t *row, size_t *swaps)
{
    exm_search exact = {1, EXEMPLAR_OPTIMIZER_LAZY, .pool = search->pool};
    exact.shortcut = search->shortcut && !search->shortcut->restart ? search->shortcut : NULL;
    exm_solution best;
    exemplar_status status = exm_solution_init(&best, solution->problem, 1, NULL, 0);
    best.e0 = NULL;
    if (status == EXEMPLAR_OK)
        status = exm_greedy(&best, &exact);
    if (status == EXEMPLAR_OK && best.loss < solution->loss) {
        *row = best.rows[0];
        *swaps = 1;
    }
    exm_solution_free(&best);
    return status;
}

static void count_rounds(const exm_search *search, size_t rounds)
{
    if (search->rounds)
        *search->rounds = max_size(*search->rounds, rounds);
}

exemplar_status exm_find_swaps(const exm_solution *solution, const exm_search *search, size_t *rows,
                               size_t *swaps)
{
    const size_t count = solution->nearest.members;
    memcpy(rows, solution->rows, count * sizeof *rows);
    *swaps = 0;
    if (count == search->pool.initial_count || exm_is_proved_best(solution))
        return EXEMPLAR_OK;
    count_rounds(search, 1);
    if (count == 1)
        return swap_single(solution, search, rows, swaps);
    swapping work = {.problem = solution->problem, .search = search, .pool = &search->pool};
    const exemplar_status status = prepare_and_go(&work, solution, search->shortcut, rows);
    *swaps = work.swaps;
    count_rounds(search, divide_up(work.tried, max_size(search->pool.count, 1)));
    return status;
}
