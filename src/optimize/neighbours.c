/* Each ground row's two nearest exemplars. */
#include "optimize/neighbours.h"

#include "core/exact.h"
#include "core/memory.h"

#include <stdlib.h>

static void meet(exm_pair *pair, size_t place, double distance)
{
    if (distance < pair->first)
        *pair = (exm_pair){distance, pair->first, (uint32_t)place, pair->first_at};
    else if (distance < pair->second)
        *pair = (exm_pair){pair->first, distance, pair->first_at, (uint32_t)place};
}

static void meet_block(void *context, const exm_visit *visit)
{
    exm_pair *pairs = context;
    for (size_t i = 0; i < visit->rows.count; i++)
        meet(&pairs[exm_listed_row(&visit->rows, i)], visit->member, visit->distances[i]);
}

static exemplar_status find(const exm_neighbours *neighbours, exm_row_list rows)
{
    const exm_sets exemplars =
        exm_sets_of_rows(&neighbours->problem->ground, neighbours->exemplars, neighbours->count);
    for (size_t i = 0; i < rows.count; i++)
        neighbours->pairs[exm_listed_row(&rows, i)] = (exm_pair){INFINITY, INFINITY, 0, 0};
    return exm_exact_visit(neighbours->problem, &exemplars, rows, meet_block, neighbours->pairs);
}

exemplar_status exm_neighbours_init(exm_neighbours *neighbours, exemplar_problem *problem,
                                    size_t *exemplars, size_t count)
{
    const size_t rows = problem->ground.rows;
    *neighbours = (exm_neighbours){problem, exemplars, count, exm_allocate(rows, sizeof(exm_pair)),
                                   exm_allocate(rows, sizeof(size_t))};
    if (!neighbours->pairs || !neighbours->orphans)
        return EXEMPLAR_ERROR_MEMORY;
    return find(neighbours, (exm_row_list){.count = rows});
}

void exm_neighbours_free(exm_neighbours *neighbours)
{
    free(neighbours->pairs);
    free(neighbours->orphans);
}

exemplar_status exm_neighbours_swap(exm_neighbours *neighbours, size_t place, size_t row,
                                    const double *distances)
{
    size_t orphans = 0;
    neighbours->exemplars[place] = row;
    for (size_t i = 0; i < neighbours->problem->ground.rows; i++) {
        exm_pair *pair = &neighbours->pairs[i];
        if (pair->first_at == place || pair->second_at == place)
            neighbours->orphans[orphans++] = i;
        else
            meet(pair, place, distances[i]);
    }
    return find(neighbours, (exm_row_list){neighbours->orphans, 0, orphans});
}
