/* Runs the search for each count of a range. Exact greedy's answers for all counts are the starts
 * of its longest one, so it picks only once. The other methods start anew for each count. */
#include "optimize/range.h"

#include "objective/distances/nearest.h"
#include "optimize/search/bonuses.h"

#include <string.h>

typedef struct {
    exm_selection *selection;
    exm_search_stages *search;
    size_t *first, first_count; /* what every count starts from, as far as it goes */
    bool is_picked;             /* those are exact greedy's picks for the last count */
    size_t *earlier;            /* the exemplars for the count before */
    exm_solution best;
    double best_silhouette, best_radius_bound;
    size_t best_swaps;
} choosing;

static exemplar_status solve_one(choosing *work, double end)
{
    exm_selection *selection = work->selection;
    const size_t k = selection->limit.k;
    selection->random = (exm_random){selection->options->seed};
    EXM_TRY(exm_start_from(selection, work->first, min_size(k, work->first_count)));
    if (!work->is_picked)
        return work->search(selection, end);
    exm_progress_stage(selection->problem->progress, end);
    EXM_TRY(selection->goal->improve(selection));
    /* Swaps from greedy's picks may end above the count before. That answer and one more pick
     * cannot. */
    if (selection->choice_count == 0 || k > work->first_count ||
        exm_ground_unscale(&selection->problem->ground, selection->solution.loss) <=
            selection->choices[selection->choice_count - 1].loss)
        return EXEMPLAR_OK;
    EXM_TRY(exm_start_from(selection, work->earlier, k - 1));
    return work->search(selection, end);
}

static exemplar_status judge(choosing *work)
{
    exm_selection *selection = work->selection;
    exemplar_problem *problem = selection->problem;
    exm_solution *own = &selection->solution;
    const size_t count = own->nearest.members;
    exemplar_choice choice = {count, exm_ground_unscale(&problem->ground, own->loss), 1};
    exm_progress_aim(problem->progress, 1);
    if (count > 1)
        EXM_TRY(exm_silhouette_of_rows(problem, own->rows, count, &choice.silhouette));
    selection->choices[selection->choice_count++] = choice;
    memcpy(work->earlier, own->rows, count * sizeof *work->earlier);
    if (choice.silhouette > work->best_silhouette) {
        work->best_silhouette = choice.silhouette;
        work->best_radius_bound = selection->radius_bound;
        work->best_swaps = selection->swaps;
        exm_solution_exchange(&work->best, own);
    }
    return EXEMPLAR_OK;
}

static exemplar_status try_range(choosing *work, double end)
{
    exm_selection *selection = work->selection;
    const exemplar_select_options *options = selection->options;
    exm_progress *progress = selection->problem->progress;
    EXM_TRY(exm_solution_init(&work->best, selection->problem, options->last_k, NULL, 0));
    if (work->is_picked) {
        exm_progress_stage(progress, end * (options->refine ? 0.2 : 0.8));
        EXM_TRY(selection->goal->pick(selection));
    }
    work->first_count = selection->solution.nearest.members;
    memcpy(work->first, selection->solution.rows, work->first_count * sizeof *work->first);
    for (size_t k = options->k; k <= options->last_k; k++) {
        selection->limit.k = k;
        EXM_TRY(exm_set_bonuses(selection));
        EXM_TRY(solve_one(work, progress->reported + (end - progress->reported) /
                                                         (double)(options->last_k - k + 1)));
        /* No more rows are distinct. */
        if (selection->solution.nearest.members < k && selection->choice_count > 0)
            break;
        EXM_TRY(judge(work));
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_choose_k(exm_selection *selection, exm_search_stages *search, double end)
{
    const exemplar_select_options *options = selection->options;
    choosing work = {selection, search,
                     exm_take(&selection->arena, options->last_k, sizeof(size_t)),
                     .best_silhouette = -1};
    work.is_picked = selection->source->is_exact &&
                     options->optimizer != EXEMPLAR_OPTIMIZER_STOCHASTIC &&
                     options->objective == EXEMPLAR_OBJECTIVE_MEAN && !options->scores;
    work.earlier = exm_take(&selection->arena, options->last_k, sizeof(size_t));
    selection->choices =
        exm_take(&selection->arena, options->last_k - options->k + 1, sizeof(exemplar_choice));
    EXM_TRY(selection->arena.status);
    const exemplar_status status = try_range(&work, end);
    if (selection->choice_count > 0) {
        exm_solution_exchange(&selection->solution, &work.best);
        selection->limit.k = selection->solution.nearest.members;
        selection->radius_bound = work.best_radius_bound;
        selection->swaps = work.best_swaps;
        selection->proposal.count = 0;
    }
    exm_solution_free(&work.best);
    return status == EXEMPLAR_OK ? exm_set_bonuses(selection) : status;
}
