/* Bad input, and programs built against other versions of the header. */
#include "support/reference.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void assert_no_problem(const exemplar_matrix *ground, const exemplar_options *options,
                              exemplar_status status, const char *words)
{
    exemplar_problem *problem = (exemplar_problem *)&status;
    assert_refused(exemplar_problem_new(&problem, ground, options), status, words);
    ck_assert_ptr_null(problem);
}

START_TEST(a_number_that_is_not_finite_is_named)
{
    const exemplar_matrix ground = random_matrix(5000, 200);
    exemplar_options options = variant_options();
    numbers_of(&ground)[4000 * 200 + 150] = -INFINITY;
    assert_no_problem(&ground, &options, EXEMPLAR_ERROR_DATA, "row 4000, column 150: infinity");
    numbers_of(&ground)[3] = NAN;
    assert_no_problem(&ground, &options, EXEMPLAR_ERROR_DATA, "ground set, row 0, column 3: NaN");
    const uint16_t halves[] = {0x3c00, 0x7e00};
    assert_no_problem(&(exemplar_matrix){halves, EXEMPLAR_FP16, 2, 1}, &options,
                      EXEMPLAR_ERROR_DATA, "row 1, column 0: NaN");
}
END_TEST

START_TEST(a_malformed_matrix_is_refused)
{
    const double x[2] = {0};
    const struct {
        exemplar_matrix matrix;
        const char *words;
    } cases[] = {
        {{x, EXEMPLAR_FP64, 0, 1}, "no rows"},
        {{x, EXEMPLAR_FP64, 1, 0}, "0 columns"},
        {{NULL, EXEMPLAR_FP64, 1, 1}, "NULL"},
        {{x, (exemplar_type)9, 1, 1}, "unknown type"},
        {{x, EXEMPLAR_FP64, (size_t)1 << 31, 1}, "the limit is 2147483647"},
        {{x, EXEMPLAR_FP64, 1, ((size_t)1 << 20) + 1}, "1 to 1048576"},
        {{x, EXEMPLAR_FP64, 9, 1, PTRDIFF_MIN, 1}, "strides"},
        {{(const char *)x + 1, EXEMPLAR_FP64, 1, 1}, "aligned"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_no_problem(&cases[i].matrix, NULL, EXEMPLAR_ERROR_ARGUMENT, cases[i].words);
    assert_no_problem(NULL, NULL, EXEMPLAR_ERROR_ARGUMENT, "NULL");
}
END_TEST

START_TEST(bad_options_are_refused)
{
    const exemplar_matrix ground = random_matrix(3, 2), wide = random_matrix(1, 3);
    const exemplar_matrix far = {(double[]){1e300, 0}, EXEMPLAR_FP64, 1, 2};
    const size_t size = sizeof(exemplar_options);
    const struct {
        exemplar_options options;
        exemplar_status status;
        const char *words;
    } cases[] = {
        {{size, "cuda"}, EXEMPLAR_ERROR_ARGUMENT, "\"cuda\" is not a device"},
        {{size, "opencl:-1"}, EXEMPLAR_ERROR_ARGUMENT, "not a device"},
        {{size, "cpu", EXEMPLAR_UINT8}, EXEMPLAR_ERROR_ARGUMENT, "precision"},
        {{size, "cpu", .kernel = (exemplar_kernel)2}, EXEMPLAR_ERROR_ARGUMENT, "kernel"},
        {{size, "cpu", .e0 = (exemplar_e0)5}, EXEMPLAR_ERROR_ARGUMENT, "e0"},
        {{size, "cpu", .e0 = EXEMPLAR_E0_VECTOR}, EXEMPLAR_ERROR_ARGUMENT, "e0_vector"},
        {{size, "cpu", .e0_vector = &wide}, EXEMPLAR_ERROR_DATA, "3 columns"},
        {{size, "cpu", .e0_vector = &far}, EXEMPLAR_ERROR_DATA, "overflows"},
        {{size, "cpu", .weights = (double[]){1, -2, 1}},
         EXEMPLAR_ERROR_DATA,
         "weight of row 1 is -2"},
        {{size, "cpu", .weights = (double[]){1, 1, NAN}}, EXEMPLAR_ERROR_DATA, "weight of row 2"},
        {{size, "cpu", .weights = (double[]){0, 0, 0}}, EXEMPLAR_ERROR_DATA, "every weight is 0"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_no_problem(&ground, &cases[i].options, cases[i].status, cases[i].words);
}
END_TEST

START_TEST(a_budget_below_one_row_says_what_is_needed)
{
    const exemplar_matrix ground = random_matrix(3, 500);
    exemplar_options options = variant_options();
    options.memory_limit = 1024;
    assert_no_problem(&ground, &options, EXEMPLAR_ERROR_MEMORY, "the budget is 1.0 KiB (raise");
}
END_TEST

START_TEST(a_budget_may_change_unless_it_is_too_small)
{
    const exemplar_matrix ground = random_matrix(50, 40);
    const exemplar_options options = variant_options();
    const exemplar_sets sets = random_sets(200, 2, 5, ground.rows);
    exemplar_problem *problem = new_problem(&ground, &options);
    double before[200], after[200];
    ASSERT_OK(exemplar_evaluate(problem, &sets, before, NULL));
    const size_t chunks = exemplar_problem_info(problem)->chunks;
    ASSERT_OK(exemplar_problem_set_memory_limit(problem, 40000));
    assert_refused(exemplar_problem_set_memory_limit(problem, 10), EXEMPLAR_ERROR_MEMORY, "budget");
    ASSERT_OK(exemplar_evaluate(problem, &sets, after, NULL));
    ck_assert_uint_gt(exemplar_problem_info(problem)->chunks, chunks);
    for (size_t j = 0; j < sets.count; j++)
        assert_near(after[j], before[j], 1e-5 * before[j], "value", j);
}
END_TEST

START_TEST(a_named_device_is_never_swapped)
{
    const exemplar_matrix ground = random_matrix(3, 2);
    exemplar_options options = {sizeof options, "opencl:63"};
    assert_no_problem(&ground, &options, EXEMPLAR_ERROR_DEVICE, "no device opencl:63");
    setenv("EXEMPLAR_DEVICE", "opencl:63", 1);
    assert_no_problem(&ground, NULL, EXEMPLAR_ERROR_DEVICE, "no device opencl:63");
    options.device = "cpu";
    ck_assert_str_eq(exemplar_problem_info(new_problem(&ground, &options))->device, "cpu");
    setenv("EXEMPLAR_DEVICE", "opencl:0", 1);
    options.device = "auto";
    ck_assert_str_eq(exemplar_problem_info(new_problem(&ground, &options))->device, "opencl:0");
    unsetenv("EXEMPLAR_DEVICE");
}
END_TEST

START_TEST(bad_sets_leave_the_handles_working)
{
    seed_random(1);
    const exemplar_matrix ground = random_matrix(10, 5), narrow = random_matrix(4, 3),
                          flawed = random_matrix(4, 5);
    numbers_of(&flawed)[11] = NAN;
    const struct {
        exemplar_sets sets;
        exemplar_status status;
        const char *words;
    } cases[] = {
        {{2, NULL, (size_t[]){0, 10}}, EXEMPLAR_ERROR_ARGUMENT, "set 1: row 10 is out of range"},
        {{11}, EXEMPLAR_ERROR_ARGUMENT, "row 10 is out of range"},
        {{2, (size_t[]){0, 3, 2}}, EXEMPLAR_ERROR_ARGUMENT, "offsets"},
        {{5, .vectors = &flawed}, EXEMPLAR_ERROR_ARGUMENT, "vectors has 4 rows"},
        {{1, .vectors = &narrow}, EXEMPLAR_ERROR_DATA, "3 columns, but the ground set has 5"},
        {{4, .vectors = &flawed}, EXEMPLAR_ERROR_DATA, "vectors, row 2, column 1: NaN"},
    };
    const exemplar_options options = variant_options();
    exemplar_problem *problem = new_problem(&ground, &options);
    exemplar_summary *summary;
    ASSERT_OK(exemplar_summary_new(&summary, problem));
    double out[11];
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const exemplar_sets *sets = &cases[i].sets;
        assert_refused(exemplar_evaluate(problem, sets, out, NULL), cases[i].status,
                       cases[i].words);
        assert_refused(exemplar_assign(problem, sets, NULL, out, NULL), cases[i].status,
                       cases[i].words);
        assert_refused(exemplar_summary_add(summary, sets), cases[i].status, cases[i].words);
        assert_refused(exemplar_summary_gains(summary, sets, out), cases[i].status, cases[i].words);
    }
    assert_refused(exemplar_assign(problem, &(exemplar_sets){0}, NULL, out, NULL),
                   EXEMPLAR_ERROR_ARGUMENT, "no exemplar");
    const objective goal = objective_of(&ground, &options);
    ASSERT_OK(exemplar_summary_gains(summary, &(exemplar_sets){1}, out));
    assert_near(out[0], reference_score(&goal, &(exemplar_sets){1}, 0).value, 1e-5, "gain", 0);
    exemplar_summary_free(summary);
}
END_TEST

START_TEST(k_must_be_from_one_to_the_number_of_rows)
{
    const exemplar_matrix ground = random_matrix(4, 2);
    const exemplar_options options = variant_options();
    exemplar_problem *problem = new_problem(&ground, &options);
    exemplar_select_options selection = {sizeof selection};
    exemplar_result *result;
    assert_refused(exemplar_select(problem, &selection, &result), EXEMPLAR_ERROR_ARGUMENT,
                   "k is 0");
    selection.k = 5;
    assert_refused(exemplar_select(problem, &selection, &result), EXEMPLAR_ERROR_ARGUMENT,
                   "k is 5, but must be from 1 to 4");
    ck_assert_ptr_null(result);
}
END_TEST

START_TEST(null_handles_are_refused_or_ignored)
{
    const exemplar_sets sets = {0};
    exemplar_summary *summary;
    exemplar_result *result;
    const exemplar_status statuses[] = {exemplar_problem_new(NULL, NULL, NULL),
                                        exemplar_evaluate(NULL, &sets, NULL, NULL),
                                        exemplar_summary_new(&summary, NULL),
                                        exemplar_summary_new(NULL, NULL),
                                        exemplar_summary_add(NULL, &sets),
                                        exemplar_summary_gains(NULL, &sets, NULL),
                                        exemplar_select(NULL, NULL, &result),
                                        exemplar_select(NULL, NULL, NULL),
                                        exemplar_assign(NULL, &sets, NULL, NULL, NULL),
                                        exemplar_device_list_new(NULL)};
    for (size_t i = 0; i < LENGTH(statuses); i++)
        assert_refused(statuses[i], EXEMPLAR_ERROR_ARGUMENT, "NULL");
    ck_assert_ptr_null(exemplar_problem_info(NULL));
    exemplar_problem_free(NULL);
    exemplar_summary_free(NULL);
    exemplar_result_free(NULL);
    exemplar_device_list_free(NULL);
}
END_TEST

/* A struct of just that size, so that a sanitizer sees any read beyond it. */
static void *resized(const void *options, size_t own_size, size_t size)
{
    void *copy = calloc(size, 1);
    if (!copy)
        abort();
    memcpy(copy, options, size < own_size ? size : own_size);
    memcpy(copy, &size, sizeof size);
    return copy;
}

START_TEST(an_older_programs_shorter_options_work)
{
    seed_random(2);
    const exemplar_matrix ground = random_matrix(20, 3);
    const exemplar_options options = variant_options();
    const exemplar_select_options selection = {.k = 2};
    exemplar_options *older = resized(&options, sizeof options, offsetof(exemplar_options, kernel));
    exemplar_select_options *older_selection =
        resized(&selection, sizeof selection, offsetof(exemplar_select_options, optimizer));
    exemplar_result *result;
    ASSERT_OK(exemplar_select(new_problem(&ground, older), older_selection, &result));
    const objective goal = objective_of(&ground, &options);
    size_t picks[2];
    reference_greedy(&goal, 2, picks);
    ck_assert_mem_eq(result->rows, picks, sizeof picks);
    exemplar_result_free(result);
    free(older);
    free(older_selection);
}
END_TEST

START_TEST(a_newer_programs_unknown_field_must_be_zero)
{
    const exemplar_matrix ground = random_matrix(20, 3);
    exemplar_options options = variant_options();
    const exemplar_select_options selection = {.k = 2};
    exemplar_options *newer = resized(&options, sizeof options, sizeof options + 16);
    exemplar_select_options *newer_selection =
        resized(&selection, sizeof selection, sizeof selection + 8);
    exemplar_problem *problem = new_problem(&ground, newer);
    exemplar_result *result;
    ASSERT_OK(exemplar_select(problem, newer_selection, &result));
    exemplar_result_free(result);
    ((char *)newer)[sizeof options + 15] = ((char *)newer_selection)[sizeof selection] = 1;
    assert_no_problem(&ground, newer, EXEMPLAR_ERROR_UNSUPPORTED, "does not know");
    assert_refused(exemplar_select(problem, newer_selection, &result), EXEMPLAR_ERROR_UNSUPPORTED,
                   "does not know");
    free(newer);
    free(newer_selection);
    options.size = 0;
    assert_no_problem(&ground, &options, EXEMPLAR_ERROR_ARGUMENT, "sizeof(exemplar_options)");
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {a_number_that_is_not_finite_is_named, ONCE},
        {a_malformed_matrix_is_refused, ONCE},
        {bad_options_are_refused, ONCE},
        {a_budget_below_one_row_says_what_is_needed, EACH_DEVICE},
        {a_budget_may_change_unless_it_is_too_small, EACH_DEVICE},
        {a_named_device_is_never_swapped, OPENCL_ONCE},
        {bad_sets_leave_the_handles_working, EACH_DEVICE},
        {k_must_be_from_one_to_the_number_of_rows, ONCE},
        {null_handles_are_refused_or_ignored, ONCE},
        {an_older_programs_shorter_options_work, ONCE},
        {a_newer_programs_unknown_field_must_be_zero, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
