/* Precomputed matrices and custom dissimilarities. */
#include "support/reference.h"

#include <string.h>

START_TEST(a_precomputed_matrix_may_be_rectangular_and_asymmetric)
{
    seed_random(1);
    const size_t shapes[][2] = {{1100, 23}, {17, 300}, {40, 40}, {1, 5}, {5, 1}};
    for (size_t i = 0; i < LENGTH(shapes); i++) {
        const exemplar_matrix ground = random_matrix(shapes[i][0], shapes[i][1]);
        const exemplar_sets sets = random_sets(30, 0, 5, ground.columns);
        exemplar_options options = options_for(EXEMPLAR_METRIC_PRECOMPUTED);
        options.weights = random_weights(ground.rows);
        assert_evaluates_at_once(&ground, &options, &sets);
        assert_selects(&ground, &options, ground.columns < 9 ? ground.columns : 9,
                       EXEMPLAR_OPTIMIZER_LAZY);
    }
}
END_TEST

START_TEST(a_small_budget_slices_the_matrix_and_a_large_set)
{
    seed_random(2);
    const exemplar_matrix ground = random_matrix(70, 30);
    const exemplar_sets sets = random_sets(3, 1, 900, ground.columns);
    exemplar_options options = options_for(EXEMPLAR_METRIC_PRECOMPUTED);
    options.memory_limit = 6000;
    assert_evaluates(&ground, &options, &sets, 1, variant_promise());
    options = options_for(EXEMPLAR_METRIC_CUSTOM);
    options.memory_limit = 18000;
    assert_evaluates(&ground, &options, &sets, 1, variant_promise());
}
END_TEST

START_TEST(a_huge_entry_for_no_way_there_does_not_drown_the_others)
{
    seed_random(3);
    const exemplar_matrix ground = random_matrix(60, 40);
    for (size_t i = 0; i < ground.rows; i++)
        numbers_of(&ground)[i * ground.columns + random_below(20)] = 1e30;
    const exemplar_options options = options_for(EXEMPLAR_METRIC_PRECOMPUTED);
    assert_evaluates(&ground, &options, &(exemplar_sets){ground.columns}, 1, variant_promise());
    assert_selects(&ground, &options, 5, EXEMPLAR_OPTIMIZER_LAZY);
}
END_TEST

START_TEST(a_precomputed_matrix_refuses_what_it_cannot_mean)
{
    const float similar[2][3] = {{1, 0, 0.5F}, {0, 1, -0.25F}};
    exemplar_matrix ground = {similar, EXEMPLAR_FP32, 2, 3};
    exemplar_options options = options_for(EXEMPLAR_METRIC_PRECOMPUTED);
    exemplar_problem *problem;
    assert_refused(exemplar_problem_new(&problem, &ground, &options), EXEMPLAR_ERROR_DATA,
                   "row 1, column 2: -0.25 is negative, so this may be a similarity");
    ground.rows = 1;
    problem = new_problem(&ground, &options);
    double loss;
    assert_refused(exemplar_evaluate(problem, &(exemplar_sets){4}, NULL, &loss),
                   EXEMPLAR_ERROR_ARGUMENT, "column 3 is out of range");
    assert_refused(exemplar_evaluate(problem, &(exemplar_sets){1, .vectors = &ground}, NULL, &loss),
                   EXEMPLAR_ERROR_ARGUMENT, "no vectors");
    ASSERT_OK(
        exemplar_assign(problem, &(exemplar_sets){1, .rows = &(size_t){2}}, NULL, NULL, &loss));
    ck_assert_double_eq(loss, 0.5);
    options.e0 = EXEMPLAR_E0_MEAN;
    assert_refused(exemplar_problem_new(&problem, &ground, &options), EXEMPLAR_ERROR_ARGUMENT,
                   "must be none");
}
END_TEST

START_TEST(a_custom_dissimilarity_may_be_asymmetric)
{
    seed_random(4);
    const exemplar_matrix ground = random_matrix(1100, 5), few = random_matrix(90, 5);
    exemplar_sets sets = random_sets(20, 0, 5, few.rows);
    exemplar_options options = options_for(EXEMPLAR_METRIC_CUSTOM);
    for (options.e0 = EXEMPLAR_E0_ORIGIN; options.e0 <= EXEMPLAR_E0_NONE; options.e0++) {
        sets.vectors = options.e0 == EXEMPLAR_E0_MEAN ? &few : NULL;
        assert_evaluates(&ground, &options, &sets, 1, variant_promise());
        assert_selects(&few, &options, 6, EXEMPLAR_OPTIMIZER_LAZY);
    }
}
END_TEST

START_TEST(a_custom_dissimilarity_that_fp32_blurs_is_computed_again)
{
    seed_random(5);
    const exemplar_matrix stamps = clustered_matrix(100, 2, 1, 1.7e9, 0, 500);
    const exemplar_sets sets = random_sets(12, 1, 3, stamps.rows);
    const exemplar_options options = options_for(EXEMPLAR_METRIC_CUSTOM);
    assert_evaluates(&stamps, &options, &sets, 1, variant_promise());
}
END_TEST

static double root_of_drop(void *context, const double *v, const double *s, size_t columns)
{
    (void)columns;
    return *(const double *)context * (v[1] < 0 ? v[1] : sqrt(v[0] - s[0] + 5));
}

START_TEST(a_value_that_is_negative_or_nan_is_refused_with_its_place)
{
    double rows[4][2] = {{0}, {1}, {7}, {2}}, factor = 1, loss;
    const exemplar_matrix ground = {rows, EXEMPLAR_FP64, 4, 2};
    exemplar_options options = options_for(EXEMPLAR_METRIC_CUSTOM);
    options.e0 = EXEMPLAR_E0_NONE;
    options.dissimilarity = root_of_drop;
    options.dissimilarity_context = &factor;
    options.source = "real dissimilarity(point v, point s, uint columns) {"
                     "  return at(v, 1) < 0 ? at(v, 1) : sqrt(at(v, 0) - at(s, 0) + 5); }";
    exemplar_problem *problem = new_problem(&ground, &options);
    const char *place = "from ground row 0 to row 2 of the ground set is nan";
    assert_refused(exemplar_evaluate(problem, &(exemplar_sets){1, (size_t[]){0, 4}}, NULL, &loss),
                   EXEMPLAR_ERROR_DATA, place);
    const exemplar_select_options two = {sizeof two, 2};
    exemplar_result *result;
    assert_refused(exemplar_select(problem, &two, &result), EXEMPLAR_ERROR_DATA, place);
    ASSERT_OK(exemplar_evaluate(problem, &(exemplar_sets){1}, NULL, &loss));
    assert_near(loss, (sqrt(5) + sqrt(6) + sqrt(12) + sqrt(7)) / 4, 1e-5, "loss", 0);
    rows[3][1] = -3;
    options.e0 = EXEMPLAR_E0_ORIGIN;
    assert_refused(exemplar_problem_new(&problem, &ground, &options), EXEMPLAR_ERROR_DATA,
                   "from ground row 3 to row 0 of e0 is -3");
}
END_TEST

START_TEST(a_compile_error_gives_the_build_log_with_the_sources_own_lines)
{
    const exemplar_matrix ground = random_matrix(3, 2);
    exemplar_options options = options_for(EXEMPLAR_METRIC_CUSTOM);
    options.source = "real dissimilarity(point v, point s, uint columns)\n{\n return misspelt;\n}";
    exemplar_problem *problem;
    assert_refused(exemplar_problem_new(&problem, &ground, &options), EXEMPLAR_ERROR_ARGUMENT,
                   "misspelt");
    ck_assert_ptr_nonnull(strstr(exemplar_error(), "dissimilarity:3"));
    options.source = "real distance_of(point v) { return 0; }";
    assert_refused(exemplar_problem_new(&problem, &ground, &options), EXEMPLAR_ERROR_ARGUMENT,
                   "it must define");
}
END_TEST

START_TEST(auto_takes_the_device_that_can_run_it_and_no_other_is_swapped_in)
{
    const exemplar_matrix ground = random_matrix(3, 2);
    exemplar_options in_c = options_for(EXEMPLAR_METRIC_CUSTOM), in_opencl = in_c;
    in_c.source = NULL;
    in_opencl.dissimilarity = NULL;
    in_opencl.device = "cpu";
    exemplar_problem *problem;
    assert_refused(exemplar_problem_new(&problem, &ground, &in_c), EXEMPLAR_ERROR_UNSUPPORTED,
                   "cannot call");
    assert_refused(exemplar_problem_new(&problem, &ground, &in_opencl), EXEMPLAR_ERROR_UNSUPPORTED,
                   "cannot run");
    in_c.device = in_opencl.device = "auto";
    ck_assert_str_eq(exemplar_problem_info(new_problem(&ground, &in_c))->device, "cpu");
    ck_assert_str_ne(exemplar_problem_info(new_problem(&ground, &in_opencl))->device, "cpu");
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {a_precomputed_matrix_may_be_rectangular_and_asymmetric, EACH_OWN_KERNEL},
        {a_small_budget_slices_the_matrix_and_a_large_set, EACH_DEVICE},
        {a_huge_entry_for_no_way_there_does_not_drown_the_others, EACH_OWN_KERNEL},
        {a_precomputed_matrix_refuses_what_it_cannot_mean, EACH_DEVICE},
        {a_custom_dissimilarity_may_be_asymmetric, EACH_OWN_KERNEL},
        {a_custom_dissimilarity_that_fp32_blurs_is_computed_again, EACH_DEVICE},
        {a_value_that_is_negative_or_nan_is_refused_with_its_place, EACH_DEVICE},
        {a_compile_error_gives_the_build_log_with_the_sources_own_lines, OPENCL_ONCE},
        {auto_takes_the_device_that_can_run_it_and_no_other_is_swapped_in, OPENCL_ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
