/* A precomputed matrix that is not plain: infinite entries, rounding below 0, and matrices that are
 * not what they are taken for. */
#include "support/reference.h"

#include <string.h>

enum { ROWS = 40, SITES = 12, K = 4 };

typedef struct {
    double unserved, sum; /* the weight of the rows that are left, and the loss of the others */
    size_t count;
} outcome;

static outcome outcome_of(const double *costs, const double *weights, const size_t *sites, size_t k)
{
    outcome own = {0};
    for (size_t i = 0; i < ROWS; i++) {
        double least = INFINITY;
        for (size_t j = 0; j < k; j++)
            least = fmin(least, costs[i * SITES + sites[j]]);
        own.count += isinf(least) != 0;
        *(isinf(least) ? &own.unserved : &own.sum) += weights[i] * (isinf(least) ? 1 : least);
    }
    return own;
}

static bool is_better(outcome a, outcome b)
{
    return a.unserved < b.unserved || (a.unserved == b.unserved && a.sum < b.sum);
}

/* Returns the best site for that place, and of equals the lowest. */
static size_t best_site(const double *costs, const double *weights, size_t *sites, size_t place,
                        size_t k, outcome *best)
{
    const size_t before = sites[place];
    size_t chosen = 0;
    *best = (outcome){INFINITY};
    for (sites[place] = 0; sites[place] < SITES; sites[place]++) {
        const outcome own = outcome_of(costs, weights, sites, k);
        chosen = is_better(own, *best) ? sites[place] : chosen;
        *best = is_better(own, *best) ? own : *best;
    }
    sites[place] = before;
    return chosen;
}

START_TEST(greedy_and_swaps_serve_the_most_weight_first)
{
    for (unsigned seed = 0; seed < 8; seed++) {
        seed_random(seed);
        const exemplar_matrix ground = integer_matrix(ROWS, SITES, 1000);
        double *costs = numbers_of(&ground), weights[ROWS], total = 0;
        for (size_t i = 0; i < (size_t)ROWS * SITES; i++)
            costs[i] = random_below(10) < (seed % 2 ? 8 : 3) ? INFINITY : costs[i];
        for (size_t i = 0; i < ROWS; i++)
            total += weights[i] = seed < 4 ? 1 : (double)(1 + random_below(50));
        exemplar_options options = options_for(EXEMPLAR_METRIC_PRECOMPUTED);
        options.weights = weights;
        exemplar_problem *problem = new_problem(&ground, &options);
        const exemplar_result *result = select_with(problem, (exemplar_select_options){.k = K});
        size_t sites[K] = {0};
        outcome best;
        for (size_t j = 0; j < K; j++) {
            sites[j] = best_site(costs, weights, sites, j, j + 1, &best);
            ck_assert_uint_eq(result->rows[j], sites[j]);
            assert_near(result->losses[j], best.count ? INFINITY : best.sum / total, 1e-9, "loss",
                        j);
        }
        ck_assert_uint_eq(result->unserved, best.count);
        double served = 0, loss;
        for (size_t j = 0; j < K; j++)
            served += result->sizes[j];
        ck_assert_double_eq(served, total - best.unserved);
        ASSERT_OK(
            exemplar_evaluate(problem, &(exemplar_sets){1, (size_t[]){0, K}, sites}, NULL, &loss));
        assert_near(loss, result->loss, variant_promise() * result->loss, "loss", seed);

        result = select_with(problem, (exemplar_select_options){.k = K, .refine = 1, .certify = 1});
        ck_assert(result->loss_bound <= result->loss);
        for (size_t j = 0; j < K; j++)
            sites[j] = result->rows[j];
        for (size_t j = 0; j < K; j++) {
            best_site(costs, weights, sites, j, K, &best);
            ck_assert(!is_better(best, outcome_of(costs, weights, sites, K)));
        }
    }
}
END_TEST

START_TEST(a_row_that_is_left_has_no_label_and_a_note_counts_it)
{
    const float costs[3][2] = {{1, INFINITY}, {INFINITY, 2}, {3, INFINITY}};
    const exemplar_options options = options_for(EXEMPLAR_METRIC_PRECOMPUTED);
    exemplar_problem *problem =
        new_problem(&(exemplar_matrix){costs, EXEMPLAR_FP32, 3, 2}, &options);
    const size_t expected[] = {0, EXEMPLAR_UNSERVED, 0};
    ck_assert_mem_eq(select_with(problem, (exemplar_select_options){.k = 1})->labels, expected,
                     sizeof expected);
    assert_noted("1 of 3 rows is left unserved, at an infinite dissimilarity from every exemplar; "
                 "the loss on the others is 2\n");
    size_t labels[3];
    double distances[3], loss;
    ASSERT_OK(exemplar_assign(problem, &(exemplar_sets){1}, labels, distances, &loss));
    ck_assert_mem_eq(labels, expected, sizeof expected);
    ck_assert(distances[0] == 1 && distances[1] == INFINITY && loss == INFINITY);
    assert_noted("1 of 3 rows");
    const exemplar_result *both = select_with(problem, (exemplar_select_options){.k = 2});
    ck_assert(both->loss == 2 && both->gains[0] == -INFINITY && both->gains[1] == INFINITY);
    ck_assert_str_eq(take_notes(), "");
}
END_TEST

START_TEST(only_rounding_may_leave_an_entry_below_zero)
{
    double costs[2][2] = {{-3e-7, 0.5}, {0.5, -2e-16}};
    const exemplar_matrix ground = {costs, EXEMPLAR_FP64, 2, 2};
    const exemplar_options options = options_for(EXEMPLAR_METRIC_PRECOMPUTED);
    ck_assert_double_eq(
        select_with(new_problem(&ground, &options), (exemplar_select_options){.k = 2})->loss, 0);
    const double refused[] = {-1e-3, -INFINITY, NAN};
    for (size_t i = 0; i < LENGTH(refused); i++) {
        exemplar_problem *problem;
        costs[1][1] = refused[i];
        assert_refused(exemplar_problem_new(&problem, &ground, &options), EXEMPLAR_ERROR_DATA,
                       "row 1, column 1");
    }
}
END_TEST

static const char *notes_on(const double matrix[3][3])
{
    const exemplar_options options = options_for(EXEMPLAR_METRIC_PRECOMPUTED);
    new_problem(&(exemplar_matrix){matrix, EXEMPLAR_FP64, 3, 3}, &options);
    return take_notes();
}

START_TEST(a_similarity_and_a_padded_triangle_get_a_note)
{
    ck_assert_str_eq(notes_on((const double[3][3]){{0, 2, 7}, {2, 0, 3}, {7, 3, 0}}), "");
    ck_assert_str_eq(notes_on((const double[3][3]){{5, 2, 7}, {2, 9, 3}, {7, 3, 1}}), "");
    ck_assert(strstr(notes_on((const double[3][3]){{1, 0.2, 0}, {0.2, 1, 1}, {0, 1, 1}}),
                     "like a similarity"));
    ck_assert(strstr(notes_on((const double[3][3]){{0, 2, 7}, {0, 0, 3}, {0, 0, 0}}),
                     "the lower triangle"));
    ck_assert(strstr(notes_on((const double[3][3]){{0, 0, 0}, {2, 0, 0}, {7, 3, 0}}),
                     "the upper triangle"));
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {greedy_and_swaps_serve_the_most_weight_first, EACH_OWN_KERNEL},
        {a_row_that_is_left_has_no_label_and_a_note_counts_it, EACH_DEVICE},
        {only_rounding_may_leave_an_entry_below_zero, EACH_DEVICE},
        {a_similarity_and_a_padded_triangle_get_a_note, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
