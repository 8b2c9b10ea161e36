/* The goal of a short radius, which is k-center. A pick serves the farthest row, and a swap brings
 * it nearer. Each takes a few passes over the rows, so only many exemplars need a graph. */
#include "objective/first_pick.h"
#include "objective/row_distances.h"
#include "optimize/cover/bisection.h"
#include "optimize/goals.h"
#include "optimize/graph/stages.h"
#include "optimize/graph/state.h"
#include "optimize/graph/worst_rows.h"
#include "optimize/pairs/stages.h"
#include "optimize/pairs/worst_rows.h"

/* A bound that is certified is the best of so many starts. */
enum { STARTS = 8 };

static bool uses_graphs(const exm_selection *selection)
{
    return selection->source == &exm_graphs && selection->limit.k > EXM_MOST_EXACT_LABELS;
}

static bool is_close_enough(const exm_selection *selection)
{
    return exm_radius_of(&selection->solution) * (1 - selection->options->gap) <=
           selection->radius_bound;
}

/* Where the farthest row can come no nearer, the rest of the limit goes to the loss. */
static exemplar_status fill_up(exm_selection *selection)
{
    exm_solution *answer = &selection->solution;
    if (answer->nearest.members == selection->limit.k || answer->loss == 0)
        return EXEMPLAR_OK;
    if (!uses_graphs(selection))
        return !selection->limit.costs || is_close_enough(selection) ? exm_all_pairs.pick(selection)
                                                                     : EXEMPLAR_OK;
    /* On graphs the picks have gone on to the other rows, so no candidate that is left helps any.
     */
    exm_propose(selection, answer->rows, answer->nearest.members, 0);
    for (size_t j = 0; !selection->limit.costs && j < selection->pool.count &&
                       selection->proposal.count < selection->limit.k;
         j++)
        if (!answer->taken[selection->pool.rows[j]])
            selection->proposal.rows[selection->proposal.count++] = selection->pool.rows[j];
    return exm_label(selection);
}

static exemplar_status pick(exm_selection *selection)
{
    const exm_ground *ground = &selection->problem->ground;
    const size_t central = exm_central_row(ground, &selection->pool);
    if (uses_graphs(selection) && selection->solution.nearest.members == 0)
        EXM_TRY(exm_start_from(selection, &central, 1));
    EXM_TRY(uses_graphs(selection)
                ? exm_pick_farthest_on_graphs(selection)
                : exm_pick_farthest(selection, exm_is_lookup(ground) || central >= ground->all_rows
                                                   ? 0
                                                   : central));
    /* A single exemplar has no later picks to make up for a start that is off the centre. */
    if (selection->limit.k == 1 && !selection->options->refine &&
        !selection->options->start_count) {
        EXM_TRY(exm_shorten_radius(selection));
        selection->swaps = 0;
    }
    return fill_up(selection);
}

static exemplar_status improve(exm_selection *selection)
{
    if (!selection->options->refine ||
        exm_radius_of(&selection->solution) <= selection->radius_bound)
        return EXEMPLAR_OK;
    if (uses_graphs(selection))
        return exm_shorten_radius_on_graphs(selection);
    EXM_TRY(exm_shorten_radius(selection));
    /* The swaps may have freed some of a budget. */
    for (size_t count = 0; selection->limit.costs && selection->solution.nearest.members > count;) {
        count = selection->solution.nearest.members;
        EXM_TRY(exm_pick_farthest(selection, 0));
        EXM_TRY(exm_shorten_radius(selection));
    }
    return EXEMPLAR_OK;
}

/* Another start has a selection of its own, which shares all but the answer. Only the exact method
 * proves anything. */
static exemplar_status start_again(exm_selection *selection, size_t row)
{
    exm_selection other = *selection;
    other.source = &exm_all_pairs;
    other.shortcut = NULL;
    other.swaps = 0;
    exemplar_status status =
        exm_solution_init(&other.solution, selection->problem, selection->limit.k,
                          selection->options->initial, selection->options->initial_count);
    if (status == EXEMPLAR_OK)
        status = exm_pick_farthest(&other, row);
    if (status == EXEMPLAR_OK)
        status = improve(&other);
    if (status == EXEMPLAR_OK && selection->options->refine &&
        exm_radius_of(&other.solution) < exm_radius_of(&selection->solution)) {
        status = fill_up(&other);
        exm_solution_exchange(&selection->solution, &other.solution);
        selection->swaps = other.swaps;
    }
    selection->radius_bound = other.radius_bound;
    exm_shortcut_drop(&other.shortcut);
    exm_solution_free(&other.solution);
    return status;
}

static exemplar_status bound(exm_selection *selection)
{
    const exemplar_select_options *options = selection->options;
    /* Initial rows decide the start, and the exact method has had its first already. */
    const size_t starts = (options->initial_count > 0 ? 1 : min_size(STARTS, options->passes)) -
                          !uses_graphs(selection);
    for (size_t start = 0; options->certify && start < starts && !is_close_enough(selection);
         start++) {
        exm_progress_phase(selection->problem->progress,
                           (options->gap > 0 ? 0.1 : 1) / (double)(starts - start));
        EXM_TRY(start_again(
            selection, start == 0 ? exm_farthest_row(&selection->solution).row
                                  : (size_t)exm_random_below(&selection->random,
                                                             selection->problem->ground.all_rows)));
    }
    return options->gap > 0 ? exm_bisect_radius(selection) : EXEMPLAR_OK;
}

static bool is_better(const exm_selection *selection, const exm_solution *other)
{
    return exm_is_lower(selection, other, exm_radius_of(other),
                        exm_radius_of(&selection->solution));
}

static exemplar_status describe(const exm_selection *selection, exemplar_result *made)
{
    const exm_ground *ground = &selection->problem->ground;
    const double radius = exm_radius_of(&selection->solution);
    made->radius = exm_ground_unscale(ground, radius);
    made->radius_bound = exm_ground_unscale(ground, fmin(selection->radius_bound, radius));
    return EXEMPLAR_OK;
}

const exm_goal exm_worst_row_goal = {is_better, pick, improve, bound, .describe = describe};
