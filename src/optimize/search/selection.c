/* Keeps the best answer of a selection. Whatever a stage has estimated, a proposal is judged by the
 * goal on all the rows, so no stage can make the answer worse. */
#include "optimize/search/selection.h"

#include <string.h>

void exm_propose(exm_selection *selection, const size_t *rows, size_t count, size_t swaps)
{
    if (count > 0)
        memmove(selection->proposal.rows, rows, count * sizeof *rows);
    selection->proposal.count = count;
    selection->proposal.swaps = swaps;
    selection->proposal.hints = NULL;
}

void exm_propose_picks(exm_selection *selection, exm_picks *picks, const size_t *rows)
{
    size_t *own = selection->proposal.rows;
    for (size_t j = 0; j < picks->count; j++)
        own[j] = rows ? rows[picks->candidates[j]] : picks->candidates[j];
    exm_propose(selection, own, picks->count, picks->swaps);
    selection->rounds = max_size(selection->rounds, picks->rounds);
    picks->swaps = 0;
}

/* Of a count, a fuller answer is the better, even if labels that are not exact say otherwise. */
bool exm_is_lower(const exm_selection *selection, const exm_solution *other, double reached,
                  double before)
{
    const bool is_fuller = other->nearest.members > selection->solution.nearest.members;
    return reached < before ||
           (is_fuller && (reached == before || !exm_has_open_count(&selection->limit)));
}

bool exm_is_proposal_known(const exm_selection *selection)
{
    const exm_solution *best = &selection->solution;
    return selection->proposal.count == best->nearest.members &&
           memcmp(selection->proposal.rows, best->rows,
                  best->nearest.members * sizeof *best->rows) == 0;
}

exemplar_status exm_label_proposal(exm_selection *selection, exm_solution *labelled)
{
    EXM_TRY(exm_solution_init(labelled, selection->problem, selection->solution.room, NULL, 0));
    return (selection->goal->label ? selection->goal->label : selection->source->label)(selection,
                                                                                        labelled);
}

void exm_keep_if_better(exm_selection *selection, exm_solution *labelled)
{
    if (selection->solution.nearest.members == 0 ||
        selection->goal->is_better(selection, labelled)) {
        labelled->bound = selection->solution.bound;
        exm_solution_exchange(&selection->solution, labelled);
        selection->swaps += selection->proposal.swaps;
    }
    selection->proposal.count = 0;
}

exemplar_status exm_label(exm_selection *selection)
{
    if (selection->proposal.count == 0 || exm_is_proposal_known(selection)) {
        selection->swaps += selection->proposal.count > 0 ? selection->proposal.swaps : 0;
        selection->proposal.count = 0;
        return EXEMPLAR_OK;
    }
    exm_solution other;
    const exemplar_status status = exm_label_proposal(selection, &other);
    if (status == EXEMPLAR_OK)
        exm_keep_if_better(selection, &other);
    exm_solution_free(&other);
    return status;
}

exemplar_status exm_start_from(exm_selection *selection, const size_t *rows, size_t count)
{
    exm_propose(selection, rows, count, 0);
    exm_solution_clear(&selection->solution);
    selection->swaps = 0;
    selection->radius_bound = 0;
    return exm_label(selection);
}

size_t exm_make_room(exm_selection *selection, size_t bytes)
{
    exemplar_problem *problem = selection->problem;
    const size_t scratch = exm_list_scratch_bytes(&problem->setup);
    bytes = plus(bytes, scratch);
    if (exm_problem_spare(problem) < bytes)
        exm_shortcut_drop(&selection->shortcut);
    if (exm_problem_spare(problem) < bytes)
        exm_arena_free(&problem->code_arena);
    if (exm_problem_spare(problem) < bytes && problem->setup.common.on_host)
        exm_problem_yield_memory(problem);
    return minus(exm_problem_spare(problem), scratch);
}
