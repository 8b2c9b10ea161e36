/* Finds each ground row's two nearest exemplars, and keeps them up to date. After a swap, only the
 * rows that lost one of their two are searched for again. */
#include "objective/two_nearest.h"

#include "objective/distances/nearest.h"
#include "objective/problem/exact.h"

static exemplar_status find(const exm_two_nearest *nearest, exm_row_list rows)
{
    const exm_sets exemplars =
        exm_sets_of_rows(&nearest->problem->ground, nearest->exemplars, nearest->count);
    return exm_find_nearest(nearest->problem, &exemplars, rows, 2, nearest->pairs);
}

/* Adds a row's share to the sums, or with the sign -1 takes it out. */
static void count_row(const exm_two_nearest *nearest, size_t row, double sign)
{
    const exm_pair *pair = &nearest->pairs[row];
    const double weight = sign * exm_weight(&nearest->problem->ground, row);
    total_add_difference(&nearest->own_removals[pair->first_at], weight, pair->second, pair->first);
    total_add_weighted(&nearest->own_removals[nearest->count], weight, pair->first);
    nearest->seconds.values[row] = pair->second * (1 + 2 * DBL_EPSILON) + DBL_MIN;
}

/* The sums start afresh once as many rows have changed as there are, so no rounding piles up. */
static exemplar_status count_changes(exm_two_nearest *nearest, exm_row_list changed)
{
    const exm_ground *ground = &nearest->problem->ground;
    const size_t bytes = (nearest->count + 1) * sizeof(exm_total);
    exm_caps_moved(nearest->problem, &nearest->seconds, changed);
    nearest->moved += changed.count;
    if (nearest->moved >= ground->rows) {
        nearest->moved = 0;
        changed = exm_all_rows(nearest->problem);
        memset(nearest->own_removals, 0, bytes);
    }
    for (size_t j = 0; j < changed.count; j++)
        count_row(nearest, exm_listed_row(&changed, j), 1);
    memcpy(nearest->removals, nearest->own_removals, bytes);
    EXM_TRY(exm_ranks_add_totals(ground->ranks, nearest->removals, nearest->count + 1));
    nearest->seconds.mean = exm_summed_loss(nearest) / ground->total_weight;
    return EXEMPLAR_OK;
}

exemplar_status exm_two_nearest_init(exm_two_nearest *nearest, exemplar_problem *problem,
                                     size_t *exemplars, size_t count, exm_arena *arena)
{
    const size_t rows = problem->ground.rows;
    *nearest = (exm_two_nearest){problem, exemplars, count};
    nearest->pairs = exm_take(arena, rows, sizeof(exm_pair));
    nearest->seconds.values = exm_take(arena, rows, sizeof(double));
    nearest->changed = exm_take(arena, rows, sizeof(size_t));
    nearest->removals = exm_take(arena, count + 1, sizeof(exm_total));
    nearest->own_removals = exm_take(arena, count + 1, sizeof(exm_total));
    nearest->savings = exm_take(arena, count + 1, sizeof(exm_total));
    EXM_TRY(arena->status);
    EXM_TRY(find(nearest, exm_all_rows(problem)));
    return count_changes(nearest, exm_all_rows(problem));
}

exemplar_status exm_best_swap(const exm_two_nearest *nearest, const double *forfeits,
                              exm_swap *swap)
{
    const exm_sets candidate = exm_sets_of_rows(&nearest->problem->ground, &swap->row, 1);
    const size_t count = nearest->count;
    exm_total *savings = memset(nearest->savings, 0, (count + 1) * sizeof *savings);
    EXM_TRY(exm_run_exact(nearest->problem, (exm_pass){EXM_SWAP_SUMS,
                                                       &candidate,
                                                       {swap->near, 0, swap->count},
                                                       swap->distances,
                                                       .pairs = nearest->pairs,
                                                       .totals = savings,
                                                       .total_count = count + 1}));
    for (swap->place = 0; isinf(forfeits[swap->place]);)
        swap->place++;
    for (size_t place = swap->place; place < count; place++) {
        total_merge(&savings[place],
                    (exm_total){-nearest->removals[place].high, -nearest->removals[place].low});
        if (isinf(forfeits[place]))
            continue;
        total_add(&savings[place], -forfeits[place]);
        if (total_value(savings[place]) > total_value(savings[swap->place]))
            swap->place = place;
    }
    total_merge(&savings[count], savings[swap->place]);
    swap->improvement = total_value(savings[count]);
    return EXEMPLAR_OK;
}

static bool has_place(const exm_pair *pair, size_t place)
{
    return pair->first_at == place || pair->second_at == place;
}

exemplar_status exm_two_nearest_swap(exm_two_nearest *nearest, const exm_swap *swap,
                                     exm_row_list served)
{
    size_t *changed = nearest->changed, count = 0;
    nearest->exemplars[swap->place] = swap->row;
    for (size_t j = 0; j < served.count; j++)
        if (has_place(&nearest->pairs[exm_listed_row(&served, j)], swap->place)) {
            changed[count] = exm_listed_row(&served, j);
            count_row(nearest, changed[count++], -1);
        }
    const exm_row_list orphans = {changed, 0, count};
    for (size_t j = 0; j < swap->count; j++) {
        exm_pair *pair = &nearest->pairs[swap->near[j]];
        if (swap->distances[j] < pair->second && !has_place(pair, swap->place)) {
            changed[count] = swap->near[j];
            count_row(nearest, changed[count++], -1);
            exm_pair_meet(pair, swap->place, swap->distances[j]);
        }
    }
    EXM_TRY(find(nearest, orphans));
    return count_changes(nearest, (exm_row_list){changed, 0, count});
}
