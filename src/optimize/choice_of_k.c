/* Exact greedy's answers for all counts are the starts of its longest one, so it runs once. The
 * other optimizers run anew for each count. Only the answer that wins is certified. */
#include "optimize/choice_of_k.h"

#include "objective/distances/nearest.h"

typedef struct {
    exm_search *search;
    exemplar_select_options options;
    exm_solution *best;
    exm_solution longest; /* exact greedy's, if that is the optimizer */
    exm_solution own;     /* for the count at hand */
    size_t *earlier;      /* the exemplars for the count before it */
    double best_silhouette;
} choosing;

/* Swaps from greedy's picks may end above the count before. That answer and one more pick cannot.
 */
static exemplar_status start_from_earlier(choosing *work)
{
    exm_search *search = work->search;
    const size_t swaps = work->own.swaps;
    EXM_TRY(exm_solution_replace(&work->own, search->k, work->earlier, search->k - 1));
    work->own.swaps = swaps;
    if (search->shortcut && search->shortcut->restart)
        search->shortcut->restart(search->shortcut, 0);
    EXM_TRY(exm_greedy(&work->own, search));
    return exm_refine(&work->own, search);
}

static exemplar_status solve_one(choosing *work, exemplar_problem *problem)
{
    exm_search *search = work->search;
    const exemplar_select_options *options = &work->options;
    const size_t picked = work->longest.nearest.members, k = search->k;
    exm_solution_free(&work->own);
    EXM_TRY(exm_solution_init(&work->own, problem, k,
                              picked ? work->longest.rows : options->initial,
                              picked ? min_size(k, picked) : options->initial_count));
    if (!picked) {
        search->random = (exm_random){options->seed};
        exm_shortcut_drop(&search->shortcut);
        return exm_pick_and_swap(&work->own, search, options);
    }
    if (!options->refine)
        return EXEMPLAR_OK;
    EXM_TRY(exm_refine(&work->own, search));
    const bool has_risen = search->choice_count > 0 && k <= picked &&
                           exm_ground_unscale(&problem->ground, work->own.loss) >
                               search->choices[search->choice_count - 1].loss;
    return has_risen ? start_from_earlier(work) : EXEMPLAR_OK;
}

static exemplar_status judge(choosing *work, exemplar_problem *problem)
{
    exm_search *search = work->search;
    const size_t count = work->own.nearest.members;
    exemplar_choice *choice = &search->choices[search->choice_count];
    *choice = (exemplar_choice){count, exm_ground_unscale(&problem->ground, work->own.loss), 1};
    exm_progress_aim(problem->progress, 1);
    if (count > 1)
        EXM_TRY(exm_silhouette_of_rows(problem, work->own.rows, count, &choice->silhouette));
    search->choice_count++;
    memcpy(work->earlier, work->own.rows, count * sizeof *work->earlier);
    if (choice->silhouette > work->best_silhouette) {
        work->best_silhouette = choice->silhouette;
        exm_solution_exchange(work->best, &work->own);
    }
    return EXEMPLAR_OK;
}

static exemplar_status try_range(choosing *work, const exemplar_select_options *options)
{
    exm_search *search = work->search;
    exemplar_problem *problem = work->best->problem;
    const double later = options->certify ? 2.0 * (double)(options->last_k - options->k + 1) : 0;
    if (options->optimizer <= EXEMPLAR_OPTIMIZER_GREEDY && options->sample == 0) {
        exemplar_select_options plain = work->options;
        plain.refine = 0;
        /* That leaves most of the progress reports to the swaps. */
        plain.certify = options->refine || options->certify;
        EXM_TRY(exm_pick_and_swap(work->best, search, &plain));
        EXM_TRY(exm_solution_init(&work->longest, problem, search->k, work->best->rows,
                                  work->best->nearest.members));
    }
    for (search->k = options->k; search->k <= options->last_k; search->k++) {
        work->options.k = search->k;
        exm_progress_phase(problem->progress,
                           1 / ((double)(options->last_k - search->k + 1) + later));
        EXM_TRY(solve_one(work, problem));
        /* No more rows are distinct. */
        if (work->own.nearest.members < search->k && search->choice_count > 0)
            break;
        EXM_TRY(judge(work, problem));
        EXM_TRY(exm_check_time(problem));
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_choose_k(exm_solution *solution, exm_search *search,
                             const exemplar_select_options *options)
{
    choosing work = {search, *options, solution, .best_silhouette = -1};
    work.options.certify = 0;
    work.earlier = exm_take(&search->arena, options->last_k, sizeof(size_t));
    search->choices = exm_allocate(options->last_k - options->k + 1, sizeof *search->choices);
    EXM_TRY(search->choices ? search->arena.status : EXEMPLAR_ERROR_MEMORY);
    const exemplar_status status = try_range(&work, options);
    const bool is_exact = work.longest.nearest.members > 0;
    exm_solution_free(&work.own);
    exm_solution_free(&work.longest);
    EXM_TRY(status);
    work.options = *options;
    work.options.k = search->k = solution->nearest.members;
    work.options.passes = options->certify ? options->passes : 1;
    work.options.refine = options->refine && options->certify;
    return options->certify || is_exact ? exm_prove(solution, search, &work.options) : EXEMPLAR_OK;
}
