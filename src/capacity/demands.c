/* Gathers the demands, and rules out the limits that simple sums show to be impossible. */
#include "capacity/demands.h"

#include "base/error.h"
#include "base/order.h"
#include "base/total.h"

#include <math.h>

/* Decimal fractions that fill a capacity on paper must fit it here. */
#define ROUNDING 1e-12

static exemplar_status gather(exm_demands *demands, const exm_ground *ground)
{
    const exemplar_select_options *options = demands->options;
    for (size_t i = 0, row = ground->first_row; i < ground->rows; i++, row++) {

        demands->weights[row] = exm_weight(ground, i);
        demands->demands[row] = options->capacity_equal ? 1
                                : options->demands
                                    ? options->demands[i]
                                    : ldexp(exm_weight(ground, i), -ground->weight_exponent);
        if (!(demands->demands[row] >= 0 && isfinite(demands->demands[row])))
            return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                            "the demand of row %zu is %g, but must be finite and not negative", row,
                            demands->demands[row]);
    }
    EXM_TRY(exm_ranks_gather(ground->ranks, demands->weights, sizeof(double), ground->rows));
    return exm_ranks_gather(ground->ranks, demands->demands, sizeof(double), ground->rows);
}

exemplar_status exm_demands_init(exm_demands *demands, const exemplar_problem *problem,
                                 const exemplar_select_options *options, exm_arena *arena)
{
    const size_t rows = problem->ground.all_rows;
    *demands = (exm_demands){rows, exm_take(arena, rows, sizeof(double)),
                             exm_take(arena, rows, sizeof(double)), .options = options};
    EXM_TRY(arena->status);
    EXM_TRY(gather(demands, &problem->ground));

    double largest = 0, smallest = INFINITY;
    for (size_t i = 0; i < rows; i++) {
        largest = fmax(largest, demands->demands[i]);
        smallest = demands->demands[i] > 0 ? fmin(smallest, demands->demands[i]) : smallest;
    }
    demands->are_equal = smallest >= largest;
    demands->unit = largest == 0 ? 1 : demands->are_equal ? largest : ldexp(1, ilogb(largest));
    exm_total total = {0};
    for (size_t i = 0; i < rows; i++)
        total_add(&total, demands->demands[i] /= demands->unit);
    demands->total = total_value(total);
    return EXEMPLAR_OK;
}

static double capacity_of(const exemplar_select_options *options, size_t member)
{
    return options->capacities     ? options->capacities[member]
           : options->capacity > 0 ? options->capacity
                                   : INFINITY;
}

double exm_most_load(const exm_demands *demands, size_t member, size_t count)
{
    if (demands->options->capacity_equal)
        return ceil(demands->total / (double)count);
    const double most =
        fmin(capacity_of(demands->options, member) / demands->unit, demands->total) *
        (1 + ROUNDING);
    return demands->are_equal ? floor(most) : most;
}

double exm_least_load(const exm_demands *demands, size_t count)
{
    if (demands->options->capacity_equal)
        return floor(demands->total / (double)count);
    const double least = demands->options->min_size / demands->unit * (1 - ROUNDING);
    return demands->are_equal ? ceil(least) : least;
}

static exemplar_status check_each_row(const exm_demands *demands, double largest)
{
    for (size_t i = 0; i < demands->rows; i++)
        if (demands->demands[i] * demands->unit > largest * (1 + ROUNDING))
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "the demand of row %zu is %.12g, but no capacity is above %.12g, and a "
                            "row is never split",
                            i, demands->demands[i] * demands->unit, largest);
    return EXEMPLAR_OK;
}

exemplar_status exm_check_demands(const exm_demands *demands, exm_row_list fixed,
                                  exm_row_list others, size_t fewest, size_t most)
{
    const exemplar_select_options *options = demands->options;
    const size_t count = min_size(most, fixed.count + others.count), free = count - fixed.count;
    const double total = demands->total * demands->unit;
    if (options->capacity_equal)
        return EXEMPLAR_OK;
    if ((double)fewest * exm_least_load(demands, fewest) > demands->total)
        return EXM_FAIL(
            EXEMPLAR_ERROR_ARGUMENT,
            "the demands add up to %.12g, which is too little for %zu clusters of at least %.12g",
            total, fewest, options->min_size);

    EXM_SCRATCH(scratch);
    double *capacities = exm_take(&scratch, fixed.count + others.count, sizeof *capacities);
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < fixed.count + others.count; j++)
        capacities[j] =
            capacity_of(options, j < fixed.count ? exm_listed_row(&fixed, j)
                                                 : exm_listed_row(&others, j - fixed.count));
    if (free > 0)
        exm_nth_largest(capacities + fixed.count, others.count, free - 1);
    exm_total all = {0}, usable = {0};
    double largest = 0;
    for (size_t j = 0; j < count; j++) {
        const double own = fmin(capacities[j], total) * (1 + ROUNDING) / demands->unit;
        largest = fmax(largest, capacities[j]);
        total_add(&all, fmin(capacities[j], total));
        total_add(&usable, demands->are_equal ? floor(own) : own);
    }
    EXM_TRY(check_each_row(demands, largest));
    if (total_value(usable) >= demands->total)
        return EXEMPLAR_OK;
    return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                    "the demands add up to %.12g, but the capacities of %zu exemplars to at most "
                    "%.12g%s (raise k or the capacity)",
                    total, count, total_value(all),
                    total_value(all) >= total ? ", of which whole rows cannot use all" : "");
}
