/* Chooses between codes and floats for each row, and turns what the searches find into a graph's
 * lists. */
#include "graph/search.h"

#include "base/gather.h"
#include "base/parallel.h"
#include "graph/descent.h"
#include "graph/searching.h"
#include "ground/coding.h"

/* A row should meet so many candidates for each place in its list. */
enum { ROWS_PER_ENTRY = 21 };

/* Codes do not pay for fewer pairs than this. */
#define LEAST_CODED_PAIRS 4e6

static void find_selves(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const exm_searching *work = context;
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

exm_row_list exm_rows_at(const exm_searching *work, exm_row_list places)
{
    size_t ends[] = {0, 0};
    for (size_t side = 0; side < 2; side++)
        for (size_t high = work->graph->row_count; ends[side] < high;) {
            const size_t middle = ends[side] + (high - ends[side]) / 2;
            if (exm_list_place(work, middle) < places.first + side * places.count)
                ends[side] = middle + 1;
            else
                high = middle;
        }
    return (exm_row_list){NULL, ends[0], ends[1] - ends[0]};
}

static void make_lists(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const exm_searching *work = context;
    const exm_ground *ground = &work->problem->ground;
    const bool is_reflexive = exm_is_tiled(ground->metric.traits) && !ground->has_zero_rows;
    for (size_t i = work->graph->own.first + first; i < work->graph->own.first + end; i++) {
        exm_entry *entries = exm_entries_of(work, i);
        uint32_t length = (uint32_t)work->search.length;
        if (is_reflexive && work->selves[i] != EXM_NOBODY)
            list_itself(entries, length, work->selves[i]);
        while (length > 0 && entries[length - 1] == EXM_NO_ENTRY)
            length--;
        const float last =
            length > 0 ? exm_entry_distance(entries[length - 1]) : exm_entry_float(INFINITY);
        work->graph->lists[i] = (exm_list){entries, length, EXM_BEYOND_THE_LIST * last + FLT_MIN};
    }
}

/* The row of another rank gets an empty list, with its radius. */
static exemplar_status share_radii(const exm_graph *graph)
{
    EXM_SCRATCH(scratch);
    float *radii = exm_take(&scratch, graph->row_count, sizeof *radii);
    EXM_TRY(scratch.status);
    for (size_t i = graph->own.first; i < graph->own.first + graph->own.count; i++)
        radii[i] = graph->lists[i].radius;
    EXM_TRY(exm_ranks_gather(graph->ranks, radii, sizeof *radii, graph->own.count));
    for (size_t i = 0; i < graph->row_count; i++)
        if (i - graph->own.first >= graph->own.count)
            graph->lists[i] = (exm_list){.radius = radii[i]};
    return EXEMPLAR_OK;
}

static size_t cell_size(const exm_searching *work)
{
    return max_size(EXM_CELL_SIZE, 2 * work->search.length);
}

static exemplar_status search_cells(const exm_searching *work, const exm_sets *candidates,
                                    const exm_sets *queries, size_t size, exm_entry *lists)
{
    exemplar_problem *problem = work->problem;
    const exm_search search = work->search;
    const size_t shape[] = {size, search.length, search.probes, queries->source.is_coded};
    const exm_stage_finding random = {work->random, sizeof *work->random};
    exm_kept_stage stage = {
        "lists",
        {exm_fact_of_rows(candidates->members),
         exm_fact_of_rows(queries->members),
         EXM_WHOLE(shape),
         {random.start, random.bytes}},
        {EXM_ARRAY(lists, exm_own_queries(&problem->ground, queries).count * search.length),
         random}};
    EXM_TRY(exm_work_find(search.work, &stage));
    if (stage.is_found)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    exm_cells cells;
    EXM_TRY(exm_cells_cut(&cells, problem, candidates, size, NULL, search.work, work->random,
                          &scratch));
    if (search.descends)
        exm_progress_name(problem->progress, "lists");
    /* Without centres, the members are read in their order, once for each range of the queries. */
    if (cells.centres || queries->count > EXM_FEW_ROWS)
        EXM_TRY(exm_sets_bring_together(&cells.sets, problem->setup.threads, &scratch));
    EXM_TRY(
        exm_cells_search_own(&cells, queries, search.probes, search.length, lists, search.until));
    return exm_work_keep(search.work, &stage);
}

exemplar_status exm_search_floats(const exm_searching *work, exm_row_list members,
                                  exm_row_list rows, exm_entry *lists)
{
    const exm_ground *ground = &work->problem->ground;
    const exm_sets candidates = exm_sets_of_rows(ground, members.rows, members.count),
                   queries = exm_sets_of_rows(ground, rows.rows, rows.count);
    const bool is_dense = work->search.probes == SIZE_MAX || rows.count <= EXM_FEW_ROWS;
    return search_cells(work, &candidates, &queries, is_dense ? candidates.count : cell_size(work),
                        lists);
}

static exm_sets codes_of(const exm_searching *work, const size_t *rows, size_t count)
{
    return (exm_sets){count, .members = {rows, 0, count}, .source = work->problem->codes};
}

static void *reorder(const exm_searching *work, const void *items, size_t item_bytes,
                     const size_t *order, size_t count, exm_arena *arena)
{
    return items ? exm_gather((exm_items){items, count, item_bytes}, order, count, 0,
                              work->problem->setup.threads, arena)
                 : NULL;
}

/* Puts the graph in the order of its lists. For each of those, `order` has its place from before,
 * and for each such place `owners` has the graph's row, or EXM_NOBODY. */
static exemplar_status renumber(exm_searching *work, size_t *order, const uint32_t *owners,
                                size_t count, exm_arena *own, exm_arena *arena)
{
    exm_graph *graph = work->graph;
    graph->candidates =
        reorder(work, graph->candidates, sizeof(size_t), order, graph->count, arena);
    work->positions = exm_take(own, graph->row_count, sizeof(uint32_t));
    EXM_TRY(own->status ? own->status : arena->status);
    for (uint32_t place = 0, i = 0; place < count; place++)
        if (owners[order[place]] != EXM_NOBODY) {
            work->positions[i] = place;
            work->selves[i] = place < graph->count ? place : EXM_NOBODY;
            order[i++] = owners[order[place]];
        }
    const size_t rows = graph->row_count;
    graph->rows = reorder(work, graph->rows, sizeof(size_t), order, rows, arena);
    graph->weights = reorder(work, graph->weights, sizeof(float), order, rows, arena);
    work->errors = reorder(work, work->errors, sizeof(float), order, rows,
                           work->search.tells_errors ? arena : own);
    return own->status ? own->status : arena->status;
}

/* `count` is that of the candidates and of the rows that are none. */
static exemplar_status search_both_ways(exm_searching *work, size_t count, exm_entry *lists,
                                        exm_arena *own, exm_arena *arena)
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
    /* Pairs count twice here, so half of the cells will do, unless the lists are long. */
    exm_search halved = work->search;
    halved.probes = max_size(halved.probes / 2 + halved.is_hasty,
                             halved.length * ROWS_PER_ENTRY / EXM_CELL_SIZE);
    EXM_TRY(exm_search_and_descend(work->problem, rows, count, graph->count, cell_size(work),
                                   halved, work->random, order, lists));
    return renumber(work, order, owners, count, own, arena);
}

static exemplar_status search_one_way(const exm_searching *work, exm_entry *lists)
{
    const exm_graph *graph = work->graph;
    const exm_sets candidates = codes_of(work, graph->candidates, graph->count),
                   queries = codes_of(work, graph->rows, graph->row_count);
    return search_cells(work, &candidates, &queries, cell_size(work), lists);
}

/* The first search of a call codes all rows, and the others find them. */
static exemplar_status ready_codes(exemplar_problem *problem)
{
    if (exm_ranks_all(problem->ground.ranks, problem->code_arena.last != NULL))
        return EXEMPLAR_OK;
    exm_arena_free(&problem->code_arena);
    const exemplar_status status = exm_code_ground(&problem->codes, problem->ground.whole,
                                                   problem->setup.threads, &problem->code_arena);
    if (status != EXEMPLAR_OK)
        exm_arena_free(&problem->code_arena);
    return status;
}

/* Returns how many coded rows get lists, or 0 if floats serve. The candidates get them if that adds
 * few. */
static size_t plan_codes(const exm_searching *work, bool *descends)
{
    const exm_graph *graph = work->graph;
    const exm_ground *ground = &work->problem->ground;
    if (work->search.probes == SIZE_MAX || !exm_suits_codes(ground) ||
        graph->row_count <= EXM_FEW_ROWS ||
        (double)graph->row_count * (double)graph->count < LEAST_CODED_PAIRS)
        return 0;
    size_t more = graph->count;
    for (size_t i = 0; i < graph->row_count; i++)
        more -= work->selves[i] != EXM_NOBODY;
    *descends = work->search.descends && more <= graph->row_count / 4 &&
                exm_have_centres(graph->count, cell_size(work));
    return graph->row_count + (*descends ? more : 0);
}

/* Finds the lists that this rank is to have. The first arena is for the time of the search. */
static exemplar_status find_lists(exm_searching *work, exm_arena *own, exm_arena *arena)
{
    const exm_graph *graph = work->graph;
    const exm_ground *ground = &work->problem->ground;
    const size_t length = work->search.length;
    bool descends = false;
    const size_t coded = plan_codes(work, &descends);
    EXM_TRY(coded ? ready_codes(work->problem) : EXEMPLAR_OK);
    EXM_TRY(coded ? exm_find_coding_errors(work, work->search.tells_errors ? arena : own)
                  : EXEMPLAR_OK);
    const exm_sets queries = coded ? codes_of(work, NULL, coded)
                                   : exm_sets_of_rows(ground, graph->rows, graph->row_count);
    work->found = exm_own_queries(ground, &queries);
    work->held = graph->ranks ? work->found : (exm_row_list){.count = queries.count};
    work->entries = exm_take(arena, work->held.count, length * sizeof(exm_entry));
    EXM_TRY(arena->status);
    exm_entry *lists = work->entries + (work->found.first - work->held.first) * length;
    EXM_TRY(!coded     ? exm_search_floats(work, (exm_row_list){graph->candidates, 0, graph->count},
                                           queries.members, lists)
            : descends ? search_both_ways(work, coded, lists, own, arena)
                       : search_one_way(work, lists));
    if (!graph->ranks)
        EXM_TRY(exm_ranks_gather(ground->ranks, work->entries, length * sizeof *lists,
                                 work->found.count));
    return coded ? exm_search_coarse_rows(work) : EXEMPLAR_OK;
}

exemplar_status exm_graph_search(exm_graph *graph, exemplar_problem *problem, exm_search search,
                                 exm_random *random, exm_arena *arena)
{
    exm_ranks *ranks = problem->ground.ranks;
    const unsigned threads = problem->setup.threads;
    search.length = min_size(search.length, graph->count);
    graph->is_large = search.may_spread && graph->row_count * search.length >= EXM_LARGE_GRAPH;
    graph->ranks = graph->is_large && exm_ranks_link(ranks)->size > 1 ? ranks : NULL;
    EXM_SCRATCH(scratch);
    exm_searching work = {graph, problem, search, random,
                          exm_take(&scratch, graph->row_count, sizeof(uint32_t))};
    EXM_TRY(scratch.status);
    exm_in_parts(threads, graph->row_count, EXM_SEARCH_ROWS_PER_TASK, find_selves, &work);
    EXM_TRY(find_lists(&work, &scratch, arena));
    graph->lists = exm_take(arena, graph->row_count, sizeof(exm_list));
    EXM_TRY(arena->status);
    graph->errors = search.tells_errors ? work.errors : NULL;
    graph->own = exm_rows_at(&work, work.held);
    exm_in_parts(threads, graph->own.count, EXM_SEARCH_ROWS_PER_TASK, make_lists, &work);
    return graph->ranks ? share_radii(graph) : EXEMPLAR_OK;
}
