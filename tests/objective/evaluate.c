/* Values and losses against the reference, and the identities that they must satisfy. */
#include "base/half.h"
#include "support/reference.h"

#include <string.h>

START_TEST(sets_of_unequal_size_match_the_reference)
{
    seed_random(1);
    const exemplar_matrix ground = random_matrix(333, 37);
    const exemplar_sets sets = random_sets(301, 0, 9, ground.rows);
    const exemplar_options options = variant_options();
    assert_evaluates_at_once(&ground, &options, &sets);
}
END_TEST

START_TEST(vectors_match_the_reference_with_every_e0_and_weights)
{
    seed_random(2);
    const exemplar_matrix ground = random_matrix(210, 12), vectors = random_matrix(90, 12);
    const exemplar_matrix e0 = random_matrix(1, 12);
    exemplar_sets sets = random_sets(70, 0, 6, vectors.rows);
    sets.vectors = &vectors;
    for (exemplar_e0 kind = EXEMPLAR_E0_DEFAULT; kind <= EXEMPLAR_E0_VECTOR; kind++) {
        exemplar_options options = variant_options();
        options.e0 = kind;
        options.e0_vector = kind == EXEMPLAR_E0_VECTOR ? &e0 : NULL;
        options.weights = kind % 2 ? NULL : random_weights(ground.rows);
        assert_evaluates(&ground, &options, &sets, 1, variant_promise());
    }
}
END_TEST

START_TEST(sets_need_neither_offsets_nor_rows)
{
    seed_random(3);
    const exemplar_matrix ground = random_matrix(60, 8), vectors = random_matrix(30, 8);
    const exemplar_options options = variant_options();
    const size_t offsets[] = {4, 9, 9, 30}, rows[] = {17, 3, 3};
    const exemplar_sets all[] = {{60},
                                 {30, .vectors = &vectors},
                                 {3, .rows = rows},
                                 {3, offsets},
                                 {3, offsets, .vectors = &vectors}};
    for (size_t i = 0; i < LENGTH(all); i++)
        assert_evaluates_at_once(&ground, &options, &all[i]);
    ASSERT_OK(exemplar_evaluate(new_problem(&ground, &options), &(exemplar_sets){0}, NULL, NULL));
}
END_TEST

START_TEST(small_whole_numbers_give_exact_sums)
{
    seed_random(4);
    const exemplar_matrix ground = integer_matrix(256, 9, 4);
    const exemplar_sets sets = random_sets(40, 1, 3, ground.rows);
    const exemplar_options options = variant_options();
    assert_evaluates(&ground, &options, &sets, 1, 0);
}
END_TEST

/* A copy in another type, with its rows backwards and its columns far apart. */
static exemplar_matrix strided_copy(const exemplar_matrix *from, exemplar_type type, size_t size)
{
    char *data = scratch(from->rows * from->columns, size);
    for (size_t i = 0; i < from->rows; i++)
        for (size_t c = 0; c < from->columns; c++) {
            const double x = numbers_of(from)[i * from->columns + c];
            const float single = (float)x;
            const uint16_t half = half_from_float(single);
            const uint8_t byte = (uint8_t)x;
            const void *const sources[] = {&single, &x, &half, &byte};
            memcpy(data + (c * from->rows + from->rows - 1 - i) * size, sources[type], size);
        }
    return (exemplar_matrix){data + (from->rows - 1) * size, type, from->rows, from->columns, -1,
                             (ptrdiff_t)from->rows};
}

START_TEST(every_input_type_and_stride_gives_the_same_values)
{
    seed_random(5);
    const exemplar_matrix ground = integer_matrix(70, 21, 256);
    exemplar_sets sets = random_sets(20, 1, 4, ground.rows);
    const exemplar_options options = variant_options();
    double expected[20], found[20];
    ASSERT_OK(exemplar_evaluate(new_problem(&ground, &options), &sets, expected, NULL));
    const size_t sizes[] = {4, 8, 2, 1};
    for (exemplar_type type = EXEMPLAR_FP32; type <= EXEMPLAR_UINT8; type++) {
        const exemplar_matrix copy = strided_copy(&ground, type, sizes[type]);
        sets.vectors = &copy;
        ASSERT_OK(exemplar_evaluate(new_problem(&copy, &options), &sets, found, NULL));
        for (size_t j = 0; j < sets.count; j++)
            assert_near(found[j], expected[j], 0, "value", j);
    }
}
END_TEST

START_TEST(the_input_is_copied)
{
    seed_random(6);
    const exemplar_matrix ground = random_matrix(50, 6);
    exemplar_options options = variant_options();
    double *weights = random_weights(ground.rows), loss;
    options.weights = weights;
    const objective goal = objective_of(&ground, &options);
    const double expected = reference_score(&goal, &(exemplar_sets){1}, 0).loss;
    exemplar_problem *problem = new_problem(&ground, &options);
    memset(numbers_of(&ground), 0xff, ground.rows * ground.columns * sizeof(double));
    memset(weights, 0xff, ground.rows * sizeof(double));
    ASSERT_OK(exemplar_evaluate(problem, &(exemplar_sets){1}, NULL, &loss));
    assert_near(loss, expected, 1e-5 * expected, "loss", 0);
}
END_TEST

START_TEST(a_tight_budget_takes_more_chunks_for_the_same_answer)
{
    seed_random(7);
    const exemplar_matrix ground = random_matrix(900, 20);
    const exemplar_sets sets = random_sets(200, 0, 8, ground.rows);
    exemplar_options options = variant_options();
    ck_assert_uint_eq(assert_evaluates_at_once(&ground, &options, &sets)->chunks, 1);
    options.memory_limit = 30000; /* less than the ground set, in every precision */
    ck_assert_uint_gt(assert_evaluates_at_once(&ground, &options, &sets)->chunks, 3);
}
END_TEST

START_TEST(a_set_larger_than_the_budget_is_sliced)
{
    seed_random(8);
    const exemplar_matrix ground = random_matrix(300, 30), vectors = random_matrix(1500, 30);
    const size_t offsets[] = {0, 3, 700, 701, 1500};
    const exemplar_sets sets = {4, offsets, NULL, &vectors};
    exemplar_options options = variant_options();
    options.memory_limit = 30000;
    ck_assert_uint_gt(assert_evaluates_at_once(&ground, &options, &sets)->chunks, 4);
}
END_TEST

START_TEST(random_shapes_budgets_and_thread_counts_match_the_reference)
{
    for (unsigned seed = 0; seed < 12; seed++) {
        seed_random(100 + seed);
        const exemplar_matrix ground = random_matrix(1 + random_below(400), 1 + random_below(150));
        const exemplar_sets sets =
            random_sets(1 + random_below(40), 0, 1 + random_below(seed % 3 ? 6 : 90), ground.rows);
        exemplar_options options = variant_options();
        options.threads = 1 + seed % 5;
        options.memory_limit = seed % 2 ? 0 : 40000 + random_below(100000);
        options.e0 = (exemplar_e0)(seed % 4);
        assert_evaluates(&ground, &options, &sets, 1, variant_promise());
    }
}
END_TEST

START_TEST(values_are_monotone_with_diminishing_returns)
{
    seed_random(9);
    const exemplar_matrix ground = random_matrix(200, 7);
    const exemplar_options options = variant_options();
    exemplar_problem *problem = new_problem(&ground, &options);
    for (int trial = 0; trial < 30; trial++) {
        size_t r[5];
        for (size_t i = 0; i < LENGTH(r); i++)
            r[i] = random_below(ground.rows);
        /* A, A + e, B and B + e, where A is part of B. */
        const size_t rows[] = {r[0], r[1], r[0], r[1], r[4], r[0], r[1],
                               r[2], r[3], r[0], r[1], r[2], r[3], r[4]};
        const size_t offsets[] = {0, 2, 5, 9, 14};
        double f[4];
        ASSERT_OK(exemplar_evaluate(problem, &(exemplar_sets){4, offsets, rows, NULL}, f, NULL));
        const double distance_error = 4 * variant_promise() * f[3];
        ck_assert_double_ge(f[2], f[0] - distance_error);
        ck_assert_double_ge(f[3], f[2] - distance_error);
        ck_assert_double_ge(f[1] - f[0], f[3] - f[2] - distance_error);
    }
}
END_TEST

START_TEST(moving_and_reordering_the_ground_set_changes_nothing)
{
    seed_random(10);
    const exemplar_matrix ground = random_matrix(150, 10), moved = random_matrix(150, 10);
    const exemplar_sets sets = random_sets(25, 1, 5, ground.rows);
    exemplar_sets renumbered = sets;
    size_t *rows = scratch(sets.offsets[sets.count], sizeof *rows);
    for (size_t i = 0; i < ground.rows * ground.columns; i++)
        numbers_of(&moved)[i / 10 * 7 % 150 * 10 + i % 10] = numbers_of(&ground)[i] + 5000;
    for (size_t m = 0; m < sets.offsets[sets.count]; m++)
        rows[m] = sets.rows[m] * 7 % 150;
    renumbered.rows = rows;
    exemplar_options options = variant_options();
    options.e0 = EXEMPLAR_E0_MEAN;
    double before[25], after[25];
    ASSERT_OK(exemplar_evaluate(new_problem(&ground, &options), &sets, before, NULL));
    ASSERT_OK(exemplar_evaluate(new_problem(&moved, &options), &renumbered, after, NULL));
    for (size_t j = 0; j < sets.count; j++)
        assert_near(after[j], before[j], 2 * variant_promise() * before[j], "value", j);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {sets_of_unequal_size_match_the_reference, EVERY_VARIANT},
        {vectors_match_the_reference_with_every_e0_and_weights, EACH_PRECISION},
        {sets_need_neither_offsets_nor_rows, EACH_DEVICE},
        {small_whole_numbers_give_exact_sums, EACH_PRECISION},
        {every_input_type_and_stride_gives_the_same_values, EACH_DEVICE},
        {the_input_is_copied, EACH_DEVICE},
        {a_tight_budget_takes_more_chunks_for_the_same_answer, EACH_PRECISION},
        {a_set_larger_than_the_budget_is_sliced, EACH_PRECISION},
        {random_shapes_budgets_and_thread_counts_match_the_reference, EACH_KERNEL},
        {values_are_monotone_with_diminishing_returns, EACH_DEVICE},
        {moving_and_reordering_the_ground_set_changes_nothing, EACH_DEVICE},
    };
    return run_tests(cases, LENGTH(cases));
}
