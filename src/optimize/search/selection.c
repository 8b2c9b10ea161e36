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
static bool is_better(const exm_selection *selection, const exm_solution *other)
{
    const exm_solution *best = &selection->solution;
    const bool is_fuller = other->nearest.members > best->nearest.members;
    if (best->nearest.members == 0 || (is_fuller && !selection->limit.costs))
        return true;
    const double reached = selection->goal->measure(other), before = selection->goal->measure(best);
    return reached < before || (reached == before && is_fuller);
}

static exemplar_status label_and_judge(exm_selection *selection, bool *is_kept)
{
    exm_solution other;
    exemplar_status status =
        exm_solution_init(&other, selection->problem, selection->solution.room, NULL, 0);
    if (status == EXEMPLAR_OK)
        status = selection->source->label(selection, &other);
    *is_kept = status == EXEMPLAR_OK && is_better(selection, &other);
    if (*is_kept) {
        other.bound = selection->solution.bound;
        exm_solution_exchange(&selection->solution, &other);
    }
    exm_solution_free(&other);
    return status;
}

exemplar_status exm_label(exm_selection *selection)
{
    const exm_solution *best = &selection->solution;
    const size_t count = selection->proposal.count;
    if (count == 0)
        return EXEMPLAR_OK;
    bool is_kept = count == best->nearest.members &&
                   memcmp(selection->proposal.rows, best->rows, count * sizeof *best->rows) == 0;
    if (!is_kept)
        EXM_TRY(label_and_judge(selection, &is_kept));
    selection->swaps += is_kept ? selection->proposal.swaps : 0;
    selection->proposal.count = 0;
    return EXEMPLAR_OK;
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
