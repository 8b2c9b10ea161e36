/* Selection on graphs of ugly data, against exact greedy. The samples are made small, so that they
 * miss most of the rows, as they do on large data. */
#include "support/graphs.h"

enum { ROWS = 5000 };

typedef enum {
    COPIES,
    TIGHT_GROUPS,
    OUTLIERS,
    SORTED,
    LOGNORMAL,
    CAUCHY,
    PARETO,
    RARE_CODES,
    ONE_VALUE,
    TOWNS,
    STAMPS,
    HARD_KINDS
} hard_kind;

/* Makes a number of that kind from a uniform one. */
static double harden(hard_kind kind, size_t row, size_t column, double x)
{
    const size_t group = row / 100, town = (size_t)sqrt((double)row) / 2, burst = row % 13;
    switch (kind) {
    case COPIES:
        return floor(9 * x);
    case TIGHT_GROUPS:
        return group < 8 ? 50.0 * (double)(group + 1) + 1e-3 * x : x;
    case OUTLIERS:
        return row % 500 == 0 ? 1e4 * x : x;
    case SORTED:
        return column == 0 ? (double)row / ROWS : x;
    case LOGNORMAL:
        return exp(2 * sqrt(-2 * log(1 - x)) * cos(2 * M_PI * random_unit()));
    case CAUCHY:
        return tan(M_PI * (x - 0.5));
    case PARETO:
        return pow(1 - x, -0.9);
    case RARE_CODES:
        return row % 200 == 7 ? (double)row : (double)(row % 3);
    case ONE_VALUE:
        return row % 10 == 0 ? x - 0.5 : 0;
    case TOWNS:
        return 1e5 * sin((double)(town * (column + 1))) + x * pow(3, (double)(town % 5));
    default:
        return column == 0 ? 1.7e9 + 2e7 * (double)burst + x : x;
    }
}

static exemplar_matrix hard_matrix(hard_kind kind, size_t columns)
{
    const exemplar_matrix ground = random_matrix(ROWS, columns);
    for (size_t at = 0; at < ROWS * columns; at++)
        numbers_of(&ground)[at] = harden(kind, at / columns, at % columns, numbers_of(&ground)[at]);
    return ground;
}

START_TEST(each_kind_comes_within_a_percent_of_greedy)
{
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    const size_t ks[] = {20, 129, ROWS / 10};
    for (hard_kind kind = 0; kind < HARD_KINDS; kind++) {
        seed_random(kind);
        const exemplar_matrix ground = hard_matrix(kind, 2 + kind % 2);
        for (size_t j = 0; j < LENGTH(ks); j++)
            assert_near_greedy(&ground, &options,
                               (exemplar_select_options){.k = ks[j], .refine = 1, .seed = j}, 1.01);
    }
}
END_TEST

/* A tight group of a hundred rows fills its own lists, and so sees no reason to have an exemplar.
 */
START_TEST(without_swaps_it_comes_near_greedy)
{
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    for (hard_kind kind = 0; kind < HARD_KINDS; kind++) {
        seed_random(kind);
        const exemplar_matrix ground = hard_matrix(kind, 3);
        assert_near_greedy(&ground, &options, (exemplar_select_options){.k = 320}, 1.06);
    }
}
END_TEST

START_TEST(so_it_does_where_rows_are_coded)
{
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    const hard_kind kinds[] = {TIGHT_GROUPS, LOGNORMAL, CAUCHY, TOWNS, STAMPS};
    for (size_t j = 0; j < LENGTH(kinds); j++) {
        seed_random((unsigned)j);
        const exemplar_matrix ground = hard_matrix(kinds[j], 16);
        assert_near_greedy(&ground, &options,
                           (exemplar_select_options){.k = j % 2 ? 20 : 200, .refine = 1}, 1.01);
    }
}
END_TEST

START_TEST(so_it_does_with_each_metric_and_very_unequal_weights)
{
    EACH_METRIC_ON_VECTORS(metric)
    {
        seed_random(metric);
        exemplar_matrix ground = hard_matrix(LOGNORMAL, 3);
        exemplar_options options = without_e0(metric);
        double *weights = random_weights(ROWS);
        for (size_t i = 0; i < ROWS; i++)
            weights[i] = pow(weights[i], 12);
        ground.rows = ROWS / 2;
        options.weights = weights;
        assert_near_greedy(&ground, &options,
                           (exemplar_select_options){.k = metric % 2 ? 15 : 140, .refine = 1},
                           1.01);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {each_kind_comes_within_a_percent_of_greedy, ONCE},
        {without_swaps_it_comes_near_greedy, ONCE},
        {so_it_does_where_rows_are_coded, ONCE},
        {so_it_does_with_each_metric_and_very_unequal_weights, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
