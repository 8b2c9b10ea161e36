/* A graph's lists on the driver's double, which reports a GPU. They must be those of "cpu" to the
 * bit, with every shape, in any memory, and whatever the driver refuses. */
#include "doubles/driver.h"
#include "objective/problem/problem.h"
#include "support/context.h"
#include "support/graphs.h"

#include <stdlib.h>
#include <string.h>

/* So many rows are coded, cut into cells, and descend. */
enum { ROWS = 3300 };

static const exm_search usual = {12, EXM_PROBES, 1, 4, true};

/* The tile decides the shape of the lists. */
static void start(const char *tile)
{
    driver_reset();
    forget_opencl();
    take_notes();
    seed_random(1);
    setenv("EXEMPLAR_TILE", tile, 1);
}

/* Returns the names of the kernels that ran. */
static const char *assert_as_on_the_cpu(const exemplar_matrix *ground, exemplar_metric metric,
                                        size_t step, exm_search search)
{
    EXM_SCRATCH(arena);
    exemplar_options options = without_e0(metric);
    exemplar_problem *problem = new_problem(ground, &options);
    const exm_graph found = graph_of(problem, step, search, &arena);
    options.device = "cpu";
    const exm_graph expected = graph_of(new_problem(ground, &options), step, search, &arena);
    assert_same_lists(&found, &expected);
    return exemplar_problem_info(problem)->other_kernels;
}

static const char *assert_usual_codes(void)
{
    const exemplar_matrix ground = random_matrix(ROWS, 21);
    return assert_as_on_the_cpu(&ground, EXEMPLAR_METRIC_SQEUCLIDEAN, 1, usual);
}

static void assert_holds(const char *text, const char *words)
{
    ck_assert_msg(strstr(text, words), "\"%s\" lacks \"%s\"", text, words);
}

/* Whole numbers give many ties and the largest codes. The longest lists do not fit local memory. */
START_TEST(coded_lists_are_the_same_with_every_shape)
{
    const char *const shapes[][2] = {{"gpu-8x8", "gpu-64"},
                                     {"gpu-small", "gpu-32"},
                                     {"cpu-512", "cpu-512"},
                                     {"cpu-256", "cpu-256"},
                                     {"cpu-128", "cpu-128"}};
    for (size_t i = 0; i < LENGTH(shapes); i++) {
        start(shapes[i][0]);
        const exemplar_matrix ties = integer_matrix(ROWS, 70, 2), wide = random_matrix(2100, 530);
        assert_holds(assert_as_on_the_cpu(&ties, EXEMPLAR_METRIC_COSINE, 1, usual), shapes[i][1]);
        assert_as_on_the_cpu(&ties, EXEMPLAR_METRIC_EUCLIDEAN, 2,
                             (exm_search){i < 2 ? 400 : 90, EXM_PROBES, 1, 4, true});
        assert_as_on_the_cpu(&wide, EXEMPLAR_METRIC_SQEUCLIDEAN, 1, (exm_search){1, 2, 1});
        ck_assert_ptr_null(strstr(take_notes(), "lists"));
    }
}
END_TEST

START_TEST(so_are_those_of_bits_and_of_mixed_tables)
{
    const char *const tiles[] = {"gpu-8x8", "cpu-256"};
    const struct {
        exemplar_metric metric;
        size_t columns;
        const char *kernel;
    } kinds[] = {{EXEMPLAR_METRIC_JACCARD, 700, "jaccard lists"},
                 {EXEMPLAR_METRIC_HAMMING, 45, "hamming lists"},
                 {EXEMPLAR_METRIC_GOWER, 19, "gower lists"}};
    for (size_t i = 0; i < LENGTH(tiles); i++)
        for (size_t j = 0; j < LENGTH(kinds); j++) {
            start(tiles[i]);
            const exemplar_matrix ground = matrix_for(kinds[j].metric, ROWS, kinds[j].columns);
            assert_holds(assert_as_on_the_cpu(&ground, kinds[j].metric, 1, usual), kinds[j].kernel);
            ck_assert_str_eq(take_notes(), "");
        }
}
END_TEST

START_TEST(without_double_precision_the_host_lists_mixed_tables)
{
    start("cpu-256");
    driver.extensions = "";
    const exemplar_matrix ground = matrix_for(EXEMPLAR_METRIC_GOWER, ROWS, 19);
    ck_assert_str_eq(assert_as_on_the_cpu(&ground, EXEMPLAR_METRIC_GOWER, 1, usual), "");
}
END_TEST

START_TEST(codes_go_to_the_device_once_and_only_lists_come_back)
{
    enum { MANY = 9000, COLUMNS = 512 };
    start("cpu-256");
    const exemplar_matrix ground = random_matrix(MANY, COLUMNS);
    assert_as_on_the_cpu(&ground, EXEMPLAR_METRIC_SQEUCLIDEAN, 1, usual);
    ck_assert_uint_gt(driver_seen.bytes_sent, (size_t)MANY * COLUMNS);
    ck_assert_uint_lt(driver_seen.bytes_sent, (size_t)MANY * COLUMNS * 3 / 2);
    ck_assert_uint_lt(driver_seen.bytes_read, 2 * usual.length * MANY * sizeof(exm_entry));
    ck_assert_uint_eq(driver_seen.ground_uploads, 0);
}
END_TEST

/* The codes take 211 kB, and the lists 317. */
START_TEST(rows_and_lists_above_the_buffer_limit_lie_in_several_buffers)
{
    start("cpu-256");
    assert_usual_codes();
    const size_t read = driver_seen.bytes_read;
    start("cpu-256");
    driver.buffer_limit = 100000;
    assert_usual_codes();
    ck_assert_uint_eq(driver_seen.bytes_read, read);
}
END_TEST

START_TEST(what_does_not_fit_goes_by_ranges_of_cells)
{
    for (size_t room = 900000; room > 20000; room = room * 2 / 5) {
        start(room > 200000 ? "gpu-small" : "cpu-256");
        driver.memory = driver_seen.resident + room;
        driver.memory += driver.memory / 3;
        assert_holds(assert_usual_codes(), "coded lists");
        const exemplar_matrix bits = matrix_for(EXEMPLAR_METRIC_JACCARD, ROWS, 700);
        driver.memory = driver_seen.resident + room;
        driver.memory += driver.memory / 3;
        assert_as_on_the_cpu(&bits, EXEMPLAR_METRIC_JACCARD, 1, usual);
    }
}
END_TEST

START_TEST(memory_that_is_gone_at_first_use_shrinks_the_ranges)
{
    start("cpu-256");
    driver.free_memory = driver_seen.resident + 300000;
    assert_holds(assert_usual_codes(), "coded lists");
    ck_assert_uint_gt(driver_seen.refusals, 0);
}
END_TEST

START_TEST(a_shape_that_is_refused_or_wrong_gives_way_to_a_smaller_one)
{
    const char **const ways[] = {&driver.unbuildable, &driver.too_large, &driver.wrong, NULL};
    for (size_t i = 0; i < LENGTH(ways); i++) {
        start("gpu-8x8");
        if (ways[i])
            *ways[i] = "-DTILE_QUERIES=64";
        else
            driver.kernel_group_size = 255;
        const exemplar_matrix bits = matrix_for(EXEMPLAR_METRIC_JACCARD, 1000, 300);
        ck_assert_str_eq(assert_as_on_the_cpu(&bits, EXEMPLAR_METRIC_JACCARD, 1, usual),
                         "jaccard lists gpu-32");
        assert_noted("cannot run the jaccard lists gpu-64, so it tries a smaller shape");
    }
}
END_TEST

START_TEST(if_every_shape_is_wrong_the_host_makes_the_lists)
{
    start("gpu-small");
    driver.wrong = "-DTILE_QUERIES";
    ck_assert_str_eq(assert_usual_codes(), "");
    assert_noted("so the host makes them");
}
END_TEST

START_TEST(fast_byte_products_must_build_be_right_and_be_faster)
{
    for (int lacks = 0; lacks <= 4; lacks++) {
        start("gpu-small");
        driver.simulates_events = true;
        driver.unbuildable = lacks == 1 ? "DP4A" : NULL;
        driver.wrong = lacks == 2 ? "DP4A" : NULL;
        driver.faster = lacks == 3 ? "PLAIN" : lacks == 4 ? "KHR" : "DP4A";
        driver.vendor = lacks == 4 ? VENDOR_INTEL : VENDOR_NVIDIA;
        driver.extensions = "cl_khr_integer_dot_product";
        assert_holds(assert_usual_codes(), lacks == 0   ? "with dp4a"
                                           : lacks == 4 ? "with cl_khr_integer_dot_product"
                                                        : "with plain products");
        ck_assert_str_eq(take_notes(), "");
    }
}
END_TEST

START_TEST(each_call_of_a_search_may_fail)
{
    EXM_SCRATCH(arena);
    start("cpu-256");
    const exemplar_matrix ground = random_matrix(ROWS, 21);
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    exemplar_problem *problem = new_problem(&ground, &options);
    const exm_graph expected = graph_of(problem, 1, usual, &arena);
    size_t *rows = scratch(ROWS, sizeof *rows);
    for (size_t i = 0; i < ROWS; i++)
        rows[i] = i;
    long count = 0, overcome = 0, step = getenv("EXEMPLAR_TEST_HUGE") ? 1 : 3;
    for (long failing = 0; failing <= count; failing += step) {
        EXM_SCRATCH(own);
        const long before = driver_seen.calls;
        exm_graph found = {ROWS, rows, .count = ROWS, rows};
        driver.fail_at = failing ? before + failing : 0;
        driver.fail_code = failing % 2 ? -4 : -36;
        const exemplar_status status =
            exm_graph_search(&found, problem, usual, &(exm_random){1}, &own);
        count = failing ? count : driver_seen.calls - before;
        ck_assert(status == EXEMPLAR_OK || (status == EXEMPLAR_ERROR_DEVICE && failing % 2 == 0));
        if (status == EXEMPLAR_OK)
            assert_same_lists(&found, &expected);
        overcome += status == EXEMPLAR_OK;
    }
    ck_assert_int_gt(count, 100);
    ck_assert_int_gt(overcome, count / step / 3);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {coded_lists_are_the_same_with_every_shape, OPENCL_ONCE},
        {so_are_those_of_bits_and_of_mixed_tables, OPENCL_ONCE},
        {without_double_precision_the_host_lists_mixed_tables, OPENCL_ONCE},
        {codes_go_to_the_device_once_and_only_lists_come_back, OPENCL_ONCE},
        {rows_and_lists_above_the_buffer_limit_lie_in_several_buffers, OPENCL_ONCE},
        {what_does_not_fit_goes_by_ranges_of_cells, OPENCL_ONCE},
        {memory_that_is_gone_at_first_use_shrinks_the_ranges, OPENCL_ONCE},
        {a_shape_that_is_refused_or_wrong_gives_way_to_a_smaller_one, OPENCL_ONCE},
        {if_every_shape_is_wrong_the_host_makes_the_lists, OPENCL_ONCE},
        {fast_byte_products_must_build_be_right_and_be_faster, OPENCL_ONCE},
        {each_call_of_a_search_may_fail, OPENCL_ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
