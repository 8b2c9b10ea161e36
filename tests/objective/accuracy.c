/* Data that defeats a plain floating-point evaluation. */
#include "support/reference.h"

/* AddressSanitizer needs minutes for ten million, and would see nothing new. */
#ifdef __SANITIZE_ADDRESS__
enum { MANY_ROWS = 300000 };
#else
enum { MANY_ROWS = 10000000 };
#endif

/* Sets with a member in every cluster, so that their loss is that within the clusters. */
static exemplar_sets covering_sets(size_t rows, size_t clusters)
{
    const exemplar_sets sets = random_sets(20, clusters, clusters, rows / clusters);
    size_t *members = (size_t *)sets.rows;
    for (size_t m = 0; m < sets.offsets[sets.count]; m++)
        members[m] = members[m] * clusters + m % clusters;
    return sets;
}

static const exemplar_info *assert_clusters(const exemplar_matrix *ground, size_t clusters)
{
    static const double promises[] = {1e-3, 1e-9, 1e-2};
    const exemplar_options options = variant_options();
    const exemplar_sets sets = covering_sets(ground->rows, clusters);
    return assert_evaluates(ground, &options, &sets, 1, promises[options.precision]);
}

START_TEST(coordinates_in_two_cities)
{
    seed_random(1);
    const exemplar_matrix ground = clustered_matrix(1000, 2, 2, -70, 120, 0.01);
    assert_clusters(&ground, 2);
}
END_TEST

START_TEST(time_stamps_years_apart)
{
    seed_random(2);
    const exemplar_matrix ground = clustered_matrix(900, 1, 3, 1.7e9, 1e8, 2);
    assert_clusters(&ground, 3);
}
END_TEST

START_TEST(tight_clusters_fall_back_on_direct_differences)
{
    seed_random(3);
    const exemplar_matrix ground = clustered_matrix(600, 16, 4, 1000, 100, 1);
    const exemplar_info *info = assert_clusters(&ground, 4);
    ck_assert_uint_eq(info->direct_sets, 20);
    ck_assert_uint_eq(info->host_sets, 0);
}
END_TEST

START_TEST(huge_and_tiny_scales_stay_on_the_device)
{
    const double scales[] = {1e-150, 1e-30, 1e-6, 1e6, 1e30, 1e150};
    const exemplar_options options = variant_options();
    for (size_t i = 0; i < LENGTH(scales); i++) {
        seed_random(4);
        const exemplar_matrix ground = clustered_matrix(120, 9, 1, 0, 0, scales[i]);
        const exemplar_sets sets = random_sets(70, 1, 1, ground.rows);
        assert_evaluates_at_once(&ground, &options, &sets);
    }
}
END_TEST

START_TEST(selection_works_where_even_doubles_overflow)
{
    seed_random(5);
    const exemplar_matrix plain = clustered_matrix(80, 5, 1, -1, 0, 2),
                          scaled = random_matrix(80, 5);
    exemplar_options options = variant_options();
    options.e0 = EXEMPLAR_E0_NONE;
    const objective goal = objective_of(&plain, &options);
    size_t picks[6];
    reference_greedy(&goal, LENGTH(picks), picks);
    const int exponents[] = {-1000, -600, 600, 1023};
    for (size_t e = 0; e < LENGTH(exponents); e++) {
        for (size_t i = 0; i < plain.rows * plain.columns; i++)
            numbers_of(&scaled)[i] = ldexp(numbers_of(&plain)[i], exponents[e]);
        const exemplar_select_options six = {sizeof six, LENGTH(picks)};
        exemplar_result *result;
        ASSERT_OK(exemplar_select(new_problem(&scaled, &options), &six, &result));
        ck_assert_uint_eq(result->count, LENGTH(picks));
        ck_assert_mem_eq(result->rows, picks, sizeof picks);
        exemplar_result_free(result);
    }
}
END_TEST

START_TEST(members_far_outside_the_ground_set)
{
    const double distances[] = {30, 1e4, 1e25, 1e130};
    const exemplar_options options = variant_options();
    for (size_t i = 0; i < LENGTH(distances); i++) {
        seed_random(6);
        const exemplar_matrix ground = random_matrix(60, 7);
        const exemplar_matrix vectors = clustered_matrix(70, 7, 1, 0, 0, distances[i]);
        assert_evaluates(&ground, &options, &(exemplar_sets){70, .vectors = &vectors}, 1,
                         variant_promise());
    }
}
END_TEST

START_TEST(an_outlier_or_a_distant_e0_costs_no_accuracy)
{
    seed_random(7);
    const exemplar_matrix ground = random_matrix(100, 6),
                          e0 = clustered_matrix(1, 6, 1, 1e25, 0, 0);
    const size_t offsets[] = {0, 3, 6}, rows[] = {99, 1, 2, 3, 4, 5};
    const exemplar_sets sets = {2, offsets, rows, NULL};
    exemplar_options options = variant_options();
    options.e0_vector = &e0;
    assert_evaluates(&ground, &options, &sets, 1, variant_promise());
    numbers_of(&ground)[99 * 6 + 2] = 1e22;
    options.e0_vector = NULL;
    assert_evaluates(&ground, &options, &sets, 1, variant_promise());
}
END_TEST

START_TEST(weights_of_any_magnitude)
{
    seed_random(8);
    const exemplar_matrix ground = random_matrix(40, 6);
    double *weights = scratch(ground.rows, sizeof *weights);
    for (size_t i = 0; i < ground.rows; i++)
        weights[i] = i == 0 ? 1e200 : 1e140;
    exemplar_options options = variant_options();
    options.weights = weights;
    assert_evaluates(&ground, &options, &(exemplar_sets){ground.rows}, 1, variant_promise());
}
END_TEST

START_TEST(a_set_that_holds_every_row_has_loss_zero)
{
    seed_random(9);
    const exemplar_matrix ground = clustered_matrix(150, 11, 1, 3, 0, 7);
    const size_t offsets[] = {0, ground.rows};
    const exemplar_options options = variant_options();
    double loss;
    ASSERT_OK(exemplar_evaluate(new_problem(&ground, &options), &(exemplar_sets){1, offsets}, NULL,
                                &loss));
    ck_assert_double_eq(loss, 0);
}
END_TEST

START_TEST(regular_data_whose_roundings_do_not_cancel)
{
    const double steps[] = {0.1, 0.3, 1.1};
    const exemplar_options options = variant_options();
    for (size_t s = 0; s < LENGTH(steps); s++) {
        seed_random(10);
        const exemplar_matrix ground = integer_matrix(64, 3000, 2);
        for (size_t i = 0; i < ground.rows * ground.columns; i++)
            numbers_of(&ground)[i] = 0.7 + steps[s] * numbers_of(&ground)[i];
        assert_evaluates(&ground, &options, &(exemplar_sets){64}, 1, variant_promise());
    }
}
END_TEST

START_TEST(ten_million_rows)
{
    seed_random(11);
    const exemplar_matrix ground = clustered_matrix(MANY_ROWS, 1, 1, 1, 0, 1);
    const exemplar_sets sets = random_sets(1, 1, 1, ground.rows);
    const exemplar_options options = variant_options();
    assert_evaluates_at_once(&ground, &options, &sets);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {coordinates_in_two_cities, EACH_PRECISION},
        {time_stamps_years_apart, EACH_PRECISION},
        {tight_clusters_fall_back_on_direct_differences, EACH_DEVICE},
        {huge_and_tiny_scales_stay_on_the_device, EACH_PRECISION},
        {selection_works_where_even_doubles_overflow, EACH_DEVICE},
        {members_far_outside_the_ground_set, EACH_PRECISION},
        {an_outlier_or_a_distant_e0_costs_no_accuracy, EACH_PRECISION},
        {weights_of_any_magnitude, EACH_DEVICE},
        {a_set_that_holds_every_row_has_loss_zero, EACH_PRECISION},
        {regular_data_whose_roundings_do_not_cancel, EACH_KERNEL},
        {ten_million_rows, EACH_PRECISION},
    };
    return run_tests(cases, LENGTH(cases));
}
