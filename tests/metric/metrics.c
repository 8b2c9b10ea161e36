/* Every built-in dissimilarity on vectors, against its textbook formula. */
#include "support/reference.h"

#include <string.h>

#define EACH_METRIC(metric)                                                                        \
    for (exemplar_metric metric = EXEMPLAR_METRIC_EUCLIDEAN; metric <= EXEMPLAR_METRIC_POLYNOMIAL; \
         metric++)

START_TEST(values_and_losses_match_the_reference)
{
    seed_random(1);
    const exemplar_matrix ground = clustered_matrix(230, 21, 9, -0.6, 0.5, 0.8);
    const exemplar_matrix vectors = clustered_matrix(40, 21, 40, -0.6, 0.5, 0.8);
    exemplar_sets sets = random_sets(70, 0, 6, vectors.rows);
    sets.vectors = &vectors;
    EACH_METRIC(metric) {
        exemplar_options options = options_for(metric);
        options.weights = random_weights(ground.rows);
        options.e0_vector = &(exemplar_matrix){(double[21]){2, -2, 2, -2}, EXEMPLAR_FP64, 1, 21};
        const exemplar_info *info =
            assert_evaluates(&ground, &options, &sets, 1, variant_promise());
        /* The host would hide a kernel that returns nonsense. */
        ck_assert_uint_eq(info->host_sets, 0);
    }
}
END_TEST

START_TEST(greedy_picks_what_plain_greedy_picks)
{
    seed_random(2);
    const exemplar_matrix ground = clustered_matrix(110, 6, 5, -1, 2, 1);
    EACH_METRIC(metric) {
        exemplar_options options = options_for(metric);
        for (options.e0 = EXEMPLAR_E0_ORIGIN; options.e0 <= EXEMPLAR_E0_NONE; options.e0++)
            assert_selects(&ground, &options, 7, EXEMPLAR_OPTIMIZER_LAZY);
    }
}
END_TEST

START_TEST(members_that_are_ground_rows_keep_the_promise_up_to_a_loss_of_0)
{
    seed_random(3);
    const exemplar_matrix ground = clustered_matrix(90, 12, 4, 1, 2, 1);
    const exemplar_sets sets = {4, (size_t[]){0, 1, 6, 30, 90}};
    const exemplar_sets all = {1, (size_t[]){0, 90}};
    EACH_METRIC(metric) {
        exemplar_options options = options_for(metric);
        for (options.e0 = EXEMPLAR_E0_MEAN; options.e0 <= EXEMPLAR_E0_NONE; options.e0++)
            assert_evaluates(&ground, &options, &sets, 1, variant_promise());
        double loss;
        options.e0 = EXEMPLAR_E0_NONE;
        ASSERT_OK(exemplar_evaluate(new_problem(&ground, &options), &all, NULL, &loss));
        ck_assert_double_eq(loss, 0);
    }
}
END_TEST

START_TEST(tight_clusters_far_apart_keep_their_promise)
{
    seed_random(4);
    const exemplar_matrix ground = clustered_matrix(120, 6, 2, 10, 100, 0.02);
    const exemplar_sets sets = {3, (size_t[]){0, 2, 6, 16}};
    EACH_METRIC(metric) {
        exemplar_options options = options_for(metric);
        assert_evaluates(&ground, &options, &sets, 1,
                         options.precision == EXEMPLAR_FP64 ? 1e-9 : fmax(variant_promise(), 1e-3));
        options.e0 = EXEMPLAR_E0_NONE;
        const exemplar_result *found =
            select_with(new_problem(&ground, &options), (exemplar_select_options){.k = 6});
        size_t picks[6];
        const objective goal = objective_of(&ground, &options);
        reference_greedy(&goal, 6, picks);
        ck_assert_mem_eq(found->rows, picks, sizeof picks);
    }
}
END_TEST

static double loss_of(const exemplar_matrix *ground, exemplar_options options)
{
    double loss;
    options.e0 = EXEMPLAR_E0_NONE;
    ASSERT_OK(exemplar_evaluate(new_problem(ground, &options),
                                &(exemplar_sets){1, (size_t[]){0, 3}}, NULL, &loss));
    return loss;
}

START_TEST(huge_and_tiny_scales_are_scaled_not_refused)
{
    seed_random(5);
    const exemplar_matrix ground = random_matrix(60, 5), scaled = random_matrix(60, 5);
    const double factors[] = {1e-300, 1e-140, 1e140, 1e300};
    for (size_t f = 0; f < LENGTH(factors); f++) {
        for (size_t i = 0; i < ground.rows * ground.columns; i++)
            numbers_of(&scaled)[i] = numbers_of(&ground)[i] * factors[f];
        EACH_METRIC(metric) {
            exemplar_options options = options_for(metric);
            double expected = loss_of(&ground, options);
            if (metric >= EXEMPLAR_METRIC_RBF)
                options.gamma = 0.2 / factors[f] / factors[f];
            else if (metric != EXEMPLAR_METRIC_COSINE)
                expected *= factors[f];
            if (metric < EXEMPLAR_METRIC_RBF || isnormal(options.gamma))
                assert_near(loss_of(&scaled, options), expected, 2 * variant_promise() * expected,
                            "the loss of metric", metric);
        }
    }
}
END_TEST

START_TEST(gamma_degree_and_coef0_have_their_meaning)
{
    seed_random(6);
    const exemplar_matrix ground = clustered_matrix(80, 5, 80, -3, 6, 0);
    const exemplar_sets sets = random_sets(9, 1, 4, ground.rows);
    const struct {
        unsigned degree;
        double gamma, coef0;
    } cases[] = {{1, 2, 5}, {2, 0.5, 0}, {2, 0.01, 3}, {5, 1e4, 0}, {32, 0.3, 1}, {3, 1e-4, 1}};
    exemplar_options options = options_for(EXEMPLAR_METRIC_POLYNOMIAL);
    for (size_t i = 0; i < LENGTH(cases); i++) {
        options.degree = cases[i].degree;
        options.gamma = cases[i].gamma;
        options.coef0 = &cases[i].coef0;
        assert_evaluates(&ground, &options, &sets, 1, variant_promise());
    }
    options = options_for(EXEMPLAR_METRIC_RBF);
    options.e0 = EXEMPLAR_E0_NONE;
    const double gammas[] = {1e-200, 1e-30, 1e-7, 0.02, 1, 1e5, 1e200};
    for (size_t i = 0; i < LENGTH(gammas); i++) {
        options.gamma = gammas[i];
        assert_evaluates(&ground, &options, &sets, 1, variant_promise());
    }
}
END_TEST

START_TEST(a_zero_row_has_cosine_0_even_with_itself)
{
    seed_random(7);
    const exemplar_matrix ground = clustered_matrix(50, 5, 50, -1, 2, 0);
    memset(numbers_of(&ground), 0, 2 * sizeof(double[5]));
    const size_t offsets[] = {0, 1, 3, 4, 50};
    exemplar_options options = options_for(EXEMPLAR_METRIC_COSINE);
    for (options.e0 = EXEMPLAR_E0_ORIGIN; options.e0 <= EXEMPLAR_E0_NONE; options.e0++) {
        /* The first set is the origin, whose value over itself is 0 only to within rounding. */
        const size_t first = options.e0 == EXEMPLAR_E0_ORIGIN;
        const exemplar_sets sets = {4 - first, offsets + first, NULL,
                                    options.e0 == EXEMPLAR_E0_MEAN ? &ground : NULL};
        assert_evaluates(&ground, &options, &sets, 1, variant_promise());
        assert_selects(&ground, &options, 50, EXEMPLAR_OPTIMIZER_LAZY);
    }
}
END_TEST

START_TEST(multiples_of_a_row_are_one_direction)
{
    const double rows[][3] = {{1, 2, 3}, {3, 6, 9}, {-1, -2, -3}, {7, 14, 21}, {-5, -10, -15}};
    const exemplar_options options = options_for(EXEMPLAR_METRIC_COSINE);
    const exemplar_result *result =
        select_with(new_problem(&(exemplar_matrix){rows, EXEMPLAR_FP64, 5, 3}, &options),
                    (exemplar_select_options){.k = 4});
    ck_assert_uint_eq(result->count, 2);
    ck_assert_double_eq(result->loss, 0);
}
END_TEST

START_TEST(a_parameter_that_is_wrong_or_of_no_use_is_refused)
{
    const exemplar_matrix ground = random_matrix(4, 2);
    const size_t size = sizeof(exemplar_options);
    const struct {
        exemplar_options options;
        const char *words;
    } cases[] = {
        {{size, .metric = 99}, "no metric 99"},
        {{size, .gamma = 1}, "take gamma"},
        {{size, .metric = EXEMPLAR_METRIC_RBF, .degree = 2}, "takes a degree"},
        {{size, .metric = EXEMPLAR_METRIC_RBF, .gamma = -1}, "gamma is -1"},
        {{size, .metric = EXEMPLAR_METRIC_RBF, .gamma = NAN}, "gamma is nan"},
        {{size, .metric = EXEMPLAR_METRIC_POLYNOMIAL, .degree = 33}, "degree is 33"},
        {{size, .metric = EXEMPLAR_METRIC_POLYNOMIAL, .coef0 = &(double){-1}}, "coef0 is -1"},
        {{size, .metric = EXEMPLAR_METRIC_CUSTOM}, "goes with"},
        {{size, .source = ""}, "goes with"},
    };
    exemplar_problem *problem;
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_refused(exemplar_problem_new(&problem, &ground, &cases[i].options),
                       EXEMPLAR_ERROR_ARGUMENT, cases[i].words);
    const exemplar_options options = options_for(EXEMPLAR_METRIC_POLYNOMIAL);
    const exemplar_matrix far = {(double[]){1e100, 0}, EXEMPLAR_FP64, 1, 2};
    assert_refused(exemplar_evaluate(new_problem(&ground, &options),
                                     &(exemplar_sets){1, .vectors = &far}, NULL, &(double){0}),
                   EXEMPLAR_ERROR_DATA, "overflows");
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {values_and_losses_match_the_reference, EACH_OWN_KERNEL},
        {greedy_picks_what_plain_greedy_picks, EACH_OWN_KERNEL},
        {members_that_are_ground_rows_keep_the_promise_up_to_a_loss_of_0, EACH_OWN_KERNEL},
        {tight_clusters_far_apart_keep_their_promise, EACH_OWN_KERNEL},
        {huge_and_tiny_scales_are_scaled_not_refused, EACH_DEVICE},
        {gamma_degree_and_coef0_have_their_meaning, EACH_DEVICE},
        {a_zero_row_has_cosine_0_even_with_itself, EACH_DEVICE},
        {multiples_of_a_row_are_one_direction, ONCE},
        {a_parameter_that_is_wrong_or_of_no_use_is_refused, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
