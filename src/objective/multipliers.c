/* Moves the Lagrange multipliers by subgradient steps. The rows that lie within their caps of the
 * leaders come from a back end, a batch at a time. */
#include "objective/multipliers.h"

#include "base/memory.h"
#include "objective/distances/gain_bounds.h"

#include <string.h>

#define MOMENTUM 0.7

exemplar_status exm_multipliers_init(exm_multipliers *multipliers, const exm_solution *solution,
                                     const exm_sets *candidates, size_t k, exm_arena *arena)
{
    const size_t rows = solution->problem->ground.rows;
    *multipliers = (exm_multipliers){.caps.values = exm_take(arena, rows, sizeof(double)),
                                     .best.values = exm_take(arena, rows, sizeof(double)),
                                     .slopes = exm_take(arena, rows, sizeof(double)),
                                     .direction = exm_take_zeros(arena, rows, sizeof(double))};
    EXM_TRY(arena->status);
    memcpy(multipliers->caps.values, solution->nearest.distances, rows * sizeof(double));
    memcpy(multipliers->best.values, solution->nearest.distances, rows * sizeof(double));
    exm_form form;
    EXM_TRY(exm_bounding_form(solution->problem, candidates, solution->loss, &form));
    return exm_near_open(&multipliers->near, solution->problem, form, k, arena);
}

void exm_multipliers_keep(exm_multipliers *multipliers)
{
    memcpy(multipliers->best.values, multipliers->caps.values,
           multipliers->near.problem->ground.rows * sizeof(double));
}

exemplar_status exm_multipliers_aim(exm_multipliers *multipliers, const size_t *rows, size_t all,
                                    double last_share)
{
    const exm_ground *ground = &multipliers->near.problem->ground;
    for (size_t i = 0; i < ground->rows; i++)
        multipliers->slopes[i] = 1;
    for (size_t first = 0; first < all; first += multipliers->near.capacity) {
        const exm_sets leaders = exm_sets_of_rows(
            ground, rows + first, min_size(multipliers->near.capacity, all - first));
        EXM_TRY(exm_near_find(&multipliers->near, &multipliers->caps, &leaders));
        for (size_t m = 0; m < leaders.count; m++) {
            const exm_row_list near = exm_near_rows_of(&multipliers->near, m);
            for (size_t i = 0; i < near.count; i++)
                multipliers->slopes[near.rows[i]] -= first + m + 1 < all ? 1 : last_share;
        }
    }
    return EXEMPLAR_OK;
}

bool exm_multipliers_step(exm_multipliers *multipliers, double rise)
{
    const exm_ground *ground = &multipliers->near.problem->ground;
    double square = 0;
    for (size_t i = 0; i < ground->rows; i++) {
        multipliers->direction[i] = multipliers->slopes[i] + MOMENTUM * multipliers->direction[i];
        square += exm_weight(ground, i) * multipliers->direction[i] * multipliers->direction[i];
    }
    const double length =
        rise * ground->total_weight / exm_ranks_sum(ground->ranks, (exm_total){square});
    if (!isfinite(length))
        return false;
    for (size_t i = 0; i < ground->rows; i++)
        multipliers->caps.values[i] =
            fmax(multipliers->caps.values[i] + length * multipliers->direction[i], 0);
    return true;
}
