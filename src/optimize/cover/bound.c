/* Raises the bound by the volume algorithm (Barahona and Anbil, 2000): it steps from the best
 * prices along a running mean of the subgradients. */
#include "optimize/cover/bound.h"

#define FIRST_STRIDE 0.1
#define LEAST_STRIDE 1e-4
#define NEWEST_SHARE 0.1

/* After so many steps without a rise, they become shorter. */
enum { PATIENCE = 16 };

static double cost_of(const exm_cover_bound *bound, size_t candidate)
{
    return bound->costs ? bound->costs[candidate] : 1;
}

static void choose_rows(const exm_cover_bound *bound)
{
    const exm_covering *covering = bound->covering;
    const exm_within *within = covering->within;
    for (size_t row = 0; row < within->rows; row++)
        bound->is_priced[row] = within->is_exact[row] && exm_has_list(within, row) &&
                                within->weights[row] > 0 &&
                                (covering->lengths[row] > 0 || bound->room > 0);
    for (size_t j = 0; j < covering->picks.fixed; j++) {
        const size_t pick = covering->picks.candidates[j];
        for (size_t at = covering->starts[pick]; at < covering->starts[pick + 1]; at++)
            bound->is_priced[covering->listers[at]] = false;
    }
}

/* Returns the most that a fractional knapsack holds of the items with a value, and writes the share
 * of each that it takes. The sizes may be NULL. */
static double fill_knapsack(exm_candidate *items, size_t count, const double *values,
                            const double *sizes, double room, double *shares)
{
    exm_heap heap = {items};
    for (uint32_t j = 0; j < count; j++)
        if (values[j] > 0)
            items[heap.count++] = (exm_candidate){sizes ? values[j] / sizes[j] : values[j], j};
    exm_heap_order(&heap);
    double sum = 0;
    for (exm_total left = {room}; heap.count > 0 && total_value(left) > 0;) {
        const size_t j = exm_heap_pop(&heap).row;
        const double size = sizes ? sizes[j] : 1;
        shares[j] = size <= total_value(left) ? 1 : total_value(left) / size;
        sum += shares[j] * values[j];
        total_add(&left, -size);
    }
    return sum;
}

/* Returns the bound that the prices give, less its rounding. `left_out` has an element for each
 * row, and gets the share of it that is spared. */
static double evaluate(const exm_cover_bound *bound, double *left_out)
{
    const exm_covering *covering = bound->covering;
    const exm_within *within = covering->within;
    double all = 0, taken = 0, scale = 0;
    for (size_t row = 0; row < within->rows; row++) {
        all += bound->prices[row];
        left_out[row] = 0;
    }
    for (size_t c = 0; c < within->count; c++) {
        double worth = 0;
        for (size_t at = covering->starts[c]; at < covering->starts[c + 1]; at++)
            worth += bound->prices[covering->listers[at]];
        bound->worths[c] = worth;
        bound->shares[c] = bound->room == 0 && worth > cost_of(bound, c);
        taken += bound->shares[c] * (worth - cost_of(bound, c));
        scale += worth;
    }
    if (bound->room > 0)
        taken = fill_knapsack(bound->items, within->count, bound->worths, bound->costs, bound->room,
                              bound->shares);
    else if (bound->spare > 0)
        taken += fill_knapsack(bound->items, within->rows, bound->prices, within->weights,
                               bound->spare, left_out);
    return all - taken -
           (double)(within->rows + within->count + 8) * DBL_EPSILON * (all + taken + scale);
}

/* The direction takes in the subgradient with that share. */
static exemplar_status take_prices(exm_cover_bound *bound, double share, bool *has_risen)
{
    const exm_covering *covering = bound->covering;
    const exm_within *within = covering->within;
    EXM_SCRATCH(scratch);
    double *served = exm_take(&scratch, within->rows, sizeof *served);
    EXM_TRY(scratch.status);
    const double value = evaluate(bound, served);
    bound->value = fmax(bound->value, value);
    *has_risen = value > bound->anchor;
    if (*has_risen) {
        bound->anchor = value;
        memcpy(bound->best_prices, bound->prices, within->rows * sizeof(double));
    }
    for (size_t c = 0; c < within->count; c++)
        for (size_t at = covering->starts[c]; bound->shares[c] > 0 && at < covering->starts[c + 1];
             at++)
            served[covering->listers[at]] += bound->shares[c];
    for (size_t row = 0; (share < 1 || *has_risen) && row < within->rows; row++)
        bound->direction[row] +=
            bound->is_priced[row] ? share * (1 - served[row] - bound->direction[row]) : 0;
    return EXEMPLAR_OK;
}

/* Each row in turn, from the shortest list on, gets the price that none of its candidates exceeds
 * its cost by. From zeros, that finds rows of which no two share a candidate. */
static void use_up_costs(const exm_cover_bound *bound)
{
    const exm_covering *covering = bound->covering;
    const exm_within *within = covering->within;
    double *left = bound->worths;
    for (size_t c = 0; c < within->count; c++) {
        left[c] = cost_of(bound, c);
        for (size_t at = covering->starts[c]; at < covering->starts[c + 1]; at++)
            left[c] -= bound->prices[covering->listers[at]];
    }
    exm_heap shortest = {bound->items};
    for (uint32_t row = 0; row < within->rows; row++)
        if (bound->is_priced[row])
            shortest.heap[shortest.count++] = (exm_candidate){-(double)covering->lengths[row], row};
    for (exm_heap_order(&shortest); shortest.count > 0;) {
        const size_t row = exm_heap_pop(&shortest).row;
        const uint32_t *candidates = within->lists[row].candidates;
        double rise = INFINITY;
        for (size_t j = 0; j < covering->lengths[row]; j++)
            rise = fmin(rise, fmax(left[candidates[j]], 0));
        for (size_t j = 0; j < covering->lengths[row]; j++)
            left[candidates[j]] -= rise;
        bound->prices[row] += rise;
    }
}

/* There are two first guesses for each kind of bound. */
static double first_price(const exm_cover_bound *bound, size_t row, bool is_even)
{
    const exm_covering *covering = bound->covering;
    if (bound->room > 0)
        return is_even || covering->times[row] == 0 ? covering->within->weights[row] : 0;
    double price = is_even ? INFINITY : 0;
    for (size_t j = 0; is_even && j < covering->lengths[row]; j++) {
        const size_t c = covering->within->lists[row].candidates[j];
        price = fmin(price,
                     cost_of(bound, c) / (double)(covering->starts[c + 1] - covering->starts[c]));
    }
    return price;
}

static void guess_prices(const exm_cover_bound *bound, bool is_even, double factor)
{
    for (size_t row = 0; row < bound->covering->within->rows; row++)
        bound->prices[row] = bound->is_priced[row] ? factor * first_price(bound, row, is_even) : 0;
}

exemplar_status exm_cover_bound_init(exm_cover_bound *bound, exm_arena *arena)
{
    const exm_within *within = bound->covering->within;
    bound->is_priced = exm_take(arena, within->rows, sizeof(bool));
    bound->prices = exm_take(arena, within->rows, sizeof(double));
    bound->best_prices = exm_take_zeros(arena, within->rows, sizeof(double));
    bound->direction = exm_take_zeros(arena, within->rows, sizeof(double));
    bound->worths = exm_take(arena, within->count, sizeof(double));
    bound->shares = exm_take(arena, within->count, sizeof(double));
    bound->items = exm_take(arena, max_size(within->rows, within->count), sizeof(exm_candidate));
    EXM_TRY(arena->status);
    bound->value = bound->anchor = -INFINITY;
    bound->stride = FIRST_STRIDE;
    choose_rows(bound);
    bool has_risen;
    for (int is_even = 0; is_even < 2; is_even++) {
        guess_prices(bound, is_even, 1);
        if (bound->room == 0)
            use_up_costs(bound);
        EXM_TRY(take_prices(bound, 1, &has_risen));
    }
    if (bound->room > 0)
        return EXEMPLAR_OK;
    /* Prices that use up costs lie at a sharp corner, where the steps would stall. */
    guess_prices(bound, true, 0.5);
    bound->anchor = -INFINITY;
    return take_prices(bound, 1, &has_risen);
}

static double highest_price(const exm_cover_bound *bound, size_t row)
{
    return bound->room > 0 ? bound->covering->within->weights[row] : INFINITY;
}

static void move_prices(const exm_cover_bound *bound, double target)
{
    const size_t rows = bound->covering->within->rows;
    double square = DBL_MIN;
    for (size_t row = 0; row < rows; row++) {
        const double own = bound->direction[row], price = bound->best_prices[row];
        square += (own > 0 ? price < highest_price(bound, row) : price > 0) ? own * own : 0;
    }
    const double length = bound->stride * (target - bound->anchor) / fmax(square, 1e-3);
    for (size_t row = 0; row < rows; row++) {
        const double price = bound->best_prices[row] + length * bound->direction[row];
        bound->prices[row] = price < 0                           ? 0
                             : price < highest_price(bound, row) ? price
                                                                 : highest_price(bound, row);
    }
}

exemplar_status exm_cover_bound_raise(exm_cover_bound *bound, double target, double enough,
                                      size_t steps)
{
    exemplar_problem *problem = bound->covering->within->problem;
    choose_rows(bound);
    for (size_t step = 0; step < steps && bound->value <= enough && bound->stride > LEAST_STRIDE;
         step++) {
        bool has_risen;
        EXM_TRY(exm_check_time(problem));
        move_prices(bound, target);
        EXM_TRY(take_prices(bound, NEWEST_SHARE / (1 + (double)bound->steps++ / 200), &has_risen));
        bound->idle = has_risen ? 0 : bound->idle + 1;
        bound->stride = has_risen                     ? fmin(1.1 * bound->stride, 2)
                        : bound->idle % PATIENCE == 0 ? 0.66 * bound->stride
                                                      : bound->stride;
        EXM_TRY(exm_progress_report(problem->progress, (double)step / (double)steps));
    }
    return EXEMPLAR_OK;
}
