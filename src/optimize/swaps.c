/* Eager swaps. Candidates come round in small groups, and a group's best swap is made at once,
 * until it has none. The device computes their distances, which stay true whatever is swapped.
 * Those that pass the screen are judged in double precision, so the swaps are the same on every
 * device. Each lowers the exact loss, so they end. */
#include "optimize/swaps.h"

#include "core/bounds.h"
#include "core/memory.h"
#include "core/sizes.h"
#include "core/total.h"
#include "optimize/screen.h"

#include <stdlib.h>
#include <string.h>

/* A swap must take this share off the loss. */
#define LEAST_IMPROVEMENT 1e-12

/* Up to so many candidates, this is the classic PAM. */
enum { GROUP = EXM_MOST_SCREENED };

typedef struct {
    exemplar_problem *problem;
    const exm_pool *pool;
    exm_neighbours neighbours;
    exm_sets candidates;
    exm_table table;
    exm_row_list held; /* the candidates in the table */
    exm_screen screen;
    double *distances, *best_distances; /* the exact ones of a candidate */
    exm_total *changes;                 /* for each exemplar, and then what all share */
    size_t swaps, judged;
    size_t tried, idle; /* candidates in all, and those that have failed since the last swap */
} swapping;

typedef struct {
    double improvement;
    size_t row, place;
} swap;

static void add_change(exm_total *change, double weight, double before, double after)
{
    if (after != before) {
        total_add_weighted(change, weight, after);
        total_add_weighted(change, weight, -before);
    }
}

/* Gives the place in which the candidate lowers the summed loss most, and returns by how much. */
static double judge(const swapping *work, size_t *place)
{
    const exm_ground *ground = &work->problem->ground;
    const size_t count = work->neighbours.count;
    memset(work->changes, 0, (count + 1) * sizeof *work->changes);
    for (size_t i = 0; i < ground->rows; i++) {
        const exm_pair *pair = &work->neighbours.pairs[i];
        const double x = work->distances[i];
        add_change(&work->changes[x < pair->first ? count : pair->first_at], exm_weight(ground, i),
                   pair->first, x < pair->second ? x : pair->second);
    }
    exm_team_add_totals(ground->team, work->changes, count + 1);
    *place = work->screen.fixed;
    for (size_t other = *place + 1; other < count; other++)
        if (total_value(work->changes[other]) < total_value(work->changes[*place]))
            *place = other;
    total_merge(&work->changes[count], work->changes[*place]);
    return -total_value(work->changes[count]);
}

static exemplar_status consider(swapping *work, size_t row, swap *best)
{
    for (size_t place = 0; place < work->neighbours.count; place++)
        if (work->neighbours.exemplars[place] == row)
            return EXEMPLAR_OK;
    const exm_ground *ground = &work->problem->ground;
    const exm_sets candidate = exm_sets_of_rows(ground, &row, 1);
    double *distances = work->distances;
    EXM_TRY(exm_exact_distances(work->problem, &candidate, (exm_row_list){.count = ground->rows},
                                distances));
    work->judged++;
    swap own = {.row = row};
    own.improvement = judge(work, &own.place);
    if (own.improvement > best->improvement ||
        (own.improvement == best->improvement && row < best->row)) {
        *best = own;
        work->distances = work->best_distances;
        work->best_distances = distances;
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

/* Fills the table from that candidate onwards, with no more than the round still needs. */
static exemplar_status hold(swapping *work, size_t first)
{
    const size_t all = work->pool->count, left = round_up(all - work->idle, GROUP);
    const size_t room = work->table.capacity;
    const size_t count =
        min_size(room < GROUP ? room : round_down(room, GROUP), min_size(all - first, left));
    aim(work, count);
    work->held = (exm_row_list){NULL, first, count};
    EXM_TRY(exm_table_fill(&work->table, &work->candidates, first, count));
    return exm_progress_report(work->problem->progress, 1);
}

static exemplar_status screen_group(swapping *work, size_t first, size_t end, double *hopes)
{
    /* Codes are coarser than the device's own numbers, and may let too many candidates through. */
    if (work->screen.kept && work->judged > GROUP + 4 * work->swaps + work->tried / 16) {
        work->screen.kept = NULL;
        exm_screen_update(&work->screen);
    }
    if (work->screen.kept) {
        aim(work, end - first);
        EXM_TRY(exm_screen_kept(&work->screen, work->pool->rows + first, end - first, hopes));
        return exm_progress_report(work->problem->progress, 1);
    }
    const exm_row_list *held = &work->held;
    for (size_t at = first, count; at < end; at += count) {
        if (at < held->first || at >= held->first + held->count)
            EXM_TRY(hold(work, at));
        count = min_size(end, held->first + held->count) - at;
        EXM_TRY(exm_screen_members(&work->screen, at - held->first, count, hopes + (at - first)));
    }
    return EXEMPLAR_OK;
}

/* Leaves *best as it is if no swap beats it. */
static exemplar_status find_best(swapping *work, size_t first, size_t end, swap *best)
{
    double hopes[GROUP] = {0};
    EXM_TRY(screen_group(work, first, end, hopes));
    for (;;) {
        size_t next = 0;
        for (size_t j = 1; j < end - first; j++)
            next = hopes[j] > hopes[next] ? j : next;
        if (hopes[next] < best->improvement)
            return EXEMPLAR_OK;
        hopes[next] = -INFINITY;
        EXM_TRY(consider(work, work->pool->rows[first + next], best));
    }
}

static exemplar_status go_round(swapping *work)
{
    const size_t all = work->pool->count;
    double least = LEAST_IMPROVEMENT * exm_screen_update(&work->screen);
    for (size_t first = 0; work->idle < all && least > 0;) {
        const size_t end = min_size(first + GROUP, all);
        swap best = {.improvement = least};
        EXM_TRY(find_best(work, first, end, &best));
        if (best.improvement > least) {
            work->swaps++;
            work->idle = 0;
            EXM_TRY(
                exm_neighbours_swap(&work->neighbours, best.place, best.row, work->best_distances));
            least = LEAST_IMPROVEMENT * exm_screen_update(&work->screen);
        } else {
            work->idle += end - first;
            work->tried += end - first;
            first = end < all ? end : 0;
        }
    }
    return EXEMPLAR_OK;
}

static exemplar_status prepare_and_go(swapping *work, const exm_solution *solution,
                                      const exm_kept *kept, size_t *rows)
{
    exemplar_problem *problem = work->problem;
    const exm_pool *pool = work->pool;
    const size_t count = solution->nearest.members;
    exm_form form;
    work->candidates = exm_sets_of_rows(&problem->ground, pool->rows, pool->count);
    work->best_distances = exm_allocate(problem->ground.rows, sizeof(double));
    work->distances = exm_allocate(problem->ground.rows, sizeof(double));
    work->changes = exm_allocate(count + 1, sizeof(exm_total));
    if (!work->distances || !work->best_distances || !work->changes)
        return EXEMPLAR_ERROR_MEMORY;
    exm_progress_aim(problem->progress, 0);
    EXM_TRY(exm_neighbours_init(&work->neighbours, problem, rows, count));
    EXM_TRY(exm_bounding_form(problem, &work->candidates, solution->loss, &form));
    EXM_TRY(exm_table_open(&work->table, problem, form, pool->count));
    EXM_TRY(
        exm_screen_init(&work->screen, &work->neighbours, &work->table, kept, pool->initial_count));
    return go_round(work);
}

/* One exemplar has no second to fall back on, but the best one is greedy's first pick without e0.
 */
static exemplar_status swap_single(const exm_solution *solution, const exm_search *search,
                                   size_t *row, size_t *swaps)
{
    exm_search exact = {1, EXEMPLAR_OPTIMIZER_LAZY, .pool = search->pool,
                        .shortcut = search->shortcut};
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

exemplar_status exm_find_swaps(const exm_solution *solution, const exm_search *search, size_t *rows,
                               size_t *swaps)
{
    const size_t count = solution->nearest.members;
    memcpy(rows, solution->rows, count * sizeof *rows);
    *swaps = 0;
    if (count == search->pool.initial_count || exm_is_proved_best(solution))
        return EXEMPLAR_OK;
    if (count == 1)
        return swap_single(solution, search, rows, swaps);
    swapping work = {.problem = solution->problem, .pool = &search->pool};
    const exemplar_status status =
        prepare_and_go(&work, solution, exm_kept_of(search->shortcut), rows);
    *swaps = work.swaps;
    exm_screen_free(&work.screen);
    exm_table_close(&work.table);
    exm_neighbours_free(&work.neighbours);
    free(work.distances);
    free(work.best_distances);
    free(work.changes);
    return status;
}
