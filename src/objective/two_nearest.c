/* Finds each ground row's two nearest exemplars, and keeps them up to date. After a swap, only the
 * rows that lost one of their two are measured against all again. */
#include "objective/two_nearest.h"

#include "base/memory.h"
#include "objective/exact.h"

#include <string.h>

static exemplar_status find(const exm_two_nearest *nearest, exm_row_list rows)
{
    const exm_sets exemplars =
        exm_sets_of_rows(&nearest->problem->ground, nearest->exemplars, nearest->count);
    for (size_t i = 0; i < rows.count; i++)
        nearest->pairs[exm_listed_row(&rows, i)] = (exm_pair){INFINITY, INFINITY, 0, 0};
    return exm_run_exact(nearest->problem,
                         (exm_pass){EXM_NEAREST, &exemplars, rows, .pairs = nearest->pairs});
}

exemplar_status exm_two_nearest_init(exm_two_nearest *nearest, exemplar_problem *problem,
                                     size_t *exemplars, size_t count, exm_arena *arena)
{
    const size_t rows = problem->ground.rows;
    *nearest = (exm_two_nearest){problem, exemplars, count};
    nearest->pairs = exm_take(arena, rows, sizeof(exm_pair));
    nearest->orphans = exm_take(arena, rows, sizeof(size_t));
    nearest->changes = exm_take(arena, count + 1, sizeof(exm_total));
    EXM_TRY(arena->status);
    return find(nearest, (exm_row_list){.count = rows});
}

exemplar_status exm_best_swap(const exm_two_nearest *nearest, size_t fixed, exm_swap *swap)
{
    const exm_ground *ground = &nearest->problem->ground;
    const exm_sets candidate = exm_sets_of_rows(ground, &swap->row, 1);
    const size_t count = nearest->count;
    exm_total *changes = memset(nearest->changes, 0, (count + 1) * sizeof *changes);
    EXM_TRY(exm_run_exact(nearest->problem,
                          (exm_pass){EXM_SWAP_SUMS, &candidate, exm_all_rows(nearest->problem),
                                     swap->distances, .pairs = nearest->pairs, .totals = changes,
                                     .total_count = count + 1}));
    swap->place = fixed;
    for (size_t other = fixed + 1; other < count; other++)
        if (total_value(changes[other]) < total_value(changes[swap->place]))
            swap->place = other;
    total_merge(&changes[count], changes[swap->place]);
    swap->improvement = -total_value(changes[count]);
    return EXEMPLAR_OK;
}

exemplar_status exm_two_nearest_swap(exm_two_nearest *nearest, const exm_swap *swap)
{
    size_t orphans = 0;
    nearest->exemplars[swap->place] = swap->row;
    for (size_t i = 0; i < nearest->problem->ground.rows; i++) {
        exm_pair *pair = &nearest->pairs[i];
        if (pair->first_at == swap->place || pair->second_at == swap->place)
            nearest->orphans[orphans++] = i;
        else
            exm_pair_meet(pair, swap->place, swap->distances[i]);
    }
    return find(nearest, (exm_row_list){nearest->orphans, 0, orphans});
}
