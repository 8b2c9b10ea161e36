/* Serves the farthest row at each step (Gonzalez, 1985), and then swaps while that shortens the
 * radius. Of any k + 1 rows, two share an exemplar. So the least distance within which a candidate
 * has two of those farthest rows is a bound for any dissimilarity; for a metric it is half the
 * radius or more. */
#include "optimize/centres.h"

#include "base/heap.h"
#include "objective/distances/nearest.h"
#include "objective/first_pick.h"
#include "objective/row_distances.h"

/* A bound that is certified is the best of so many starts. */
enum { STARTS = 8 };

typedef struct {
    exemplar_problem *problem;
    exm_search *search;
    double *from_row;    /* to each row that a member may be, from one ground row */
    exm_pair *witnessed; /* for each of those, the two nearest of the farthest rows so far */
    size_t witnesses;
    double *to_member; /* this and the next two are for each ground row */
    exm_pair *pairs;
    size_t *orphans;
    size_t *exemplars; /* these two are for each place */
    double *radii;
    exm_heap near; /* the candidates that would bring the farthest row nearer */
} centring;

/* Returns the nearest candidate that is not yet an exemplar, or SIZE_MAX. */
static size_t take_witness(centring *work, const exm_solution *solution)
{
    const exm_pool *pool = &work->search->pool;
    size_t nearest = SIZE_MAX;
    double single = INFINITY, shared = INFINITY;
    for (size_t j = 0; j < pool->count + pool->initial_count; j++) {
        const size_t c = pool->rows[j];
        exm_pair_meet(&work->witnessed[c], work->witnesses, work->from_row[c]);
        single = fmin(single, work->from_row[c]);
        shared = fmin(shared, work->witnessed[c].second);
        if (!solution->taken[c] &&
            (nearest == SIZE_MAX || work->from_row[c] < work->from_row[nearest]))
            nearest = c;
    }
    /* A row is no nearer to its exemplar than to its nearest candidate. */
    const double bound = ++work->witnesses > work->search->k ? fmax(single, shared) : single;
    work->search->radius_bound = fmax(work->search->radius_bound, bound);
    return nearest;
}

static exemplar_status witness(centring *work, const exm_solution *solution, size_t row,
                               size_t *nearest)
{
    EXM_TRY(exm_check_time(work->problem));
    exm_progress_aim(work->problem->progress,
                     0.5 * (double)work->witnesses / (double)(work->search->k + 1));
    EXM_TRY(exm_row_distances(work->problem, row, work->from_row));
    *nearest = take_witness(work, solution);
    return exm_progress_report(work->problem->progress, 1);
}

/* An initial row stands in the answer, and the nearest row that it serves among the witnesses. */
static exemplar_status witness_initial_rows(centring *work, const exm_solution *solution)
{
    const exm_ground *ground = &work->problem->ground;
    const exm_nearest *nearest = &solution->nearest;
    for (size_t place = 0; place < nearest->members; place++)
        work->exemplars[place] = SIZE_MAX;
    for (size_t i = 0; nearest->members > 0 && i < ground->rows; i++) {
        size_t *own = &work->exemplars[nearest->labels[i]];
        if (exm_weight(ground, i) > 0 &&
            (*own == SIZE_MAX || nearest->distances[i] < nearest->distances[*own]))
            *own = i;
    }
    for (size_t place = 0, unused; place < nearest->members; place++)
        if (work->exemplars[place] != SIZE_MAX)
            EXM_TRY(witness(work, solution, work->exemplars[place], &unused));
    return EXEMPLAR_OK;
}

/* `row` is the first to be served, unless there are initial rows. */
static exemplar_status pick_farthest(centring *work, exm_solution *solution, size_t row)
{
    for (size_t c = 0; c < exm_choices(&work->problem->ground); c++)
        work->witnessed[c] = EXM_NO_PAIR;
    work->witnesses = 0;
    EXM_TRY(witness_initial_rows(work, solution));
    for (size_t candidate;;) {
        const size_t count = solution->nearest.members;
        row = count > 0 ? exm_farthest_row(solution) : row;
        if (solution->nearest.distances[row] == 0)
            return EXEMPLAR_OK;
        EXM_TRY(witness(work, solution, row, &candidate));
        /* Where no candidate can serve that row better, the radius is the least there is. */
        if (count == work->search->k || candidate == SIZE_MAX ||
            work->from_row[candidate] >= solution->nearest.distances[row])
            return EXEMPLAR_OK;
        EXM_TRY(exm_solution_add(solution, candidate));
    }
}

/* Gives the place whose rows would then be nearest to an exemplar, if they are all within the
 * radius, and else `count`. */
static size_t best_place(const centring *work, size_t count, double radius)
{
    const exm_ground *ground = &work->problem->ground;
    memset(work->radii, 0, count * sizeof *work->radii);
    for (size_t i = 0; i < ground->rows; i++) {
        const exm_pair *pair = &work->pairs[i];
        const double without =
            work->to_member[i] < pair->second ? work->to_member[i] : pair->second;
        if (without > work->radii[pair->first_at] && exm_weight(ground, i) > 0)
            work->radii[pair->first_at] = without;
    }
    size_t best = count;
    for (size_t place = work->search->pool.initial_count; place < count; place++)
        best = work->radii[place] < (best < count ? work->radii[best] : radius) ? place : best;
    return best;
}

static exemplar_status make_swap(centring *work, size_t count, size_t place, size_t candidate)
{
    const exm_ground *ground = &work->problem->ground;
    const exm_sets exemplars = exm_sets_of_rows(ground, work->exemplars, count);
    size_t orphans = 0;
    work->exemplars[place] = candidate;
    for (size_t i = 0; i < ground->rows; i++)
        if (work->pairs[i].first_at == place || work->pairs[i].second_at == place)
            work->orphans[orphans++] = i;
        else
            exm_pair_meet(&work->pairs[i], place, work->to_member[i]);
    return exm_find_nearest(work->problem, &exemplars, (exm_row_list){work->orphans, 0, orphans}, 2,
                            work->pairs);
}

/* A swap must bring the farthest row nearer, and take no other as far. The candidates that
 * only just do so move least, and are tried first. */
static exemplar_status try_swap(centring *work, size_t count, bool *swapped)
{
    exemplar_problem *problem = work->problem;
    const exm_ground *ground = &problem->ground;
    const exm_pool *pool = &work->search->pool;
    size_t farthest = 0;
    double radius = -1;
    for (size_t i = 0; i < ground->rows; i++)
        if (work->pairs[i].first > radius && exm_weight(ground, i) > 0)
            radius = work->pairs[farthest = i].first;
    EXM_TRY(exm_row_distances(problem, farthest, work->from_row));
    work->near.count = 0;
    for (size_t j = 0; j < pool->count; j++)
        if (work->from_row[pool->rows[j]] < radius)
            work->near.heap[work->near.count++] =
                (exm_candidate){work->from_row[pool->rows[j]], (uint32_t)pool->rows[j]};
    exm_heap_order(&work->near);
    for (*swapped = false; work->near.count > 0 && !*swapped;) {
        const size_t candidate = exm_heap_pop(&work->near).row;
        const exm_sets member = exm_sets_of_rows(ground, &candidate, 1);
        EXM_TRY(exm_check_time(problem));
        EXM_TRY(exm_progress_report(problem->progress, 1));
        EXM_TRY(exm_run_exact(
            problem, (exm_pass){EXM_DISTANCES, &member, exm_all_rows(problem), work->to_member}));
        const size_t place =
            work->to_member[farthest] < radius ? best_place(work, count, radius) : count;
        *swapped = place < count;
        if (*swapped)
            EXM_TRY(make_swap(work, count, place, candidate));
    }
    return EXEMPLAR_OK;
}

static exemplar_status swap(centring *work, exm_solution *solution)
{
    const size_t count = solution->nearest.members;
    const exm_sets exemplars = exm_sets_of_rows(&work->problem->ground, work->exemplars, count);
    memcpy(work->exemplars, solution->rows, count * sizeof *work->exemplars);
    exemplar_status status =
        exm_find_nearest(work->problem, &exemplars, exm_all_rows(work->problem), 2, work->pairs);
    size_t swaps = 0;
    for (bool swapped = true; status == EXEMPLAR_OK && swapped; swaps += swapped) {
        exm_progress_aim(work->problem->progress,
                         1 - 0.5 * (double)count / (double)(count + swaps));
        swapped = false;
        status = try_swap(work, count, &swapped);
    }
    if (swaps == 0 || (status != EXEMPLAR_OK && !exm_keeps_partial_work(work->problem, status)))
        return status;
    /* A search that was cancelled keeps its swaps. */
    const exm_progress before = exm_progress_hold(work->problem->progress);
    const exemplar_status replaced = exm_solution_replace(solution, count, work->exemplars, count);
    *work->problem->progress = before;
    solution->swaps = swaps;
    return replaced == EXEMPLAR_OK ? status : replaced;
}

static double radius_of(const exm_solution *solution)
{
    return solution->nearest.distances[exm_farthest_row(solution)];
}

static exemplar_status solve_from(centring *work, exm_solution *solution, size_t row, bool refines)
{
    const exm_ground *ground = &work->problem->ground;
    while (exm_weight(ground, row) == 0)
        row = (row + 1) % ground->rows;
    EXM_TRY(pick_farthest(work, solution, row));
    return refines && radius_of(solution) > work->search->radius_bound ? swap(work, solution)
                                                                       : EXEMPLAR_OK;
}

/* Where the radius can fall no further, greedy spends the rest of k on the loss. */
static exemplar_status fill_up(exm_solution *solution, exm_search *search)
{
    const size_t count = solution->nearest.members, swaps = solution->swaps;
    if (count == search->k)
        return EXEMPLAR_OK;
    EXM_TRY(exm_solution_replace(solution, search->k, solution->rows, count));
    solution->swaps = swaps;
    return exm_greedy(solution, search);
}

exemplar_status exm_solve_for_radius(exm_solution *solution, exm_search *search,
                                     const exemplar_select_options *options)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    const size_t choices = exm_choices(ground), rows = ground->rows;
    EXM_SCRATCH(scratch);
    centring work = {problem, search, exm_take(&scratch, choices, sizeof(double)),
                     exm_take(&scratch, choices, sizeof(exm_pair))};
    work.to_member = exm_take(&scratch, rows, sizeof(double));
    work.pairs = exm_take(&scratch, rows, sizeof(exm_pair));
    work.orphans = exm_take(&scratch, rows, sizeof(size_t));
    work.exemplars = exm_take(&scratch, search->k, sizeof(size_t));
    work.radii = exm_take(&scratch, search->k, sizeof(double));
    work.near.heap = exm_take(&scratch, choices, sizeof(exm_candidate));
    EXM_TRY(scratch.status);
    const size_t starts =
        options->certify && options->initial_count == 0 ? min_size(STARTS, options->passes) : 1;
    exm_progress_phase(problem->progress, 1 / (double)starts);
    exemplar_status status = solve_from(
        &work, solution, exm_is_lookup(ground) ? 0 : exm_central_row(ground, &search->pool),
        options->refine);
    for (size_t start = 1;
         status == EXEMPLAR_OK && start < starts && radius_of(solution) > search->radius_bound;
         start++) {
        exm_solution other;
        exm_progress_phase(problem->progress, 1 / (double)(starts - start));
        status = exm_solution_init(&other, problem, search->k, NULL, 0);
        const size_t row = start == 1 ? exm_farthest_row(solution)
                                      : (size_t)exm_random_below(&search->random, rows);
        if (status == EXEMPLAR_OK)
            status = solve_from(&work, &other, row, options->refine);
        if (status == EXEMPLAR_OK && options->refine && other.nearest.members > 0 &&
            radius_of(&other) < radius_of(solution))
            exm_solution_exchange(solution, &other);
        exm_solution_free(&other);
    }
    return status == EXEMPLAR_OK ? fill_up(solution, search) : status;
}
