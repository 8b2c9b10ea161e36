/* Passes lists and listers between ranks. Lists go round in the order of the rows, so a candidate's
 * listers come in the order that they have in one process. */
#include "graph/across.h"

enum { ENTRIES_AT_ONCE = 1 << 17, RUN = 256 };

static bool owns(const exm_link *link, size_t candidate)
{
    return (uint32_t)(candidate / RUN) % (uint32_t)link->size == link->rank;
}

/* Writes this rank's part of a batch of lists, each of `length` entries, and returns its count. */
static size_t write_own(const exm_graph *graph, size_t first, size_t end, size_t length,
                        exm_entry *batch)
{
    const size_t low = clamp_size(graph->own.first, first, end),
                 high = clamp_size(graph->own.first + graph->own.count, first, end);
    for (size_t row = low; row < high; row++)
        for (size_t j = 0; j < length; j++)
            batch[(row - first) * length + j] =
                j < graph->lists[row].length ? graph->lists[row].entries[j] : EXM_NO_ENTRY;
    return high - low;
}

/* `places` has the next for each candidate. */
static exemplar_status place_listers(exm_graph *graph, size_t length, size_t *places)
{
    const size_t step = divide_up(ENTRIES_AT_ONCE, length);
    EXM_SCRATCH(scratch);
    exm_entry *batch = exm_take(&scratch, step, length * sizeof *batch);
    /* One more run stands for the places of a list that are empty. */
    const size_t runs = divide_up(graph->count, RUN);
    bool *is_own = exm_take(&scratch, runs + 1, sizeof *is_own);
    EXM_TRY(scratch.status);
    for (size_t run = 0; run <= runs; run++)
        is_own[run] = run < runs && owns(exm_ranks_link(graph->ranks), run * RUN);
    for (size_t first = 0; first < graph->row_count; first += step) {
        const size_t end = min_size(first + step, graph->row_count);
        EXM_TRY(exm_ranks_gather(graph->ranks, batch, length * sizeof *batch,
                                 write_own(graph, first, end, length, batch)));
        for (size_t row = first; row < end; row++) {
            exm_entry *list = batch + (row - first) * length;
            size_t own = 0;
            for (size_t j = 0; j < length; j++) {
                const exm_entry entry = list[own] = list[j];
                own += is_own[min_size(exm_entry_number(entry) / RUN, runs)];
            }
            for (size_t j = 0; j < own; j++) {
                exm_entry *lister = graph->listers + places[exm_entry_number(list[j])]++;
                exm_touch(lister);
                *lister = exm_entry_of(exm_entry_distance(list[j]), row);
            }
        }
    }
    return EXEMPLAR_OK;
}

/* Leaves in starts[c + 1] where the listers of candidate c will start, and gives their count. */
static exemplar_status count_listers(exm_graph *graph, size_t *length, size_t *all)
{
    const exm_link *link = exm_ranks_link(graph->ranks);
    EXM_SCRATCH(scratch);
    double *counts = exm_take_zeros(&scratch, graph->count, sizeof *counts);
    EXM_TRY(scratch.status);
    for (size_t row = graph->own.first; row < graph->own.first + graph->own.count; row++) {
        const exm_list list = graph->lists[row];
        *length = max_size(*length, list.length);
        for (size_t j = 0; j < list.length; j++)
            counts[exm_entry_number(list.entries[j])]++;
    }
    *length = (size_t)exm_ranks_max(graph->ranks, (double)*length);
    for (size_t first = 0; first < graph->count; first += ENTRIES_AT_ONCE)
        EXM_TRY(exm_ranks_add(graph->ranks, counts + first,
                              min_size(ENTRIES_AT_ONCE, graph->count - first)));
    for (size_t c = 0; c < graph->count; c++) {
        graph->starts[c + 1] = *all;
        *all += owns(link, c) ? (size_t)counts[c] : 0;
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_turn_round_across(exm_graph *graph, exm_arena *arena)
{
    size_t length = 1, all = 0;
    graph->starts = exm_take_zeros(arena, graph->count + 1, sizeof(size_t));
    EXM_TRY(arena->status);
    EXM_TRY(count_listers(graph, &length, &all));
    graph->listers = exm_take(arena, all, sizeof(exm_entry));
    EXM_TRY(arena->status);
    return place_listers(graph, length, graph->starts + 1);
}

/* In the message, a candidate's listers follow a word with their count and its number. */
exemplar_status exm_join_listers(const exm_graph *graph, exm_listers *some, exm_arena *arena)
{
    exm_ranks *ranks = graph->ranks;
    if (!ranks)
        return EXEMPLAR_OK;
    size_t *starts = some->starts, own = starts[some->count], all;
    for (size_t c = 0; c < some->count; c++)
        own += starts[c + 1] > starts[c];
    const size_t before = exm_ranks_before(ranks, own, &all);
    EXM_SCRATCH(scratch);
    uint64_t *message = exm_take(&scratch, all, sizeof *message);
    EXM_TRY(scratch.status);
    for (size_t c = 0, at = before; c < some->count; c++) {
        const size_t size = starts[c + 1] - starts[c];
        if (size == 0)
            continue;
        message[at] = (uint64_t)size << 32 | c;
        memcpy(message + at + 1, some->listers + starts[c], size * sizeof *message);
        at += size + 1;
    }
    EXM_TRY(exm_ranks_gather(ranks, message, sizeof *message, own));
    memset(starts, 0, (some->count + 1) * sizeof *starts);
    for (size_t at = 0; at < all; at += (size_t)(message[at] >> 32) + 1)
        starts[(uint32_t)message[at] + (size_t)1] = (size_t)(message[at] >> 32);
    for (size_t c = 0; c < some->count; c++)
        starts[c + 1] += starts[c];
    some->listers = exm_take(arena, starts[some->count], sizeof(exm_entry));
    EXM_TRY(arena->status);
    for (size_t at = 0; at < all; at += (size_t)(message[at] >> 32) + 1)
        memcpy(some->listers + starts[(uint32_t)message[at]], message + at + 1,
               (size_t)(message[at] >> 32) * sizeof *message);
    return EXEMPLAR_OK;
}
