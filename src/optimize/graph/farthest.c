/* Farthest-first for many exemplars. A row's distance to the picks only falls, so an old one is an
 * upper bound, and only the rows with the highest bounds need be measured again. They are taken in
 * blocks. A block is searched against the picks so far, and its rows are then served in the order
 * of their distances, as long as no row outside it may be farther. */
#include "base/heap.h"
#include "objective/row_distances.h"
#include "optimize/graph/state.h"
#include "optimize/graph/worst_rows.h"

/* The picks get new cells when so many have come since the last. */
enum { BLOCK = 4096, MOST_RECENT = 1024 };

typedef struct {
    exm_selection *selection;
    exm_heap rows; /* all the ground rows, by an upper bound on their distances */
    size_t *picks, count;
    bool *is_picked;
    exm_total left; /* of the budget */
    exm_cells cells;
    size_t in_cells; /* the first so many picks */
    exm_arena cell_arena;
    /* These are for the rising rows of a block. */
    size_t size, *block, *candidates, *own;
    double *distances, *measured;
    exm_entry *found;
} serving;

/* Lowers the block's distances to those of the picks from `first` onwards. */
static exemplar_status search_picks(serving *work, exm_cells *cells, size_t first, size_t count,
                                    exm_arena *arena)
{
    exemplar_problem *problem = work->selection->problem;
    const exm_ground *ground = &problem->ground;
    if (count == 0)
        return EXEMPLAR_OK;
    if (!cells->problem) {
        size_t *rising = exm_take(arena, count, sizeof *rising);
        EXM_TRY(arena->status);
        sort_distinct(memcpy(rising, work->picks + first, count * sizeof *rising), count);
        const exm_sets members = exm_sets_of_rows(ground, rising, count);
        EXM_TRY(exm_cells_build(cells, problem, &members, EXM_CELL_SIZE, &work->selection->random,
                                arena));
    }
    const exm_sets queries = exm_sets_of_rows(ground, work->block, work->size);
    EXM_TRY(exm_cells_search(cells, &queries, EXM_PROBES, 1, work->found, 0));
    const double unit = exm_entry_unit(ground);
    for (size_t i = 0; i < work->size; i++)
        work->distances[i] = fmin(work->distances[i], exm_entry_distance(work->found[i]) / unit);
    return EXEMPLAR_OK;
}

static exemplar_status take_block(serving *work)
{
    EXM_SCRATCH(scratch);
    exm_heap by_row = {exm_take(&scratch, BLOCK, sizeof(exm_candidate))};
    double *bounds = work->measured;
    EXM_TRY(scratch.status);
    for (work->size = 0; work->size < BLOCK && work->rows.count > 0; work->size++) {
        const exm_candidate next = exm_heap_pop(&work->rows);
        bounds[work->size] = next.bound;
        exm_heap_push(&by_row, (exm_candidate){-(double)next.row, next.row, (uint32_t)work->size});
    }
    for (size_t i = 0; i < work->size; i++) {
        const exm_candidate next = exm_heap_pop(&by_row);
        work->block[i] = next.row;
        work->distances[i] = bounds[next.known];
    }
    if (work->count - work->in_cells > max_size(MOST_RECENT, work->in_cells / 32)) {
        exm_arena_free(&work->cell_arena);
        work->cells = (exm_cells){0};
        work->in_cells = work->count;
    }
    EXM_TRY(search_picks(work, &work->cells, 0, work->in_cells, &work->cell_arena));
    return search_picks(work, &(exm_cells){0}, work->in_cells, work->count - work->in_cells,
                        &scratch);
}

/* Returns to the heap the rows that are no longer the farthest, and drops those that are served in
 * full. */
static void keep_farthest(serving *work, double least)
{
    const size_t all = work->size;
    work->size = 0;
    for (size_t i = 0; i < all; i++)
        if (work->distances[i] >= least && work->distances[i] > 0) {
            work->block[work->size] = work->block[i];
            work->candidates[work->size] = work->candidates[i];
            work->distances[work->size++] = work->distances[i];
        } else if (work->distances[i] > 0) {
            exm_heap_push(&work->rows,
                          (exm_candidate){work->distances[i], (uint32_t)work->block[i]});
        }
}

/* Picks the candidate of the block's i-th row, if that brings the row nearer. Either way the row is
 * done with. */
static exemplar_status serve(serving *work, size_t i)
{
    const size_t candidate = work->candidates[i];
    const double cost = exm_cost_of(&work->selection->limit, candidate),
                 before = work->distances[i];
    work->distances[i] = 0;
    if (work->is_picked[candidate] || cost > total_value(work->left))
        return EXEMPLAR_OK;
    EXM_TRY(exm_distances_to(work->selection->problem, candidate,
                             (exm_row_list){work->block, 0, work->size}, work->own,
                             work->measured));
    if (work->measured[i] >= before)
        return EXEMPLAR_OK;
    for (size_t j = 0; j < work->size; j++)
        work->distances[j] = fmin(work->distances[j], work->measured[j]);
    work->is_picked[work->picks[work->count++] = candidate] = true;
    total_add(&work->left, -cost);
    return EXEMPLAR_OK;
}

static exemplar_status serve_all(serving *work)
{
    exm_selection *selection = work->selection;
    const size_t k = selection->limit.k;
    while (work->count < k && work->rows.count > 0) {
        exm_progress_aim(selection->problem->progress, 0.7 * (double)work->count / (double)k);
        EXM_TRY(exm_progress_report(selection->problem->progress, 1));
        EXM_TRY(take_block(work));
        const double least = work->rows.count > 0 ? work->rows.heap->bound : 0;
        keep_farthest(work, least);
        EXM_TRY(exm_candidates_near(selection, work->block, work->size,
                                    selection->limit.costs != NULL, work->candidates));
        for (; work->count < k && work->size > 0; keep_farthest(work, least)) {
            size_t farthest = 0;
            for (size_t i = 1; i < work->size; i++)
                farthest = work->distances[i] > work->distances[farthest] ? i : farthest;
            EXM_TRY(serve(work, farthest));
        }
    }
    return EXEMPLAR_OK;
}

static exemplar_status enter_rows(serving *work, exm_arena *arena)
{
    const exm_solution *start = &work->selection->solution;
    EXM_SCRATCH(scratch);
    double *distances = exm_take(&scratch, start->problem->ground.all_rows, sizeof *distances);
    work->rows.heap = exm_take(arena, start->problem->ground.all_rows, sizeof(exm_candidate));
    EXM_TRY(distances ? arena->status : scratch.status);
    EXM_TRY(exm_gather_distances(start, distances));
    for (uint32_t row = 0; row < start->problem->ground.all_rows; row++)
        if (distances[row] > 0)
            work->rows.heap[work->rows.count++] = (exm_candidate){distances[row], row};
    exm_heap_order(&work->rows);
    return EXEMPLAR_OK;
}

exemplar_status exm_pick_farthest_on_graphs(exm_selection *selection)
{
    const exm_solution *start = &selection->solution;
    const exm_limit *limit = &selection->limit;
    const size_t choices = exm_choices(&selection->problem->ground);
    EXM_SCRATCH(scratch);
    serving work = {selection, .picks = exm_take(&scratch, limit->k, sizeof(size_t)),
                    start->nearest.members, exm_take(&scratch, choices, sizeof(bool))};
    work.block = exm_take(&scratch, BLOCK, sizeof(size_t));
    work.candidates = exm_take_zeros(&scratch, BLOCK, sizeof(size_t));
    work.own = exm_take(&scratch, BLOCK, sizeof(size_t));
    work.distances = exm_take(&scratch, BLOCK, sizeof(double));
    work.measured = exm_take(&scratch, BLOCK, sizeof(double));
    work.found = exm_take(&scratch, BLOCK, sizeof(exm_entry));
    EXM_TRY(enter_rows(&work, &scratch));
    memcpy(work.picks, start->rows, work.count * sizeof(size_t));
    memcpy(work.is_picked, start->taken, choices * sizeof(bool));
    work.left.high = exm_allowance(limit->budget) - exm_spent(limit, work.picks, work.count);
    const exemplar_status status = serve_all(&work);
    exm_arena_free(&work.cell_arena);
    exm_propose(selection, work.picks, work.count, 0);
    return exm_label_after(selection, status);
}
