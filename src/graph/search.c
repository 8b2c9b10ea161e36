/* Chooses between codes and floats for each row, and turns what the searches find into a graph's
 * lists. */
#include "graph/search.h"

#include "base/parallel.h"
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
    /* Where the candidates get lists, theirs come first. This then has the place of each row's. */
    uint32_t *positions;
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
    return work->entries + (work->positions ? work->positions[i] : i) * work->search.length;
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

static exemplar_status search_floats(const searching *work, const size_t *rows, size_t count,
                                     exm_entry *lists)
{
    const exm_graph *graph = work->graph;
    const exm_ground *ground = &work->problem->ground;
    const exm_sets candidates = exm_sets_of_rows(ground, graph->candidates, graph->count),
                   queries = exm_sets_of_rows(ground, rows, count);
    const exm_search search = work->search;
    EXM_SCRATCH(scratch);
    exm_cells cells;
    EXM_TRY(exm_cells_build(&cells, work->problem, &candidates,
                            search.probes == SIZE_MAX || count <= FEW_ROWS ? graph->count
                                                                           : cell_size(work),
                            work->random, &scratch));
    return exm_cells_search(&cells, &queries, search.probes, search.length, lists, search.until);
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

/* `count` is that of the candidates and of the rows that are none. */
static exemplar_status search_both_ways(const searching *work, size_t count)
{
    const exm_graph *graph = work->graph;
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, count, sizeof *rows);
    EXM_TRY(scratch.status);
    memcpy(rows, graph->candidates, graph->count * sizeof *rows);
    for (size_t i = 0, next = graph->count; i < graph->row_count; i++) {
        work->positions[i] = work->selves[i] != EXM_NOBODY ? work->selves[i] : (uint32_t)next++;
        rows[work->positions[i]] = graph->rows[i];
    }
    const exm_sets all = codes_of(work, rows, count);
    /* Pairs count twice here, so half of the cells will do, unless the lists are long. */
    exm_search halved = work->search;
    halved.probes = max_size(halved.probes / 2 + halved.is_hasty,
                             halved.length * ROWS_PER_ENTRY / EXM_CELL_SIZE);
    return exm_search_and_descend(work->problem, &all, graph->count, cell_size(work), halved,
                                  work->random, work->entries);
}

static exemplar_status search_one_way(const searching *work)
{
    const exm_graph *graph = work->graph;
    const exm_search search = work->search;
    const exm_sets candidates = codes_of(work, graph->candidates, graph->count),
                   queries = codes_of(work, graph->rows, graph->row_count);
    EXM_SCRATCH(scratch);
    exm_cells cells;
    EXM_TRY(exm_cells_build(&cells, work->problem, &candidates, cell_size(work), work->random,
                            &scratch));
    return exm_cells_search(&cells, &queries, search.probes, search.length, work->entries,
                            search.until);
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

static exemplar_status search_codes(searching *work, size_t count)
{
    const exm_graph *graph = work->graph;
    exemplar_problem *problem = work->problem;
    EXM_TRY(ready_codes(problem));
    EXM_TRY(work->positions ? search_both_ways(work, count) : search_one_way(work));
    in_parts(work, find_errors);
    exm_finish_lists(problem,
                     &(exm_list_job){.queries.count = graph->row_count, .length = 1, work->errors});
    /* The codes give way to the listers, and to whatever else may follow. */
    if (exm_problem_spare(problem) < plus(times(count * work->search.length, EXM_ENTRY_BYTES),
                                          exm_list_scratch_bytes(&problem->setup)))
        exm_arena_free(&problem->code_arena);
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
    size_t *rows = exm_take(&scratch, count, sizeof *rows);
    exm_entry *lists = exm_take(&scratch, count, length * sizeof *lists);
    EXM_TRY(scratch.status);
    for (size_t i = 0, next = 0; i < graph->row_count; i++)
        if (work->is_coarse[i])
            rows[next++] = graph->rows[i];
    EXM_TRY(search_floats(work, rows, count, lists));
    for (size_t i = 0, next = 0; i < graph->row_count; i++)
        if (work->is_coarse[i])
            memcpy(entries_of(work, i), lists + next++ * length, length * sizeof *lists);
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
    const size_t count = graph->row_count + (*descends ? more : 0);
    const bool has_codes = exm_ranks_all(ground->ranks, work->problem->code_arena.last != NULL);
    const size_t bytes = (has_codes ? 0 : ground->all_rows * exm_coded_row_bytes(ground->columns)) +
                         count * (work->search.length * sizeof(exm_entry) + EXM_DESCENT_BYTES);
    return plus(bytes, exm_list_scratch_bytes(&work->problem->setup)) <=
                   exm_problem_spare(work->problem)
               ? count
               : 0;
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
                      exm_take(&scratch, graph->row_count, sizeof(uint32_t))};
    EXM_TRY(scratch.status);
    in_parts(&work, find_selves);
    bool descends = false;
    const size_t coded = plan_codes(&work, &descends);
    work.entries =
        exm_take(arena, coded ? coded : graph->row_count, search.length * sizeof(exm_entry));
    graph->lists = exm_take(arena, graph->row_count, sizeof(exm_list));
    work.positions =
        coded && descends ? exm_take(&scratch, graph->row_count, sizeof(uint32_t)) : NULL;
    work.errors = coded ? exm_take(&scratch, graph->row_count, sizeof(exm_entry)) : NULL;
    work.is_coarse = coded ? exm_take(&scratch, graph->row_count, sizeof(bool)) : NULL;
    EXM_TRY(arena->status ? arena->status : scratch.status);
    EXM_TRY(coded ? search_codes(&work, coded)
                  : search_floats(&work, graph->rows, graph->row_count, work.entries));
    EXM_TRY(coded ? search_coarse_rows(&work) : EXEMPLAR_OK);
    in_parts(&work, make_lists);
    return EXEMPLAR_OK;
}
