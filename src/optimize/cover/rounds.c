/* Passes picks between a selection and its covering, and says which rows need lists. */
#include "optimize/cover/rounds.h"

#include "objective/row_distances.h"
#include "optimize/cover/searches.h"

/* The first lists take so many entries in all, or so many for each row if that is more. Each later
 * round takes a part of that. */
enum { USUAL_ROOM = 1 << 23, ROOM_PER_ROW = 16, LATER_PARTS = 4, ENTRY_BYTES = 64 };

static exemplar_status take_candidates(exm_cover *cover)
{
    const exm_selection *selection = cover->selection;
    const exm_pool *pool = &selection->pool;
    const exm_solution *answer = &selection->solution;
    const size_t given = answer->nearest.members, all = pool->count + given;
    size_t *rows = exm_take(&cover->arena, all, sizeof *rows);
    EXM_TRY(cover->arena.status);
    memcpy(rows, pool->rows, pool->count * sizeof *rows);
    memcpy(rows + pool->count, answer->rows, given * sizeof *rows);
    cover->within = (exm_within){selection->problem,
                                 selection->graph,
                                 cover->radius,
                                 rows,
                                 given > 0 ? sort_distinct(rows, all) : all,
                                 selection->random};
    return exm_within_open(&cover->within);
}

static void load_answer(exm_cover *cover)
{
    const exm_solution *answer = &cover->selection->solution;
    exm_picks_cut(&cover->covering.picks, 0);
    for (size_t j = 0; j < answer->nearest.members; j++)
        exm_picks_add(&cover->covering.picks, cover->within.positions[answer->rows[j]]);
}

exemplar_status exm_cover_open(exm_cover *cover)
{
    const exm_selection *selection = cover->selection;
    const exm_within *within = &cover->within;
    exm_covering *covering = &cover->covering;
    EXM_TRY(take_candidates(cover));
    *covering = (exm_covering){within, selection->limit, .is_apart = selection->options->apart != 0,
                               .is_excluded = exm_take(&cover->arena, within->count, sizeof(bool)),
                               .needed = INFINITY};
    double *costs =
        exm_take(&cover->arena, selection->limit.costs ? within->count : 0, sizeof *costs);
    cover->wishes = exm_take(&cover->arena, within->rows, sizeof(uint8_t));
    EXM_TRY(exm_picks_init(&covering->picks, within->count, within->count, &cover->arena));
    for (size_t c = 0; selection->limit.costs && c < within->count; c++)
        costs[c] = selection->limit.costs[within->candidates[c]];
    covering->limit.costs = selection->limit.costs ? costs : NULL;
    memset(covering->is_excluded, true, within->count * sizeof(bool));
    for (size_t j = 0; j < selection->pool.count; j++)
        covering->is_excluded[within->positions[selection->pool.rows[j]]] = false;
    covering->picks.fixed = selection->pool.initial_count;
    load_answer(cover);
    return selection->options->scores
               ? exm_rank_by_scores(covering, selection->options->scores, &cover->arena)
               : EXEMPLAR_OK;
}

void exm_cover_close(exm_cover *cover)
{
    exm_arena_free(&cover->covering.arena);
    exm_arena_free(&cover->within.arena);
    exm_arena_free(&cover->arena);
}

/* On graphs, what does not fit goes to files, so the room does not depend on the budget. */
static size_t room_for(const exm_cover *cover)
{
    exm_selection *selection = cover->selection;
    const size_t usual = max_size(USUAL_ROOM, times(cover->within.rows, ROOM_PER_ROW));
    const bool minds_budget = selection->problem->setup.ledger->limit &&
                              selection->options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH;
    return minds_budget
               ? min_size(usual, exm_make_room(selection, times(usual, ENTRY_BYTES)) / ENTRY_BYTES)
               : usual;
}

/* A row that the cells have found no candidate for is only called uncoverable after an exact
 * search. */
static exemplar_status check_empty_lists(exm_cover *cover)
{
    exm_within *within = &cover->within;
    for (size_t row = 0; row < within->rows; row++) {
        const bool is_empty = exm_has_list(within, row) && within->lists[row].length == 0;
        cover->wishes[row] = is_empty && within->weights[row] > 0 ? EXM_REQUIRED : EXM_UNWANTED;
    }
    return exm_within_add(within, (exm_within_request){cover->wishes, true});
}

static exemplar_status list_wanted(exm_cover *cover, size_t room)
{
    const exemplar_select_options *options = cover->selection->options;
    EXM_TRY(
        exm_within_add(&cover->within, (exm_within_request){cover->wishes, cover->is_exact, room,
                                                            cover->sample, options->neighbours}));
    cover->sample = times(cover->sample, 2);
    if (!cover->is_exact && !options->k && !options->costs)
        EXM_TRY(check_empty_lists(cover));
    return exm_covering_look(&cover->covering, cover->radius);
}

/* A candidate needs a list of its own to be kept apart. */
static bool matters(const exm_cover *cover, size_t row)
{
    return cover->within.weights[row] > 0 ||
           (cover->covering.is_apart && cover->within.positions[row] != EXM_NOBODY);
}

exemplar_status exm_cover_list_all(exm_cover *cover)
{
    const exm_picks *picks = &cover->covering.picks;
    for (size_t row = 0; row < cover->within.rows; row++)
        cover->wishes[row] = matters(cover, row) ? EXM_WANTED : EXM_UNWANTED;
    for (size_t j = 0; cover->covering.is_apart && j < picks->count; j++)
        cover->wishes[cover->within.candidates[picks->candidates[j]]] = EXM_REQUIRED;
    return list_wanted(cover, room_for(cover));
}

exemplar_status exm_cover_list_rest(exm_cover *cover, const exm_solution *solution, bool *has_more)
{
    EXM_TRY(exm_gather_beyond(solution, cover->radius, cover->wishes));
    *has_more = false;
    for (size_t row = 0; row < cover->within.rows; row++) {
        cover->wishes[row] = cover->wishes[row] && matters(cover, row) ? EXM_WANTED : EXM_UNWANTED;
        *has_more |= cover->wishes[row] && !exm_has_list(&cover->within, row);
    }
    return *has_more ? list_wanted(cover, room_for(cover) / LATER_PARTS) : EXEMPLAR_OK;
}

void exm_cover_take_answer(exm_cover *cover)
{
    load_answer(cover);
    exm_covering_recount(&cover->covering);
}

exemplar_status exm_cover_propose(exm_cover *cover, exemplar_status status)
{
    if (cover->covering.picks.count > 0)
        exm_propose_picks(cover->selection, &cover->covering.picks, cover->within.candidates);
    return status;
}

exemplar_status exm_cover_hint(const exm_cover *cover, exm_row_list exemplars, bool takes_first,
                               uint32_t *hints)
{
    const exm_within *within = &cover->within;
    EXM_SCRATCH(scratch);
    uint32_t *places = exm_take(&scratch, within->count, sizeof *places);
    EXM_TRY(scratch.status);
    memset(places, 0xff, within->count * sizeof *places);
    for (uint32_t j = 0; j < exemplars.count; j++)
        if (within->positions[exemplars.rows[j]] != EXM_NOBODY)
            places[within->positions[exemplars.rows[j]]] = j;
    for (size_t row = 0; row < within->rows; row++) {
        const exm_within_list *list = &within->lists[row];
        hints[row] = EXM_NOBODY;
        for (size_t j = 0; exm_has_list(within, row) && j < list->length; j++) {
            if (!takes_first && hints[row] != EXM_NOBODY &&
                list->distances[j] > list->distances[j - 1])
                break;
            hints[row] = (uint32_t)min_size(hints[row], places[list->candidates[j]]);
        }
    }
    return EXEMPLAR_OK;
}
