/* Whole selections on the driver's double, which reports a GPU and counts what crosses the bus. The
 * tile is a CPU's unless a test says otherwise, since the kernels really run on one. */
#include "doubles/driver.h"
#include "support/context.h"
#include "support/reference.h"

#include <stdlib.h>
#include <string.h>

enum { ROWS = 1500, COLUMNS = 64, K = 30 };

static exemplar_options start(void)
{
    driver_reset();
    forget_opencl();
    seed_random(1);
    setenv("EXEMPLAR_TILE", "cpu-256", 1);
    exemplar_options options = variant_options();
    options.e0 = EXEMPLAR_E0_NONE;
    return options;
}

static const exemplar_result *select_on(const char *device, const exemplar_matrix *ground,
                                        exemplar_options options, exemplar_select_options choice)
{
    options.device = device;
    return select_with(new_problem(ground, &options), choice);
}

static void assert_as_on_the_cpu(const exemplar_matrix *ground, exemplar_options options,
                                 exemplar_select_options choice)
{
    const exemplar_result *found = select_on("opencl", ground, options, choice);
    options.memory_limit = 0;
    const exemplar_result *expected = select_on("cpu", ground, options, choice);
    ck_assert_mem_eq(found->rows, expected->rows, choice.k * sizeof(size_t));
    ck_assert_double_eq(found->loss, expected->loss);
}

START_TEST(only_sums_come_back_and_the_profile_counts_them)
{
    const exemplar_options options = start();
    const exemplar_matrix ground = clustered_matrix(ROWS, COLUMNS, 9, 0, 1, 0.7);
    exemplar_problem *problem = new_problem(&ground, &options);
    const exemplar_profile *profile = exemplar_problem_info(problem)->profile;
    ck_assert_uint_gt(
        select_with(problem,
                    (exemplar_select_options){.k = K, .refine = 1, .certify = 1, .passes = 3})
            ->swaps,
        0);
    ASSERT_OK(exemplar_assign(problem, &(exemplar_sets){300}, NULL, NULL, NULL));
    ck_assert_uint_lt(driver_seen.bytes_read, (size_t)ROWS * ROWS * sizeof(float) / 8);
    ck_assert_uint_eq(profile->bytes_read, driver_seen.bytes_read);
    ck_assert_uint_eq(profile->send_waits + profile->read_waits, driver_seen.waits);
    ck_assert(profile->kernel_seconds > 0 && profile->host_seconds > 0 &&
              profile->wait_seconds > 0);
    ck_assert_uint_ge(profile->bytes_sent, (size_t)ROWS * COLUMNS * sizeof(float));
}
END_TEST

START_TEST(a_gpus_own_shapes_keep_to_its_limits)
{
    const exemplar_options options = start();
    unsetenv("EXEMPLAR_TILE");
    const exemplar_matrix ground = clustered_matrix(1030, COLUMNS, 9, 0, 1, 0.7);
    assert_as_on_the_cpu(&ground, options, (exemplar_select_options){.k = 16, .refine = 1});
}
END_TEST

START_TEST(a_ground_set_larger_than_the_budget_takes_turns)
{
    exemplar_options options = start();
    const exemplar_matrix ground = clustered_matrix(1030, COLUMNS, 9, 0, 1, 0.7);
    options.memory_limit = 250000;
    assert_as_on_the_cpu(&ground, options, (exemplar_select_options){.k = 16, .refine = 1});
    ck_assert_uint_le(driver_seen.most_resident, options.memory_limit);
    ck_assert_uint_gt(driver_seen.ground_uploads, 16);
}
END_TEST

START_TEST(lists_that_do_not_fit_after_all_give_way)
{
    const exemplar_options options = start();
    const exemplar_matrix ground = clustered_matrix(ROWS, COLUMNS, 9, 0, 1, 0.7);
    driver.free_memory = driver_seen.resident + 6000000;
    assert_as_on_the_cpu(&ground, options, (exemplar_select_options){.k = K});
    ck_assert_uint_gt(driver_seen.refusals, 0);
}
END_TEST

START_TEST(neighbour_lists_of_the_scans_may_exceed_one_buffer)
{
    const exemplar_options options = start();
    const exemplar_matrix ground = clustered_matrix(ROWS, COLUMNS, 9, 0, 1, 0.7);
    driver.buffer_limit = 1000000;
    assert_as_on_the_cpu(&ground, options, (exemplar_select_options){.k = K, .refine = 1});
    ck_assert_uint_gt(driver_seen.most_resident, 4 * driver.buffer_limit);
}
END_TEST

START_TEST(scans_that_are_refused_or_wrong_take_a_smaller_group)
{
    const char **const ways[] = {&driver.unbuildable, &driver.too_large, &driver.wrong};
    for (size_t i = 0; i < LENGTH(ways); i++) {
        const exemplar_options options = start();
        const exemplar_matrix ground = clustered_matrix(1030, COLUMNS, 9, 0, 1, 0.7);
        setenv("EXEMPLAR_TILE", "gpu-small", 1);
        *ways[i] = "-DGROUP=64";
        assert_as_on_the_cpu(&ground, options, (exemplar_select_options){.k = 16, .refine = 1});
        assert_noted("cannot run the scans in groups of 64");
    }
}
END_TEST

START_TEST(a_stream_reads_back_only_the_rows_that_a_sieve_may_take)
{
    exemplar_options options = start();
    const exemplar_matrix rows = clustered_matrix(6000, 16, 9, 0, 1, 0.7);
    const exemplar_stream_options own = {.k = 5, EXEMPLAR_STREAM_SIEVE_PLUS, .sample = 400};
    const exemplar_result *results[2];
    options.e0 = EXEMPLAR_E0_MEAN;
    for (size_t i = 0; i < 2; i++) {
        exemplar_result *result;
        options.device = i == 0 ? "opencl" : "cpu";
        exemplar_stream *stream = new_stream(rows.columns, &options, own);
        ASSERT_OK(exemplar_stream_push(stream, &rows, NULL));
        ASSERT_OK(exemplar_stream_result(stream, &result));
        ck_assert_uint_eq(exemplar_stream_info(stream)->profile->bytes_read,
                          i == 0 ? driver_seen.bytes_read : 0);
        results[i] = keep_result(result);
    }
    ck_assert_uint_eq(results[0]->count, results[1]->count);
    ck_assert_mem_eq(results[0]->rows, results[1]->rows, results[1]->count * sizeof(size_t));
    ck_assert_uint_lt(driver_seen.bytes_read, rows.rows * own.sample * sizeof(float) / 3);
}
END_TEST

/* The handle must survive each failure, and a shortage that comes once is mostly overcome. */
START_TEST(each_call_of_a_selection_and_an_assignment_may_fail)
{
    const exemplar_options options = start();
    const exemplar_matrix ground = clustered_matrix(1024, 256, 3, 0, 1, 0.2);
    size_t candidates[24];
    for (size_t j = 0; j < LENGTH(candidates); j++)
        candidates[j] = j;
    const exemplar_select_options choice = {sizeof choice, 3, .refine = 1, .candidates = candidates,
                                            .candidate_count = LENGTH(candidates)};
    exemplar_problem *problem = new_problem(&ground, &options);
    const exemplar_result *expected = select_on("cpu", &ground, options, choice);
    double expected_loss = 0;
    long overcome = 0, count = 0;
    /* Most calls set an argument, and those fail alike, so every fifth is tried. */
    for (long failing = 0; failing <= count; failing += getenv("EXEMPLAR_TEST_HUGE") ? 1 : 5) {
        const long before = driver_seen.calls;
        exemplar_result *result;
        double loss;
        driver.fail_at = failing ? before + failing : 0;
        driver.fail_code = failing % 2 ? -4 : -36;
        exemplar_status status = exemplar_select(problem, &choice, &result);
        if (status == EXEMPLAR_OK) {
            ck_assert_mem_eq(result->rows, expected->rows, choice.k * sizeof(size_t));
            status = exemplar_assign(problem, &(exemplar_sets){16}, NULL, NULL, &loss);
        }
        exemplar_result_free(result);
        count = failing ? count : driver_seen.calls - before;
        expected_loss = failing || status != EXEMPLAR_OK ? expected_loss : loss;
        ck_assert(status == EXEMPLAR_OK ? loss == expected_loss
                                        : status == EXEMPLAR_ERROR_DEVICE && failing % 2 == 0);
        overcome += status == EXEMPLAR_OK;
        /* Each shortage has halved the budget. */
        driver.fail_at = 0;
        if (failing % 2)
            ASSERT_OK(exemplar_problem_set_memory_limit(problem, 0));
    }
    ck_assert(count > 300 && overcome > count / 12);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {only_sums_come_back_and_the_profile_counts_them, OPENCL_ONCE},
        {a_gpus_own_shapes_keep_to_its_limits, OPENCL_ONCE},
        {a_ground_set_larger_than_the_budget_takes_turns, OPENCL_ONCE},
        {lists_that_do_not_fit_after_all_give_way, OPENCL_ONCE},
        {neighbour_lists_of_the_scans_may_exceed_one_buffer, OPENCL_ONCE},
        {scans_that_are_refused_or_wrong_take_a_smaller_group, OPENCL_ONCE},
        {a_stream_reads_back_only_the_rows_that_a_sieve_may_take, OPENCL_ONCE},
        {each_call_of_a_selection_and_an_assignment_may_fail, OPENCL_ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
