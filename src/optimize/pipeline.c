/* Runs the stages of a selection. However they end, whatever they have proposed is then labelled,
 * and the best answer becomes the result. */
#include "optimize/pipeline.h"

#include "objective/first_pick.h"
#include "objective/problem/new_problem.h"
#include "objective/result.h"
#include "optimize/capacity/stage.h"
#include "optimize/cover/stages.h"
#include "optimize/goals.h"
#include "optimize/graph/beyond.h"
#include "optimize/graph/stages.h"
#include "optimize/pairs/stages.h"
#include "optimize/range.h"
#include "optimize/search/bonuses.h"

#include <string.h>

/* A gap up to this is no more than the bound's margin for rounding. */
#define NO_GAP 1e-11

static const exm_goal *goal_for(const exemplar_select_options *options)
{
    return options->radius                                ? &exm_within_radius_goal
           : options->objective == EXEMPLAR_OBJECTIVE_MAX ? &exm_worst_row_goal
                                                          : &exm_mean_goal;
}

/* A cover draws its own sample. */
static const exm_source_kind *source_for(const exm_selection *selection)
{
    const exemplar_select_options *options = selection->options;
    if (selection->graph)
        return &exm_given_graph;
    if (options->optimizer == EXEMPLAR_OPTIMIZER_GRAPH)
        return &exm_graphs;
    return options->sample > 0 && options->sample < selection->problem->ground.all_rows &&
                   !options->radius
               ? &exm_sampled_pairs
               : &exm_all_pairs;
}

/* Proposes the initial rows, and then those of the start. */
static exemplar_status propose_start(exm_selection *selection)
{
    const exemplar_select_options *options = selection->options;
    size_t *rows = selection->proposal.rows;
    const size_t count = options->initial_count + options->start_count;
    for (size_t j = 0; j < count; j++)
        rows[j] = j < options->initial_count ? options->initial[j]
                                             : options->start[j - options->initial_count];
    const double spent = exm_spent(&selection->limit, rows, count);
    if (spent > exm_allowance(options->budget))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the initial rows and the start cost %g, but the budget is %g", spent,
                        options->budget);
    exm_propose(selection, rows, count, 0);
    return EXEMPLAR_OK;
}

static exemplar_status start(exm_selection *selection)
{
    exemplar_problem *problem = selection->problem;
    const exemplar_select_options *options = selection->options;
    EXM_TRY(exm_pool_init(&selection->pool, &problem->ground, options, problem->setup.threads,
                          &selection->arena));
    if (!selection->graph && options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH)
        EXM_TRY(exm_problem_of_distances(&selection->problem, problem));
    EXM_TRY(exm_limit_init(&selection->limit, options, &selection->pool));
    EXM_TRY(exm_set_bonuses(selection));
    selection->proposal.rows = exm_take(&selection->arena, selection->limit.k, sizeof(size_t));
    EXM_TRY(selection->arena.status);
    EXM_TRY(
        exm_solution_init(&selection->solution, selection->problem, selection->limit.k, NULL, 0));
    EXM_TRY(selection->source->start ? selection->source->start(selection) : EXEMPLAR_OK);
    EXM_TRY(exm_has_capacities(options) ? exm_check_capacities(selection) : EXEMPLAR_OK);
    return propose_start(selection);
}

/* The stages before the capacities get this share of the time, and of the progress reports. */
#define SHARE_BEFORE_CAPACITIES 0.25

static double first_share(const exm_selection *selection)
{
    return exm_has_capacities(selection->options) ? SHARE_BEFORE_CAPACITIES : 1;
}

static void set_deadline(const exm_selection *selection, bool is_minded)
{
    exm_progress *progress = selection->problem->progress;
    const double limit = selection->options->time_limit * first_share(selection);
    progress->deadline = is_minded && limit > 0 ? progress->started + limit : 0;
    exm_allow_interrupts(selection->problem);
}

/* About how many passes over all pairs the picks and the swaps take, for the progress reports. */
static double picking_passes(const exm_selection *selection)
{
    return EXM_SHORTCUT_PASSES + exm_greedy_passes(selection);
}

static double swapping_passes(const exm_selection *selection)
{
    return selection->options->refine ? EXM_SWAP_PASSES : 0;
}

static exemplar_status pick_and_improve(exm_selection *selection, double end)
{
    exm_progress *progress = selection->problem->progress;
    const double picking =
        picking_passes(selection) / (picking_passes(selection) + swapping_passes(selection));
    /* Only the first count of a range goes on past the deadline. */
    set_deadline(selection, !selection->source->picks_late || selection->choice_count > 0);
    EXM_TRY(exm_check_time(selection->problem));
    exm_progress_stage(progress, progress->reported + picking * (end - progress->reported));
    EXM_TRY(selection->goal->pick(selection));
    set_deadline(selection, true);
    exm_progress_stage(progress, end);
    EXM_TRY(selection->goal->improve(selection));
    if (!selection->limit.skips_idle)
        return EXEMPLAR_OK;
    set_deadline(selection, !selection->source->picks_late);
    EXM_TRY(exm_pick_beyond_nearest(selection));
    set_deadline(selection, true);
    return EXEMPLAR_OK;
}

static exemplar_status run_stages(exm_selection *selection)
{
    const exemplar_select_options *options = selection->options;
    EXM_TRY(exm_label(selection));
    set_deadline(selection, true);
    const double searching =
        (picking_passes(selection) + swapping_passes(selection)) *
        (options->sample > 0
             ? fmin((double)options->sample / (double)selection->problem->ground.all_rows, 1)
             : 1);
    const double end =
        first_share(selection) * searching / (searching + (options->certify ? options->passes : 0));
    EXM_TRY(options->last_k ? exm_choose_k(selection, pick_and_improve, end)
                            : pick_and_improve(selection, end));
    exm_progress_stage(selection->problem->progress, first_share(selection));
    exm_progress_name(selection->problem->progress, NULL);
    return selection->goal->bound(selection);
}

/* Labels what the stages have left when they were cut short. There may be nothing yet, or only a
 * pick or two from a sample, and the central row then makes a better answer. */
static exemplar_status label_what_is_left(exm_selection *selection)
{
    exm_solution *answer = &selection->solution;
    const exm_ground *ground = &selection->problem->ground;
    if (exm_may_have_strayed(selection->problem)) {
        if (selection->proposal.count == 0)
            exm_propose(selection, answer->rows, answer->nearest.members, 0);
        EXM_TRY(exm_share_first_rows(selection->problem, selection->proposal.rows,
                                     &selection->proposal.count));
        selection->choice_count = 0;
        EXM_TRY(exm_start_from(selection, selection->proposal.rows, selection->proposal.count));
    }
    EXM_TRY(exm_label(selection));
    const size_t central = exm_central_row(ground, &selection->pool),
                 count = answer->nearest.members;
    const bool is_guess = selection->source == &exm_sampled_pairs && count == 1 &&
                          !selection->options->initial_count && !selection->options->start_count;
    if (count == 0 || is_guess)
        exm_propose(selection, &central, 1, 0);
    return exm_label(selection);
}

/* Without a limit, the gap is 1 already if the exemplars have not covered what they should. */
static double gap_of_cover(const exemplar_result *result, const exemplar_select_options *options)
{
    if (!exm_has_limit(options))
        return result->gap == 1 ? 1
               : result->count == 0
                   ? 0
                   : fmin(1 - (double)result->count_bound / (double)result->count, 1 - DBL_EPSILON);
    return exm_covers_enough(options, result->covered) || result->covered >= result->covered_bound
               ? 0
               : 1 - result->covered / fmin(result->covered_bound, options->cover);
}

void exm_judge_result(exemplar_result *result, const exemplar_select_options *options,
                      exemplar_stopped cause)
{
    const bool is_max = options->objective == EXEMPLAR_OBJECTIVE_MAX;
    const bool opens = options->opening_costs != NULL;
    const double reached = is_max  ? result->radius
                           : opens ? result->total
                                   : result->loss,
                 bound = is_max  ? result->radius_bound
                         : opens ? result->total_bound
                                 : result->loss_bound;
    if (options->radius)
        result->gap = gap_of_cover(result, options);
    else if (isfinite(reached) || is_max)
        result->gap = reached > bound ? 1 - bound / reached : 0;
    result->stopped =
        cause != EXEMPLAR_STOPPED_CANCELLED && result->gap <= fmax(options->gap, NO_GAP)
            ? EXEMPLAR_STOPPED_GAP
            : cause;
}

static exemplar_status describe(const exm_selection *selection, exemplar_stopped cause,
                                exemplar_result *made)
{
    const exm_solution *answer = &selection->solution;
    made->swaps = selection->swaps;
    made->rounds = selection->rounds;
    if (selection->options->with_distances || selection->options->radius)
        EXM_TRY(exm_result_add_distances(made, answer));
    if (selection->loads) {
        double *loads = exm_allocate(made->count, sizeof *loads);
        EXM_TRY(loads ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY);
        made->loads = memcpy(loads, selection->loads, made->count * sizeof *loads);
    }
    made->cost = fmin(exm_spent(&selection->limit, answer->rows, answer->nearest.members),
                      selection->limit.budget);
    EXM_TRY(selection->goal->describe ? selection->goal->describe(selection, made) : EXEMPLAR_OK);
    exm_describe_bonuses(selection, made);
    exm_judge_result(made, selection->options, cause);
    if (!selection->options->last_k)
        return EXEMPLAR_OK;
    exemplar_choice *choices = exm_allocate(selection->choice_count, sizeof *choices);
    for (; choices && made->choice_count < selection->choice_count; made->choice_count++)
        choices[made->choice_count] = selection->choices[made->choice_count];
    made->choices = choices;
    return choices ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

/* Nothing cancels these two, since the work has been done. */
static exemplar_status label_held(exm_selection *selection, bool meets_capacities)
{
    exm_progress *progress = selection->problem->progress;
    const exm_progress before = exm_progress_hold(progress);
    exemplar_status status = label_what_is_left(selection);
    if (status == EXEMPLAR_OK && meets_capacities)
        status = exm_meet_capacities(selection, false);
    *progress = before;
    return status;
}

static exemplar_status finish(exm_selection *selection, exemplar_stopped cause,
                              exemplar_result **result)
{
    exm_progress *progress = selection->problem->progress;
    const exm_progress before = exm_progress_hold(progress);
    exemplar_status status = exm_result_of(&selection->solution, result);
    if (status == EXEMPLAR_OK)
        status = describe(selection, cause, *result);
    *progress = before;
    return status;
}

/* Takes what a stage has given. If that was cut short, it sets the cause and succeeds. */
static exemplar_status end_stages(exm_selection *selection, exemplar_status status,
                                  exemplar_stopped *cause)
{
    status = exm_agree_on_ending(selection->problem, status);
    set_deadline(selection, false);
    exm_shortcut_drop(&selection->shortcut);
    if (status != EXEMPLAR_ERROR_CANCELLED)
        return status;
    *cause =
        selection->problem->progress->is_late ? EXEMPLAR_STOPPED_TIME : EXEMPLAR_STOPPED_CANCELLED;
    return EXEMPLAR_OK;
}

static exemplar_status meet_capacities(exm_selection *selection, exemplar_stopped *cause)
{
    exm_progress *progress = selection->problem->progress;
    const double limit = selection->options->time_limit;
    progress->is_late = false;
    progress->deadline = limit > 0 ? progress->started + limit : 0;
    exm_allow_interrupts(selection->problem);
    exm_progress_stage(progress, 1);
    EXM_TRY(end_stages(selection, exm_meet_capacities(selection, true), cause));
    return selection->loads && !(*cause == EXEMPLAR_STOPPED_CANCELLED &&
                                 exm_may_have_strayed(selection->problem))
               ? EXEMPLAR_OK
               : label_held(selection, true);
}

static exemplar_status run(exm_selection *selection, exemplar_result **result)
{
    const bool has_capacities = exm_has_capacities(selection->options);
    exemplar_stopped cause = EXEMPLAR_STOPPED_STALLED;
    EXM_TRY(start(selection));
    EXM_TRY(end_stages(selection, run_stages(selection), &cause));
    if (cause != EXEMPLAR_STOPPED_STALLED)
        EXM_TRY(label_held(selection, has_capacities && cause == EXEMPLAR_STOPPED_CANCELLED));
    if (has_capacities && cause != EXEMPLAR_STOPPED_CANCELLED)
        EXM_TRY(meet_capacities(selection, &cause));
    EXM_TRY(finish(selection, cause, result));
    return cause == EXEMPLAR_STOPPED_CANCELLED
               ? EXM_FAIL(EXEMPLAR_ERROR_CANCELLED, "cancelled by the progress callback")
               : EXEMPLAR_OK;
}

exemplar_status exm_run_pipeline(exemplar_problem *problem, const exemplar_graph *graph,
                                 const exemplar_select_options *options, exemplar_result **result)
{
    exm_selection selection = {problem, options, graph, goal_for(options),
                               .random = {options->seed}};
    selection.source = source_for(&selection);
    *result = NULL;
    const exemplar_status status = run(&selection, result);
    if (status != EXEMPLAR_OK && status != EXEMPLAR_ERROR_CANCELLED) {
        exemplar_result_free(*result);
        *result = NULL;
    }
    if (selection.goal->close)
        selection.goal->close(&selection);
    if (selection.source->close)
        selection.source->close(&selection);
    exm_shortcut_drop(&selection.shortcut);
    exm_solution_free(&selection.solution);
    exm_arena_free(&selection.arena);
    if (selection.problem != problem)
        exemplar_problem_free(selection.problem);
    return status;
}
