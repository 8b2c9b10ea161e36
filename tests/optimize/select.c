/* Greedy selection, summaries and assignment against the reference. */
#include "support/reference.h"

START_TEST(both_optimizers_pick_what_plain_greedy_picks)
{
    seed_random(1);
    const exemplar_matrix ground = clustered_matrix(260, 13, 6, -1, 2, 1);
    exemplar_options options = variant_options();
    for (options.e0 = EXEMPLAR_E0_ORIGIN; options.e0 <= EXEMPLAR_E0_NONE; options.e0++)
        assert_selects(&ground, &options, 12,
                       options.e0 % 2 ? EXEMPLAR_OPTIMIZER_LAZY : EXEMPLAR_OPTIMIZER_GREEDY);
}
END_TEST

START_TEST(picks_do_not_depend_on_threads_or_budget)
{
    /* A grid that is disturbed by far less than FP32 resolves: most gains nearly tie. */
    seed_random(2);
    const exemplar_matrix ground = integer_matrix(200, 6, 2);
    for (size_t i = 0; i < ground.rows * ground.columns; i++)
        numbers_of(&ground)[i] += 1e-9 * random_unit();
    exemplar_options options = variant_options();
    options.e0 = EXEMPLAR_E0_NONE;
    for (options.threads = 1; options.threads <= 3; options.threads++) {
        options.memory_limit = options.threads == 2 ? 8000 : 0;
        assert_selects(&ground, &options, 10, EXEMPLAR_OPTIMIZER_LAZY);
    }
}
END_TEST

START_TEST(small_random_inputs_with_ties_copies_and_zero_weights)
{
    for (unsigned seed = 0; seed < 60; seed++) {
        seed_random(100 + seed);
        const size_t rows = 1 + random_below(40), columns = 1 + random_below(7);
        const exemplar_matrix ground = seed % 2 ? integer_matrix(rows, columns, 1 + random_below(4))
                                                : random_matrix(rows, columns);
        exemplar_options options = variant_options();
        options.e0 = seed % 4 < 2 ? EXEMPLAR_E0_NONE : EXEMPLAR_E0_ORIGIN;
        double *weights = scratch(rows, sizeof *weights);
        for (size_t i = 0; i < rows; i++)
            weights[i] = (double)(i == 0 ? 1 : random_below(3));
        options.weights = seed % 3 ? NULL : weights;
        assert_selects(&ground, &options, seed % 5 ? 1 + random_below(rows) : rows,
                       (exemplar_optimizer)(seed / 7 % 2));
    }
}
END_TEST

START_TEST(tight_clusters_are_picked_exactly)
{
    seed_random(3);
    const exemplar_matrix cities = clustered_matrix(200, 2, 2, -70, 120, 0.01);
    const exemplar_matrix stamps = clustered_matrix(150, 1, 3, 1.7e9, 1e7, 20);
    exemplar_options options = variant_options();
    assert_selects(&cities, &options, 8, EXEMPLAR_OPTIMIZER_LAZY);
    options.e0 = EXEMPLAR_E0_NONE;
    assert_selects(&stamps, &options, 8, EXEMPLAR_OPTIMIZER_LAZY);
}
END_TEST

START_TEST(a_result_agrees_with_assignment_and_its_gains_add_up)
{
    seed_random(4);
    const exemplar_matrix ground = integer_matrix(120, 3, 6);
    exemplar_options options = variant_options();
    options.weights = random_weights(ground.rows);
    for (options.e0 = EXEMPLAR_E0_ORIGIN; options.e0 <= EXEMPLAR_E0_NONE; options.e0++) {
        exemplar_problem *problem = new_problem(&ground, &options);
        const exemplar_select_options seven = {sizeof seven, 7};
        exemplar_result *result;
        ASSERT_OK(exemplar_select(problem, &seven, &result));
        size_t labels[120];
        double loss, sizes[7] = {0}, gained = 0;
        ASSERT_OK(exemplar_assign(problem, &(exemplar_sets){7, .rows = result->rows}, labels, NULL,
                                  &loss));
        ck_assert_mem_eq(labels, result->labels, sizeof labels);
        ck_assert_double_eq(loss, result->loss);
        for (size_t i = 0; i < ground.rows; i++)
            sizes[labels[i]] += options.weights[i];
        const objective goal = objective_of(&ground, &options);
        for (size_t j = 0; j < 7; j++) {
            gained += result->gains[j];
            assert_near(result->sizes[j], sizes[j], 1e-12, "size", j);
            assert_near(gained, reference_score_of_rows(&goal, result->rows, j + 1).value, 1e-12,
                        "gain", j);
            assert_near(result->losses[j], reference_score_of_rows(&goal, result->rows, j + 1).loss,
                        1e-12, "loss", j);
        }
        exemplar_result_free(result);
    }
}
END_TEST

START_TEST(rows_go_to_the_first_of_their_nearest_exemplars)
{
    seed_random(5);
    const exemplar_matrix ground = integer_matrix(300, 18, 2), vectors = integer_matrix(9, 18, 2);
    const exemplar_options options = variant_options();
    size_t labels[300];
    double distances[300];
    ASSERT_OK(exemplar_assign(new_problem(&ground, &options),
                              &(exemplar_sets){9, .vectors = &vectors}, labels, distances, NULL));
    for (size_t i = 0; i < ground.rows; i++)
        for (size_t j = 0; j < vectors.rows; j++) {
            const double distance =
                reference_distance(numbers_of(&ground) + i * 18, numbers_of(&vectors) + j * 18, 18);
            ck_assert(j == labels[i] ? distance == distances[i]
                                     : distance >= distances[i] + (j < labels[i]));
        }
}
END_TEST

START_TEST(a_summarys_gains_are_differences_of_values)
{
    seed_random(6);
    const exemplar_matrix ground = random_matrix(170, 9);
    const exemplar_sets candidates = random_sets(70, 0, 1, ground.rows);
    exemplar_options options = variant_options();
    for (options.e0 = EXEMPLAR_E0_MEAN; options.e0 <= EXEMPLAR_E0_NONE; options.e0++) {
        const objective goal = objective_of(&ground, &options);
        exemplar_summary *summary;
        ASSERT_OK(exemplar_summary_new(&summary, new_problem(&ground, &options)));
        size_t rows[8];
        for (size_t count = 0; count <= 4; count += 2) {
            double gains[70];
            ASSERT_OK(exemplar_summary_gains(summary, &candidates, gains));
            const score now = reference_score_of_rows(&goal, rows, count);
            for (size_t j = 0; j < candidates.count; j++) {
                const size_t size = candidates.offsets[j + 1] - candidates.offsets[j];
                rows[count] = candidates.rows[candidates.offsets[j]];
                const score then = reference_score_of_rows(&goal, rows, count + size);
                assert_near(gains[j], then.value - now.value,
                            variant_promise() * (count ? now.loss : 3), "gain", j);
            }
            rows[count] = random_below(ground.rows);
            rows[count + 1] = random_below(ground.rows);
            ASSERT_OK(exemplar_summary_add(summary, &(exemplar_sets){2, .rows = rows + count}));
        }
        exemplar_summary_free(summary);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {both_optimizers_pick_what_plain_greedy_picks, EACH_PRECISION},
        {picks_do_not_depend_on_threads_or_budget, EACH_PRECISION},
        {small_random_inputs_with_ties_copies_and_zero_weights, EACH_DEVICE},
        {tight_clusters_are_picked_exactly, EACH_PRECISION},
        {a_result_agrees_with_assignment_and_its_gains_add_up, EACH_DEVICE},
        {rows_go_to_the_first_of_their_nearest_exemplars, EACH_DEVICE},
        {a_summarys_gains_are_differences_of_values, EACH_PRECISION},
    };
    return run_tests(cases, LENGTH(cases));
}
