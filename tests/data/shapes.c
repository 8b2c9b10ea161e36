/* Problems of extreme shape. */
#include "support/reference.h"

#include <stdint.h>
#include <stdlib.h>

#define SLOW "it takes minutes; set EXEMPLAR_TEST_HUGE=1 to run it"

START_TEST(rows_of_any_width)
{
    const size_t widths[] = {1, 2, 5, 127, 128, 129, 1000};
    const exemplar_options options = variant_options();
    for (size_t w = 0; w < LENGTH(widths); w++) {
        seed_random((unsigned)w);
        const exemplar_matrix ground = random_matrix(97, widths[w]);
        const exemplar_sets sets = random_sets(70, 1, 1, ground.rows);
        /* In FP16 the few values that are nearly 0 need the host. */
        ck_assert_uint_lt(
            assert_evaluates(&ground, &options, &sets, 1, variant_promise())->host_sets, 8);
    }
}
END_TEST

START_TEST(a_hundred_thousand_columns)
{
    seed_random(1);
    const exemplar_matrix ground = random_matrix(9, 100000), vectors = random_matrix(8, 100000);
    const size_t offsets[] = {0, 1, 8};
    const exemplar_options options = variant_options();
    const exemplar_sets sets = {2, offsets, NULL, &vectors};
    assert_evaluates(&ground, &options, &sets, 1, variant_promise());
}
END_TEST

START_TEST(one_row)
{
    seed_random(2);
    const exemplar_matrix ground = random_matrix(1, 6), vectors = random_matrix(5, 6);
    const exemplar_options options = variant_options();
    assert_evaluates(&ground, &options, &(exemplar_sets){5, .vectors = &vectors}, 1,
                     variant_promise());
    assert_evaluates(&ground, &options, &(exemplar_sets){1}, 1, variant_promise());
    assert_selects(&ground, &options, 1, EXEMPLAR_OPTIMIZER_LAZY);
}
END_TEST

START_TEST(one_set_of_fifty_thousand_members)
{
    seed_random(3);
    const exemplar_matrix ground = random_matrix(100, 24), vectors = random_matrix(50000, 24);
    const size_t offsets[] = {0, vectors.rows};
    const exemplar_options options = variant_options();
    assert_evaluates_at_once(&ground, &options, &(exemplar_sets){1, offsets, NULL, &vectors});
}
END_TEST

START_TEST(a_million_one_member_sets)
{
    seed_random(4);
    const exemplar_matrix ground = random_matrix(20, 6);
    const exemplar_sets sets = random_sets(1000000, 1, 1, ground.rows);
    const exemplar_options options = variant_options();
    ck_assert_uint_eq(assert_evaluates(&ground, &options, &sets, 7, variant_promise())->host_sets,
                      0);
}
END_TEST

START_TEST(more_cells_than_32_bits_can_number)
{
    if (!getenv("EXEMPLAR_TEST_HUGE"))
        SKIP(SLOW);
    seed_random(5);
    const exemplar_matrix ground = random_matrix(70000, 1);
    const exemplar_sets sets = random_sets(70000, 1, 1, ground.rows);
    const exemplar_options options = variant_options();
    /* Members next to e0 have a value of nearly 0, which needs the host. */
    ck_assert_uint_lt(assert_evaluates(&ground, &options, &sets, 997, variant_promise())->host_sets,
                      sets.count / 50);
}
END_TEST

START_TEST(more_coordinates_than_32_bits_can_number)
{
    if (!getenv("EXEMPLAR_TEST_HUGE"))
        SKIP(SLOW);
    /* Rows overlap, so that only the library holds them all: row i starts at byte i. */
    const size_t rows = 4400000, columns = 1000;
    seed_random(6);
    uint8_t *bytes = scratch(rows + columns, 1);
    for (size_t i = 0; i < rows + columns; i++)
        bytes[i] = (uint8_t)random_below(64 + i / 32768);
    const exemplar_matrix ground = {bytes, EXEMPLAR_UINT8, rows, columns, 1, 1};
    exemplar_options options = variant_options();
    options.memory_limit = (size_t)1 << 31;
    const size_t member = rows - 1;
    double loss;
    ASSERT_OK(exemplar_evaluate(new_problem(&ground, &options),
                                &(exemplar_sets){1, .rows = &member}, NULL, &loss));
    uint64_t sum = 0;
    for (size_t i = 0; i < rows; i++)
        for (size_t c = 0; c < columns; c++) {
            const int64_t difference = bytes[i + c] - bytes[member + c];
            sum += (uint64_t)(difference * difference);
        }
    assert_near(loss, (double)sum / (double)rows, variant_promise() * loss, "loss", 0);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {rows_of_any_width, EACH_PRECISION},
        {a_hundred_thousand_columns, EACH_PRECISION},
        {one_row, EACH_PRECISION},
        {one_set_of_fifty_thousand_members, EACH_PRECISION},
        {a_million_one_member_sets, EACH_KERNEL},
        {more_cells_than_32_bits_can_number, EACH_KERNEL},
        {more_coordinates_than_32_bits_can_number, EACH_KERNEL},
    };
    return run_tests(cases, LENGTH(cases));
}
