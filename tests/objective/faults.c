/* Fails each host allocation and each OpenCL call in turn. Every case must give an error or the
 * right answer, and leave nothing behind once its handles are freed. */
#include "config.h"
#include "graph/search.h"
#include "shortcuts/distance_cache.h"
#include "shortcuts/neighbour_lists.h"
#include "shortcuts/tree.h"
#include "support/reference.h"

#ifdef HAVE_OPENCL
#include "doubles/driver.h"
#include "support/context.h"
#endif

#include <errno.h>
#include <stdlib.h>

/* Under the sanitizers, the longest stories take every third fault. The plain build takes all. */
#if !defined(FAULT_STEP) && defined(__SANITIZE_ADDRESS__)
#define FAULT_STEP 3
#elif !defined(FAULT_STEP)
#define FAULT_STEP 1
#endif

enum { ROWS = 150, SETS = 70, K = 2, MOST_BLOCKS = 512 };

/* The linker sends the library's allocations here. */
// NOLINTBEGIN(*-reserved-identifier)
int __real_posix_memalign(void **memory, size_t alignment, size_t bytes);
int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes);
void __real_free(void *memory);
void __wrap_free(void *memory);

static long allocations, failing_allocation;
static void *blocks[MOST_BLOCKS];
static size_t block_count;

int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes)
{
    if (++allocations == failing_allocation || block_count == MOST_BLOCKS)
        return ENOMEM;
    const int code = __real_posix_memalign(memory, alignment, bytes);
    if (code == 0)
        blocks[block_count++] = *memory;
    return code;
}

void __wrap_free(void *memory)
{
    for (size_t i = 0; i < block_count; i++)
        if (blocks[i] == memory)
            blocks[i] = blocks[--block_count];
    __real_free(memory);
}
// NOLINTEND(*-reserved-identifier)

typedef struct {
    exemplar_matrix ground;
    exemplar_options options;
    double losses[SETS];
    size_t picks[K];
} story;

static story make_story(void)
{
    seed_random(1);
    story made = {random_matrix(ROWS, 8), variant_options()};
    made.options.weights = random_weights(ROWS);
    made.options.e0 = EXEMPLAR_E0_MEAN;
    const objective goal = objective_of(&made.ground, &made.options);
    for (size_t j = 0; j < SETS; j++)
        made.losses[j] = reference_score(&goal, &(exemplar_sets){SETS}, j).loss;
    reference_greedy(&goal, K, made.picks);
    return made;
}

static bool succeeded(exemplar_status status)
{
    ck_assert(status == EXEMPLAR_OK ||
              ((status == EXEMPLAR_ERROR_MEMORY || status == EXEMPLAR_ERROR_DEVICE) &&
               *exemplar_error()));
    return status == EXEMPLAR_OK;
}

static bool evaluates(const story *plot, exemplar_problem *problem)
{
    double losses[SETS];
    const bool done = succeeded(exemplar_evaluate(problem, &(exemplar_sets){SETS}, NULL, losses));
    for (size_t j = 0; done && j < SETS; j++)
        assert_near(losses[j], plot->losses[j], 1e-5, "loss", j);
    return done;
}

/* Goes on after a failure, since a handle must survive one. */
static void use_everything(const story *plot, exemplar_problem *problem)
{
    const exemplar_select_options selection = {sizeof selection, K};
    exemplar_result *result;
    if (succeeded(exemplar_select(problem, &selection, &result)))
        ck_assert_mem_eq(result->rows, plot->picks, sizeof plot->picks);
    exemplar_result_free(result);
    double number;
    if (succeeded(exemplar_assign(problem, &(exemplar_sets){1}, NULL, NULL, &number)))
        assert_near(number, plot->losses[0], 1e-12, "loss", 0);
    /* This vector is too large for FP32, so the host computes it. */
    const exemplar_matrix far = {(double[8]){1e30}, EXEMPLAR_FP64, 1, 8};
    exemplar_summary *summary;
    if (succeeded(exemplar_summary_new(&summary, problem)) &&
        succeeded(exemplar_summary_add(summary, &(exemplar_sets){1})) &&
        succeeded(exemplar_summary_gains(summary, &(exemplar_sets){1, .vectors = &far}, &number)))
        ck_assert_double_eq(number, 0);
    exemplar_summary_free(summary);
    exemplar_device_list *list;
    if (succeeded(exemplar_device_list_new(&list)))
        ck_assert_str_eq(list->devices[0]->id, "cpu");
    exemplar_device_list_free(list);
}

/* Each of these metrics has allocations of its own. */
static void use_the_optimizers(const story *plot, exemplar_metric metric)
{
    const exemplar_select_options selection = {
        sizeof selection, K + 1, EXEMPLAR_OPTIMIZER_STOCHASTIC, 1, 1, 2, .sample = 40, 0.9};
    exemplar_options options = options_for(metric);
    options.e0 = EXEMPLAR_E0_MEAN;
    const objective goal = objective_of(&plot->ground, &options);
    exemplar_problem *problem;
    exemplar_result *result = NULL;
    if (succeeded(exemplar_problem_new(&problem, &plot->ground, &options)) &&
        succeeded(exemplar_select(problem, &selection, &result))) {
        ck_assert_uint_gt(result->swaps, 0);
        assert_near(result->loss, reference_score_of_rows(&goal, result->rows, K + 1).loss, 1e-12,
                    "loss", 0);
    }
    exemplar_result_free(result);
    exemplar_problem_free(problem);
}

#ifdef HAVE_OPENCL
static long calls_before_freeing;
#endif

/* Returns whether the evaluation succeeded. */
static bool play(const story *plot, bool in_full)
{
    exemplar_problem *problem;
    if (!succeeded(exemplar_problem_new(&problem, &plot->ground, &plot->options)))
        return false;
    const bool done = evaluates(plot, problem);
    if (in_full)
        use_everything(plot, problem);
#ifdef HAVE_OPENCL
    calls_before_freeing = driver_seen.calls;
#endif
    exemplar_problem_free(problem);
    return done;
}

static void assert_nothing_is_left(void)
{
    failing_allocation = 0;
#ifdef HAVE_OPENCL
    if (variant_is_opencl()) {
        driver_reset();
        forget_opencl();
        ck_assert_int_eq(driver_seen.references, 0);
        driver_reset();
    }
#endif
    ck_assert_uint_eq(block_count, 0);
    allocations = 0;
}

START_TEST(each_host_allocation_may_fail)
{
    const story plot = make_story();
    assert_nothing_is_left();
    ck_assert(play(&plot, true));
    const long count = allocations;
    ck_assert_int_gt(count, 40);
    for (long failing = 1; failing <= count; failing += FAULT_STEP) {
        assert_nothing_is_left();
        failing_allocation = failing;
        play(&plot, true);
    }
    assert_nothing_is_left();
}
END_TEST

START_TEST(each_allocation_of_the_optimizers_may_fail)
{
    const story plot = make_story();
    const exemplar_metric metrics[] = {EXEMPLAR_METRIC_COSINE, EXEMPLAR_METRIC_POLYNOMIAL,
                                       EXEMPLAR_METRIC_CUSTOM};
    for (size_t i = 0; i < LENGTH(metrics); i++)
        for (long failing = 0, count = 0; failing <= count; failing++) {
            assert_nothing_is_left();
            failing_allocation = failing;
            use_the_optimizers(&plot, metrics[i]);
            count = failing ? count : allocations;
        }
    assert_nothing_is_left();
}
END_TEST

/* The first selection has cells and a shortlist, and the second inexact labels. */
START_TEST(each_allocation_of_each_kind_of_selection_may_fail)
{
    seed_random(1);
    const exemplar_matrix line = clustered_matrix(3050, 1, 200, 0, 1e3, 1e-3);
    const exemplar_matrix few = {line.data, line.type, 20, 1};
    const size_t size = sizeof(exemplar_select_options), groups[20] = {1, 1, 0, 1, 1, 1};
    const struct {
        exemplar_matrix ground;
        exemplar_select_options selection;
    } cases[] = {
        {line, {size, 2, EXEMPLAR_OPTIMIZER_GRAPH, 1, .neighbours = 6}},
        {{line.data, line.type, 400, 1}, {size, 130, EXEMPLAR_OPTIMIZER_GRAPH, 1, .neighbours = 6}},
        {random_matrix(40, 2), {size, 7, .gap = 0.003}},
        {few, {size, 4, .refine = 1, .groups = groups}},
        {few, {size, .refine = 1, .certify = 1, 3, .costs = random_weights(few.rows), 4}},
        {few, {size, 3, .refine = 1, .certify = 1, .objective = EXEMPLAR_OBJECTIVE_MAX}},
        {few, {size, 3, .gap = 0.1, .objective = EXEMPLAR_OBJECTIVE_MAX}},
        {few, {size, .refine = 1, .groups = groups, .radius = &(double){1e4}}},
        {few, {size, 0, EXEMPLAR_OPTIMIZER_GRAPH, 1, 1, 1, .radius = &(double){1e4}, 0.8, 1}},
        {few, {size, 2, .refine = 1, .last_k = 4}}};
    exemplar_options options = variant_options();
    options.e0 = EXEMPLAR_E0_NONE;
    options.threads = 1;
    for (size_t i = 0; i < LENGTH(cases); i++)
        for (long failing = 0, count = 0; failing <= count; failing++) {
            exemplar_problem *problem;
            exemplar_result *result;
            assert_nothing_is_left();
            ASSERT_OK(exemplar_problem_new(&problem, &cases[i].ground, &options));
            allocations = 0;
            failing_allocation = failing;
            ck_assert_int_eq(succeeded(exemplar_select(problem, &cases[i].selection, &result)),
                             !failing);
            count = failing ? count : allocations;
            exemplar_result_free(result);
            exemplar_problem_free(problem);
        }
    assert_nothing_is_left();
}
END_TEST

/* The rows are coded, and a few are then searched again in floats. */
START_TEST(each_allocation_of_a_search_of_codes_may_fail)
{
    seed_random(1);
    const exemplar_matrix ground = random_matrix(3050, 16);
    size_t *rows = scratch(ground.rows, sizeof *rows);
    for (size_t i = 0; i < ground.rows; i++)
        rows[i] = i;
    for (size_t at = 0; at < 20 * ground.columns; at++)
        numbers_of(&ground)[at] *= 1e-4;
    exemplar_options options = variant_options();
    options.threads = 1;
    for (long failing = 0, count = 0; failing <= count; failing++) {
        assert_nothing_is_left();
        exemplar_problem *problem;
        exm_arena arena = {0};
        exm_graph graph = {ground.rows, rows, .count = ground.rows, rows};
        ASSERT_OK(exemplar_problem_new(&problem, &ground, &options));
        allocations = 0;
        failing_allocation = failing;
        ck_assert_int_eq(succeeded(exm_graph_search(&graph, problem, (exm_search){4, 4, 1, 1, true},
                                                    &(exm_random){1}, &arena)),
                         !failing);
        count = failing ? count : allocations;
        exm_arena_free(&arena);
        exemplar_problem_free(problem);
    }
    assert_nothing_is_left();
}
END_TEST

START_TEST(each_allocation_of_a_shortcut_may_fail)
{
    const story plot = make_story();
    const exemplar_matrix plane = random_matrix(ROWS, 2);
    for (int kind = 0; kind < 3; kind++)
        for (long failing = 0, count = 0; failing <= count; failing++) {
            assert_nothing_is_left();
            exemplar_problem *problem;
            ASSERT_OK(exemplar_problem_new(&problem, &plane, &plot.options));
            const exm_pool pool = {(size_t[]){3, 4}, 2};
            exm_shortcut *shortcut = NULL;
            allocations = 0;
            failing_allocation = failing;
            const bool opened =
                succeeded(kind == 0   ? exm_cache_open(problem, &pool, &shortcut)
                          : kind == 1 ? exm_lists_open(problem, &pool, 100000, &shortcut)
                                      : exm_tree_open(problem, &shortcut));
            ck_assert_int_eq(opened && shortcut, failing == 0);
            count = failing ? count : allocations;
            exm_shortcut_drop(&shortcut);
            exemplar_problem_free(problem);
        }
    assert_nothing_is_left();
}
END_TEST

START_TEST(each_allocation_of_a_stream_may_fail)
{
    const story plot = make_story();
    const exemplar_options options = variant_options();
    const exemplar_stream_options own = {sizeof own, K, EXEMPLAR_STREAM_SIEVE_PLUS, 1, 40, 0.9};
    for (long failing = 0, count = 0; failing <= count; failing++) {
        assert_nothing_is_left();
        failing_allocation = failing;
        exemplar_stream *stream;
        exemplar_result *result = NULL;
        if (succeeded(exemplar_stream_new(&stream, plot.ground.columns, &options, &own))) {
            /* It goes on from where it failed. */
            for (size_t done = 0; done < ROWS; done = exemplar_stream_info(stream)->rows)
                succeeded(
                    exemplar_stream_push(stream,
                                         &(exemplar_matrix){numbers_of(&plot.ground) + 8 * done,
                                                            EXEMPLAR_FP64, ROWS - done, 8},
                                         NULL));
            if (!succeeded(exemplar_stream_result(stream, &result)))
                ASSERT_OK(exemplar_stream_result(stream, &result));
            ck_assert_mem_eq(result->vectors.data, numbers_of(&plot.ground) + 8 * result->rows[0],
                             sizeof(double[8]));
        }
        exemplar_result_free(result);
        exemplar_stream_free(stream);
        count = failing ? count : allocations;
    }
    assert_nothing_is_left();
}
END_TEST

#ifdef HAVE_OPENCL
/* A shortage comes once and may be overcome; a lost device stays lost. */
static void fail_each_call(int code, bool keeps_failing)
{
    const story plot = make_story();
    /* The first run also probes the device. */
    for (int run = 0; run < 2; run++) {
        assert_nothing_is_left();
        ck_assert(play(&plot, false));
    }
    const long count = driver_seen.calls, in_use = calls_before_freeing;
    long overcome = 0;
    for (long failing = 1; failing <= count; failing += FAULT_STEP) {
        assert_nothing_is_left();
        driver.fail_at = failing;
        driver.fail_code = code;
        driver.keeps_failing = keeps_failing;
        overcome += play(&plot, false) && failing <= in_use;
    }
    assert_nothing_is_left();
    ck_assert_int_gt(count, 60);
    ck_assert(keeps_failing ? overcome == 0 : overcome > count / FAULT_STEP / 2);
}

START_TEST(each_opencl_call_may_run_short_of_memory)
{
    fail_each_call(-4, false);
}
END_TEST

START_TEST(the_device_may_be_lost_at_each_opencl_call)
{
    fail_each_call(-36, true);
}
END_TEST

START_TEST(the_probe_of_an_unknown_gpu_may_fail_anywhere)
{
    if (!getenv("EXEMPLAR_TEST_HUGE"))
        SKIP("it takes minutes; set EXEMPLAR_TEST_HUGE=1 to run it");
    const story plot = make_story();
    long host_count = 0, call_count = 0;
    /* Every allocation, and a sample of the OpenCL calls, which are those of any job. */
    for (long failing = 0; failing <= host_count + call_count;
         failing += failing > host_count ? 29 : 1) {
        assert_nothing_is_left();
        driver.vendor = VENDOR_OTHER;
        driver.kernel_group_size = 64;
        failing_allocation = failing <= host_count ? failing : 0;
        driver.fail_at = failing - host_count;
        driver.fail_code = -36;
        ck_assert(play(&plot, false) || failing > 0);
        host_count = failing ? host_count : allocations;
        call_count = failing ? call_count : driver_seen.calls;
    }
    assert_nothing_is_left();
}
END_TEST

START_TEST(each_code_for_a_shortage_is_tried_again)
{
    const story plot = make_story();
    exemplar_problem *problem = new_problem(&plot.ground, &plot.options);
    const int codes[] = {-4, -5, -6, -61, -36};
    for (size_t i = 0; i < LENGTH(codes); i++) {
        driver.fail_at = driver_seen.calls + 3;
        driver.fail_code = codes[i];
        ck_assert(evaluates(&plot, problem) == (codes[i] != -36));
    }
    ck_assert(evaluates(&plot, problem));
}
END_TEST
#endif

int main(void)
{
    const test_case cases[] = {
        {each_host_allocation_may_fail, EACH_DEVICE},
        {each_allocation_of_the_optimizers_may_fail, ONCE},
        {each_allocation_of_each_kind_of_selection_may_fail, ONCE},
        {each_allocation_of_a_search_of_codes_may_fail, ONCE},
        {each_allocation_of_a_shortcut_may_fail, ONCE},
        {each_allocation_of_a_stream_may_fail, ONCE},
#ifdef HAVE_OPENCL
        {each_opencl_call_may_run_short_of_memory, OPENCL_ONCE},
        {the_device_may_be_lost_at_each_opencl_call, OPENCL_ONCE},
        {the_probe_of_an_unknown_gpu_may_fail_anywhere, OPENCL_ONCE},
        {each_code_for_a_shortage_is_tried_again, OPENCL_ONCE},
#endif
    };
    return run_tests(cases, LENGTH(cases));
}
