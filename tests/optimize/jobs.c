/* Selections that ask for more than k rows with a low loss: groups, a budget, the worst row, a
 * range of k, and a start. The inputs are small enough for brute force. */
#include "support/reference.h"

enum { ROWS = 12, SEEDS = 60 };

typedef struct {
    exemplar_matrix ground;
    objective goal;
    exemplar_problem *problem;
} small_case;

static small_case *new_case(unsigned seed, size_t rows)
{
    static const exemplar_metric metrics[] = {
        EXEMPLAR_METRIC_SQEUCLIDEAN, EXEMPLAR_METRIC_EUCLIDEAN, EXEMPLAR_METRIC_PRECOMPUTED,
        EXEMPLAR_METRIC_GOWER,       EXEMPLAR_METRIC_COSINE,    EXEMPLAR_METRIC_HAVERSINE};
    seed_random(seed);
    small_case *own = scratch(1, sizeof *own);
    exemplar_options options =
        options_for(metrics[seed % (variant_is_opencl() ? 1 : LENGTH(metrics))]);
    options.e0 = EXEMPLAR_E0_NONE;
    double *weights = seed / 6 % 2 ? random_weights(rows) : NULL;
    for (size_t i = 0; weights && i < rows; i++)
        weights[i] += 0.1;
    options.weights = weights;
    own->ground =
        matrix_for(options.metric, rows, options.metric == EXEMPLAR_METRIC_PRECOMPUTED ? rows : 5);
    own->goal = objective_of(&own->ground, &options);
    own->problem = new_problem(&own->ground, &options);
    return own;
}

static unsigned seeds(void)
{
    return variant_is_opencl() ? 6 : SEEDS;
}

static double weight_of(const small_case *own, size_t row)
{
    return own->goal.options.weights ? own->goal.options.weights[row] : 1;
}

static double between(const small_case *own, size_t row, size_t member)
{
    return reference_between(&own->goal, row, &own->ground, member);
}

static size_t rows_of(unsigned mask, size_t *rows)
{
    size_t count = 0;
    for (size_t i = 0; i < ROWS; i++)
        if (mask >> i & 1)
            rows[count++] = i;
    return count;
}

static double cost_of(const double *costs, const size_t *rows, size_t count)
{
    double sum = 0;
    for (size_t j = 0; j < count; j++)
        sum += costs[rows[j]];
    return sum;
}

START_TEST(a_budget_is_kept_and_its_bound_is_below_the_optimum)
{
    double excess = 0;
    for (unsigned seed = 0; seed < seeds(); seed++) {
        const small_case *own = new_case(seed, ROWS);
        double *costs = random_weights(ROWS), best = INFINITY;
        const double budget = 3 + 2 * random_unit();
        const size_t k = seed % 5 ? 0 : 3;
        size_t rows[ROWS];
        for (unsigned mask = 1; mask < 1U << ROWS; mask++) {
            const size_t count = rows_of(mask, rows);
            if (cost_of(costs, rows, count) <= budget && (!k || count <= k))
                best = fmin(best, reference_score_of_rows(&own->goal, rows, count).loss);
        }
        double before = INFINITY;
        for (int effort = 0; effort < 2; effort++) {
            const exemplar_result *result = select_with(
                own->problem,
                (exemplar_select_options){
                    .k = k, .refine = effort, .certify = effort, .costs = costs, .budget = budget});
            assert_near(result->cost, cost_of(costs, result->rows, result->count), 1e-12, "cost",
                        seed);
            assert_near(result->loss,
                        reference_score_of_rows(&own->goal, result->rows, result->count).loss,
                        1e-11 * result->loss + 1e-15, "loss", seed);
            ck_assert(result->cost <= budget && (!k || result->count <= k) &&
                      result->loss <= before);
            ck_assert_double_le(result->loss_bound, best * (1 + 1e-11));
            before = result->loss;
        }
        excess += best > 1e-12 ? before / best - 1 : 0;
    }
    ck_assert_double_lt(excess / seeds(), 0.1);
}
END_TEST

static double radius_of(const small_case *own, const size_t *rows, size_t count)
{
    double radius = 0;
    for (size_t i = 0; i < own->ground.rows; i++) {
        double nearest = INFINITY;
        for (size_t j = 0; j < count; j++)
            nearest = fmin(nearest, between(own, i, rows[j]));
        radius = fmax(radius, nearest);
    }
    return radius;
}

START_TEST(the_radius_and_its_bound_lie_on_either_side_of_the_optimum)
{
    double excess = 0;
    for (unsigned seed = 0; seed < seeds(); seed++) {
        const small_case *own = new_case(seed, ROWS);
        const size_t k = 1 + seed % 5;
        size_t rows[ROWS];
        double best = INFINITY, before = INFINITY;
        for (unsigned mask = 1; mask < 1U << ROWS; mask++)
            if (rows_of(mask, rows) == k)
                best = fmin(best, radius_of(own, rows, k));
        for (int effort = 0; effort < 2; effort++) {
            const exemplar_result *result = select_with(
                own->problem, (exemplar_select_options){.k = k,
                                                        .refine = effort,
                                                        .certify = effort,
                                                        .objective = EXEMPLAR_OBJECTIVE_MAX});
            assert_near(result->radius, radius_of(own, result->rows, result->count), 1e-11 * best,
                        "radius", seed);
            ck_assert_double_le(result->radius_bound, best * (1 + 1e-11));
            ck_assert_double_le(result->radius, before);
            if (own->goal.options.metric == EXEMPLAR_METRIC_EUCLIDEAN)
                ck_assert_double_ge(result->radius_bound, result->radius / 2 * (1 - 1e-9));
            before = result->radius;
        }
        excess += before / best - 1;
    }
    ck_assert_double_lt(excess / seeds(), 0.05);
}
END_TEST

static double silhouette_of(const small_case *own, const exemplar_result *result)
{
    double sum = 0, total = 0;
    for (size_t i = 0; i < own->ground.rows; i++) {
        double first = INFINITY, second = INFINITY;
        for (size_t j = 0; j < result->count; j++) {
            second = fmin(second, fmax(first, between(own, i, result->rows[j])));
            first = fmin(first, between(own, i, result->rows[j]));
        }
        sum += weight_of(own, i) * (second > 0 ? 1 - first / second : 1);
        total += weight_of(own, i);
    }
    return sum / total;
}

START_TEST(a_range_gives_the_count_with_the_best_silhouette)
{
    for (unsigned seed = 0; seed < seeds() / 2; seed++) {
        const small_case *own = new_case(seed, 70);
        const exemplar_result *result = select_with(
            own->problem, (exemplar_select_options){.k = 2, .refine = seed % 4 > 0, .last_k = 12});
        ck_assert_uint_eq(result->choice_count, 11);
        const exemplar_choice *chosen = &result->choices[result->count - 2];
        assert_near(chosen->silhouette, silhouette_of(own, result), 1e-9, "silhouette", seed);
        assert_near(chosen->loss, result->loss, 1e-11 * result->loss, "loss", seed);
        for (size_t j = 0; j < result->choice_count; j++) {
            ck_assert_uint_eq(result->choices[j].k, j + 2);
            ck_assert_double_le(result->choices[j].silhouette, chosen->silhouette);
        }
    }
    const exemplar_matrix five = clustered_matrix(200, 4, 5, 0, 9, 0.1);
    exemplar_options options = variant_options();
    options.e0 = EXEMPLAR_E0_NONE;
    ck_assert_uint_eq(
        select_with(new_problem(&five, &options), (exemplar_select_options){.k = 2, .last_k = 20})
            ->count,
        5);
}
END_TEST

/* A group's exemplars are those of greedy where no other row has a weight or is a candidate. */
static void assert_group_is_on_its_own(const small_case *own, const size_t *groups, size_t group,
                                       const exemplar_result *result)
{
    const size_t n = own->ground.rows;
    size_t *rows = scratch(n, sizeof *rows), *picks = scratch(n, sizeof *picks), size = 0, k = 0;
    double *weights = scratch(n, sizeof *weights);
    for (size_t i = 0; i < n; i++)
        if (groups[i] == group) {
            rows[size++] = i;
            weights[i] = weight_of(own, i);
            ck_assert_uint_eq(groups[result->rows[result->labels[i]]], group);
        }
    for (size_t j = 0; j < result->count; j++)
        if (groups[result->rows[j]] == group)
            picks[k++] = result->rows[j];
    exemplar_options options = own->goal.options;
    options.weights = weights;
    const exemplar_result *alone =
        select_with(new_problem(&own->ground, &options),
                    (exemplar_select_options){.k = k, .candidates = rows, size});
    ck_assert_mem_eq(alone->rows, picks, k * sizeof *picks);
}

START_TEST(each_group_is_summarised_on_its_own)
{
    for (unsigned seed = 0; seed < seeds() / 3; seed++) {
        const small_case *own = new_case(seed, 60);
        size_t groups[60];
        for (size_t i = 0; i < LENGTH(groups); i++)
            groups[i] = 1000 * (i % 6 < 3 ? 7 : i % 6 < 5 ? 2 : 5);
        const exemplar_result *result = select_with(
            own->problem, (exemplar_select_options){.k = 9, .groups = groups, .quota = seed % 2});
        ck_assert_uint_eq(result->count, 9);
        double sum = 0, total = 0;
        for (size_t i = 0; i < LENGTH(groups); i++) {
            sum += weight_of(own, i) * between(own, i, result->rows[result->labels[i]]);
            total += weight_of(own, i);
        }
        assert_near(result->loss, sum / total, 1e-11 * result->loss, "loss", seed);
        for (size_t i = 2; i < 6; i++)
            assert_group_is_on_its_own(own, groups, groups[i], result);
    }
}
END_TEST

START_TEST(quotas_go_by_largest_remainder_within_their_limits)
{
    const struct {
        size_t sizes[3], k;
        exemplar_quota quota;
        size_t expected[3];
    } cases[] = {{{50, 33, 17}, 10, EXEMPLAR_QUOTA_SHARE, {5, 3, 2}},
                 {{97, 2, 1}, 5, EXEMPLAR_QUOTA_SHARE, {3, 1, 1}},
                 {{80, 18, 2}, 12, EXEMPLAR_QUOTA_EQUAL, {5, 5, 2}},
                 {{80, 18, 2}, 100, EXEMPLAR_QUOTA_EQUAL, {80, 18, 2}}};
    const small_case *own = new_case(0, 100);
    for (size_t i = 0; i < LENGTH(cases); i++) {
        size_t groups[100], found[3] = {0};
        for (size_t row = 0; row < 100; row++)
            groups[row] = (size_t)(row >= cases[i].sizes[0]) + (row >= 100 - cases[i].sizes[2]);
        const exemplar_result *result = select_with(
            own->problem,
            (exemplar_select_options){.k = cases[i].k, .groups = groups, .quota = cases[i].quota});
        for (size_t j = 0; j < result->count; j++)
            found[groups[result->rows[j]]]++;
        ck_assert_mem_eq(found, cases[i].expected, sizeof found);
    }
}
END_TEST

START_TEST(swaps_leave_a_start_and_keep_to_their_rounds)
{
    const small_case *own = new_case(0, 300);
    const size_t start[] = {0, 1, 2, 3, 4, 5, 6}, initial = 299;
    exemplar_select_options options = {
        .k = 9, .initial = &initial, 1, .start = start, LENGTH(start)};
    const exemplar_result *kept = select_with(own->problem, options);
    ck_assert_mem_eq(kept->rows + 1, start, sizeof start);
    ck_assert(kept->count == 9 && kept->rounds == 0);
    options.refine = 1;
    const exemplar_result *settled = select_with(own->problem, options);
    options.rounds = 1;
    const exemplar_result *cut = select_with(own->problem, options);
    ck_assert(cut->rounds == 1 && settled->rounds > 1 && settled->rows[0] == initial);
    ck_assert(settled->loss <= cut->loss && cut->loss < kept->loss);
}
END_TEST

START_TEST(a_combination_without_a_meaning_is_refused)
{
    const small_case *own = new_case(0, ROWS);
    const size_t size = sizeof(exemplar_select_options), groups[ROWS] = {1, 2, 3}, twice[] = {1, 1};
    const double costs[ROWS] = {2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2};
    const struct {
        exemplar_select_options options;
        const char *words;
    } cases[] = {{{size, 3, .groups = groups}, "groups"},
                 {{size, 5, .groups = groups, .costs = costs, 7}, "4 groups need at least 8"},
                 {{size, 2, .costs = costs, 9, 4}, "takes no budget"},
                 {{size, 3, .costs = costs}, "go together"},
                 {{size, 3, .costs = costs, 1}, "budget"},
                 {{size, 3, .quota = EXEMPLAR_QUOTA_EQUAL}, "goes with groups"},
                 {{size, 3, .sample = 4, .objective = EXEMPLAR_OBJECTIVE_MAX}, "no sample"},
                 {{size, 1, .last_k = 4}, "needs two exemplars"},
                 {{size, 3, .start = twice, 2}, "already an exemplar"},
                 {{size, 1, .start = groups, 2}, "more rows than k"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        exemplar_result *result;
        assert_refused(exemplar_select(own->problem, &cases[i].options, &result),
                       EXEMPLAR_ERROR_ARGUMENT, cases[i].words);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {a_budget_is_kept_and_its_bound_is_below_the_optimum, EACH_DEVICE},
        {the_radius_and_its_bound_lie_on_either_side_of_the_optimum, EACH_DEVICE},
        {a_range_gives_the_count_with_the_best_silhouette, EACH_DEVICE},
        {each_group_is_summarised_on_its_own, EACH_DEVICE},
        {quotas_go_by_largest_remainder_within_their_limits, ONCE},
        {swaps_leave_a_start_and_keep_to_their_rounds, ONCE},
        {a_combination_without_a_meaning_is_refused, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
