/* Scores within a radius. Only their order counts there, so each becomes a rank. */
#include "optimize/cover/searches.h"

#include "base/error.h"
#include "base/heap.h"

#include <string.h>

exemplar_status exm_rank_by_scores(exm_covering *covering, const double *scores, exm_arena *arena)
{
    const exm_within *within = covering->within;
    EXM_SCRATCH(scratch);
    exm_heap order = {exm_take(&scratch, within->count, sizeof(exm_candidate)), within->count};
    covering->merits = exm_take(arena, within->count, sizeof(double));
    EXM_TRY(covering->merits ? scratch.status : arena->status);
    for (uint32_t c = 0; c < within->count; c++)
        order.heap[c] = (exm_candidate){scores[within->candidates[c]], c};
    exm_heap_order(&order);
    for (double last = INFINITY, merit = 0; order.count > 0;) {
        const exm_candidate next = exm_heap_pop(&order);
        merit = next.bound < last ? (double)order.count / (double)within->count / 2 : merit;
        last = next.bound;
        covering->merits[next.row] = merit;
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_cover_by_merit(exm_covering *covering, size_t most, uint8_t *wishes,
                                   size_t *lacking)
{
    const exm_within *within = covering->within;
    exm_picks *picks = &covering->picks;
    EXM_SCRATCH(scratch);
    exm_heap order = {exm_take(&scratch, within->count, sizeof(exm_candidate))};
    EXM_TRY(scratch.status);
    exm_picks_cut(picks, picks->fixed);
    exm_covering_recount(covering);
    for (uint32_t c = 0; c < within->count; c++)
        if (!covering->is_excluded[c] && !exm_is_picked(picks, c))
            order.heap[order.count++] = (exm_candidate){covering->merits[c], c};
    exm_heap_order(&order);

    memset(wishes, EXM_UNWANTED, within->rows);
    for (*lacking = 0; order.count > 0 && picks->count < covering->limit.k && *lacking < most &&
                       covering->covered < covering->needed;) {
        const size_t c = exm_heap_pop(&order).row, row = within->candidates[c];
        if (covering->blocks[c] > 0 ||
            (covering->limit.costs && covering->limit.costs[c] > total_value(covering->left)))
            continue;
        if (exm_has_list(within, row) && covering->scores[c] > 0) {
            exm_covering_add(covering, c);
        } else if (!exm_has_list(within, row) &&
                   (covering->scores[c] > 0 || within->weights[row] > 0)) {
            wishes[row] = EXM_REQUIRED;
            ++*lacking;
        }
    }
    return EXEMPLAR_OK;
}
