/* The goal of a low mean distance. That is a sum over the rows, so greedy and the swaps take it
 * from the source as it is, and a Lagrangian relaxation bounds it. */
#include "optimize/gap/close.h"
#include "optimize/goals.h"
#include "optimize/pairs/certify.h"

static bool is_better(const exm_selection *selection, const exm_solution *other)
{
    return exm_is_lower(selection, other, exm_total_of(selection, other),
                        exm_total_of(selection, &selection->solution));
}

static exemplar_status pick(exm_selection *selection)
{
    return selection->source->pick(selection);
}

static exemplar_status improve(exm_selection *selection)
{
    return selection->source->improve(selection);
}

static exemplar_status bound(exm_selection *selection)
{
    const exemplar_select_options *options = selection->options;
    const bool is_exact = selection->source->is_exact;
    /* Exact greedy proves a bound as it goes, but only for the one count that it is asked for. */
    if (!options->certify &&
        !(is_exact && !selection->limit.bonuses && (options->costs || options->last_k)))
        return EXEMPLAR_OK;
    /* The bound raises caps as well as lowering them, so lists would be made anew for each pass. */
    if (selection->shortcut && selection->shortcut->forget)
        exm_shortcut_drop(&selection->shortcut);
    const size_t swaps = selection->swaps;
    exm_progress_phase(selection->problem->progress, 0.98);
    /* Only the bound on lists knows of bonuses, and of exemplars that every answer has. */
    const bool needs_lists =
        options->gap > 0 ||
        (options->certify && (selection->limit.bonuses || selection->limit.given > 0));
    EXM_TRY(needs_lists ? exm_close_gap(selection)
                        : exm_certify(selection, options->certify ? options->passes : 1,
                                      options->certify && options->refine));
    exm_progress_phase(selection->problem->progress, 1);
    /* No swap must be left that improves the new answer either. */
    return is_exact && selection->swaps > swaps ? improve(selection) : EXEMPLAR_OK;
}

const exm_goal exm_mean_goal = {is_better, pick, improve, bound};
