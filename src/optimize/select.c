/* The public entry to selection: greedy, then swaps, then the bound or the gap. It opens the
 * shortcut that they share, and divides the progress reports among them. */
#include "base/abi.h"
#include "base/memory.h"
#include "neighbours/choice.h"
#include "objective/first_pick.h"
#include "optimize/certify.h"
#include "optimize/gap/close.h"
#include "optimize/graph/levels.h"
#include "optimize/sample.h"
#include "optimize/swaps.h"

#include <stdlib.h>

#define DEFAULT_EPSILON 0.1

enum { DEFAULT_PASSES = 100, MOST_NEIGHBOURS = 4096 };

/* About how many passes swaps take, and the share of progress reports that goes to keeping every
 * distance, in the same units. */
enum { SWAP_PASSES = 4, SHORTCUT_PASSES = 10, GAP_PASSES = 20 };

static exemplar_status check_graph(const exemplar_select_options *options, const exm_ground *ground)
{
    if (options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH)
        return options->neighbours == 0
                   ? EXEMPLAR_OK
                   : EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "only the optimizer graph takes neighbours");
    if (options->neighbours == 1 || options->neighbours > MOST_NEIGHBOURS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "neighbours is %zu, but must be from 2 to %d",
                        options->neighbours, MOST_NEIGHBOURS);
    if (options->sample > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the optimizer graph takes no sample, as it draws its own");
    if (exm_is_lookup(ground))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the optimizer graph needs vectors, not a "
                                                 "precomputed matrix (use the default optimizer)");
    return EXEMPLAR_OK;
}

static exemplar_status check_options(const exemplar_select_options *options)
{
    if ((unsigned)options->optimizer > EXEMPLAR_OPTIMIZER_GRAPH)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no optimizer %u",
                        (unsigned)options->optimizer);
    if (!(options->epsilon >= 0 && options->epsilon < 1))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "epsilon is %g, but must lie between 0 and 1",
                        options->epsilon);
    if (!(options->gap >= 0 && options->gap < 1))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the gap is %g, but must lie between 0 and 1",
                        options->gap);
    if (!(options->time_limit >= 0))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the time limit is %g, but must be above 0",
                        options->time_limit);
    if (options->gap > 0 && options->passes > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "a gap takes no passes, as it goes on until it is "
                                                 "reached (a time limit ends it sooner)");
    return EXEMPLAR_OK;
}

/* Takes the swaps that are found on `searched`, which is the solution itself or its sample. */
static exemplar_status refine(exm_solution *solution, const exm_solution *searched,
                              const exm_search *search)
{
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, search->k, sizeof *rows), swaps;
    EXM_TRY(scratch.status);
    const exemplar_status status = exm_find_swaps(searched, search, rows, &swaps);
    if (swaps == 0)
        return status;
    /* A cancelled call keeps its swaps, where that takes little beside the time that they took. */
    if (status != EXEMPLAR_OK)
        return searched == solution ? exm_solution_keep(solution, rows, swaps, status) : status;
    const exemplar_status improved = exm_solution_improve(solution, rows, swaps);
    return searched == solution && improved != EXEMPLAR_OK
               ? exm_solution_keep(solution, rows, swaps, improved)
               : improved;
}

/* Leaves a shortcut that still serves `searched`. */
static exemplar_status search_on(exm_solution *solution, exm_solution *searched, exm_search *search,
                                 const exemplar_select_options *options)
{
    exm_progress *progress = solution->problem->progress;
    const double size =
        (double)searched->problem->ground.all_rows / (double)solution->problem->ground.all_rows;
    const double picking = size * exm_greedy_passes(search, searched->nearest.members);
    const double swapping = options->refine && search->k > 1 ? size * SWAP_PASSES : 0;
    const double certifying = options->certify ? options->passes : 0;
    const double passes = (picking + swapping) / size + (searched == solution ? certifying : 0);
    exm_progress_phase(progress, SHORTCUT_PASSES * size /
                                     (SHORTCUT_PASSES * size + picking + swapping + certifying));
    EXM_TRY(exm_shortcut_open(searched->problem, &search->pool, passes, &search->shortcut));
    exm_progress_phase(progress, picking > 0 ? picking / (picking + swapping + certifying) : 0);
    EXM_TRY(exm_greedy(searched, search));
    if (options->refine) {
        exm_progress_phase(progress, swapping > 0 ? swapping / (swapping + certifying) : 0);
        EXM_TRY(refine(solution, searched, search));
    }
    return search->shortcut && search->shortcut->restart ? exm_shortcut_drop(&search->shortcut)
                                                         : EXEMPLAR_OK;
}

/* A sample that reaches loss 0 before k is followed by one of the rows that are left. */
static exemplar_status search_on_samples(exm_solution *solution, exm_search *search,
                                         const exemplar_select_options *options)
{
    for (bool more = solution->loss > 0; more;) {
        exm_sample sample;
        exemplar_status status = exm_sample_init(&sample, solution, search, options->sample);
        if (status == EXEMPLAR_OK)
            status = search_on(solution, &sample.solution, search, options);
        exm_solution_prove(solution, sample.draw.share * sample.solution.bound);
        more = sample.solution.loss == 0 && solution->loss > 0 &&
               solution->nearest.members < search->k;
        exm_shortcut_drop(&search->shortcut);
        exm_sample_free(&sample);
        EXM_TRY(status);
    }
    return EXEMPLAR_OK;
}

/* Greedy's next picks are both good and spread out. */
static exemplar_status try_next_picks(exm_solution *solution, const exm_search *search,
                                      uint64_t seed)
{
    const exm_pool *pool = &search->pool;
    const size_t k = solution->nearest.members, fixed = pool->initial_count;
    const size_t size = exm_core_size(k - fixed, pool->count);
    if (size == pool->count)
        return exm_try_shortlist(solution, pool, (exm_row_list){pool->rows, 0, size}, seed);
    exm_search more = {fixed + size, .pool = *pool, .shortcut = search->shortcut};
    exm_solution longer;
    exemplar_status status =
        exm_solution_init(&longer, solution->problem, more.k, solution->rows, k);
    if (status == EXEMPLAR_OK)
        status = exm_greedy(&longer, &more);
    if (status == EXEMPLAR_OK)
        status = exm_try_shortlist(
            solution, pool, (exm_row_list){longer.rows, fixed, longer.nearest.members - fixed},
            seed);
    exm_solution_free(&longer);
    return status;
}

/* The lists take a pass over all pairs. Where a shortcut makes picks and swaps far cheaper than
 * that, those improve the answer first. */
static exemplar_status close_gap(exm_solution *solution, const exm_search *search,
                                 const exemplar_select_options *options)
{
    const size_t swaps = solution->swaps;
    if (search->shortcut && solution->nearest.members >= search->pool.initial_count + 2 &&
        exm_solution_gap(solution) > options->gap) {
        exm_progress_phase(solution->problem->progress, 0.05);
        EXM_TRY(try_next_picks(solution, search, options->seed));
        EXM_TRY(solution->swaps > swaps ? refine(solution, solution, search) : EXEMPLAR_OK);
        exm_progress_phase(solution->problem->progress, 0.98);
    }
    return exm_close_gap(solution, &search->pool, options->gap, options->seed);
}

static exemplar_status solve(exm_solution *solution, exemplar_problem *problem, exm_search *search,
                             const exemplar_select_options *options)
{
    EXM_TRY(exm_pool_init(&search->pool, &problem->ground, options, problem->setup.threads,
                          &search->arena));
    EXM_TRY(
        exm_solution_init(solution, problem, options->k, options->initial, options->initial_count));
    /* A graph has no answer before its last level. */
    if (options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH)
        exm_allow_interrupts(problem);
    if (options->optimizer == EXEMPLAR_OPTIMIZER_GRAPH)
        EXM_TRY(exm_select_on_graphs(solution, &search->pool, options));
    else if (options->sample > 0 && options->sample < problem->ground.all_rows)
        EXM_TRY(search_on_samples(solution, search, options));
    else
        EXM_TRY(search_on(solution, solution, search, options));
    if (!options->certify)
        return EXEMPLAR_OK;
    const size_t swaps = solution->swaps;
    exm_progress_phase(problem->progress, 0.98);
    exm_allow_interrupts(problem);
    EXM_TRY(options->gap > 0 ? close_gap(solution, search, options)
                             : exm_certify(solution, search, options->passes, options->refine));
    exm_progress_phase(problem->progress, 1);
    /* No swap must be left that improves the new answer either. */
    const bool is_exact = options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH && options->sample == 0;
    return is_exact && solution->swaps > swaps ? refine(solution, solution, search) : EXEMPLAR_OK;
}

static exemplar_status finish(exm_solution *solution, const exm_search *search,
                              const exemplar_select_options *options, exemplar_status status,
                              exemplar_result **result)
{
    exm_progress *progress = solution->problem->progress;
    progress->interrupts = false;
    status = status == EXEMPLAR_ERROR_CANCELLED && progress->is_late ? EXEMPLAR_OK : status;
    /* Time may have run out before the first pick. */
    if (status == EXEMPLAR_OK && solution->nearest.members == 0)
        EXM_TRY(
            exm_solution_add(solution, exm_central_row(&solution->problem->ground, &search->pool)));
    if (solution->nearest.members == 0)
        return status;
    EXM_TRY(exm_solution_finish(solution, result));
    const bool is_close = (*result)->gap <= options->gap || exm_is_proved_best(solution);
    (*result)->stopped = status != EXEMPLAR_OK ? EXEMPLAR_STOPPED_CANCELLED
                         : is_close            ? EXEMPLAR_STOPPED_GAP
                         : progress->is_late   ? EXEMPLAR_STOPPED_TIME
                                               : EXEMPLAR_STOPPED_STALLED;
    return status;
}

static exemplar_status select_rows(exemplar_problem *problem, const exemplar_select_options *given,
                                   exemplar_result **result)
{
    if (!result)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the result is NULL");
    exemplar_select_options options;
    EXM_TRY(exm_read_options(&options, sizeof options, given, "exemplar_select_options"));
    EXM_TRY(check_options(&options));
    EXM_TRY(check_graph(&options, &problem->ground));
    options.refine = options.refine || options.gap > 0;
    options.certify = options.certify || options.gap > 0;
    problem->progress->deadline =
        options.time_limit > 0 ? problem->progress->started + options.time_limit : 0;
    options.passes = options.gap > 0  ? GAP_PASSES
                     : options.passes ? options.passes
                                      : DEFAULT_PASSES;
    exm_search search = {options.k, options.optimizer,
                         options.epsilon > 0 ? options.epsilon : DEFAULT_EPSILON,
                         .random = {options.seed}};
    if (options.optimizer != EXEMPLAR_OPTIMIZER_GRAPH && !options.certify &&
        options.time_limit == 0 && !exm_is_lookup(&problem->ground))
        problem->progress->advice =
            "--optimizer graph is far faster on many rows, for about the same loss";
    exm_solution solution = {0};
    exemplar_status status = solve(&solution, problem, &search, &options);
    if (status == EXEMPLAR_OK || exm_keeps_partial_work(problem, status))
        status = finish(&solution, &search, &options, status, result);
    exm_shortcut_drop(&search.shortcut);
    exm_solution_free(&solution);
    exm_arena_free(&search.arena);
    return status;
}

exemplar_status exemplar_select(exemplar_problem *problem, const exemplar_select_options *options,
                                exemplar_result **result)
{
    if (result)
        *result = NULL;
    EXM_TRY(exm_problem_enter(problem));
    return exm_problem_leave(problem, select_rows(problem, options, result));
}
