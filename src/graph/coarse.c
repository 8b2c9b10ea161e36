/* Finds the rows that their codes are too coarse for, and gives them lists from floats. Where a
 * list reaches beyond what the codes blur, it has the right candidates, and only those are measured
 * again. */
#include "graph/searching.h"

#include "base/parallel.h"
#include "base/spill.h"
#include "objective/distances/lists.h"

/* A row's codes serve if its typical distance to an exemplar, squared, is so many times their
 * error. */
#define FINENESS 100.0F

/* The metric's formula is applied to the errors as it is to lists. */
static void find_errors(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const exm_searching *work = context;
    const exm_matrix *codes = &work->problem->codes;
    exm_entry errors[EXM_SEARCH_ROWS_PER_TASK];
    for (size_t i = first; i < end; i++) {
        const exm_coded_row *row = exm_coded_row_of(codes, work->graph->rows[i]);
        errors[i - first] = exm_entry_of(FINENESS * exm_coding_error(row, codes->view.columns), 0);
    }
    exm_finish_entries(&work->problem->ground, errors, end - first);
    for (size_t i = first; i < end; i++)
        work->errors[i] = exm_entry_distance(errors[i - first]);
}

exemplar_status exm_find_coding_errors(exm_searching *work, exm_arena *arena)
{
    work->errors = exm_take(arena, work->graph->row_count, sizeof *work->errors);
    EXM_TRY(arena->status);
    exm_in_parts(work->problem->setup.threads, work->graph->row_count, EXM_SEARCH_ROWS_PER_TASK,
                 find_errors, work);
    return EXEMPLAR_OK;
}

/* What the codes have told of a row's list. */
enum { ALL, ITS_CANDIDATES, TOO_LITTLE };

typedef struct {
    const exm_searching *work;
    size_t first;
    uint8_t *told;
} judging;

static void judge_codes(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const judging *own = context;
    const exm_searching *work = own->work;
    for (size_t i = own->first + first; i < own->first + end; i++) {
        const size_t place = min_size(work->search.served_at + (work->selves[i] != EXM_NOBODY),
                                      work->search.length - 1);
        const bool is_own = place == 0 && work->selves[i] != EXM_NOBODY;
        const exm_entry *list = exm_entries_of(work, i), last = list[work->search.length - 1];
        own->told[i] = is_own || exm_entry_distance(list[place]) > work->errors[i] ? ALL
                       : last != EXM_NO_ENTRY && exm_entry_distance(last) > work->errors[i]
                           ? ITS_CANDIDATES
                           : TOO_LITTLE;
    }
}

/* Some of a graph's rows or candidates, in the order of their ground rows. */
typedef struct {
    exm_row_list rows;
    uint64_t *keys; /* each has a ground row in its high half, and its position in the low */
} subset;

/* Takes those of so many ground rows that have the mark. */
static exemplar_status take_marked(subset *some, const size_t *rows, size_t all,
                                   const uint8_t *marks, uint8_t mark, exm_arena *arena)
{
    size_t count = 0;
    for (size_t i = 0; i < all; i++)
        count += marks[i] == mark;
    size_t *rising = exm_take(arena, count, sizeof *rising);
    *some = (subset){{rising, 0, count}, exm_take(arena, count, sizeof(uint64_t))};
    EXM_TRY(arena->status);
    bool is_rising = true;
    for (size_t i = 0, next = 0; next < count; i++)
        if (marks[i] == mark) {
            some->keys[next] = (uint64_t)rows[i] << 32 | i;
            is_rising = is_rising && (next == 0 || some->keys[next - 1] < some->keys[next]);
            next++;
        }
    if (!is_rising)
        qsort(some->keys, count, sizeof(uint64_t), exm_compare_entries);
    for (size_t j = 0; j < count; j++)
        rising[j] = (size_t)(some->keys[j] >> 32);
    return EXEMPLAR_OK;
}

/* Marks the candidates that those rows list on any rank. */
static exemplar_status mark_listed(const exm_searching *work, const subset *rows, uint8_t *marks)
{
    exm_ranks *ranks = work->problem->ground.ranks;
    const exm_row_list own = exm_rows_at(work, work->found);
    const size_t length = work->search.length;
    size_t count = 0, all;
    for (size_t j = 0; j < rows->rows.count; j++)
        count += (uint32_t)rows->keys[j] - own.first < own.count;
    size_t at = exm_ranks_before(ranks, count, &all) * length;
    EXM_SCRATCH(scratch);
    uint32_t *listed = exm_take(&scratch, all, length * sizeof *listed);
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < rows->rows.count; j++)
        for (size_t m = 0; (uint32_t)rows->keys[j] - own.first < own.count && m < length; m++)
            listed[at++] = exm_entry_number(exm_entries_of(work, (uint32_t)rows->keys[j])[m]);
    EXM_TRY(exm_ranks_gather(ranks, listed, length * sizeof *listed, count));
    for (at = 0; at < all * length; at++)
        if (listed[at] != EXM_NOBODY)
            marks[listed[at]] = 1;
    return EXEMPLAR_OK;
}

/* Equal distances may change places with their new numbers. */
static void copy_list(const subset *members, const exm_entry *from, size_t length, exm_entry *to)
{
    for (size_t j = 0; j < length; j++) {
        const exm_entry own =
            from[j] == EXM_NO_ENTRY
                ? from[j]
                : exm_entry_of(exm_entry_distance(from[j]),
                               (uint32_t)members->keys[exm_entry_number(from[j])]);
        size_t at = j;
        for (; at > 0 && to[at - 1] > own; at--)
            to[at] = to[at - 1];
        to[at] = own;
    }
}

/* Takes the rows of which the codes have told that much. They search all the candidates, or only
 * those that they list or are. */
static exemplar_status search_again(const exm_searching *work, const uint8_t *told, uint8_t kind,
                                    bool takes_all)
{
    const exm_graph *graph = work->graph;
    const exm_ground *ground = &work->problem->ground;
    const size_t length = work->search.length;
    EXM_SCRATCH(scratch);
    subset rows, members;
    EXM_TRY(take_marked(&rows, graph->rows, graph->row_count, told, kind, &scratch));
    const size_t count = rows.rows.count;
    if (count == 0)
        return EXEMPLAR_OK;
    uint8_t *marks = exm_take_zeros(&scratch, graph->count, sizeof *marks);
    exm_entry *lists = exm_take(&scratch, count, length * sizeof *lists);
    EXM_TRY(scratch.status);
    EXM_TRY(takes_all ? EXEMPLAR_OK : mark_listed(work, &rows, marks));
    for (size_t j = 0; !takes_all && j < count; j++)
        if (work->selves[(uint32_t)rows.keys[j]] != EXM_NOBODY)
            marks[work->selves[(uint32_t)rows.keys[j]]] = 1;
    EXM_TRY(take_marked(&members, graph->candidates, graph->count, marks, !takes_all, &scratch));
    const exm_sets queries = exm_sets_of_rows(ground, rows.rows.rows, count);
    const exm_row_list own = exm_own_queries(ground, &queries),
                       held = exm_rows_at(work, work->held);
    EXM_TRY(exm_search_floats(work, members.rows, rows.rows, lists + own.first * length));
    EXM_TRY(exm_ranks_gather(ground->ranks, lists, length * sizeof *lists, own.count));
    const size_t step = exm_range_size(held.count, length * sizeof *lists);
    for (size_t first = 0; first < held.count; first += step)
        for (size_t j = 0; j < count; j++)
            if ((uint32_t)rows.keys[j] - held.first - first < min_size(step, held.count - first))
                copy_list(&members, lists + j * length, length,
                          exm_entries_of(work, (uint32_t)rows.keys[j]));
    return EXEMPLAR_OK;
}

exemplar_status exm_search_coarse_rows(const exm_searching *work)
{
    const size_t count = work->graph->row_count;
    const exm_row_list own = exm_rows_at(work, work->found);
    EXM_SCRATCH(scratch);
    uint8_t *told = exm_take(&scratch, count, sizeof *told);
    EXM_TRY(scratch.status);
    exm_in_parts(work->problem->setup.threads, own.count, EXM_SEARCH_ROWS_PER_TASK, judge_codes,
                 &(judging){work, own.first, told});
    EXM_TRY(exm_ranks_gather(work->problem->ground.ranks, told, sizeof *told, own.count));
    size_t lost = 0, selves = 0;
    for (size_t i = 0; i < count; i++) {
        lost += told[i] == TOO_LITTLE;
        selves += work->selves[i] != EXM_NOBODY;
        work->errors[i] = told[i] == ALL ? work->errors[i] : 0;
    }
    /* A candidate that the codes cannot tell from a row is as lost as that row is. So if all
     * candidates are rows too, the lost ones have their neighbours among themselves. Else all
     * candidates are searched, and once those are cut into cells, they serve the other rows too. */
    const bool needs_all = selves < work->graph->count;
    for (size_t i = 0; (!needs_all || lost > EXM_FEW_ROWS) && i < count; i++)
        told[i] = told[i] == ALL ? ALL : TOO_LITTLE;
    EXM_TRY(search_again(work, told, ITS_CANDIDATES, false));
    return search_again(work, told, TOO_LITTLE, needs_all);
}
