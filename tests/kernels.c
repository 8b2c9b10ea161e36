/* Each form of each kernel on its own, where no second attempt can hide a fault. */
#include "cpu/kernels.h"
#include "core/problem.h"
#include "support/reference.h"

/* Asserts that the back end's sums are within the error that it claims for them. */
static void assert_within_bounds(const exemplar_matrix *ground, const exemplar_sets *input)
{
    exemplar_options options = variant_options();
    options.e0 = EXEMPLAR_E0_MEAN;
    options.weights = random_weights(ground->rows);
    const objective goal = objective_of(ground, &options);
    exemplar_problem *problem = new_problem(ground, &options);
    exm_backend *backend = problem->backend;
    const double scale = problem->setup.frame.scale,
                 unit = problem->ground.total_weight * scale * scale;
    exm_sets sets;
    ASSERT_OK(exm_sets_open(&sets, input, &problem->ground, 1));
    size_t *chosen = scratch(sets.count, sizeof *chosen);
    for (size_t j = 0; j < sets.count; j++)
        chosen[j] = j;

    for (exm_form form = backend->fastest_form; form < EXM_FORM_HOST; form++) {
        const exm_rounding rounding =
            exm_rounding_of(form, options.precision, ground->columns, scale, EXM_WORST_CASE);
        exm_job job = {form,
                       {problem->e0_caps.values, rounding, 1 + form},
                       &sets,
                       chosen,
                       sets.count,
                       &problem->progress,
                       scratch(sets.count, sizeof(exm_sums))};
        ASSERT_OK(backend->run(backend, &job));
        const double summing = 600 * (options.precision == EXEMPLAR_FP64 ? 0x1p-53 : 0x1p-24);
        const double most_doubt =
            exm_distance_error(&rounding, problem->ground.mean_norm, problem->e0_caps.mean);
        for (size_t j = 0; j < sets.count; j++) {
            const score expected = reference_score(&goal, input, j);
            const double doubt = job.sums[j].doubt / unit;
            const double loss_error =
                exm_distance_error(&rounding, problem->ground.mean_norm, expected.loss);
            assert_near(doubt, 0, 1.001 * most_doubt, "doubt", j);
            assert_near(job.sums[j].gain / unit, expected.value, doubt + summing * expected.value,
                        "gain", j);
            assert_near(job.sums[j].loss / unit, expected.loss,
                        loss_error + summing * expected.loss, "loss", j);
        }
    }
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

START_TEST(exact_distances_have_the_same_bits_on_every_instruction_set)
{
    seed_random(4);
    const size_t widths[] = {1, 15, 16, 17, 100, 784, 5000};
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
        exm_widest_isa()->exact(rows.data, EXEMPLAR_FP64, 3, columns, other.data, first);
        assert_near(first[0], reference_distance(rows.data, other.data, columns), 1e-13 * first[0],
                    "width", columns);
        for (const exm_isa *isa = exm_widest_isa(); isa->name; isa++)
            for (size_t t = 0; t < LENGTH(types); t++) {
                isa->exact(data[t], types[t], 3, columns, other.data, found);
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
        {exact_distances_have_the_same_bits_on_every_instruction_set, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
