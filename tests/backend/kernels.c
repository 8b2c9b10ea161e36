/* Each form of each kernel on its own, where no second attempt can hide a fault. */
#include "ground/measure.h"
#include "objective/distances/distance_table.h"
#include "objective/problem/request.h"
#include "support/reference.h"

#include <stdlib.h>

static void assert_sums_within_bounds(exemplar_problem *problem, const objective *goal,
                                      const exemplar_sets *input, exm_form form)
{
    EXM_SCRATCH(arena);
    exm_sets sets;
    ASSERT_OK(exm_sets_open(&sets, input, &problem->ground, 1, &arena));
    size_t *chosen = scratch(sets.count, sizeof *chosen);
    exm_sums *sums = scratch(sets.count, sizeof *sums);
    for (size_t j = 0; j < sets.count; j++)
        chosen[j] = j;
    const exm_caps *caps = &problem->e0_caps;
    ASSERT_OK(exm_request(
        problem, caps, EXM_WORST_CASE,
        (exm_job){form, .sets = &sets, .chosen = chosen, .count = sets.count, .sums = sums}));
    const exm_loss_errors errors = exm_loss_errors_of(problem, caps, form, EXM_WORST_CASE);
    const double summing = 600 * (goal->options.precision == EXEMPLAR_FP64 ? 0x1p-53 : 0x1p-24);
    const double unit = exm_ground_unscale(&problem->ground, 1);
    const double norm = problem->ground.mean_norm;
    /* An error bound so large that anything passes would be a fault too. */
    const double most_gain_error = exm_distance_error(&errors.error_bound, norm, caps->mean) +
                                   2 * exm_distance_error(&errors.error_bound, norm, 0);
    for (size_t j = 0; j < sets.count; j++) {
        const score expected = reference_score(goal, input, j);
        assert_near(sums[j].gain_error, 0, 1.001 * most_gain_error, "gain error", j);
        if (caps->values)
            assert_near(sums[j].gain * unit, expected.value,
                        sums[j].gain_error * unit + summing * expected.value, "gain", j);
        assert_near(sums[j].loss * unit, expected.loss,
                    exm_loss_error(&errors, &sums[j]) * unit + summing * expected.loss, "loss", j);
    }
}

static void assert_table_within_bounds(exemplar_problem *problem, const objective *goal,
                                       exm_form form)
{
    const exm_ground *ground = &problem->ground;
    const exm_sets all = exm_sets_of_rows(ground, NULL, exm_choices(ground));
    const double unit = exm_ground_unscale(ground, 1);
    EXM_SCRATCH(arena);
    exm_distance_table table;
    ASSERT_OK(exm_distance_table_open(&table, problem, form, all.count - 1, &arena));
    ASSERT_OK(exm_distance_table_fill(&table, &all, 1, table.capacity));
    for (size_t m = 0; m < table.capacity; m++)
        for (size_t i = 0; i < ground->rows; i++) {
            const double found = exm_distance_table_at(&table, m, i);
            const double error = exm_distance_error(&table.error_bound, ground->norms[i], found);
            /* The reference is rounded too. */
            assert_near(found * unit, reference_between(goal, i, goal->ground, 1 + m),
                        (1.01 * error + 1e-14 * found) * unit + 1e-17, "distance to member", m);
        }
}

/* Asserts that the back end's sums, and its table of distances if asked, are within the error that
 * it claims for them. */
static void assert_metric_within_bounds(const exemplar_matrix *ground, const exemplar_sets *sets,
                                        exemplar_options options, bool with_table)
{
    options.e0 =
        options.metric == EXEMPLAR_METRIC_PRECOMPUTED ? EXEMPLAR_E0_NONE : EXEMPLAR_E0_MEAN;
    options.weights = random_weights(ground->rows);
    const objective goal = objective_of(ground, &options);
    exemplar_problem *problem = new_problem(ground, &options);
    const exm_form first = problem->backend->fastest_form;
    for (exm_form form = first; form < EXM_FORM_HOST; form++)
        assert_sums_within_bounds(problem, &goal, sets, form);
    if (with_table)
        assert_table_within_bounds(problem, &goal, first);
}

static void assert_within_bounds(const exemplar_matrix *ground, const exemplar_sets *sets)
{
    assert_metric_within_bounds(ground, sets, variant_options(), false);
}

START_TEST(every_form_keeps_within_its_error_bound)
{
    seed_random(1);
    const exemplar_matrix ground = clustered_matrix(203, 19, 5, 0, 1, 0.5);
    const exemplar_sets sets = random_sets(150, 1, 1, ground.rows);
    assert_within_bounds(&ground, &sets);
}
END_TEST

START_TEST(few_large_sets_of_long_rows_keep_within_it)
{
    seed_random(2);
    const exemplar_matrix ground = clustered_matrix(140, 301, 4, 0, 1, 0.5);
    const exemplar_sets sets = random_sets(3, 20, 45, ground.rows);
    assert_within_bounds(&ground, &sets);
}
END_TEST

START_TEST(rows_longer_than_local_memory_keep_within_it)
{
    seed_random(5);
    const exemplar_matrix ground = clustered_matrix(7, 100000, 2, 0, 1, 0.5);
    const exemplar_sets sets = random_sets(3, 2, 3, ground.rows);
    assert_within_bounds(&ground, &sets);
}
END_TEST

START_TEST(tight_clusters_keep_within_it)
{
    seed_random(3);
    const exemplar_matrix ground = clustered_matrix(180, 6, 3, 40, 100, 0.01);
    const exemplar_sets sets = random_sets(130, 1, 1, ground.rows);
    assert_within_bounds(&ground, &sets);
}
END_TEST

START_TEST(each_metric_keeps_within_it)
{
    /* The shapes differ only in their numbers, and PoCL takes minutes to compile the large one. */
    if (getenv("EXEMPLAR_TILE"))
        setenv("EXEMPLAR_TILE", "gpu-small", 1);
    seed_random(6);
    const exemplar_matrix ground = clustered_matrix(75, 7, 3, -1, 3, 0.3);
    const exemplar_sets sets = random_sets(40, 1, 1, ground.rows);
    for (exemplar_metric metric = EXEMPLAR_METRIC_EUCLIDEAN; metric <= EXEMPLAR_METRIC_POLYNOMIAL;
         metric++)
        assert_metric_within_bounds(&ground, &sets, options_for(metric), false);
}
END_TEST

START_TEST(tables_of_distances_keep_within_it_in_any_budget)
{
    seed_random(7);
    const exemplar_matrix ground = clustered_matrix(141, 9, 4, 0, 1, 0.5);
    const exemplar_matrix square = random_matrix(1030, 20);
    const exemplar_sets sets = random_sets(130, 1, 1, square.columns);
    exemplar_options options = variant_options();
    for (options.memory_limit = 0; options.memory_limit <= 9000; options.memory_limit += 9000) {
        options.metric = EXEMPLAR_METRIC_SQEUCLIDEAN;
        assert_metric_within_bounds(&ground, &sets, options, true);
        options.metric = EXEMPLAR_METRIC_PRECOMPUTED;
        assert_metric_within_bounds(&square, &sets, options, true);
    }
}
END_TEST

START_TEST(exact_distances_have_the_same_bits_on_every_instruction_set)
{
    seed_random(4);
    const size_t widths[] = {1, 15, 16, 17, 100, 784, 5001, 5000};
    for (size_t w = 0; w < LENGTH(widths); w++) {
        const size_t columns = widths[w];
        const exemplar_matrix rows = integer_matrix(3, columns, 256),
                              other = random_matrix(1, columns);
        float *floats = scratch(3 * columns, sizeof *floats);
        uint8_t *bytes = scratch(3 * columns, 1);
        for (size_t i = 0; i < 3 * columns; i++)
            floats[i] = bytes[i] = (uint8_t)numbers_of(&rows)[i];
        const void *const data[] = {floats, rows.data, bytes};
        const exemplar_type types[] = {EXEMPLAR_FP32, EXEMPLAR_FP64, EXEMPLAR_UINT8};
        double first[3], found[3];
        const bool manhattan = w % 3 == 0;
        const exemplar_options metric = options_for(manhattan ? EXEMPLAR_METRIC_MANHATTAN : 0);
        exm_exact(exm_widest_isa())(rows.data, EXEMPLAR_FP64, 3, columns, other.data, manhattan,
                                    first);
        assert_near(first[0], reference_dissimilarity(&metric, rows.data, other.data, columns),
                    1e-13 * first[0], "width", columns);
        for (const exm_isa *isa = exm_widest_isa(); isa->name; isa++)
            for (size_t t = 0; t < LENGTH(types); t++) {
                exm_exact(isa)(data[t], types[t], 3, columns, other.data, manhattan, found);
                for (size_t i = 0; i < 3; i++)
                    assert_near(found[i], first[i], 0, isa->name, columns);
            }
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {every_form_keeps_within_its_error_bound, EVERY_VARIANT},
        {few_large_sets_of_long_rows_keep_within_it, EACH_PRECISION},
        {rows_longer_than_local_memory_keep_within_it, EACH_PRECISION},
        {tight_clusters_keep_within_it, EACH_PRECISION},
        {each_metric_keeps_within_it, EACH_KERNEL},
        {tables_of_distances_keep_within_it_in_any_budget, EACH_KERNEL},
        {exact_distances_have_the_same_bits_on_every_instruction_set, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
