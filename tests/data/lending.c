/* A ground matrix that is lent is not copied, is never written to, and changes no answer. */
#include "objective/pool.h"
#include "objective/problem/problem.h"
#include "support/reference.h"

#include <string.h>

START_TEST(lent_rows_are_read_in_place_and_give_the_same_exemplars)
{
    for (exemplar_metric metric = 0; metric <= EXEMPLAR_METRIC_POLYNOMIAL; metric++) {
        seed_random(metric);
        const exemplar_matrix ground = random_matrix(90, 7);
        double before[90 * 7];
        memcpy(before, ground.data, sizeof before);
        exemplar_options options = options_for(metric);
        options.lend_ground = 1;
        ck_assert_ptr_eq(new_problem(&ground, &options)->ground.matrix.view.data, ground.data);
        assert_selects(&ground, &options, 5, EXEMPLAR_OPTIMIZER_LAZY);
        ck_assert_mem_eq(before, ground.data, sizeof before);
    }
}
END_TEST

START_TEST(rows_that_are_not_dense_are_copied_all_the_same)
{
    const double numbers[] = {0, 99, 1, 99, 5, 99};
    exemplar_options options = options_for(EXEMPLAR_METRIC_MANHATTAN);
    options.lend_ground = 1;
    options.e0 = EXEMPLAR_E0_NONE;
    exemplar_problem *problem =
        new_problem(&(exemplar_matrix){numbers, EXEMPLAR_FP64, 3, 1, 2, 1}, &options);
    ck_assert_double_eq(select_with(problem, (exemplar_select_options){.k = 1})->loss, 5.0 / 3);
}
END_TEST

START_TEST(a_negative_zero_makes_no_row_distinct)
{
    const float rows[3][2] = {{0, 1}, {-0.0F, 1}, {7, 7}};
    exemplar_options options = variant_options();
    options.lend_ground = 1;
    exemplar_problem *problem =
        new_problem(&(exemplar_matrix){rows, EXEMPLAR_FP32, 3, 2}, &options);
    const exemplar_select_options twins = {
        .k = 2, .candidates = (size_t[]){0, 1}, .candidate_count = 2};
    ck_assert_uint_eq(select_with(problem, twins)->count, 1);
}
END_TEST

/* Bytes and floats are compared several at a time. */
START_TEST(any_one_column_makes_a_row_distinct)
{
    const size_t widths[] = {1, 7, 9, 257, 1027};
    for (size_t j = 0; j < 2 * LENGTH(widths); j++) {
        const size_t columns = widths[j / 2], size = j % 2 ? sizeof(float) : 1;
        /* Row c has a 1 in column c, and the last two rows are equal. */
        char *rows =
            memset(scratch((columns + 2) * columns, size), 0, (columns + 2) * columns * size);
        for (size_t c = 0; c < columns; c++)
            memcpy(rows + (c * columns + c) * size, j % 2 ? (void *)&(float){1} : &(uint8_t){1},
                   size);
        exemplar_options options = variant_options();
        options.lend_ground = 1;
        const exemplar_matrix ground = {rows, j % 2 ? EXEMPLAR_FP32 : EXEMPLAR_UINT8, columns + 2,
                                        columns};
        EXM_SCRATCH(arena);
        exm_pool pool;
        ASSERT_OK(exm_pool_init(&pool, &new_problem(&ground, &options)->ground,
                                &(exemplar_select_options){.k = 1}, 1, &arena));
        ck_assert_uint_eq(pool.count, columns + 1);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {lent_rows_are_read_in_place_and_give_the_same_exemplars, ONCE},
        {rows_that_are_not_dense_are_copied_all_the_same, ONCE},
        {any_one_column_makes_a_row_distinct, ONCE},
        {a_negative_zero_makes_no_row_distinct, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
