/* A selection on graphs under the least budget that it takes, against one without a budget. */
#include "base/parallel.h"
#include "base/resident.h"
#include "graph/halving.h"
#include "objective/pool.h"
#include "objective/problem/problem.h"
#include "support/folders.h"
#include "support/graphs.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { ROWS = 9000 };

static const exemplar_select_options tenth = {sizeof tenth, ROWS / 10, EXEMPLAR_OPTIMIZER_GRAPH, 1};

typedef struct {
    const exemplar_problem *problem;
    size_t most; /* bytes in files */
} watch;

static int watch_files(void *context, double done)
{
    (void)done;
    watch *own = context;
    if (own->problem)
        own->most = max_size(own->most, own->problem->own_ledger.paged);
    return 0;
}

/* The refusal comes before any work, and names a budget. */
static size_t least_budget(exemplar_problem *problem, const exemplar_select_options *selection)
{
    exemplar_result *result;
    ASSERT_OK(exemplar_problem_set_memory_limit(problem, EXM_MIB));
    assert_refused(exemplar_select(problem, selection, &result), EXEMPLAR_ERROR_MEMORY, "would do");
    ck_assert_double_eq(problem->progress->reported, 0);
    return strtoul(strstr(exemplar_error(), "--memory ") + strlen("--memory "), NULL, 10) * EXM_MIB;
}

static void assert_budget_changes_nothing(const exemplar_matrix *ground, exemplar_options options,
                                          exemplar_select_options selection)
{
    watch seen = {0};
    options.threads = 2;
    options.lend_ground = 1;
    options.progress = watch_files;
    options.progress_context = &seen;
    exemplar_problem *problem = new_problem(ground, &options);
    seen.problem = problem;
    const exemplar_result *expected = select_with(problem, selection);
    ck_assert_uint_eq(seen.most, 0);
    options.memory_limit = least_budget(problem, &selection);
    seen.problem = problem = new_problem(ground, &options);
    assert_same_answer(select_with(problem, selection), expected, ground->rows);
    ck_assert_uint_gt(seen.most, ground->rows * 100);
    ck_assert_ptr_null(strstr(take_notes(), "could not be kept"));
}

START_TEST(coded_rows_get_the_same_answer_on_any_device)
{
    seed_random(1);
    const exemplar_matrix ground = clustered_matrix(ROWS, 24, 30, 0, 1, 0.6);
    assert_budget_changes_nothing(&ground, without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN), tenth);
}
END_TEST

START_TEST(so_does_each_other_kind_of_metric)
{
    const exemplar_metric metrics[] = {EXEMPLAR_METRIC_COSINE, EXEMPLAR_METRIC_MANHATTAN,
                                       EXEMPLAR_METRIC_HAVERSINE, EXEMPLAR_METRIC_JACCARD,
                                       EXEMPLAR_METRIC_GOWER};
    seed_random(2);
    for (size_t j = 0; j < LENGTH(metrics); j++) {
        const exemplar_matrix ground =
            matrix_for(metrics[j], ROWS, metrics[j] == EXEMPLAR_METRIC_GOWER ? 5 : 32);
        assert_budget_changes_nothing(&ground, without_e0(metrics[j]), tenth);
    }
}
END_TEST

/* They have many copies, clusters that are too tight for codes, and a heavy tail. */
START_TEST(so_do_ugly_rows)
{
    seed_random(3);
    const exemplar_matrix grounds[] = {integer_matrix(ROWS, 16, 2),
                                       clustered_matrix(ROWS, 20, 12, 0, 1e5, 1),
                                       random_matrix(ROWS, 2)};
    for (size_t at = 0; at < 2 * (size_t)ROWS; at++)
        numbers_of(&grounds[2])[at] = 1 / numbers_of(&grounds[2])[at];
    for (size_t j = 0; j < LENGTH(grounds); j++)
        assert_budget_changes_nothing(&grounds[j], without_e0(EXEMPLAR_METRIC_EUCLIDEAN), tenth);
}
END_TEST

START_TEST(so_does_each_job)
{
    seed_random(4);
    const exemplar_matrix ground = clustered_matrix(ROWS, 16, 30, 0, 1, 0.6);
    size_t *groups = scratch(ROWS, sizeof *groups), *even = scratch(ROWS / 2, sizeof *even);
    for (size_t i = 0; i < ROWS; i++) {
        groups[i] = i % 8 == 0;
        even[i / 2] = i - i % 2;
    }
    exemplar_select_options jobs[] = {tenth, tenth, tenth, tenth, tenth, tenth};
    jobs[0].k = 40;
    jobs[1].costs = random_weights(ROWS);
    jobs[1].budget = 200;
    jobs[2].groups = groups;
    jobs[3].objective = EXEMPLAR_OBJECTIVE_MAX;
    jobs[4].candidates = even;
    jobs[4].candidate_count = ROWS / 2;
    jobs[5].radius = &(double){0.4};
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    for (size_t j = 0; j < LENGTH(jobs); j++) {
        options.weights = j % 2 ? NULL : random_weights(ROWS);
        assert_budget_changes_nothing(&ground, options, jobs[j]);
    }
}
END_TEST

START_TEST(temporary_files_have_no_names_and_a_full_disk_is_an_error)
{
    seed_random(5);
    const exemplar_matrix ground = random_matrix(ROWS, 16);
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    exemplar_problem *problem = new_problem(&ground, &options);
    ASSERT_OK(exemplar_problem_set_memory_limit(problem, least_budget(problem, &tenth)));
    const char *folder = new_folder();
    setenv("TMPDIR", folder, 1);
    exemplar_result *result;
    limit_files(100000);
    const exemplar_status status = exemplar_select(problem, &tenth, &result);
    limit_files(0);
    assert_refused(status, EXEMPLAR_ERROR_MEMORY, folder);
    assert_sound(&ground, &options, select_with(problem, tenth));
    unsetenv("TMPDIR");
    ck_assert_uint_eq(remove_folder(folder), 0);
}
END_TEST

/* In a random order, a step would cross a third of the line. */
START_TEST(halving_keeps_the_points_and_brings_near_ones_together)
{
    enum { POINTS = 1000 };
    double points[POINTS][2], way = 0;
    bool is_there[POINTS] = {0};
    for (size_t i = 0; i < POINTS; i++) {
        points[i][0] = (double)(i * 337 % POINTS);
        points[i][1] = -2 * points[i][0];
    }
    ASSERT_OK(exm_order_by_halving(*points, POINTS, 2));
    for (size_t i = 0; i < POINTS; i++) {
        ck_assert(!is_there[(size_t)points[i][0]] && points[i][1] == -2 * points[i][0]);
        is_there[(size_t)points[i][0]] = true;
        way += i > 0 ? fabs(points[i][0] - points[i - 1][0]) : 0;
    }
    ck_assert_double_lt(way, 15 * POINTS);
}
END_TEST

typedef struct {
    const exm_mapping *file;
    int meter;
    _Atomic size_t most;
} filling;

static void fill_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    filling *own = context;
    nanosleep(&(struct timespec){.tv_nsec = 3000000}, NULL);
    memset(own->file->start + first, 1, end - first);
    own->most = max_size(own->most, exm_resident_bytes(own->meter));
}

/* No thread watches here, as if the system had held it up. */
START_TEST(a_parallel_loop_keeps_the_ceiling_by_itself)
{
    exm_mapping file;
    filling own = {&file, exm_resident_open()};
    const size_t before = exm_resident_bytes(own.meter);
    exm_ledger ledger = {.pages = {PTHREAD_MUTEX_INITIALIZER, .is_watched = true,
                                   .meter = own.meter, before + 8 * EXM_MIB}};
    ASSERT_OK(exm_map_new_file(&file, new_folder(), 96 * EXM_MIB));
    exm_pages_add(&ledger.pages, &file);
    exm_ledger *outer = exm_ledger_use(&ledger);
    exm_in_parts(exm_threads(2), file.bytes, EXM_MIB, fill_some, &own);
    exm_ledger_use(outer);
    ck_assert_uint_lt(own.most, before + file.bytes / 2);
    munmap(file.start, file.bytes);
    close(own.meter);
}
END_TEST

/* So a graph needs no search of all the candidates for it. */
START_TEST(a_copy_knows_the_candidate_that_stands_for_it)
{
    const exemplar_matrix ground = {(const double[]){5, 7, 5, 9, 7, 9, 5}, EXEMPLAR_FP64, 7, 1};
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    const exemplar_select_options selection = {
        .k = 2, .initial = (size_t[]){5}, 1, (size_t[]){1, 2, 3, 4, 6}, 5};
    const uint32_t expected[] = {EXM_NOBODY, 1, 2, 5, 1, 5, 2};
    EXM_SCRATCH(arena);
    exm_pool pool;
    ASSERT_OK(exm_pool_init(&pool, &new_problem(&ground, &options)->ground, &selection, 1, &arena));
    ck_assert_mem_eq(pool.originals, expected, sizeof expected);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {coded_rows_get_the_same_answer_on_any_device, EACH_DEVICE},
        {so_does_each_other_kind_of_metric, ONCE},
        {so_do_ugly_rows, ONCE},
        {so_does_each_job, ONCE},
        {temporary_files_have_no_names_and_a_full_disk_is_an_error, ONCE},
        {halving_keeps_the_points_and_brings_near_ones_together, ONCE},
        {a_parallel_loop_keeps_the_ceiling_by_itself, ONCE},
        {a_copy_knows_the_candidate_that_stands_for_it, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
