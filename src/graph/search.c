/* Chooses between codes and floats for each row, and turns what the searches find into a graph's
 * lists. */
#include "graph/search.h"

#include "base/gather.h"
#include "base/parallel.h"
#include "base/spill.h"
#include "graph/descent.h"
#include "ground/coding.h"
#include "objective/distances/lists.h"

/* A row's codes serve if its typical distance to an exemplar, squared, is so many times their
 * error. */
#define FINENESS 100.0F

/* So few rows search all candidates sooner than those are cut into cells. */
enum { FEW_ROWS = 512, ROWS_PER_TASK = 4096 };

/* A row should meet so many candidates for each place in its list. */
enum { ROWS_PER_ENTRY = 21 };

/* Codes do not pay for fewer pairs than this. */
#define LEAST_CODED_PAIRS 4e6

typedef struct {
    exm_graph *graph;
    exemplar_problem *problem;
    exm_search search;
    exm_random *random;
    bool is_reflexive; /* every row is at 0 from itself */
    uint32_t *selves;  /* for each row, its position among the candidates, or EXM_NOBODY */
    /* Where the graph is numbered by cell, the candidates' lists come first. These then have the
     * place of each row's list, and the new position of each of the rising candidates. */
    uint32_t *positions, *renumbered;
    const size_t *rising;
    exm_entry *entries; /* `length` for each list */
    exm_entry *errors;  /* for each row, the least distance that its codes tell well */
    bool *is_coarse;    /* for each row, whether its neighbours are nearer than that */
} searching;

static void in_parts(searching *work, exm_part run)
{
    exm_in_parts(work->problem->setup.threads, work->graph->row_count, ROWS_PER_TASK, run, work);
}

static void find_selves(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const searching *work = context;
    const exm_graph *graph = work->graph;
    size_t own = 0;
    for (size_t high = graph->count; own < high;) {
        const size_t middle = own + (high - own) / 2;
        if (graph->candidates[middle] < graph->rows[first])
            own = middle + 1;
        else
            high = middle;
    }
    for (size_t i = first; i < end; i++) {
        while (own < graph->count && graph->candidates[own] < graph->rows[i])
            own++;
        work->selves[i] = own < graph->count && graph->candidates[own] == graph->rows[i]
                              ? (uint32_t)own
                              : EXM_NOBODY;
    }
}

/* A row that is a candidate lists itself first, even if it lies in a cell that it did not search.
 */
static void list_itself(exm_entry *list, size_t length, uint32_t own)
{
    size_t at = 0;
    while (at + 1 < length && exm_entry_number(list[at]) != own)
        at++;
    memmove(list + 1, list, at * sizeof *list);
    list[0] = exm_entry_of(0, own);
}

static exm_entry *entries_of(const searching *work, size_t i)
{
    exm_entry *entries =
        work->entries + (work->positions ? work->positions[i] : i) * work->search.length;
    exm_touch(entries);
    return entries;
}

static void make_lists(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const searching *work = context;
    for (size_t i = first; i < end; i++) {
        exm_entry *entries = entries_of(work, i);
        uint32_t length = (uint32_t)work->search.length;
        if (work->is_reflexive && work->selves[i] != EXM_NOBODY)
            list_itself(entries, length, work->selves[i]);
        while (length > 0 && entries[length - 1] == EXM_NO_ENTRY)
            length--;
        const float last =
            length > 0 ? exm_entry_distance(entries[length - 1]) : exm_entry_float(INFINITY);
        work->graph->lists[i] = (exm_list){entries, length, EXM_BEYOND_THE_LIST * last + FLT_MIN};
    }
}

static size_t cell_size(const searching *work)
{
    return max_size(EXM_CELL_SIZE, 2 * work->search.length);
}

static exemplar_status search_cells(const searching *work, const exm_sets *candidates,
                                    const exm_sets *queries, size_t size, exm_entry *lists)
{
    exemplar_problem *problem = work->problem;
    const exm_search search = work->search;
    const size_t shape[] = {size, search.length, search.probes, queries->source.is_coded};
    const exm_finding random = {work->random, sizeof *work->random};
    exm_kept_stage stage = {"lists",
                            {exm_fact_of_rows(candidates->members),
                             exm_fact_of_rows(queries->members),
                             EXM_WHOLE(shape),
                             {random.start, random.bytes}},
                            {EXM_ARRAY(lists, queries->count * search.length), random}};
    EXM_TRY(exm_work_find(search.work, &stage));
    if (stage.is_found)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    exm_cells cells;
    EXM_TRY(exm_cells_cut(&cells, problem, candidates, size, NULL, search.work, work->random,
                          &scratch));
    if (search.descends)
        exm_progress_name(problem->progress, "lists");
    EXM_TRY(exm_sets_bring_together(&cells.sets, problem->setup.threads, &scratch));
    EXM_TRY(exm_cells_search(&cells, queries, search.probes, search.length, lists, search.until));
    return exm_work_keep(search.work, &stage);
}

static exemplar_status search_floats(const searching *work, const size_t *rows, size_t count,
                                     exm_entry *lists)
{
    const exm_ground *ground = &work->problem->ground;
    const exm_sets candidates = exm_sets_of_rows(ground, work->rising, work->graph->count),
                   queries = exm_sets_of_rows(ground, rows, count);
    const bool is_dense = work->search.probes == SIZE_MAX || count <= FEW_ROWS;
    return search_cells(work, &candidates, &queries, is_dense ? candidates.count : cell_size(work),
                        lists);
}

static void find_errors(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const searching *work = context;
    const exm_matrix *codes = &work->problem->codes;
    for (size_t i = first; i < end; i++) {
        const exm_coded_row *row = exm_coded_row_of(codes, work->graph->rows[i]);
        work->errors[i] = exm_entry_of(FINENESS * exm_coding_error(row, codes->view.columns), 0);
    }
}

static exm_sets codes_of(const searching *work, const size_t *rows, size_t count)
{
    return (exm_sets){count, .members = {rows, 0, count}, .source = work->problem->codes};
}

static void *reorder(const searching *work, const void *items, size_t item_bytes,
                     const size_t *order, size_t count, exm_arena *arena)
{
    return items ? exm_gather((exm_items){items, count, item_bytes}, order, count, 0,
                              work->problem->setup.threads, arena)
                 : NULL;
}

/* Puts the graph in the order of its lists. For each of those, `order` has its place from before,
 * and for each such place `owners` has the graph's row, or EXM_NOBODY. */
static exemplar_status renumber(searching *work, size_t *order, const uint32_t *owners,
                                size_t count, exm_arena *own, exm_arena *arena)
{
    exm_graph *graph = work->graph;
    graph->candidates =
        reorder(work, graph->candidates, sizeof(size_t), order, graph->count, arena);
    work->renumbered = exm_take(own, graph->count, sizeof(uint32_t));
    work->positions = exm_take(own, graph->row_count, sizeof(uint32_t));
    EXM_TRY(own->status ? own->status : arena->status);
    for (uint32_t place = 0; place < graph->count; place++)
        work->renumbered[order[place]] = place;
    for (uint32_t place = 0, i = 0; place < count; place++)
        if (owners[order[place]] != EXM_NOBODY) {
            work->positions[i] = place;
            work->selves[i] = place < graph->count ? place : EXM_NOBODY;
            order[i++] = owners[order[place]];
        }
    const size_t rows = graph->row_count;
    graph->rows = reorder(work, graph->rows, sizeof(size_t), order, rows, arena);
    graph->weights = reorder(work, graph->weights, sizeof(float), order, rows, arena);
    work->errors = reorder(work, work->errors, sizeof(exm_entry), order, rows, own);
    return own->status ? own->status : arena->status;
}

/* `count` is that of the candidates and of the rows that are none. */
static exemplar_status search_both_ways(searching *work, size_t count, exm_arena *own,
                                        exm_arena *arena)
{
    const exm_graph *graph = work->graph;
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, count, sizeof *rows),
           *order = exm_take(&scratch, count, sizeof *order);
    uint32_t *owners = exm_take(&scratch, count, sizeof *owners);
    EXM_TRY(scratch.status);
    memcpy(rows, graph->candidates, graph->count * sizeof *rows);
    memset(owners, 0xff, graph->count * sizeof *owners);
    for (size_t i = 0, next = graph->count; i < graph->row_count; i++) {
        const size_t place = work->selves[i] != EXM_NOBODY ? work->selves[i] : next++;
        rows[place] = graph->rows[i];
        owners[place] = (uint32_t)i;
    }
    const exm_sets all = codes_of(work, rows, count);
    /* Pairs count twice here, so half of the cells will do, unless the lists are long. */
    exm_search halved = work->search;
    halved.probes = max_size(halved.probes / 2 + halved.is_hasty,
                             halved.length * ROWS_PER_ENTRY / EXM_CELL_SIZE);
    EXM_TRY(exm_search_and_descend(work->problem, &all, graph->count, cell_size(work), halved,
                                   work->random, order, work->entries));
    return renumber(work, order, owners, count, own, arena);
}

static exemplar_status search_one_way(const searching *work)
{
    const exm_graph *graph = work->graph;
    const exm_sets candidates = codes_of(work, graph->candidates, graph->count),
                   queries = codes_of(work, graph->rows, graph->row_count);
    return search_cells(work, &candidates, &queries, cell_size(work), work->entries);
}

/* The first search of a call codes all rows, and the others find them. */
static exemplar_status ready_codes(exemplar_problem *problem)
{
    if (exm_ranks_all(problem->ground.ranks, problem->code_arena.last != NULL))
        return EXEMPLAR_OK;
    exm_arena_free(&problem->code_arena);
    const exemplar_status status = exm_code_ground(&problem->codes, &problem->ground,
                                                   problem->setup.threads, &problem->code_arena);
    if (status != EXEMPLAR_OK)
        exm_arena_free(&problem->code_arena);
    return status;
}

static exemplar_status ready_errors(searching *work, exm_arena *own)
{
    const size_t count = work->graph->row_count;
    EXM_TRY(ready_codes(work->problem));
    work->errors = exm_take(own, count, sizeof(exm_entry));
    work->is_coarse = exm_take(own, count, sizeof(bool));
    EXM_TRY(own->status);
    in_parts(work, find_errors);
    exm_finish_lists(work->problem,
                     &(exm_list_job){.queries.count = count, .length = 1, work->errors});
    return EXEMPLAR_OK;
}

static void judge_codes(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const searching *work = context;
    for (size_t i = first; i < end; i++) {
        const size_t place = min_size(work->search.served_at + (work->selves[i] != EXM_NOBODY),
                                      work->search.length - 1);
        const bool is_own = place == 0 && work->selves[i] != EXM_NOBODY;
        work->is_coarse[i] = !is_own && exm_entry_distance(entries_of(work, i)[place]) <=
                                            exm_entry_distance(work->errors[i]);
    }
}

/* The entries before it have their new numbers, and stay in order with it. */
static void renumber_entry(exm_entry *list, size_t at, const uint32_t *numbers)
{
    const exm_entry own =
        exm_entry_of(exm_entry_distance(list[at]), numbers[exm_entry_number(list[at])]);
    for (; at > 0 && list[at - 1] > own; at--)
        list[at] = list[at - 1];
    list[at] = own;
}

static exemplar_status search_coarse_rows(searching *work)
{
    const exm_graph *graph = work->graph;
    const size_t length = work->search.length;
    size_t count = 0;
    in_parts(work, judge_codes);
    for (size_t i = 0; i < graph->row_count; i++)
        count += work->is_coarse[i];
    if (count == 0)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    /* Each has a ground row in its high half, and the row's position in the graph in the low. */
    uint64_t *coarse = exm_take(&scratch, count, sizeof *coarse);
    size_t *rows = exm_take(&scratch, count, sizeof *rows);
    exm_entry *lists = exm_take(&scratch, count, length * sizeof *lists);
    EXM_TRY(scratch.status);
    for (size_t i = 0, next = 0; i < graph->row_count; i++)
        if (work->is_coarse[i])
            coarse[next++] = (uint64_t)graph->rows[i] << 32 | i;
    if (work->renumbered)
        qsort(coarse, count, sizeof *coarse, exm_compare_entries);
    for (size_t j = 0; j < count; j++)
        rows[j] = (size_t)(coarse[j] >> 32);
    EXM_TRY(search_floats(work, rows, count, lists));
    for (size_t at = 0; work->renumbered && at < count * length; at++)
        if (lists[at] != EXM_NO_ENTRY)
            renumber_entry(lists + at - at % length, at % length, work->renumbered);
    const size_t step = exm_range_size(graph->row_count, length * sizeof *lists);
    for (size_t first = 0; first < graph->row_count; first += step)
        for (size_t j = 0; j < count; j++)
            if ((uint32_t)coarse[j] - first < step)
                memcpy(entries_of(work, (uint32_t)coarse[j]), lists + j * length,
                       length * sizeof *lists);
    return EXEMPLAR_OK;
}

/* Returns how many coded rows get lists, or 0 if floats serve. The candidates get them if that adds
 * few. */
static size_t plan_codes(const searching *work, bool *descends)
{
    const exm_graph *graph = work->graph;
    const exm_ground *ground = &work->problem->ground;
    if (work->search.probes == SIZE_MAX || !exm_suits_codes(ground) ||
        graph->row_count <= FEW_ROWS ||
        (double)graph->row_count * (double)graph->count < LEAST_CODED_PAIRS)
        return 0;
    size_t more = graph->count;
    for (size_t i = 0; i < graph->row_count; i++)
        more -= work->selves[i] != EXM_NOBODY;
    *descends = work->search.descends && more <= graph->row_count / 4 &&
                exm_have_centres(graph->count, cell_size(work));
    return graph->row_count + (*descends ? more : 0);
}

exemplar_status exm_graph_search(exm_graph *graph, exemplar_problem *problem, exm_search search,
                                 exm_random *random, exm_arena *arena)
{
    const exm_ground *ground = &problem->ground;
    search.length = min_size(search.length, graph->count);
    EXM_SCRATCH(scratch);
    searching work = {graph,
                      problem,
                      search,
                      random,
                      exm_is_tiled(ground->metric.traits) && !ground->has_zero_rows,
                      exm_take(&scratch, graph->row_count, sizeof(uint32_t)),
                      .rising = graph->candidates};
    EXM_TRY(scratch.status);
    in_parts(&work, find_selves);
    bool descends = false;
    const size_t coded = plan_codes(&work, &descends);
    work.entries =
        exm_take(arena, coded ? coded : graph->row_count, search.length * sizeof(exm_entry));
    graph->lists = exm_take(arena, graph->row_count, sizeof(exm_list));
    EXM_TRY(arena->status);
    if (coded) {
        EXM_TRY(ready_errors(&work, &scratch));
        EXM_TRY(descends ? search_both_ways(&work, coded, &scratch, arena) : search_one_way(&work));
        EXM_TRY(search_coarse_rows(&work));
    } else {
        EXM_TRY(search_floats(&work, graph->rows, graph->row_count, work.entries));
    }
    in_parts(&work, make_lists);
    return EXEMPLAR_OK;
}
