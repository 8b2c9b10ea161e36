/* Alternates between labels for the exemplars and exemplars for the labels. Trials then shake the
 * exemplars and settle them again. Their number follows the size of the problem and never the
 * clock, so the answer does not depend on the machine unless the time limit ends them. */
#include "optimize/capacity/stage.h"

#include "base/error.h"
#include "objective/row_distances.h"
#include "optimize/capacity/sites.h"

#include <math.h>
#include <string.h>

/* A round of labels and moves that takes less than this share off the cost is the last: on whole
 * lists when refining, on those otherwise, and on short lists. */
#define REFINED_PROGRESS 2e-4
#define USUAL_PROGRESS 2e-3
#define ROUGH_PROGRESS 0.03
enum { MOST_ROUNDS = 40 };

/* The trials end after they have listed so many pairs in vain, but after no more than so many
 * trials. The second pair of numbers is for closing a gap, and for finding any answer at all. */
enum { REFINING_PAIRS = 1 << 20, REFINING_TRIALS = 60, GAP_PAIRS = 1 << 26, GAP_TRIALS = 3000 };

/* A trial that is worse by up to this share may still be the start of the next. */
#define LENIENCE 0.01

typedef struct {
    exm_sites sites;
    exm_plan best, current, trial, spare;
    exm_arena arena;
} searching;

exemplar_status exm_check_capacities(exm_selection *selection)
{
    EXM_SCRATCH(scratch);
    exm_sites sites;
    return exm_sites_init(&sites, selection, &scratch);
}

static double radius_of(const exm_sites *sites, const exm_plan *plan)
{
    double radius = 0;
    for (size_t row = 0; row < sites->planner.demands.rows; row++)
        radius =
            sites->planner.demands.weights[row] > 0 ? fmax(radius, plan->distances[row]) : radius;
    return radius;
}

/* The share of the weight that it covers too little. */
static double uncovered_by(const exm_sites *sites, const exm_plan *plan)
{
    const exm_planner *planner = &sites->planner;
    double beyond = 0;
    for (size_t row = 0; row < planner->demands.rows; row++)
        beyond += plan->distances[row] > planner->reach ? planner->demands.weights[row] : 0;
    return fmax(
        beyond / planner->problem->ground.total_weight - (1 - sites->selection->options->cover), 0);
}

/* As exm_total_of(). */
static double total_of(const exm_sites *sites, const exm_plan *plan)
{
    return plan->cost / sites->planner.problem->ground.total_weight -
           exm_earned(&sites->selection->limit, plan->members, plan->count);
}

/* Whether a plan is better than another by more than that share, which may be negative. */
static bool beats(const exm_sites *sites, const exm_plan *plan, const exm_plan *other, double share)
{
    if (plan->breach != other->breach)
        return plan->breach < other->breach;
    const exm_costing costing = sites->planner.costing;
    if (costing == EXM_BY_POWER) {
        const double own = radius_of(sites, plan), others = radius_of(sites, other);
        if (own != others)
            return own < others * (1 - share);
    } else if (costing == EXM_BY_COVER) {
        const double own = uncovered_by(sites, plan), others = uncovered_by(sites, other);
        if (own != others)
            return own < others;
        if (plan->count != other->count)
            return plan->count < other->count;
    }
    return total_of(sites, plan) <
           total_of(sites, other) -
               share * other->cost / sites->planner.problem->ground.total_weight;
}

static void exchange(exm_plan *a, exm_plan *b)
{
    const exm_plan old = *a;
    *a = *b;
    *b = old;
}

static void keep_if_best(searching *work, const exm_plan *plan)
{
    if (beats(&work->sites, plan, &work->best,
              plan->is_optimal && !work->best.is_optimal ? -1e-4 : 1e-12))
        exm_plan_copy(&work->best, plan, &work->sites.planner);
}

static exemplar_status mind_time(const searching *work)
{
    exemplar_problem *problem = work->sites.planner.problem;
    exm_progress_phase(problem->progress, 0.1);
    EXM_TRY(exm_progress_report(problem->progress, 1));
    return exm_check_time(problem);
}

/* Settles the trial, which has its labels. Where a flow gives the best labels, it ends with those.
 */
static exemplar_status settle(searching *work)
{
    exm_sites *sites = &work->sites;
    const bool is_whole = exm_has_whole_lists(&sites->planner, work->trial.count);
    const double least = !is_whole                           ? ROUGH_PROGRESS
                         : sites->selection->options->refine ? REFINED_PROGRESS
                                                             : USUAL_PROGRESS;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        bool has_moved;
        EXM_TRY(mind_time(work));
        exm_plan_copy(&work->spare, &work->trial, &sites->planner);
        EXM_TRY(exm_centre_exemplars(sites, &work->spare, &has_moved));
        const bool goes_on = beats(sites, &work->spare, &work->trial, least);
        if (!has_moved || (!is_whole && !goes_on)) {
            keep_if_best(work, has_moved ? &work->spare : &work->trial);
            return EXEMPLAR_OK;
        }
        exm_plan_copy(&work->trial, &work->spare, &sites->planner);
        EXM_TRY(exm_plan_labels(&sites->planner, &work->trial, true));
        if (!work->trial.is_optimal && beats(sites, &work->spare, &work->trial, 0))
            exchange(&work->trial, &work->spare);
        keep_if_best(work, &work->trial);
        if (!goes_on)
            break;
    }
    return EXEMPLAR_OK;
}

/* Within a radius, the count grows until the rows that do not fit are covered too. */
static exemplar_status cover_overflow(searching *work)
{
    exm_sites *sites = &work->sites;
    for (int idle = 0; idle < 3 && uncovered_by(sites, &work->trial) > 0;) {
        const double before = uncovered_by(sites, &work->best);
        size_t added;
        EXM_TRY(mind_time(work));
        EXM_TRY(exm_add_for_overflow(sites, &work->trial, &added));
        if (added == 0)
            break;
        EXM_TRY(exm_plan_labels(&sites->planner, &work->trial, false));
        keep_if_best(work, &work->trial);
        idle = uncovered_by(sites, &work->best) < before ? 0 : idle + 1;
    }
    return EXEMPLAR_OK;
}

static bool is_close_enough(const searching *work)
{
    const exm_selection *selection = work->sites.selection;
    const double gap = fmax(selection->options->gap, 1e-9);
    if (work->best.breach > 0 || work->sites.planner.costing == EXM_BY_COVER)
        return false;
    if (work->sites.planner.costing == EXM_BY_POWER)
        return radius_of(&work->sites, &work->best) * (1 - gap) <= selection->radius_bound;
    const double total = total_of(&work->sites, &work->best),
                 loss = work->best.cost / selection->problem->ground.total_weight;
    return total -
               (selection->limit.bonuses ? selection->total_bound : selection->solution.bound) <=
           gap * (selection->limit.opens ? total : loss);
}

static size_t patience_of(const searching *work)
{
    const exemplar_select_options *options = work->sites.selection->options;
    const size_t pairs = times(work->sites.planner.demands.rows, work->current.count);
    return options->gap > 0 || work->best.breach > 0 ? min_size(GAP_PAIRS / pairs, GAP_TRIALS)
           : options->refine ? min_size(REFINING_PAIRS / pairs, REFINING_TRIALS)
                             : 0;
}

static exemplar_status run_trials(searching *work, bool needs_any)
{
    exm_sites *sites = &work->sites;
    exm_plan_copy(&work->current, &work->best, &sites->planner);
    for (size_t idle = 0; sites->candidates.count > 0 && idle < patience_of(work) &&
                          (needs_any ? work->best.breach > 0 : !is_close_enough(work));
         idle++) {
        const double total = total_of(sites, &work->best), breach = work->best.breach;
        EXM_TRY(needs_any ? EXEMPLAR_OK : mind_time(work));
        exm_plan_copy(&work->trial, &work->current, &sites->planner);
        exm_shake(sites, &work->trial);
        if (!exm_may_fit(sites, &work->trial))
            continue;
        EXM_TRY(exm_plan_labels(&sites->planner, &work->trial, false));
        keep_if_best(work, &work->trial);
        EXM_TRY(needs_any ? EXEMPLAR_OK : settle(work));
        if (beats(sites, &work->trial, &work->current,
                  LENIENCE * log(exm_random_unit(&sites->planner.random)) / 2))
            exchange(&work->current, &work->trial);
        if (work->best.breach < breach ||
            total_of(sites, &work->best) < total - 1e-6 * fabs(total)) {
            sites->selection->swaps += !needs_any;
            idle = 0;
        }
    }
    return EXEMPLAR_OK;
}

/* Makes the first plan that keeps to the capacities. Gives whether that is the answer as it was. */
static exemplar_status start(searching *work, bool *is_unchanged)
{
    exm_sites *sites = &work->sites;
    const exm_solution *answer = &sites->selection->solution;
    exm_plan *const plans[] = {&work->best, &work->current, &work->trial, &work->spare, NULL},
                    *plan = &work->trial;
    for (size_t j = 0; plans[j]; j++)
        EXM_TRY(exm_plan_init(plans[j], &sites->planner, sites->most, &work->arena));
    plan->count = answer->nearest.members;
    memcpy(plan->members, answer->rows, plan->count * sizeof(size_t));
    EXM_TRY(exm_gather_labels(answer, plan->labels));
    if (sites->planner.costing == EXM_BY_POWER)
        sites->planner.reach = exm_radius_of(answer) > 0
                                   ? exm_radius_of(answer)
                                   : fmax(exm_ground_reach(&answer->problem->ground) / 16, DBL_MIN);
    EXM_TRY(exm_plan_measure(&sites->planner, plan));
    exm_plan_copy(&work->best, plan, &sites->planner);
    *is_unchanged = plan->breach == 0 && plan->count >= sites->fewest;
    if (*is_unchanged)
        return EXEMPLAR_OK;

    EXM_TRY(exm_sites_search(sites, &work->arena));
    EXM_TRY(exm_make_fit(sites, plan));
    work->best.breach = INFINITY;
    if (!exm_may_fit(sites, plan))
        return EXEMPLAR_OK;
    EXM_TRY(exm_plan_labels(&sites->planner, plan, false));
    exm_plan_copy(&work->best, plan, &sites->planner);
    /* Unequal demands may need more room than their sum. */
    for (size_t more = 1; plan->breach > 0 && sites->fewest < sites->most &&
                          sites->selection->options->min_size == 0;
         more *= 2) {
        const size_t count = plan->count, fewest = sites->fewest;
        sites->fewest = min_size(count + more, sites->most);
        EXM_TRY(exm_make_fit(sites, plan));
        sites->fewest = fewest;
        if (plan->count == count)
            break;
        EXM_TRY(exm_plan_labels(&sites->planner, plan, false));
        keep_if_best(work, plan);
    }
    return run_trials(work, true);
}

/* Equal clusters have no emptiest. */
static exemplar_status relocate(searching *work)
{
    exm_sites *sites = &work->sites;
    const exemplar_select_options *options = sites->selection->options;
    const int patience = options->capacity_equal ? 0 : options->refine ? 3 : 2;
    size_t most = SIZE_MAX, moved;
    for (int failures = 0; failures < patience && most > 0;) {
        EXM_TRY(mind_time(work));
        exm_plan_copy(&work->trial, &work->best, &sites->planner);
        EXM_TRY(exm_relocate(sites, &work->trial, most, &moved));
        if (moved == 0 || !exm_may_fit(sites, &work->trial))
            break;
        EXM_TRY(exm_plan_labels(&sites->planner, &work->trial, false));
        const bool has_helped = beats(sites, &work->trial, &work->best, ROUGH_PROGRESS / 3);
        keep_if_best(work, &work->trial);
        EXM_TRY(has_helped ? settle(work) : EXEMPLAR_OK);
        failures += !has_helped;
        most = has_helped ? most : moved / 4;
    }
    return EXEMPLAR_OK;
}

static exemplar_status improve(searching *work)
{
    exm_plan_copy(&work->trial, &work->best, &work->sites.planner);
    EXM_TRY(settle(work));
    if (work->sites.planner.costing == EXM_BY_COVER) {
        exm_plan_copy(&work->trial, &work->best, &work->sites.planner);
        EXM_TRY(cover_overflow(work));
    } else {
        EXM_TRY(relocate(work));
    }
    return run_trials(work, false);
}

static exemplar_status take_best(const searching *work, bool is_unchanged)
{
    exm_selection *selection = work->sites.selection;
    const exm_ground *ground = &selection->problem->ground;
    const exm_plan *best = &work->best;
    exm_solution *answer = &selection->solution;
    selection->loads = exm_take(&selection->arena, best->count, sizeof(double));
    selection->proposal.rows =
        exm_take(&selection->arena, max_size(best->count, selection->limit.k), sizeof(size_t));
    selection->proposal.count = 0;
    EXM_TRY(selection->arena.status);
    for (size_t place = 0; place < best->count; place++)
        selection->loads[place] = best->loads[place] * work->sites.planner.demands.unit;
    if (is_unchanged)
        return EXEMPLAR_OK;

    exm_solution made;
    const exemplar_status status =
        exm_solution_init(&made, selection->problem, max_size(best->count, answer->room), NULL, 0);
    if (status == EXEMPLAR_OK) {
        for (size_t i = 0; i < ground->rows; i++) {
            made.nearest.labels[i] = best->labels[ground->first_row + i];
            made.nearest.distances[i] = best->distances[ground->first_row + i];
        }
        exm_solution_take_labels(&made, best->members, best->count);
        made.has_approximate_labels = !best->is_optimal;
        made.bound = answer->bound;
        exm_solution_exchange(answer, &made);
    }
    exm_solution_free(&made);
    return status;
}

static exemplar_status run(searching *work, exm_selection *selection, bool searches)
{
    exm_progress *progress = selection->problem->progress;
    bool is_unchanged = false;
    exm_progress_name(progress, "capacities");
    EXM_TRY(exm_sites_init(&work->sites, selection, &work->arena));
    /* There is no answer before the first plan, so nothing cancels that. */
    const exm_progress before = exm_progress_hold(progress);
    exemplar_status status = start(work, &is_unchanged);
    *progress = before;
    EXM_TRY(status);
    if (work->best.breach > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the search found no way to keep every cluster within its limits, though "
                        "there may be one (loosen the limits%s)",
                        selection->limit.costs ? ", or raise the budget" : "");

    status = searches && !is_unchanged ? improve(work) : EXEMPLAR_OK;
    if (status == EXEMPLAR_OK ||
        (status == EXEMPLAR_ERROR_CANCELLED && !exm_may_have_strayed(selection->problem)))
        EXM_TRY(take_best(work, is_unchanged));
    return status;
}

exemplar_status exm_meet_capacities(exm_selection *selection, bool searches)
{
    searching work = {0};
    const exemplar_status status = run(&work, selection, searches);
    exm_arena_free(&work.arena);
    return status;
}
