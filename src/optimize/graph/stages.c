/* Selects on graphs that are built from cells. Greedy goes down the levels, the swaps work on the
 * last of them, and the labelled answer is then repaired where the graphs have misjudged it. */
#include "optimize/graph/stages.h"

#include <string.h>

#include "graph/labels.h"
#include "objective/first_pick.h"
#include "optimize/graph/levels.h"
#include "optimize/graph/repair.h"
#include "optimize/search/swaps.h"

enum { CHECKED_ROWS = 2048 };

static exemplar_status label(exm_selection *selection, exm_solution *made)
{
    const size_t *rows = selection->proposal.rows, count = selection->proposal.count;
    if (count <= EXM_MOST_EXACT_LABELS)
        return exm_solution_add_at_once(made, rows, count);
    /* A start that any fuller answer will replace only tells where to draw rows. */
    const bool is_start = count == selection->limit.given && count < selection->limit.k &&
                          !selection->options->radius && !exm_has_open_count(&selection->limit) &&
                          selection->options->objective == EXEMPLAR_OBJECTIVE_MEAN &&
                          !selection->limit.skips_idle && selection->pool.count > 0;
    return exm_label_approximately(made, rows, count, selection->proposal.hints,
                                   is_start ? 0 : CHECKED_ROWS,
                                   (exm_random){~selection->options->seed});
}

static exemplar_status settle(exm_selection *selection, exemplar_status status, bool is_last)
{
    exm_level *last = &((exm_graph_state *)selection->source_state)->last;
    status = (is_last ? exm_level_propose : exm_level_offer)(last, selection, status);
    exm_progress_phase(selection->problem->progress, 0.6);
    EXM_TRY(exm_label_after(selection, status));
    return exm_repair(selection);
}

/* The levels need a count. Rounds of repairs find about how many exemplars are worth opening, and
 * the levels then pick so many anew. Whichever answer is the better is repaired. */
static exemplar_status pick_what_is_worth_opening(exm_selection *selection)
{
    exm_solution *answer = &selection->solution;
    const exm_limit limit = selection->limit;
    const size_t central = exm_central_row(&selection->problem->ground, &selection->pool);
    EXM_SCRATCH(scratch);
    const size_t count = answer->nearest.members;
    size_t *first = exm_take(&scratch, count, sizeof *first);
    EXM_TRY(scratch.status);
    memcpy(first, answer->rows, count * sizeof *first);
    EXM_TRY(count == 0 ? exm_start_from(selection, &central, 1) : EXEMPLAR_OK);
    EXM_TRY(exm_repair(selection));
    if (answer->nearest.members <= count)
        return EXEMPLAR_OK;

    exm_solution repaired;
    exemplar_status status =
        exm_solution_init(&repaired, selection->problem, answer->room, NULL, 0);
    if (status == EXEMPLAR_OK) {
        exm_solution_exchange(answer, &repaired);
        selection->limit.k = repaired.nearest.members;
        selection->limit.opens = false;
        status = exm_start_from(selection, first, count);
        status = status == EXEMPLAR_OK ? exm_pick_in_levels(selection) : status;
        exm_level *last = &((exm_graph_state *)selection->source_state)->last;
        status =
            status == EXEMPLAR_OK ? exm_level_run(last, selection, "swaps", exm_improve) : status;
        selection->limit = limit;
        exm_solution_exchange(answer, &repaired);
    }
    exm_solution_free(&repaired);
    return settle(selection, status, true);
}

/* Labels cost too much to be found both before the swaps and after them. But under a budget the
 * repairs do as much as the swaps, which could otherwise end above the answer without them. */
static exemplar_status pick(exm_selection *selection)
{
    const exm_solution *start = &selection->solution;
    if ((start->loss == 0 && !selection->limit.bonuses) ||
        selection->pool.initial_count == selection->limit.k || selection->pool.count == 0)
        return EXEMPLAR_OK;
    if (selection->limit.opens)
        return pick_what_is_worth_opening(selection);
    const exemplar_status status = exm_pick_in_levels(selection);
    const bool goes_on = status == EXEMPLAR_OK && selection->options->refine;
    return goes_on && !selection->limit.costs ? status : settle(selection, status, !goes_on);
}

static exemplar_status improve(exm_selection *selection)
{
    exm_level *last = &((exm_graph_state *)selection->source_state)->last;
    if (last->picks.count == 0)
        return EXEMPLAR_OK;
    exm_progress_phase(selection->problem->progress, 0.5);
    return settle(selection, exm_level_run(last, selection, "swaps", exm_improve), true);
}

static void close_graphs(exm_selection *selection)
{
    exm_graph_state *state = selection->source_state;
    if (state)
        exm_arena_free(&state->last.arena);
}

const exm_source_kind exm_graphs = {exm_graph_state_init, pick, improve, label, close_graphs,
                                    .picks_late = true};
