/* Improves an answer in rounds. Each draws candidates by the rows' true costs, builds a graph
 * around the answer, fills it up and swaps. Where rows are served badly, many candidates are drawn,
 * so each round looks most closely where the last one has left most to do. */
#include "optimize/graph/repair.h"

#include "optimize/graph/doubt.h"
#include "optimize/graph/trade.h"
#include "optimize/search/greedy.h"
#include "optimize/search/swaps.h"

enum { MOST_ROUNDS = 32, ROWS_PER_PICK = 128 };
enum { OFFERS_PER_PICK = 4, LEAST_OFFERS = 256, OFFERS_LISTED = 16 };

/* A round that takes less than this share off the loss is the last. Under a budget, where rounds
 * differ in how they trade, it takes several in a row. */
#define LEAST_PROGRESS 0.005
enum { BUDGET_PATIENCE = 2 };

static exemplar_status draw_and_search(exm_selection *selection, size_t effort, exm_level *level,
                                       exm_draw *offers)
{
    const exm_ground *ground = &selection->problem->ground;
    const exm_solution *answer = &selection->solution;
    const size_t k =
        exm_has_open_count(&selection->limit) ? answer->nearest.members : selection->limit.k;
    EXM_SCRATCH(scratch);
    double *costs = exm_take(&scratch, ground->rows, sizeof *costs);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_draw_costly_rows(offers, selection,
                                 effort * max_size(OFFERS_PER_PICK * k, LEAST_OFFERS)));
    /* An exemplar's own row may be the only reason to keep it, so it is drawn as if it cost as much
     * as a cluster. */
    for (size_t i = 0; i < ground->rows; i++)
        costs[i] = answer->nearest.distances[i] > 0 ? answer->nearest.distances[i] : DBL_MIN;
    for (size_t j = 0; j < answer->nearest.members; j++)
        if (answer->rows[j] - ground->first_row < ground->rows)
            costs[answer->rows[j] - ground->first_row] =
                answer->loss * (double)ground->all_rows / (double)k;
    EXM_TRY(exm_level_draw(level, selection, costs,
                           max_size(times(k, ROWS_PER_PICK), exm_least_sample(selection))));
    exm_arena_free(&scratch);
    return exm_level_search_around(level, selection, offers, effort * OFFERS_LISTED,
                                   exm_scale_of(selection) * exm_sum_unit(ground));
}

static exemplar_status search_level(exm_selection *selection, int round, exm_level *level)
{
    exm_draw offers = {0};
    /* Few of a pick's neighbours fit into what is left of a budget, so those rounds need more
     * offers. */
    const exemplar_status status =
        draw_and_search(selection, selection->limit.costs && round % 2 ? 4 : 1, level, &offers);
    exm_arena_free(&offers.arena);
    EXM_TRY(status);
    EXM_TRY(exm_graph_meet_e0(&level->graph, selection->problem));
    EXM_TRY(exm_level_start(level, selection));
    EXM_TRY(selection->limit.costs ? exm_trade(&level->source, round % 2 == 0) : EXEMPLAR_OK);
    EXM_TRY(exm_fill(&level->source.base));
    return exm_improve(&level->source.base);
}

exemplar_status exm_repair(exm_selection *selection)
{
    const exm_solution *answer = &selection->solution;
    /* With costs, the levels have had to guess how many picks there would be. */
    bool is_in_doubt =
        exm_has_open_count(&selection->limit) || answer->nearest.members < selection->limit.k;
    exm_progress_phase(selection->problem->progress, 0.3);
    if (!is_in_doubt && answer->loss > 0)
        EXM_TRY(exm_is_in_doubt(selection, &is_in_doubt));
    const int patience = exm_has_open_count(&selection->limit) ? BUDGET_PATIENCE : 1;
    for (int round = 0, idle = 0;
         is_in_doubt && idle < patience && round < MOST_ROUNDS && answer->loss > 0; round++) {
        const double enough =
            exm_total_of(selection, answer) - LEAST_PROGRESS * exm_scale_of(selection);
        exm_level level = {0};
        exm_progress_name(selection->problem->progress, "repairs");
        exm_progress_phase(selection->problem->progress, 0.5);
        EXM_TRY(exm_check_time(selection->problem));
        const exemplar_status status = search_level(selection, round, &level);
        if (!selection->options->refine)
            level.picks.swaps = level.picks.rounds = 0;
        EXM_TRY(exm_label_after(selection, exm_level_propose(&level, selection, status)));
        idle = exm_total_of(selection, answer) > enough ? idle + 1 : 0;
    }
    return EXEMPLAR_OK;
}
