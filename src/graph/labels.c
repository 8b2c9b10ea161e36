/* Labels each row with the nearest of a few exemplars, which its hint names or a search of cells
 * finds. Some rows are then labelled by the exact search, which owes nothing to the cells. While
 * that shows the labels to be poor, all rows search more cells, and in the end exactly too. */
#include "graph/labels.h"

#include "graph/build.h"
#include "objective/distances/nearest.h"

enum { CHECKED_ROWS = 2048, FARTHEST_ROWS = 128, NEIGHBOURS_ASKED = 32 };

/* The loss of the labels may be this much above the true one, by the rows that are checked. The
 * promise is 0.5%, and the rest is for the chance of that sample. */
#define TOLERANCE 0.0035

static void add_hint(exm_hint *hint, uint32_t place)
{
    for (size_t j = 1; j < EXM_HINTED && hint->places[j - 1] != place; j++)
        if (hint->places[j] == EXM_NOBODY)
            hint->places[j] = place;
}

void exm_hint_labels(const exm_graph *graph, const uint32_t *places, size_t rows, exm_hint *hints)
{
    memset(hints, 0xff, rows * sizeof *hints);
    for (size_t i = 0; i < graph->row_count; i++) {
        const exm_list list = graph->lists[i];
        uint32_t *own = hints[graph->rows[i]].places;
        for (size_t j = 0; j < list.length && *own == EXM_NOBODY; j++)
            *own = places[exm_entry_number(list.entries[j])];
    }
    for (size_t i = 0; i < graph->row_count; i++) {
        const exm_list list = graph->lists[i];
        exm_hint *own = &hints[graph->rows[i]];
        for (size_t j = 0; j < min_size(list.length, NEIGHBOURS_ASKED) &&
                           own->places[EXM_HINTED - 1] == EXM_NOBODY;
             j++)
            add_hint(own, hints[graph->candidates[exm_entry_number(list.entries[j])]].places[0]);
    }
}

typedef struct {
    exemplar_problem *problem;
    exm_sets exemplars;
    exm_nearest *nearest;
    exm_pair *pairs; /* for each ground row, the nearest that has been found */
    exm_cells cells;
    uint32_t *places; /* of the cells' members, which are rising, among the exemplars */
    exm_random random;
} labelling;

static void take_pairs(const labelling *work)
{
    exm_nearest_from_pairs(work->nearest, work->pairs, work->problem->ground.rows);
}

/* Brings into the pairs what the cells find for some rising rows of any rank. */
static exemplar_status search(const labelling *work, const size_t *rows, size_t count,
                              size_t probes)
{
    const exm_ground *ground = &work->problem->ground;
    const exm_sets queries = exm_sets_of_rows(ground, rows, count);
    EXM_SCRATCH(scratch);
    exm_entry *found = exm_take(&scratch, count, sizeof *found);
    size_t *own = exm_take(&scratch, min_size(count, ground->rows), sizeof *own), own_count = 0;
    uint32_t *places = exm_take(&scratch, min_size(count, ground->rows), sizeof *places);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_cells_search(&work->cells, &queries, probes, 1, found, 0.5));
    for (size_t i = 0; i < count; i++) {
        const size_t row = exm_listed_row(&queries.members, i) - ground->first_row;
        if (row < ground->rows && found[i] != EXM_NO_ENTRY) {
            places[own_count] = work->places[exm_entry_number(found[i])];
            own[own_count++] = row;
        }
    }
    exm_progress_aim(work->problem->progress, 0.6);
    return exm_meet_proposed(work->problem, &work->exemplars, (exm_row_list){own, 0, own_count},
                             places, 1, work->pairs);
}

static exemplar_status search_without_hints(const labelling *work, const exm_hint *hints)
{
    const size_t all = work->problem->ground.all_rows;
    if (!hints)
        return search(work, NULL, all, EXM_PROBES);
    EXM_SCRATCH(scratch);
    size_t *missing = exm_take(&scratch, all, sizeof *missing), count = 0;
    EXM_TRY(scratch.status);
    for (size_t row = 0; row < all; row++)
        if (hints[row].places[0] == EXM_NOBODY)
            missing[count++] = row;
    return search(work, missing, count, EXM_PROBES);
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
        rows[count] = exm_listed_row(&work->exemplars.members, j) - ground->first_row;
        places[count] = j;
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
    EXM_TRY(exm_draw_by_cost(draw, ground, distances, CHECKED_ROWS, &work->random));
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
    for (size_t probes = EXM_PROBES;
         !passed && work->cells.centres && probes < work->cells.sets.count; probes *= 3) {
        EXM_TRY(search(work, NULL, work->problem->ground.all_rows, probes));
        EXM_TRY(check(work, &passed));
    }
    return passed ? EXEMPLAR_OK
                  : exm_find_nearest(work->problem, &work->exemplars, exm_all_rows(work->problem),
                                     1, work->pairs);
}

exemplar_status exm_label_approximately(exm_solution *solution, const size_t *exemplars,
                                        size_t count, const exm_hint *hints, exm_random random)
{
    exemplar_problem *problem = solution->problem;
    const exm_ground *ground = &problem->ground;
    EXM_SCRATCH(scratch);
    labelling work = {problem,
                      exm_sets_of_rows(ground, exemplars, count),
                      &solution->nearest,
                      exm_take(&scratch, ground->rows, sizeof(exm_pair)),
                      .places = exm_take(&scratch, count, sizeof(uint32_t)),
                      random};
    size_t *rising = exm_take(&scratch, count, sizeof *rising);
    EXM_TRY(scratch.status);
    sort_distinct(memcpy(rising, exemplars, count * sizeof *rising), count);
    for (size_t j = 0; j < count; j++)
        work.places[exm_position_of(exemplars[j], rising, count)] = (uint32_t)j;
    for (size_t i = 0; i < ground->rows; i++)
        work.pairs[i] = EXM_NO_PAIR;
    const exm_sets members = exm_sets_of_rows(ground, rising, count);
    EXM_TRY(exm_cells_build(&work.cells, problem, &members, EXM_CELL_SIZE, &work.random, &scratch));
    EXM_TRY(search_without_hints(&work, hints));
    if (hints)
        EXM_TRY(exm_meet_proposed(problem, &work.exemplars, exm_all_rows(problem),
                                  (const uint32_t *)(hints + ground->first_row), EXM_HINTED,
                                  work.pairs));
    EXM_TRY(label_exemplars(&work));
    EXM_TRY(label_until_good(&work));
    EXM_TRY(label_exemplars(&work));
    take_pairs(&work);
    exm_solution_take_labels(solution, exemplars, count);
    return EXEMPLAR_OK;
}
