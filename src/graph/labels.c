/* Labels each row with the nearest of a few exemplars that its list and its neighbours propose, or
 * that cells find. Some random rows are also measured against every exemplar, and while that shows
 * the labels to be poor, all rows search more cells. */
#include "graph/labels.h"

enum { CHECKED_ROWS = 2048, NEIGHBOURS_ASKED = 32 };

/* The loss of the labels may be this much above the true one, on the rows that are checked. */
#define TOLERANCE 0.0035

static void propose(exm_proposal *proposal, uint32_t place)
{
    for (size_t j = 1; j < EXM_PROPOSED && proposal->places[j - 1] != place; j++)
        if (proposal->places[j] == EXM_NOBODY)
            proposal->places[j] = place;
}

void exm_propose_labels(const exm_graph *graph, const uint32_t *places, exm_proposal *proposals)
{
    for (size_t i = 0; i < graph->rows.count; i++) {
        const exm_entry *list = exm_list_of(graph, i);
        uint32_t *own = proposals[graph->rows.rows[i]].places;
        for (size_t j = 0; j < graph->length && list[j] != EXM_NO_ENTRY && *own == EXM_NOBODY; j++)
            *own = places[exm_entry_number(list[j])];
    }
    for (size_t i = 0; i < graph->rows.count; i++) {
        const exm_entry *list = exm_list_of(graph, i);
        exm_proposal *own = &proposals[graph->rows.rows[i]];
        for (size_t j = 0; j < min_size(graph->length, NEIGHBOURS_ASKED) &&
                           list[j] != EXM_NO_ENTRY && own->places[EXM_PROPOSED - 1] == EXM_NOBODY;
             j++)
            propose(own, proposals[graph->candidates[exm_entry_number(list[j])]].places[0]);
    }
}

typedef struct {
    exm_solution *solution;
    const size_t *exemplars;
    exm_proposal *proposals;
    exm_cells cells;
    uint32_t *places; /* of the cells' members, which are rising, among the exemplars */
    exm_entry *found; /* room for one entry for each ground row */
} labelling;

/* Puts what the cells find for those rising rows, or for all if they are NULL, in that slot. */
static exemplar_status search(const labelling *work, const size_t *rows, size_t count,
                              size_t probes, size_t slot)
{
    const exm_sets queries = exm_sets_of_rows(&work->cells.problem->ground, rows, count);
    EXM_TRY(exm_cells_search(&work->cells, &queries, probes, 1, work->found, 0.5));
    for (size_t i = 0; i < count; i++)
        if (work->found[i] != EXM_NO_ENTRY)
            work->proposals[exm_listed_row(&queries.members, i)].places[slot] =
                work->places[exm_entry_number(work->found[i])];
    return EXEMPLAR_OK;
}

static exemplar_status label(const labelling *work)
{
    const size_t count = work->cells.sets.members.count;
    for (size_t j = 0; j < count; j++) {
        memset(&work->proposals[work->exemplars[j]], 0xff, sizeof(exm_proposal));
        work->proposals[work->exemplars[j]].places[0] = (uint32_t)j;
    }
    return exm_solution_label(work->solution, work->exemplars, count,
                              work->proposals + work->solution->problem->ground.first_row);
}

static exemplar_status check(const labelling *work, exm_random *random, bool *passed)
{
    const exm_ground *ground = &work->solution->problem->ground;
    EXM_SCRATCH(scratch);
    exm_graph_rows checked;
    EXM_TRY(exm_graph_draw(&checked, work->solution, CHECKED_ROWS, random, &scratch));
    const exm_sets queries = exm_sets_of_rows(ground, checked.rows, checked.count);
    EXM_TRY(exm_cells_search(&work->cells, &queries, SIZE_MAX, 1, work->found, 0));
    const double unit = exm_entry_unit(ground);
    exm_total loss = {0};
    double least = 0;
    for (size_t i = 0; i < checked.count; i++) {
        const size_t row = checked.rows[i] - ground->first_row;
        if (row < ground->rows)
            total_add_weighted(&loss, checked.weights[i],
                               work->solution->nearest.distances[row] * unit);
        least += (double)checked.weights[i] * exm_entry_distance(work->found[i]);
    }
    *passed = exm_ranks_sum(ground->ranks, loss) <= least * (1 + TOLERANCE);
    return EXEMPLAR_OK;
}

static exemplar_status label_until_good(const labelling *work, exm_random *random)
{
    const exm_ground *ground = &work->solution->problem->ground;
    for (size_t probes = EXM_PROBES, searched = 0;; searched = probes, probes *= 3) {
        bool passed = searched >= work->cells.sets.count;
        EXM_TRY(label(work));
        if (!passed)
            EXM_TRY(check(work, random, &passed));
        if (passed)
            return EXEMPLAR_OK;
        for (size_t i = 0; i < ground->rows; i++) {
            exm_proposal *own = memset(&work->proposals[ground->first_row + i], 0xff, sizeof *own);
            own->places[0] = (uint32_t)work->solution->nearest.labels[i];
        }
        EXM_TRY(search(work, NULL, ground->all_rows, probes, 1));
    }
}

exemplar_status exm_label_approximately(exm_solution *solution, const size_t *exemplars,
                                        size_t count, exm_proposal *proposals, exm_random *random)
{
    exemplar_problem *problem = solution->problem;
    const size_t all = problem->ground.all_rows;
    EXM_SCRATCH(scratch);
    labelling work = {solution, exemplars, proposals,
                      .places = exm_take(&scratch, count, sizeof(uint32_t))};
    work.found = exm_take(&scratch, all, sizeof(exm_entry));
    size_t *rising = exm_take(&scratch, count, sizeof *rising);
    size_t *missing = exm_take(&scratch, all, sizeof *missing);
    EXM_TRY(scratch.status);
    sort_distinct(memcpy(rising, exemplars, count * sizeof *rising), count);
    for (size_t j = 0; j < count; j++)
        work.places[exm_position_of(exemplars[j], rising, count)] = (uint32_t)j;
    const exm_sets members = exm_sets_of_rows(&problem->ground, rising, count);
    EXM_TRY(exm_cells_build(&work.cells, problem, &members, EXM_CELL_SIZE, random, &scratch));
    /* The second search is for the rare row whose nearest cells are all empty. */
    for (int round = 0; round < 2; round++) {
        size_t left = 0;
        for (size_t row = 0; row < all; row++)
            if (proposals[row].places[0] == EXM_NOBODY)
                missing[left++] = row;
        EXM_TRY(search(&work, missing, left, round == 0 ? EXM_PROBES : SIZE_MAX, 0));
    }
    return label_until_good(&work, random);
}
