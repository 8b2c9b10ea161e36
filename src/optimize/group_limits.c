/* Finds each group's part of the options. A group gets at least its given rows, or else one
 * exemplar, and no more than it has distinct candidates. */
#include "optimize/group_limits.h"

#include <string.h>

#include "capacity/demands.h"
#include "objective/pool.h"
#include "optimize/quotas.h"
#include "optimize/search/limit.h"

static exemplar_status share_budget(exm_group_limits *limits, const exm_group_choices *choices)
{
    const exm_partition *partition = limits->partition;
    const exemplar_select_options *options = limits->options;
    EXM_SCRATCH(scratch);
    double *least = exm_take(&scratch, partition->count, sizeof *least),
           *most = exm_take(&scratch, partition->count, sizeof *most);
    EXM_TRY(scratch.status);
    exm_total needed = {0};
    for (size_t g = 0; g < partition->count; g++) {
        total_add(&needed,
                  least[g] = choices[g].given > 0 ? choices[g].given_costs : choices[g].cheapest);
        most[g] = choices[g].all_costs;
    }
    if (total_value(needed) > exm_allowance(options->budget))
        return EXM_FAIL(
            EXEMPLAR_ERROR_ARGUMENT,
            "the budget is %g, but %zu groups need at least %g, as each has its own exemplar",
            options->budget, partition->count, total_value(needed));
    exm_share_budget(options->budget, partition->count, limits->claims, least, most,
                     limits->budgets);
    return EXEMPLAR_OK;
}

static exemplar_status share_count(exm_group_limits *limits)
{
    return limits->options->k == 0
               ? EXEMPLAR_OK
               : exm_share_out(limits->options->k, limits->partition->count, limits->claims,
                               limits->least, limits->most, limits->quotas);
}

static exm_row_list pool_of(const exemplar_select_options *options)
{
    return options->candidates ? (exm_row_list){options->candidates, 0, options->candidate_count}
                               : (exm_row_list){.count = options->from->rows};
}

/* Every group may pick from all of a pool. */
static void count_pool(const exm_group_limits *limits, exm_group_choices *choices)
{
    const exm_row_list pool = pool_of(limits->options);
    exm_group_choices own = {.all = pool.count, .cheapest = INFINITY};
    for (size_t j = 0; limits->options->costs && j < pool.count; j++) {
        const double cost = limits->options->costs[exm_listed_row(&pool, j)];
        own.cheapest = fmin(own.cheapest, cost);
        own.all_costs += cost;
    }
    for (size_t g = 0; g < limits->partition->count; g++)
        choices[g] = own;
}

/* A group needs enough exemplars for its demands, and can fill only so many. Equal rows may each be
 * one. */
static void mind_capacities(const exm_group_limits *limits, size_t group)
{
    const exemplar_select_options *options = limits->options;
    const size_t *starts = limits->partition->all.starts + group;
    exm_total total = {0};
    double largest = options->capacity;
    for (size_t j = starts[0]; limits->demands && j < starts[1]; j++)
        total_add(&total, limits->demands[j]);
    const exm_row_list sites = options->from
                                   ? (exm_row_list){.count = options->from->rows}
                                   : (exm_row_list){NULL, starts[0], starts[1] - starts[0]};
    for (size_t j = 0; options->capacities && j < sites.count; j++)
        largest = fmax(largest, limits->capacities[exm_listed_row(&sites, j)]);
    double *least = &limits->least[group], *most = &limits->most[group];
    *most = options->candidates ? *most : (double)sites.count;
    if (options->min_size > 0)
        *most =
            fmax(fmin(*most, floor(total_value(total) / options->min_size * (1 + 1e-12))), *least);
    if (largest > 0)
        *least = fmin(fmax(*least, ceil(total_value(total) / largest * (1 - 1e-12))), *most);
}

static exemplar_status share_limit(exm_group_limits *limits)
{
    const exm_partition *partition = limits->partition;
    const exemplar_select_options *options = limits->options;
    EXM_SCRATCH(scratch);
    exm_group_choices *choices = exm_take_zeros(&scratch, partition->count, sizeof *choices);
    EXM_TRY(scratch.status);
    if (options->from)
        count_pool(limits, choices);
    else
        EXM_TRY(exm_count_choices(&partition->problem->ground, options,
                                  partition->problem->setup.threads, partition->groups, choices));
    size_t needed = 0;
    for (size_t g = 0; g < partition->count; g++) {
        if (choices[g].all == 0)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "the group of row %zu has no candidate%s, but needs an exemplar",
                            *exm_rows_of_group(&partition->all, g).rows,
                            options->costs ? " within the budget" : "");

        limits->least[g] = (double)max_size(choices[g].given, 1);
        limits->most[g] = (double)choices[g].all;
        if (exm_has_capacities(options))
            mind_capacities(limits, g);
        needed += (size_t)limits->least[g];
        limits->claims[g] = options->quota == EXEMPLAR_QUOTA_EQUAL ? 1 : partition->weights[g];
    }
    if (options->k > 0 && needed > options->k)
        return EXM_FAIL(
            EXEMPLAR_ERROR_ARGUMENT,
            "k is %zu, but %zu groups need at least %zu exemplars, as each has its own%s",
            options->k, partition->count, needed,
            exm_has_capacities(options) ? ", with room for its demands" : "");
    EXM_TRY(options->costs ? share_budget(limits, choices) : EXEMPLAR_OK);
    return share_count(limits);
}

static const double *by_group(const exm_group_limits *limits, const double *numbers,
                              exm_arena *arena)
{
    const size_t rows = limits->partition->problem->ground.all_rows;
    if (!numbers || limits->options->from)
        return numbers;
    double *sorted = exm_take(arena, rows, sizeof *sorted);
    for (size_t j = 0; sorted && j < rows; j++)
        sorted[j] = numbers[limits->partition->all.rows[j]];
    return sorted;
}

static exemplar_status sort_demands(exm_group_limits *limits, exm_arena *arena)
{
    const exm_partition *partition = limits->partition;
    exm_demands demands;
    EXM_SCRATCH(scratch);
    EXM_TRY(exm_demands_init(&demands, partition->problem, limits->options, &scratch));
    double *sorted = exm_take(arena, demands.rows, sizeof *sorted);
    for (size_t j = 0; sorted && j < demands.rows; j++)
        sorted[j] = demands.demands[partition->all.rows[j]] * demands.unit;
    limits->demands = sorted;
    return arena->status;
}

static exemplar_status sort_numbers(exm_group_limits *limits, exm_arena *arena)
{
    const exemplar_select_options *options = limits->options;
    const size_t pool = options->from ? options->from->rows : 0;
    limits->costs = by_group(limits, options->costs, arena);
    limits->scores = by_group(limits, options->scores, arena);
    limits->opening_costs = by_group(limits, options->opening_costs, arena);
    limits->capacities = by_group(limits, options->capacities, arena);
    limits->score_weights = exm_take(arena, limits->partition->count, sizeof(double));
    limits->offered = exm_take(arena, pool ? pool_of(options).count : 0, sizeof(size_t));
    limits->is_taken = exm_take(arena, pool, sizeof(bool));
    return exm_has_capacities(options) && !options->capacity_equal ? sort_demands(limits, arena)
                                                                   : arena->status;
}

exemplar_status exm_group_limits_init(exm_group_limits *limits, const exm_partition *partition,
                                      const exemplar_select_options *options, exm_arena *arena)
{
    *limits = (exm_group_limits){partition, options};
    limits->claims = exm_take(arena, partition->count, sizeof(double));
    limits->least = exm_take(arena, partition->count, sizeof(double));
    limits->most = exm_take(arena, partition->count, sizeof(double));
    limits->quotas = exm_take_zeros(arena, partition->count, sizeof(size_t));
    limits->budgets = exm_take_zeros(arena, partition->count, sizeof(double));
    EXM_TRY(sort_numbers(limits, arena));
    EXM_TRY(share_limit(limits));
    EXM_TRY(exm_partition_sort(partition,
                               (exm_row_list){options->initial, 0, options->initial_count},
                               &limits->initial, arena));
    EXM_TRY(exm_partition_sort(partition, (exm_row_list){options->start, 0, options->start_count},
                               &limits->start, arena));
    return exm_partition_sort(
        partition,
        (exm_row_list){options->candidates, 0, options->from ? 0 : options->candidate_count},
        &limits->candidates, arena);
}

exemplar_status exm_share_again(exm_group_limits *limits)
{
    for (size_t g = 0; g < limits->partition->count; g++)
        limits->least[g] = fmin((double)limits->quotas[g], limits->most[g]);
    return share_count(limits);
}

/* A group's loss counts by its share of the weight, and its mean score by its share of the limit.
 */
static double score_weight_of(const exm_group_limits *limits, size_t group)
{
    const exemplar_select_options *options = limits->options;
    const exm_partition *partition = limits->partition;
    const double of_weight = partition->weights[group] / partition->problem->ground.total_weight,
                 of_limit = options->costs ? limits->budgets[group] / options->budget
                                           : (double)limits->quotas[group] / (double)options->k;
    return *options->score_weight * (of_weight > 0 ? of_limit / of_weight : 1);
}

exemplar_select_options exm_options_of_group(const exm_group_limits *limits, size_t group)
{
    const exm_row_list initial = exm_rows_of_group(&limits->initial, group),
                       start = exm_rows_of_group(&limits->start, group),
                       candidates = exm_rows_of_group(&limits->candidates, group);
    exemplar_select_options own = *limits->options;
    own.k = limits->quotas[group];
    own.groups = NULL;
    const size_t first = own.from ? 0 : limits->partition->all.starts[group];
    own.costs = own.costs ? limits->costs + first : NULL;
    own.scores = own.scores ? limits->scores + first : NULL;
    own.opening_costs = own.opening_costs ? limits->opening_costs + first : NULL;
    own.capacities = own.capacities ? limits->capacities + first : NULL;
    if (limits->demands)
        own.demands = limits->demands + (exm_own_rows_of_group(limits->partition, group).rows -
                                         limits->partition->all.rows);
    if (own.score_weight) {
        limits->score_weights[group] = score_weight_of(limits, group);
        own.score_weight = &limits->score_weights[group];
    }
    own.budget = own.costs ? fmax(limits->budgets[group], DBL_MIN) : 0;
    own.initial = initial.rows;
    own.initial_count = initial.count;
    own.start = start.rows;
    own.start_count = start.count;
    own.candidates = own.candidates ? candidates.rows : NULL;
    own.candidate_count = candidates.count;
    return own;
}

void exm_offer_rest_of_pool(const exm_group_limits *limits, exemplar_result *const *results,
                            size_t group, exemplar_select_options *own)
{
    const exm_row_list pool = pool_of(limits->options);
    memset(limits->is_taken, false, own->from->rows * sizeof(bool));
    for (size_t g = 0; g < limits->partition->count; g++)
        for (size_t j = 0; g != group && results[g] && j < results[g]->count; j++)
            limits->is_taken[results[g]->rows[j]] = true;
    own->candidates = limits->offered;
    own->candidate_count = 0;
    for (size_t j = 0; j < pool.count; j++)
        if (!limits->is_taken[exm_listed_row(&pool, j)])
            limits->offered[own->candidate_count++] = exm_listed_row(&pool, j);
}
