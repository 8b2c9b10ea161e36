/* Closes the gap in rounds. In each, one task takes steps of the ascent while others run trials,
 * and only then do they learn of each other. A round's size is counted in entries, never in
 * seconds, so the answer depends neither on the threads nor on the clock. */
#include "optimize/gap/close.h"

#include "base/parallel.h"
#include "ground/precomputed.h"
#include "optimize/gap/core.h"
#include "optimize/pairs/source.h"
#include "optimize/pairs/stages.h"
#include "optimize/search/greedy.h"

/* The entries that the ascent reads in a round, and that a trial reads for each one of its graph.
 */
#define ROUND_WORK 1e7
#define TRIAL_WORK 8

/* In a round, before the first core, and on a shortlist. */
enum { MOST_STEPS = 10, MOST_TRIALS = 8, FIRST_STEPS = 20, SHORTLIST_TRIALS = 12 };

/* The trials end once so many, and half as many as came before, have closed no such share of the
 * gap. */
enum { PATIENCE = 200 };
#define LEAST_PROGRESS 0.005

/* The entries' own rounding leaves about this gap. */
#define CLOSED 5e-7

/* Lists in single precision may always take this share off the bound. */
#define LEAST_TOLERANCE 2e-5

/* The lists take no more than this without a budget. With one, they get at least so many entries
 * for each row, below which there is hardly a bound. */
#define DEFAULT_ROOM (2047 * EXM_MIB)
enum { LEAST_ENTRIES = 48 };

typedef struct {
    exm_picks picks;
    exm_random random;
    bool differs;
    exemplar_status status;
} trial;

typedef struct {
    exm_selection *selection;
    exm_solution *solution;
    const exm_pool *pool;
    double gap, unit; /* the second turns a mean distance into a sum of entries */
    exm_random random;
    exm_exact_lists lists;
    exm_ascent ascent;
    exm_core core;
    size_t *exemplars, count; /* the best so far */
    double loss;              /* theirs, as a sum, less their bonuses */
    bool only_bounds;         /* it runs no trials */
    size_t improvements;      /* that have yet to be proposed */

    trial trials[MOST_TRIALS];
    size_t steps, trial_count; /* of this round */
    size_t tried, tried_at_best, next_core;
    bool is_resting;
} closing;

static size_t first_length(const closing *work)
{
    return 2 * work->pool->count / work->count + 16;
}

/* The lists grow to several times their first length, and the core needs about as much again. */
static size_t find_room(const closing *work, size_t rows)
{
    const size_t bytes = times(rows, sizeof(exm_entry));
    const size_t room = exm_make_room(work->selection, times(8 * first_length(work), bytes));
    const size_t own =
        work->solution->problem->setup.ledger->limit ? room / 2 : min_size(room / 2, DEFAULT_ROOM);
    return max_size(own, LEAST_ENTRIES * bytes) / sizeof(exm_entry);
}

/* The ascent takes a budget as so many exemplars of cost 1. The margin is for the rounding of that.
 */
static exemplar_status scale_costs(closing *work, exm_arena *arena)
{
    const exm_limit *limit = &work->selection->limit;
    const exm_pool *pool = work->pool;
    const double left = exm_allowance(limit->budget) -
                        exm_spent(limit, pool->rows + pool->count, pool->initial_count);
    double *costs = exm_take(arena, pool->count, sizeof *costs);
    EXM_TRY(arena->status);
    for (size_t c = 0; c < pool->count; c++)
        costs[c] = limit->costs[pool->rows[c]] / (left + 1e-14 * limit->budget) *
                   (double)work->ascent.free;
    work->ascent.costs = costs;
    return EXEMPLAR_OK;
}

static exemplar_status take_bonuses(closing *work, exm_arena *arena)
{
    const exm_pool *pool = work->pool;
    exm_limit limit = work->selection->limit;
    work->ascent.earned =
        work->unit * exm_earned(&limit, pool->rows + pool->count, pool->initial_count);
    limit.costs = NULL;
    EXM_TRY(exm_limit_on_graph(&limit, &work->lists.graph, work->unit, arena));
    work->ascent.bonuses = limit.bonuses;
    work->ascent.opens = limit.opens;
    return EXEMPLAR_OK;
}

/* The gap that an answer with that total leaves, in the units of the mean. */
static double gap_of(const exm_selection *selection, double total)
{
    const bool has_bonuses = selection->limit.bonuses != NULL;
    const double bound = has_bonuses ? selection->total_bound : selection->solution.bound,
                 scale = has_bonuses && !selection->limit.opens ? exm_scale_of(selection) : total;
    return total > bound ? fmin((total - bound) / scale, 1) : 0;
}

static double gap_now(const exm_selection *selection)
{
    return gap_of(selection, exm_total_of(selection, &selection->solution));
}

static void prove(exm_selection *selection, double bound)
{
    if (selection->limit.bonuses)
        selection->total_bound = fmax(selection->total_bound, bound);
    else
        exm_solution_prove(&selection->solution, bound);
}

static exemplar_status prepare(closing *work, exm_arena *arena)
{
    const exm_solution *solution = work->solution;
    const exm_pool *pool = work->pool;
    exm_weighted_rows rows;
    exm_progress_aim(solution->problem->progress, 0);
    EXM_TRY(exm_gather_weighted_rows(solution, pool->initial_count, &rows, arena));
    work->lists = (exm_exact_lists){{rows.count, rows.numbers, .count = pool->count, pool->rows},
                                    solution->problem};
    const size_t free = clamp_size(work->count - pool->initial_count, 1, pool->count),
                 allowed = work->selection->limit.k - pool->initial_count;
    const bool by_budget = exm_budget_binds(work->selection);
    work->ascent = (exm_ascent){&work->lists, rows.rows, free,
                                by_budget                      ? free
                                : work->selection->limit.opens ? allowed
                                                               : min_size(allowed, pool->count),
                                exm_scale_of(work->selection) * work->unit};
    EXM_TRY(by_budget ? scale_costs(work, arena) : EXEMPLAR_OK);
    EXM_TRY(take_bonuses(work, arena));
    EXM_TRY(exm_exact_lists_open(&work->lists, solution->loss,
                                 fmax(0.9 * work->gap, LEAST_TOLERANCE), arena));
    return exm_ascent_init(&work->ascent, arena);
}

static void run_task(void *context, size_t task, unsigned thread)
{
    (void)thread;
    closing *work = context;
    for (size_t step = 0;
         task == 0 && step < work->steps && !exm_ascent_has_stalled(&work->ascent, work->loss);
         step++)
        exm_ascent_step(&work->ascent, work->loss);
    trial *own = task > 0 ? &work->trials[task - 1] : NULL;
    if (own)
        own->status = exm_core_try(&work->core, own->random, &own->picks, &own->differs);
}

/* The core is made anew at ever longer intervals, as the likelihoods settle. */
static exemplar_status renew_core(closing *work)
{
    exm_core *core = &work->core;
    if (work->ascent.steps + work->tried < work->next_core ||
        (core->graph.count > 0 && exm_core_is_whole(core, &work->ascent)))
        return EXEMPLAR_OK;
    work->next_core = (work->ascent.steps + work->tried) / 2 * 3;
    EXM_TRY(exm_core_build(core, work->selection, &work->ascent, work->exemplars, work->count));
    for (size_t t = 0; t < MOST_TRIALS; t++)
        EXM_TRY(exm_picks_init(&work->trials[t].picks, core->graph.count, core->graph.count,
                               &core->arena));
    return EXEMPLAR_OK;
}

static bool trials_have_stalled(const closing *work)
{
    return work->selection->limit.k == 1 || work->only_bounds ||
           work->tried - work->tried_at_best > PATIENCE + work->tried_at_best / 2;
}

static void plan_round(closing *work)
{
    const exm_graph *graph = &work->core.graph;
    const double trial_work = TRIAL_WORK * (double)(graph->row_count * work->core.length),
                 step_work = (double)work->ascent.work;
    work->steps = work->is_resting ? 0
                                   : clamp_size(to_size(fmax(ROUND_WORK, trial_work) / step_work),
                                                1, MOST_STEPS);
    const double round_work = work->is_resting ? 2 * ROUND_WORK : (double)work->steps * step_work;
    work->trial_count = graph->count == 0 ? 0
                                          : clamp_size(to_size(round_work / trial_work),
                                                       work->is_resting ? 2 : 1, MOST_TRIALS);
    for (size_t t = 0; t < work->trial_count; t++)
        work->trials[t].random = (exm_random){exm_random_bits(&work->random)};
    exm_core_take_likelihoods(&work->core, &work->ascent);
}

static exemplar_status take_trials(closing *work)
{
    exm_core *core = &work->core;
    for (trial *own = work->trials; own < work->trials + work->trial_count; own++) {
        bool improved = false;
        const double before = core->loss;
        if (own->status != EXEMPLAR_OK)
            return EXM_FAIL(own->status,
                            "there is no memory for a trial (free some, or use less data)");
        if (own->differs)
            EXM_TRY(exm_core_take(core, &own->picks, &improved));
        work->tried++;
        if (!improved)
            continue;
        work->loss = fmin(work->loss, core->loss);
        work->improvements++;
        if (before - core->loss > LEAST_PROGRESS * (before - work->ascent.bound))
            work->tried_at_best = work->tried;
        for (work->count = 0; work->count < core->best.count; work->count++)
            work->exemplars[work->count] =
                core->graph.candidates[core->best.candidates[work->count]];
    }
    return EXEMPLAR_OK;
}

static exemplar_status run_round(closing *work)
{
    plan_round(work);
    exm_parallel(work->solution->problem->setup.threads, 1 + work->trial_count, run_task, work);
    return take_trials(work);
}

/* The share that is done is that of the digits that the gap has to lose. */
static exemplar_status report(const closing *work, double first_gap, double gap)
{
    exemplar_problem *problem = work->solution->problem;
    const double earned = exm_earned(&work->selection->limit, work->exemplars, work->count);
    problem->info.loss = exm_ground_unscale(&problem->ground, work->loss / work->unit + earned);
    problem->info.loss_bound =
        fmin(exm_ground_unscale(&problem->ground, work->solution->bound), problem->info.loss);
    exm_progress_aim(
        problem->progress,
        0.1 + 0.85 * fmin(fmax(log(first_gap / gap) / log(first_gap / fmax(work->gap, CLOSED)), 0),
                          1));
    EXM_TRY(exm_progress_report(problem->progress, 1));
    return exm_check_time(problem);
}

static exemplar_status run_first_trials(closing *work, exm_row_list shortlist)
{
    const exm_pool *pool = work->pool;
    for (size_t j = 0; j < shortlist.count; j++) {
        const uint32_t at = exm_position_of(exm_listed_row(&shortlist, j), pool->rows, pool->count);
        work->ascent.likelihoods[at] = (double)work->ascent.free / (double)shortlist.count;
    }
    work->is_resting = true;
    EXM_TRY(renew_core(work));
    while (work->tried < SHORTLIST_TRIALS) {
        EXM_TRY(exm_progress_report(work->solution->problem->progress, 1));
        EXM_TRY(exm_check_time(work->solution->problem));
        EXM_TRY(run_round(work));
    }
    return EXEMPLAR_OK;
}

static void propose(closing *work)
{
    if (work->improvements > 0)
        exm_propose(work->selection, work->exemplars, work->count, work->improvements);
    work->improvements = 0;
}

static exemplar_status run_rounds(closing *work)
{
    exm_solution *solution = work->solution;
    exm_selection *selection = work->selection;
    const double first_gap = gap_now(selection);
    work->lists.room = find_room(work, work->lists.graph.row_count);
    exm_progress_aim(solution->problem->progress, 0.1);
    EXM_TRY(exm_exact_lists_fill(&work->lists, first_length(work)));
    exm_ascent_step(&work->ascent, work->loss);
    for (;;) {
        const double found = exm_ascent_proof(&work->ascent) / work->unit,
                     proof = found - 4 * DBL_EPSILON * fabs(found);
        prove(selection, selection->limit.bonuses
                             ? proof
                             : exm_round_loss_up(&solution->problem->ground, proof));
        double gap = gap_of(selection, work->loss / work->unit);
        /* The graph's loss is rounded, so the exact one decides. */
        if (gap <= fmax(work->gap, CLOSED) && work->improvements > 0) {
            propose(work);
            EXM_TRY(exm_label(work->selection));
            work->loss = exm_total_of(selection, solution) * work->unit;
            gap = gap_now(selection);
        }
        if (gap <= fmax(work->gap, CLOSED) || (work->is_resting && trials_have_stalled(work)))
            return EXEMPLAR_OK;
        EXM_TRY(report(work, first_gap, gap));
        if (!work->is_resting)
            EXM_TRY(exm_ascent_tidy(&work->ascent, work->loss));
        if (selection->limit.k > 1 && !work->only_bounds &&
            (work->ascent.steps >= FIRST_STEPS || work->is_resting))
            EXM_TRY(renew_core(work));
        EXM_TRY(run_round(work));
        work->is_resting = exm_ascent_has_stalled(&work->ascent, work->loss);
    }
}

/* With a shortlist, it runs only a few trials on that, which takes far less than the lists. */
static exemplar_status search(exm_selection *selection, exm_row_list shortlist, double gap,
                              uint64_t seed)
{
    exm_solution *solution = &selection->solution;
    const exm_ground *ground = &selection->problem->ground;
    EXM_SCRATCH(scratch);
    closing work = {selection,
                    solution,
                    &selection->pool,
                    gap,
                    exm_sum_unit(ground),
                    {seed},
                    .only_bounds = !selection->options->refine};
    work.exemplars = exm_take(&scratch, selection->limit.k, sizeof(size_t));
    EXM_TRY(scratch.status);
    work.count = solution->nearest.members;
    memcpy(work.exemplars, solution->rows, work.count * sizeof(size_t));
    work.loss = exm_total_of(selection, solution) * work.unit;
    exemplar_status status = prepare(&work, &scratch);
    if (status == EXEMPLAR_OK)
        status = shortlist.count > 0 ? run_first_trials(&work, shortlist) : run_rounds(&work);
    propose(&work);
    exm_arena_free(&work.core.arena);
    exm_arena_free(&scratch);
    return exm_label_after(selection, status);
}

/* Greedy's next picks are both good and spread out. */
static exemplar_status list_next_picks(exm_selection *selection, size_t size,
                                       exm_row_list *shortlist, exm_arena *arena)
{
    const exm_solution *answer = &selection->solution;
    const size_t fixed = selection->pool.initial_count;
    size_t *rows = exm_take(arena, size, sizeof *rows);
    EXM_TRY(arena->status);
    EXM_SCRATCH(scratch);
    exm_solution longer;
    exm_pairs source;
    exemplar_status status = exm_solution_init(&longer, selection->problem, fixed + size,
                                               answer->rows, answer->nearest.members);
    if (status == EXEMPLAR_OK)
        status = exm_pairs_init(&source, &longer, &selection->pool, (exm_limit){fixed + size},
                                selection->shortcut, &scratch);
    source.base.expected_gains = EXM_SWAP_PASSES * (double)selection->pool.count;
    if (status == EXEMPLAR_OK)
        status = exm_fill(&source.base);
    *shortlist = (exm_row_list){rows};
    for (size_t j = fixed; status == EXEMPLAR_OK && j < longer.nearest.members; j++)
        if (exm_position_of(longer.rows[j], selection->pool.rows, selection->pool.count) !=
            EXM_NOBODY)
            rows[shortlist->count++] = longer.rows[j];
    exm_solution_free(&longer);
    return status;
}

/* The lists take a pass over all pairs. Where a shortcut makes picks and swaps far cheaper than
 * that, those improve the answer first. */
static exemplar_status try_next_picks(exm_selection *selection)
{
    const exm_pool *pool = &selection->pool;
    const size_t swaps = selection->swaps,
                 size = exm_core_size(selection->solution.nearest.members - pool->initial_count,
                                      pool->count);
    EXM_SCRATCH(scratch);
    exm_row_list shortlist = {pool->rows, 0, size};
    exm_progress_phase(selection->problem->progress, 0.05);
    if (size < pool->count)
        EXM_TRY(list_next_picks(selection, size, &shortlist, &scratch));
    EXM_TRY(search(selection, shortlist, 0, ~selection->options->seed));
    return selection->swaps > swaps ? selection->source->improve(selection) : EXEMPLAR_OK;
}

exemplar_status exm_close_gap(exm_selection *selection)
{
    exm_solution *solution = &selection->solution;
    const exm_pool *pool = &selection->pool;
    const double gap = fmax(selection->options->gap, CLOSED);
    const size_t k = solution->nearest.members;
    /* No other answer is better then. */
    const exm_limit *limit = &selection->limit;
    const bool is_settled = limit->opens ? pool->count == 0 || limit->k == pool->initial_count
                            : k == pool->initial_count ? k == limit->k || !limit->bonuses
                                                       : k == pool->initial_count + pool->count &&
                                                             !selection->options->start_count &&
                                                             !(limit->costs && limit->bonuses);
    const double total = exm_total_of(selection, solution);
    if (is_settled && !solution->has_approximate_labels)
        prove(selection, total - 1e-12 * exm_scale_of(selection));
    if (is_settled || pool->count == 0 || exm_scale_of(selection) == 0 || gap_now(selection) <= gap)
        return EXEMPLAR_OK;

    if (selection->shortcut && selection->options->gap > 0 && !limit->costs && !limit->bonuses &&
        k >= pool->initial_count + 2)
        EXM_TRY(try_next_picks(selection));
    exm_progress_phase(selection->problem->progress, 0.98);
    return gap_now(selection) <= gap ? EXEMPLAR_OK
                                     : search(selection, (exm_row_list){0}, selection->options->gap,
                                              selection->options->seed);
}
