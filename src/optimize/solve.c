/* Runs the stages of a selection. It opens the shortcut that they share, and divides the progress
 * reports among them. */
#include "optimize/solve.h"

#include "base/memory.h"
#include "objective/first_pick.h"
#include "optimize/certify.h"
#include "optimize/gap/close.h"
#include "optimize/graph/levels.h"
#include "optimize/sample.h"
#include "optimize/swaps.h"
#include "shortcuts/choice.h"

/* About how many passes swaps take, and the share of progress reports that goes to keeping every
 * distance, in the same units. */
enum { SWAP_PASSES = 4, SHORTCUT_PASSES = 10 };

/* In candidates for each pick. */
enum { SHORT_LIST = 32 };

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
    if (!options->refine)
        return EXEMPLAR_OK;
    exm_progress_phase(progress, swapping > 0 ? swapping / (swapping + certifying) : 0);
    return refine(solution, searched, search);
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

exemplar_status exm_refine(exm_solution *solution, const exm_search *search)
{
    return refine(solution, solution, search);
}

exemplar_status exm_pick_and_swap(exm_solution *solution, exm_search *search,
                                  const exemplar_select_options *options)
{
    if (options->optimizer == EXEMPLAR_OPTIMIZER_GRAPH)
        return exm_select_on_graphs(solution, &search->pool, options, search->rounds);
    if (options->sample > 0 && options->sample < solution->problem->ground.all_rows)
        return search_on_samples(solution, search, options);
    return search_on(solution, solution, search, options);
}

exemplar_status exm_prove(exm_solution *solution, exm_search *search,
                          const exemplar_select_options *options)
{
    exemplar_problem *problem = solution->problem;
    const size_t swaps = solution->swaps;
    /* The bound's caps also rise. */
    if (search->shortcut && search->shortcut->restart)
        exm_shortcut_drop(&search->shortcut);
    exm_progress_phase(problem->progress, 0.98);
    exm_allow_interrupts(problem);
    EXM_TRY(options->gap > 0 ? close_gap(solution, search, options)
                             : exm_certify(solution, search, options->passes, options->refine));
    exm_progress_phase(problem->progress, 1);
    /* No swap must be left that improves the new answer either. */
    const bool is_exact = options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH && options->sample == 0;
    return is_exact && solution->swaps > swaps ? exm_refine(solution, search) : EXEMPLAR_OK;
}

exemplar_status exm_solve(exm_solution *solution, exm_search *search,
                          const exemplar_select_options *options)
{
    /* Short lists of a matrix cost little, and the gap's trials swap on them far sooner than exact
     * swaps would end. Those then come last. */
    const bool swaps_last = options->gap > 0 && exm_is_lookup(&solution->problem->ground) &&
                            search->pool.count / search->k <= SHORT_LIST && !options->sample;
    exemplar_select_options first = *options;
    first.refine = options->refine && !swaps_last;
    EXM_TRY(exm_pick_and_swap(solution, search, &first));
    const size_t swaps = solution->swaps;
    EXM_TRY(options->certify ? exm_prove(solution, search, options) : EXEMPLAR_OK);
    return swaps_last && solution->swaps == swaps ? exm_refine(solution, search) : EXEMPLAR_OK;
}

static exemplar_status add_start(exm_solution *solution, const exemplar_select_options *options)
{
    const size_t choices = exm_choices(&solution->problem->ground);
    if (options->start_count > (options->start ? options->k - options->initial_count : 0))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the start is NULL, or has more rows than k leaves");
    for (size_t j = 0; j < options->start_count; j++) {
        const size_t row = options->start[j];
        if (row >= choices || solution->taken[row])
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the start has row %zu, which %s", row,
                            row >= choices ? "does not exist" : "is already an exemplar");
        EXM_TRY(exm_solution_add(solution, row));
    }
    return EXEMPLAR_OK;
}

static exemplar_status start(exm_solution *solution, exemplar_problem *problem, exm_search *search,
                             const exemplar_select_options *options)
{
    EXM_TRY(exm_pool_init(&search->pool, &problem->ground, options, problem->setup.threads,
                          &search->arena));
    search->k = options->k ? max_size(options->k, options->last_k)
                           : search->pool.count + search->pool.initial_count;
    EXM_TRY(
        exm_solution_init(solution, problem, search->k, options->initial, options->initial_count));
    EXM_TRY(add_start(solution, options));
    /* A graph has no answer before its last level. */
    if (options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH)
        exm_allow_interrupts(problem);
    return EXEMPLAR_OK;
}

static exemplar_status finish(exm_solution *solution, exm_search *search,
                              const exemplar_select_options *options, exemplar_status status,
                              exemplar_result **result)
{
    const exm_ground *ground = &solution->problem->ground;
    exm_progress *progress = solution->problem->progress;
    progress->interrupts = false;
    status = status == EXEMPLAR_ERROR_CANCELLED && progress->is_late ? EXEMPLAR_OK : status;
    /* Time may have run out before the first pick. */
    if (status == EXEMPLAR_OK && solution->nearest.members == 0)
        EXM_TRY(exm_solution_add(solution, exm_central_row(ground, &search->pool)));
    if (solution->nearest.members == 0)
        return status;
    const double spent = exm_spent(search, solution->rows, solution->nearest.members);
    EXM_TRY(exm_solution_finish(solution, result));
    exemplar_result *made = *result;
    made->cost = fmin(spent, search->budget);
    made->rounds = *search->rounds;
    made->choices = search->choices;
    made->choice_count = search->choice_count;
    search->choices = NULL;
    bool is_close = made->gap <= options->gap || exm_is_proved_best(solution);
    if (options->objective == EXEMPLAR_OBJECTIVE_MAX) {
        const double radius = solution->nearest.distances[exm_farthest_row(solution)];
        made->radius = exm_ground_unscale(ground, radius);
        made->radius_bound = exm_ground_unscale(ground, fmin(search->radius_bound, radius));
        made->gap = radius > search->radius_bound ? 1 - search->radius_bound / radius : 0;
        is_close = made->gap < 1e-11;
    }
    made->stopped = status != EXEMPLAR_OK ? EXEMPLAR_STOPPED_CANCELLED
                    : is_close            ? EXEMPLAR_STOPPED_GAP
                    : progress->is_late   ? EXEMPLAR_STOPPED_TIME
                                          : EXEMPLAR_STOPPED_STALLED;
    return status;
}

exemplar_status exm_select_with(exm_solver *solver, exemplar_problem *problem,
                                const exemplar_select_options *options, exemplar_result **result)
{
    size_t rounds = 0;
    exm_search search = {.optimizer = options->optimizer,
                         options->epsilon,
                         .random = {options->seed},
                         .costs = options->costs,
                         .budget = options->budget,
                         .most_rounds = options->rounds,
                         .rounds = &rounds};
    exm_solution solution = {problem};
    exemplar_status status = start(&solution, problem, &search, options);
    if (status == EXEMPLAR_OK)
        status = solver(&solution, &search, options);
    if (status == EXEMPLAR_OK || exm_keeps_partial_work(problem, status))
        status = finish(&solution, &search, options, status, result);
    exm_shortcut_drop(&search.shortcut);
    exm_solution_free(&solution);
    free(search.choices);
    exm_arena_free(&search.arena);
    return status;
}
