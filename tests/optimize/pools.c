/* Pools, given vectors, scores, opening costs and capacities, in seeded combinations with each
 * other and with every goal, limit and source. Each must be refused with a reason, or keep its
 * promises. */
#include "support/reference.h"
#include "support/threads.h"

#include <string.h>

/* The small cases are solved by brute force too. The large ones have so many exemplars that a graph
 * takes its own ways. */
enum { SMALL = 11, LARGE = 400, GIVEN = 2, RANKS = 3 };

typedef struct {
    unsigned seed;
    exemplar_matrix ground, pool, given;
    exemplar_options options;
    exemplar_select_options asked;
    objective goal;
    double radius;
    long reports_left; /* the call is cancelled when that reaches 0 */
    exemplar_result *of_ranks[RANKS];
} job;

#define HOLDS(own, condition) ck_assert_msg(condition, "seed %u: %s", (own)->seed, #condition)

static int count_down(void *left, double done)
{
    return --*(long *)left == 0 && done < 1;
}

static bool one_in(size_t count)
{
    return random_below(count) == 0;
}

static double *numbers_from(double least, double factor, size_t count)
{
    double *numbers = random_weights(count);
    for (size_t i = 0; i < count; i++)
        numbers[i] = least + factor * numbers[i];
    return numbers;
}

static const exemplar_matrix *candidates_of(const job *own)
{
    return own->asked.from ? &own->pool : &own->ground;
}

static void draw_data(job *own, size_t rows)
{
    static const exemplar_metric metrics[] = {
        EXEMPLAR_METRIC_SQEUCLIDEAN, EXEMPLAR_METRIC_MANHATTAN, EXEMPLAR_METRIC_COSINE,
        EXEMPLAR_METRIC_GOWER,       EXEMPLAR_METRIC_CUSTOM,    EXEMPLAR_METRIC_JACCARD};
    const exemplar_metric metric =
        metrics[variant_is_opencl() ? 0 : random_below(rows == SMALL ? LENGTH(metrics) : 3)];
    own->options = options_for(metric);
    own->options.e0 = EXEMPLAR_E0_NONE;
    own->options.progress = count_down;
    own->options.progress_context = &own->reports_left;
    own->options.weights = one_in(2) ? numbers_from(0.5, 0.3, rows) : NULL;
    own->ground = matrix_for(metric, rows, 5);
    own->pool = matrix_for(metric, rows == SMALL ? 9 : 520, 5);
    own->given = matrix_for(metric, GIVEN, 5);
    own->goal = objective_of(&own->ground, &own->options);
    own->radius = reference_between(&own->goal, 0, &own->ground, 1) / (rows == SMALL ? 1.5 : 4);
}

static void draw_capacities(job *own, size_t k)
{
    const size_t rows = own->ground.rows, kind = random_below(8);
    const double usual = (double)rows / (double)k;
    exemplar_select_options *asked = &own->asked;
    asked->capacity_equal = kind == 0;
    asked->capacity = kind == 1 ? 2 * usual : 0;
    asked->capacities = kind == 2 ? numbers_from(usual, usual, candidates_of(own)->rows) : NULL;
    asked->min_size = kind == 3 || (kind == 1 && one_in(2)) ? usual / 3 : 0;
    asked->demands = kind >= 1 && kind <= 3 && one_in(2) ? numbers_from(0.5, 0.4, rows) : NULL;
}

static job *new_job(size_t rows, unsigned seed)
{
    job *own = scratch(1, sizeof *own);
    seed_random(own->seed = seed);
    draw_data(own, rows);
    const size_t k = rows == SMALL ? 3 : 140, goal = random_below(6), bonus = random_below(4),
                 effort = random_below(3);
    exemplar_select_options *asked = &own->asked;
    *asked = (exemplar_select_options){
        sizeof *asked,
        k,
        rows == LARGE ? EXEMPLAR_OPTIMIZER_GRAPH : (exemplar_optimizer)random_below(4),
        effort == 1,
        .seed = seed,
        .gap = effort == 2 && rows == SMALL ? 0.02 : 0,
        .objective = goal == 0 ? EXEMPLAR_OBJECTIVE_MAX : EXEMPLAR_OBJECTIVE_MEAN,
        .radius = goal == 1 ? &own->radius : NULL,
        .with_distances = 1};
    asked->apart = goal == 1 && one_in(3);
    asked->from = one_in(2) ? &own->pool : NULL;
    asked->given = one_in(3) ? &own->given : NULL;
    const size_t choices = candidates_of(own)->rows;
    asked->scores = bonus == 0 ? numbers_from(-1, 1, choices) : NULL;
    asked->opening_costs = bonus == 1 ? numbers_from(0, own->radius, choices) : NULL;
    asked->costs = one_in(5) ? numbers_from(0.5, 1, choices) : NULL;
    asked->budget = asked->costs ? 2.5 * (double)k : 0;
    asked->k = (asked->costs || asked->opening_costs || asked->radius) && one_in(2) ? 0 : k;
    size_t *groups = scratch(rows, sizeof *groups);
    for (size_t i = 0; i < rows; i++)
        groups[i] = i % 3 == 1;
    asked->groups = one_in(4) ? groups : NULL;
    asked->initial = scratch(1, sizeof(size_t));
    asked->initial_count = one_in(5);
    draw_capacities(own, k);
    return own;
}

static double weight_of(const job *own, size_t row)
{
    return own->options.weights ? own->options.weights[row] : 1;
}

static double distance_to(const job *own, size_t row, const size_t *exemplars, size_t count,
                          size_t label)
{
    return label < count ? reference_between(&own->goal, row, candidates_of(own), exemplars[label])
                         : reference_between(&own->goal, row, &own->given, label - count);
}

/* The weighted sum of the distances to the labels or, without any, to the nearest exemplars. */
static double sum_of(const job *own, const size_t *exemplars, size_t count, const size_t *labels)
{
    double sum = 0;
    for (size_t i = 0; i < own->ground.rows; i++) {
        double nearest = labels ? distance_to(own, i, exemplars, count, labels[i]) : INFINITY;
        for (size_t label = 0; !labels && label < count + (own->asked.given ? GIVEN : 0); label++)
            nearest = fmin(nearest, distance_to(own, i, exemplars, count, label));
        sum += weight_of(own, i) * nearest;
    }
    return sum;
}

static double all_weight(const job *own)
{
    double all = 0;
    for (size_t i = 0; i < own->ground.rows; i++)
        all += weight_of(own, i);
    return all;
}

static double sum_over(const double *numbers, const size_t *rows, size_t count)
{
    double sum = 0;
    for (size_t j = 0; numbers && j < count; j++)
        sum += numbers[rows[j]];
    return sum;
}

static double total_of(const job *own, double sum, const size_t *rows, size_t count,
                       double score_weight)
{
    return own->asked.opening_costs
               ? sum + sum_over(own->asked.opening_costs, rows, count)
               : sum / all_weight(own) - score_weight * sum_over(own->asked.scores, rows, count) /
                                             fmax((double)count, 1);
}

static bool is_near(double found, double expected)
{
    return fabs(found - expected) <= 1e-9 * fabs(expected) + 1e-12;
}

static void assert_loads(const job *own, const exemplar_result *result)
{
    const exemplar_select_options *asked = &own->asked;
    const size_t count = result->count + (asked->given ? GIVEN : 0);
    double *loads = scratch(count, sizeof *loads), least = INFINITY, most = 0;
    for (size_t i = 0; i < own->ground.rows; i++)
        loads[result->labels[i]] += asked->capacity_equal ? 1
                                    : asked->demands      ? asked->demands[i]
                                                          : weight_of(own, i);
    for (size_t j = 0; j < count; j++) {
        const double capacity = asked->capacities && j < result->count
                                    ? asked->capacities[result->rows[j]]
                                : asked->capacity > 0 ? asked->capacity
                                                      : INFINITY;
        HOLDS(own, is_near(result->loads[j], loads[j]) && loads[j] <= capacity + 1e-9 &&
                       loads[j] >= asked->min_size - 1e-9);
        least = fmin(least, loads[j]);
        most = fmax(most, loads[j]);
    }
    HOLDS(own, !asked->capacity_equal || asked->groups || most - least <= 1);
}

/* What every answer promises, however it has ended. */
static void assert_sound(const job *own, const exemplar_result *result)
{
    const exemplar_select_options *asked = &own->asked;
    const size_t count = result->count, *rows = result->rows;
    bool *is_picked = scratch(candidates_of(own)->rows, sizeof *is_picked);
    for (size_t j = 0; j < count; j++) {
        HOLDS(own, rows[j] < candidates_of(own)->rows && !is_picked[rows[j]]);
        is_picked[rows[j]] = true;
    }
    HOLDS(own, (asked->k == 0 || count <= asked->k) && (asked->initial_count == 0 || is_picked[0]));
    HOLDS(own, sum_over(asked->costs, rows, count) <= asked->budget * (1 + 1e-12));
    for (size_t i = 0; asked->groups && i < own->ground.rows; i++)
        HOLDS(own, result->labels[i] >= count ||
                       asked->groups[result->group_rows[result->labels[i]]] == asked->groups[i]);

    const double sum = sum_of(own, rows, count, result->labels);
    HOLDS(own, is_near(result->loss, sum / all_weight(own)));
    HOLDS(own, !asked->scores || is_near(result->score, sum_over(asked->scores, rows, count) /
                                                            fmax((double)count, 1)));
    HOLDS(own, !(asked->opening_costs || (asked->scores && !asked->radius)) ||
                   is_near(result->total, total_of(own, sum, rows, count, result->score_weight)));
    HOLDS(own, !result->loads == !(asked->capacity > 0 || asked->capacities ||
                                   asked->capacity_equal || asked->min_size > 0));
    if (result->loads)
        assert_loads(own, result);
    else if (!asked->groups && result->stopped < EXEMPLAR_STOPPED_TIME)
        HOLDS(own,
              sum <= sum_of(own, rows, count, NULL) * (result->labels_exact ? 1 + 1e-9 : 1.005) +
                         1e-12);
}

/* Without capacities, which only raise the best. */
static void assert_bound_holds(const job *own, const exemplar_result *result)
{
    const exemplar_select_options *asked = &own->asked;
    const size_t choices = candidates_of(own)->rows;
    const bool has_total = asked->opening_costs || asked->scores;
    if (asked->groups || asked->radius || asked->objective ||
        (asked->scores && (asked->costs || result->count < asked->k)))
        return;
    double best = INFINITY;
    for (unsigned mask = !asked->given; mask < 1U << choices; mask++) {
        size_t rows[SMALL], count = 0;
        for (size_t row = 0; row < choices; row++)
            if (mask >> row & 1)
                rows[count++] = row;
        if ((asked->scores ? count == asked->k : asked->k == 0 || count <= asked->k) &&
            (mask & 1) >= asked->initial_count &&
            sum_over(asked->costs, rows, count) <= asked->budget)
            best = fmin(best, total_of(own, sum_of(own, rows, count, NULL), rows, count,
                                       result->score_weight));
    }
    HOLDS(own, (has_total ? result->total_bound : result->loss_bound) <= best + 1e-9);
    /* Equal rows are picked once, though their scores may both be high. */
    if (asked->gap > 0 && !result->loads && !asked->costs &&
        own->options.metric != EXEMPLAR_METRIC_JACCARD)
        HOLDS(own, (has_total ? result->total : result->loss) <=
                       best + 0.021 * (asked->opening_costs ? result->total : result->loss) + 1e-9);
}

/* Gives NULL for a job that is refused. Only the rules and the limits on the clusters may do that.
 */
static const exemplar_result *try_select(const job *own, exemplar_problem *problem,
                                         const exemplar_select_options *asked)
{
    exemplar_result *result;
    const exemplar_status status = exemplar_select(problem, asked, &result);
    if (result)
        return keep_result(result);
    const char *error = exemplar_error();
    const bool is_limited =
        strstr(error, "demand") || strstr(error, "found no way") || strstr(error, "the budget is");
    ck_assert_msg(
        status == EXEMPLAR_ERROR_ARGUMENT &&
            (is_limited || exemplar_check_select_options(&own->options, asked) != EXEMPLAR_OK),
        "seed %u: %s", own->seed, error);
    return NULL;
}

static void try_jobs(size_t rows, unsigned seeds)
{
    unsigned answered = 0;
    for (unsigned seed = 0; seed < seeds; seed++) {
        release_owned();
        job *own = new_job(rows, seed);
        exemplar_problem *problem = new_problem(&own->ground, &own->options);
        const exemplar_result *result = try_select(own, problem, &own->asked);
        if (!result)
            continue;
        answered++;
        assert_sound(own, result);
        if (rows == SMALL)
            assert_bound_holds(own, result);
        own->reports_left = seed % 2 ? 1 + (long)random_below(30) : 0;
        own->asked.time_limit = seed % 2 ? 0 : 1e-9;
        if ((result = try_select(own, problem, &own->asked)))
            assert_sound(own, result);
    }
    ck_assert_uint_ge(answered, seeds / 2);
}

START_TEST(each_combination_keeps_the_promises_on_a_few_rows)
{
    try_jobs(SMALL, variant_is_opencl() ? 40 : 500);
}
END_TEST

START_TEST(each_combination_on_graphs_keeps_them_with_many_exemplars)
{
    try_jobs(LARGE, variant_is_opencl() ? 10 : 80);
}
END_TEST

/* The last rank has no rows of its own, though the pool joins it. */
static size_t first_row_of(const job *own, size_t rank)
{
    return rank == 0 ? 0 : rank == 1 ? own->ground.rows / 3 : own->ground.rows;
}

static void select_on_rank(void *context, const exm_link *link)
{
    job *own = context;
    const size_t first = first_row_of(own, link->rank);
    exemplar_matrix rows = own->ground;
    rows.data = numbers_of(&rows) + first * rows.columns;
    rows.rows = first_row_of(own, link->rank + 1) - first;
    exemplar_options options = own->options;
    options.weights = options.weights ? options.weights + first : NULL;
    options.progress = link->rank == 1 ? options.progress : NULL;
    exemplar_select_options asked = own->asked;
    asked.groups = asked.groups ? asked.groups + first : NULL;
    asked.demands = asked.demands ? asked.demands + first : NULL;
    exemplar_problem *problem;
    own->of_ranks[link->rank] = NULL;
    if (exemplar_private_share(&problem, &rows, &options, link) == EXEMPLAR_OK)
        exemplar_select(problem, &asked, &own->of_ranks[link->rank]);
    exemplar_problem_free(problem);
}

/* Returns the first rank's result with the labels of all. */
static exemplar_result select_on_ranks(job *own)
{
    size_t *labels = scratch(own->ground.rows, sizeof *labels);
    run_ranks(RANKS, select_on_rank, own);
    for (size_t rank = 0; rank < RANKS; rank++) {
        const exemplar_result *result = keep_result(own->of_ranks[rank]);
        HOLDS(own,
              !result == !own->of_ranks[0] && (!result || result->loss == own->of_ranks[0]->loss));
        for (size_t row = first_row_of(own, rank); result && row < first_row_of(own, rank + 1);
             row++)
            labels[row] = result->labels[row - first_row_of(own, rank)];
    }
    exemplar_result joint = own->of_ranks[0] ? *own->of_ranks[0] : (exemplar_result){0};
    joint.labels = labels;
    return joint;
}

START_TEST(each_combination_gives_the_same_on_ranks)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        job *own = new_job(seed % 5 ? SMALL : LARGE, seed);
        /* The trials of a gap would take the ranks too many turns. */
        own->asked.gap = own->asked.capacity + own->asked.min_size > 0 || own->asked.capacities ||
                                 own->asked.capacity_equal
                             ? 0
                             : own->asked.gap;
        const exemplar_result *alone =
            try_select(own, new_problem(&own->ground, &own->options), &own->asked);
        if (!alone)
            continue;
        const exemplar_result joint = select_on_ranks(own);
        HOLDS(own, joint.rows && joint.count == alone->count &&
                       memcmp(joint.rows, alone->rows, joint.count * sizeof *joint.rows) == 0 &&
                       is_near(joint.loss, alone->loss));
        assert_sound(own, &joint);
        own->reports_left = 1 + (long)random_below(30);
        const exemplar_result cancelled = select_on_ranks(own);
        if (cancelled.rows)
            assert_sound(own, &cancelled);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {each_combination_keeps_the_promises_on_a_few_rows, EACH_DEVICE},
        {each_combination_on_graphs_keeps_them_with_many_exemplars, EACH_DEVICE},
        {each_combination_gives_the_same_on_ranks, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
