/* Labels each row with the exemplar that its hint names, or a search of cells
 * finds. Some rows are then labelled by the exact search, which owes nothing to the cells. While
 * that shows the labels to be poor, all rows search more cells, and in the end exactly too. */
#include "graph/labels.h"

#include "base/parallel.h"
#include "graph/across.h"
#include "graph/build.h"
#include "objective/distances/nearest.h"

enum { FARTHEST_ROWS = 128, ROWS_PER_TASK = 4096 };

/* The loss of the labels may be this much above the true one, by the rows that are checked. The
 * promise is 0.5%, and the rest is for the chance of that sample. */
#define TOLERANCE 0.0035

typedef struct {
    const exm_graph *graph;
    const uint32_t *places;
    uint32_t *hints; /* for each of the graph's rows */
} hinting;

static void hint_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const hinting *work = context;
    const size_t before = exm_own_rows(work->graph).first;
    for (size_t i = before + first; i < before + end; i++) {
        const exm_list list = work->graph->lists[i];
        uint32_t place = EXM_NOBODY;
        for (size_t j = 0; j < list.length && place == EXM_NOBODY; j++)
            place = work->places[exm_entry_number(list.entries[j])];
        work->hints[i] = place;
    }
}

exemplar_status exm_hint_labels(const exm_graph *graph, const uint32_t *places,
                                const exemplar_problem *problem, uint32_t *hints)
{
    const size_t own = exm_own_rows(graph).count;
    EXM_SCRATCH(scratch);
    uint32_t *found = exm_take(&scratch, graph->row_count, sizeof *found);
    EXM_TRY(scratch.status);
    exm_in_parts(problem->setup.threads, own, ROWS_PER_TASK, hint_some,
                 &(hinting){graph, places, found});
    EXM_TRY(exm_ranks_gather(graph->ranks, found, sizeof *found, own));
    memset(hints, 0xff, problem->ground.all_rows * sizeof *hints);
    for (size_t i = 0; i < graph->row_count; i++)
        hints[graph->rows[i]] = found[i];
    return EXEMPLAR_OK;
}

typedef struct {
    exemplar_problem *problem;
    exm_sets exemplars;
    exm_nearest *nearest;
    exm_pair *pairs;  /* for each ground row, the nearest that has been found */
    size_t *rising;   /* the exemplars' rows */
    uint32_t *places; /* of those among the exemplars */
    size_t checked;
    exm_random random;
} labelling;

static void take_pairs(const labelling *work)
{
    exm_nearest_from_pairs(work->nearest, work->pairs, work->problem->ground.rows);
}

/* Brings into the pairs what the cells find for the rows of any rank that have no hint. Where those
 * are few, they search twice as many cells, since they are the ones that are hard to place. */
static exemplar_status search(labelling *work, const uint32_t *hints, size_t probes)
{
    const exm_ground *ground = &work->problem->ground;
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, ground->all_rows, sizeof *rows), count = 0;
    EXM_TRY(scratch.status);
    for (size_t row = 0; row < ground->all_rows; row++) {
        rows[count] = row;
        count += !hints || hints[row] == EXM_NOBODY;
    }
    if (count == 0)
        return EXEMPLAR_OK;
    exm_graph graph = {count, rows, .count = work->exemplars.count, work->rising};
    probes *= min_size(ground->all_rows / count, 2);
    EXM_TRY(exm_graph_search(&graph, work->problem, (exm_search){1, probes, 0.5}, &work->random,
                             &scratch));
    uint32_t *places = exm_take(&scratch, min_size(count, ground->rows), sizeof *places);
    EXM_TRY(scratch.status);
    count = 0;
    for (size_t i = 0; i < graph.row_count; i++)
        if (rows[i] - ground->first_row < ground->rows && graph.lists[i].length > 0) {
            places[count] = work->places[exm_entry_number(*graph.lists[i].entries)];
            rows[count++] = rows[i] - ground->first_row;
        }
    exm_progress_aim(work->problem->progress, 0.6);
    return exm_meet_proposed(work->problem, &work->exemplars, (exm_row_list){rows, 0, count},
                             places, 1, work->pairs);
}

/* An exemplar is its own row's label, even where another is as near. */
static exemplar_status label_exemplars(const labelling *work)
{
    const exm_ground *ground = &work->problem->ground;
    const size_t all = work->exemplars.members.count;
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, all, sizeof *rows), count = 0;
    uint32_t *places = exm_take(&scratch, all, sizeof *places);
    EXM_TRY(scratch.status);
    for (uint32_t j = 0; j < all; j++) {
        rows[count] = work->rising[j] - ground->first_row;
        places[count] = work->places[j];
        if (rows[count] < ground->rows)
            work->pairs[rows[count++]] = EXM_NO_PAIR;
    }
    return exm_meet_proposed(work->problem, &work->exemplars, (exm_row_list){rows, 0, count},
                             places, 1, work->pairs);
}

/* Labels the farthest rows exactly, until the farthest of all is one of those. The first are any
 * that the cells have found nothing for. */
static exemplar_status settle_farthest(const labelling *work)
{
    const exm_ground *ground = &work->problem->ground;
    EXM_SCRATCH(scratch);
    double *open = exm_take(&scratch, ground->rows, sizeof *open);
    size_t *rows = exm_take(&scratch, ground->rows, sizeof *rows);
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < ground->rows; i++)
        open[i] =
            exm_weight(ground, i) > 0 || isinf(work->pairs[i].first) ? work->pairs[i].first : 0;
    double radius = 0;
    for (size_t batch = FARTHEST_ROWS;; batch *= 2) {
        double threshold, farthest = 0;
        size_t count = 0;
        EXM_TRY(exm_find_threshold(ground->ranks, open, ground->rows, batch, &threshold));

        for (size_t i = 0; i < ground->rows; i++)
            if (open[i] > radius && open[i] >= threshold)
                rows[count++] = i;
        if (!exm_ranks_any(ground->ranks, count > 0))
            return EXEMPLAR_OK;
        EXM_TRY(exm_find_nearest(work->problem, &work->exemplars, (exm_row_list){rows, 0, count}, 1,
                                 work->pairs));
        for (size_t j = 0; j < count; j++) {
            open[rows[j]] = 0;
            farthest = exm_weight(ground, rows[j]) > 0 ? fmax(farthest, work->pairs[rows[j]].first)
                                                       : farthest;
        }
        radius = fmax(radius, exm_ranks_max(ground->ranks, farthest));
    }
}

/* A row that is checked keeps its exact label, and so stands only for the others. */
static exemplar_status judge(labelling *work, exm_draw *draw, bool *passed)
{
    const exm_ground *ground = &work->problem->ground;
    const double *distances = work->nearest->distances;
    take_pairs(work);
    EXM_TRY(exm_draw_by_cost(draw, ground, distances, work->checked, &work->random));
    EXM_TRY(exm_find_nearest(work->problem, &work->exemplars,
                             (exm_row_list){draw->rows, 0, draw->count}, 1, work->pairs));
    exm_total excess = {0};
    for (size_t j = 0; j < draw->count; j++) {
        const size_t row = draw->rows[j];
        total_add_weighted(&excess, draw->weights[j] - exm_weight(ground, row),
                           distances[row] - work->pairs[row].first);
    }
    take_pairs(work);
    *passed = exm_ranks_sum(ground->ranks, excess) / ground->total_weight <=
              TOLERANCE * exm_ground_average(ground, distances);
    return EXEMPLAR_OK;
}

static exemplar_status check(labelling *work, bool *passed)
{
    exm_draw draw = {0};
    EXM_TRY(settle_farthest(work));
    const exemplar_status status = judge(work, &draw, passed);
    exm_arena_free(&draw.arena);
    return status;
}

static exemplar_status label_until_good(labelling *work)
{
    bool passed;
    EXM_TRY(check(work, &passed));
    for (size_t probes = EXM_PROBES; !passed && probes / 3 < work->exemplars.count / EXM_CELL_SIZE;
         probes *= 3) {
        EXM_TRY(search(work, NULL, probes));
        EXM_TRY(check(work, &passed));
    }
    return passed ? EXEMPLAR_OK
                  : exm_find_nearest(work->problem, &work->exemplars, exm_all_rows(work->problem),
                                     1, work->pairs);
}

/* `by_row` has room for a number for each row that a member may be. */
static void sort_exemplars(const labelling *work, uint32_t *by_row)
{
    const size_t all = exm_choices(&work->problem->ground);
    memset(by_row, 0xff, all * sizeof *by_row);
    for (uint32_t j = 0; j < work->exemplars.count; j++)
        by_row[exm_listed_row(&work->exemplars.members, j)] = j;
    for (size_t row = 0, next = 0; row < all; row++)
        if (by_row[row] != EXM_NOBODY) {
            work->rising[next] = row;
            work->places[next++] = by_row[row];
        }
}

exemplar_status exm_label_approximately(exm_solution *solution, const size_t *exemplars,
                                        size_t count, const uint32_t *hints, size_t checked,
                                        exm_random random)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    EXM_SCRATCH(scratch);
    labelling work = {problem,
                      exm_sets_of_rows(ground, exemplars, count),
                      &solution->nearest,
                      exm_take(&scratch, ground->rows, sizeof(exm_pair)),
                      exm_take(&scratch, count, sizeof(size_t)),
                      exm_take(&scratch, count, sizeof(uint32_t)),
                      checked,
                      random};
    uint32_t *by_row = exm_take(&scratch, exm_choices(ground), sizeof(uint32_t));
    EXM_TRY(scratch.status);
    sort_exemplars(&work, by_row);
    EXM_TRY(exm_sets_bring_together(&work.exemplars, problem->setup.threads, &scratch));
    for (size_t i = 0; i < ground->rows; i++)
        work.pairs[i] = EXM_NO_PAIR;
    exm_progress_name(problem->progress, "labels");
    EXM_TRY(search(&work, hints, checked ? EXM_PROBES : 1));
    if (hints)
        EXM_TRY(exm_meet_proposed(problem, &work.exemplars, exm_all_rows(problem),
                                  hints + ground->first_row, 1, work.pairs));
    EXM_TRY(checked ? label_until_good(&work) : settle_farthest(&work));
    EXM_TRY(label_exemplars(&work));
    take_pairs(&work);
    exm_solution_take_labels(solution, exemplars, count);
    return EXEMPLAR_OK;
}

exemplar_status exm_label_by_hints(exm_solution *solution, const size_t *exemplars, size_t count,
                                   const uint32_t *hints)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    const exm_sets members = exm_sets_of_rows(ground, exemplars, count);
    EXM_SCRATCH(scratch);
    exm_pair *pairs = exm_take(&scratch, ground->rows, sizeof *pairs);
    size_t *others = exm_take(&scratch, ground->rows, sizeof *others), missing = 0;
    EXM_TRY(scratch.status);
    hints += ground->first_row;
    for (size_t i = 0; i < ground->rows; i++) {
        pairs[i] = EXM_NO_PAIR;
        others[missing] = i;
        missing += hints[i] == EXM_NOBODY;
    }
    EXM_TRY(exm_meet_proposed(problem, &members, exm_all_rows(problem), hints, 1, pairs));
    EXM_TRY(exm_find_nearest(problem, &members, (exm_row_list){others, 0, missing}, 1, pairs));
    exm_nearest_from_pairs(&solution->nearest, pairs, ground->rows);
    exm_solution_take_labels(solution, exemplars, count);
    solution->has_approximate_labels = false;
    return EXEMPLAR_OK;
}
