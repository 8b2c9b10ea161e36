/* The promises of a selection that need data of a special shape: its count, its notes, its groups,
 * its memory and the work that it does. */
#include "objective/problem/problem.h"
#include "support/reference.h"

#include <malloc.h>
#include <string.h>

/* The linker sends the library's allocations here, so that they are counted by other means than its
 * own. */
// NOLINTBEGIN(*-reserved-identifier)
int __real_posix_memalign(void **memory, size_t alignment, size_t bytes);
int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes);
void __real_free(void *memory);
void __wrap_free(void *memory);

static _Atomic long held, peak;

int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes)
{
    const int code = __real_posix_memalign(memory, alignment, bytes);
    held += code == 0 ? (long)malloc_usable_size(*memory) : 0;
    peak = held > peak ? held : peak;
    return code;
}

void __wrap_free(void *memory)
{
    held -= (long)malloc_usable_size(memory);
    __real_free(memory);
}
// NOLINTEND(*-reserved-identifier)

static exemplar_matrix column_of(const double *numbers, size_t count)
{
    return (exemplar_matrix){numbers, EXEMPLAR_FP64, count, 1};
}

START_TEST(a_group_whose_loss_is_zero_leaves_its_quota_to_the_others)
{
    const exemplar_matrix ground = column_of((double[]){0, 1, 2, 3, 0, 10, 20, 30}, 8);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    options.weights = (double[]){100, 0, 0, 0, 1, 1, 1, 1};
    exemplar_select_options selection = {.k = 5, .groups = (size_t[]){0, 0, 0, 0, 1, 1, 1, 1}};
    for (; selection.optimizer <= EXEMPLAR_OPTIMIZER_GRAPH; selection.optimizer++) {
        const exemplar_result *result = select_with(new_problem(&ground, &options), selection);
        ck_assert(result->count == 5 && result->loss == 0);
        ck_assert_str_eq(take_notes(), "");
    }
}
END_TEST

START_TEST(the_notes_give_the_true_reason_for_a_short_or_idle_answer)
{
    const exemplar_matrix ground = column_of((double[]){0, 0, 1, 1, 9, 9, 50, 60}, 8);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    for (exemplar_optimizer optimizer = 0; optimizer <= EXEMPLAR_OPTIMIZER_GRAPH; optimizer++) {
        options.weights = NULL;
        select_with(new_problem(&ground, &options), (exemplar_select_options){.k = 6, optimizer});
        assert_noted("5 of 6 exemplars, as no more rows are distinct among those with a weight");
        const exemplar_select_options some = {
            .k = 4, optimizer, .candidates = (size_t[]){0, 1, 2, 3, 4}, 5};
        select_with(new_problem(&ground, &options), some);
        assert_noted("3 of 4 exemplars, as every candidate is an exemplar");
        options.weights = (double[]){0, 0, 0, 0, 0, 0, 1, 1};
        select_with(new_problem(&ground, &options),
                    (exemplar_select_options){
                        .k = 3, optimizer, .epsilon = 1e-9, .candidates = some.candidates, 5});
        assert_noted("2 of the 3 exemplars gain nothing");
    }
}
END_TEST

/* The groups lie far from each other, and so from the centre of all rows. */
START_TEST(a_group_is_solved_as_it_would_be_alone)
{
    enum { SIZE = 21, GROUPS = 3 };
    double numbers[GROUPS * SIZE];
    size_t groups[GROUPS * SIZE];
    for (size_t i = 0; i < LENGTH(numbers); i++) {
        groups[i] = i / SIZE;
        numbers[i] = (double)(1000 * groups[i] + i % SIZE);
    }
    const exemplar_matrix ground = column_of(numbers, LENGTH(numbers));
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_EUCLIDEAN);
    for (size_t k = 1; k <= 3; k++) {
        exemplar_select_options selection = {
            .k = GROUPS * k, .groups = groups, .objective = EXEMPLAR_OBJECTIVE_MAX};
        const exemplar_result *joint = select_with(new_problem(&ground, &options), selection);
        ck_assert(k > 1 || joint->radius == 10);
        selection.k = k;
        selection.groups = NULL;
        for (size_t g = 0; g < GROUPS; g++) {
            const exemplar_matrix part = column_of(numbers + g * SIZE, SIZE);
            const exemplar_result *alone = select_with(new_problem(&part, &options), selection);
            for (size_t j = 0; j < k; j++)
                ck_assert_uint_eq(joint->rows[g * k + j], g * SIZE + alone->rows[j]);
        }
    }
}
END_TEST

/* The limit is hundreds of times what the whole call takes. */
START_TEST(a_large_group_may_use_the_time_that_small_ones_leave)
{
    seed_random(1);
    const exemplar_matrix ground = random_matrix(1500, 4);
    size_t *groups = scratch(ground.rows, sizeof *groups);
    for (size_t i = 100; i < ground.rows; i++)
        groups[i] = i / 2;
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    exemplar_problem *problem = new_problem(&ground, &options);
    exemplar_select_options selection = {.k = 760, .refine = 1, .groups = groups};
    const exemplar_result *unhurried = select_with(problem, selection);
    selection.time_limit = 60;
    const exemplar_result *limited = select_with(problem, selection);
    ck_assert(limited->stopped == unhurried->stopped && limited->count == 760);
    ck_assert_mem_eq(limited->rows, unhurried->rows, limited->count * sizeof(size_t));
}
END_TEST

START_TEST(the_gap_never_ends_above_the_swaps_on_a_matrix)
{
    for (unsigned seed = 0; seed < 40; seed++) {
        seed_random(seed);
        const exemplar_matrix matrix = random_matrix(60, 60);
        const exemplar_options options = without_e0(EXEMPLAR_METRIC_PRECOMPUTED);
        exemplar_problem *problem = new_problem(&matrix, &options);
        const size_t k = 2 + seed % 12;
        ck_assert_double_le(
            select_with(problem, (exemplar_select_options){.k = k, .gap = 0.2})->loss,
            select_with(problem, (exemplar_select_options){.k = k, .refine = 1})->loss);
    }
}
END_TEST

/* Once a budget works, each larger one does. */
START_TEST(a_budget_bounds_all_that_is_allocated)
{
    seed_random(2);
    const exemplar_matrix ground = clustered_matrix(2500, 40, 30, 0, 1, 0.5);
    size_t *groups = scratch(ground.rows, sizeof *groups);
    groups[7] = 1;
    const size_t size = sizeof(exemplar_select_options);
    const exemplar_select_options selections[] = {
        {size, 20, .gap = 0.01},
        {size, 300, EXEMPLAR_OPTIMIZER_GRAPH, 1},
        {size, 8, EXEMPLAR_OPTIMIZER_GRAPH, 1},
        {size, 12, .refine = 1, .certify = 1, 3},
        {size, 12, .refine = 1, .sample = 1200},
        {size, 9, .groups = groups},
        {size, 140, EXEMPLAR_OPTIMIZER_GRAPH, 1, .objective = EXEMPLAR_OBJECTIVE_MAX}};
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    options.threads = 2;
    for (size_t j = 0; j < LENGTH(selections); j++)
        for (options.memory_limit = 4 * EXM_MIB; options.memory_limit < 20 * EXM_MIB;
             options.memory_limit *= 2) {
            exemplar_problem *problem;
            exemplar_result *result;
            held = peak = 0;
            ASSERT_OK(exemplar_problem_new(&problem, &ground, &options));
            ASSERT_OK(exemplar_select(problem, &selections[j], &result));
            ck_assert_msg(peak <= (long)options.memory_limit, "selection %zu took %ld of %zu", j,
                          (long)peak, options.memory_limit);
            ck_assert_ptr_null(strstr(take_notes(), "could not be kept"));
            exemplar_result_free(result);
            exemplar_problem_free(problem);
        }
    options.memory_limit = 100000;
    select_with(new_problem(&ground, &options), (exemplar_select_options){.k = 2});
    assert_noted("could not be kept");
}
END_TEST

static _Atomic size_t calls;

static double counted_distance(void *context, const double *v, const double *s, size_t columns)
{
    (void)context;
    calls++;
    return reference_distance(v, s, columns);
}

START_TEST(shortening_the_radius_is_linear_in_the_rows)
{
    exemplar_options options = without_e0(EXEMPLAR_METRIC_CUSTOM);
    options.dissimilarity = counted_distance;
    for (size_t rows = 2000; rows <= 16000; rows *= 8) {
        seed_random(3);
        const exemplar_matrix ground = random_matrix(rows, 2);
        calls = 0;
        const exemplar_result *result = select_with(
            new_problem(&ground, &options),
            (exemplar_select_options){.k = 5, .refine = 1, .objective = EXEMPLAR_OBJECTIVE_MAX});
        ck_assert_double_lt(result->radius, 0.13);
        ck_assert_uint_lt(calls, 2500 * rows);
    }
}
END_TEST

/* The picks must not change, and the outlier must not send every gain to double precision. */
START_TEST(an_outlier_leaves_the_other_rows_their_fast_sums)
{
    for (exemplar_metric metric = 0; metric <= EXEMPLAR_METRIC_MANHATTAN; metric++) {
        seed_random(4);
        const exemplar_matrix ground = random_matrix(1100, 6);
        numbers_of(&ground)[0] = metric == EXEMPLAR_METRIC_SQEUCLIDEAN ? 1e6 : 1e9;
        const exemplar_options options = without_e0(metric);
        assert_selects(&ground, &options, 3, EXEMPLAR_OPTIMIZER_LAZY);
        numbers_of(&ground)[0] = 1e12;
        exemplar_problem *problem = new_problem(&ground, &options);
        ck_assert_uint_eq(select_with(problem, (exemplar_select_options){.k = 30})->rows[1], 0);
        ck_assert_uint_eq(exemplar_problem_info(problem)->host_sets, 0);
        ck_assert_double_lt(fabs(problem->ground.centre[0]), 1);
    }
}
END_TEST

/* Assignment does not use the matrix of distances, so it tells whether that is right to the bit. */
START_TEST(a_few_wide_rows_get_the_same_answer_from_their_distances)
{
    for (exemplar_metric metric = 0; metric <= EXEMPLAR_METRIC_POLYNOMIAL; metric++) {
        seed_random(metric);
        const exemplar_matrix ground = random_matrix(19, 14351);
        exemplar_options options = options_for(metric);
        options.e0 = metric % 2 ? EXEMPLAR_E0_MEAN : EXEMPLAR_E0_NONE;
        options.weights = random_weights(ground.rows);
        assert_selects(&ground, &options, 3, EXEMPLAR_OPTIMIZER_LAZY);
        exemplar_problem *problem = new_problem(&ground, &options);
        const exemplar_result *result =
            select_with(problem, (exemplar_select_options){.k = 4, .gap = 0.001});
        ck_assert_uint_eq(exemplar_problem_info(problem)->chunks, 0);
        double loss;
        ASSERT_OK(
            exemplar_assign(problem, &(exemplar_sets){4, .rows = result->rows}, NULL, NULL, &loss));
        ck_assert_double_eq(result->loss, loss);
    }
}
END_TEST

/* Each row of a line lists itself and its two neighbours. */
START_TEST(a_callers_graph_takes_a_budget_and_a_start)
{
    enum { ROWS = 9 };
    size_t offsets[ROWS + 1] = {0}, neighbours[2 * ROWS];
    double distances[2 * ROWS], costs[ROWS];
    for (size_t i = 0; i < ROWS; i++) {
        offsets[i + 1] = 2 * i + 2;
        neighbours[2 * i] = (i + 1) % ROWS;
        neighbours[2 * i + 1] = (i + ROWS - 1) % ROWS;
        distances[2 * i] = distances[2 * i + 1] = 1;
        costs[i] = i % 3 == 1 ? 1 : 5;
    }
    const exemplar_graph graph = {ROWS, ROWS, offsets, neighbours, distances};
    const exemplar_select_options selection = {sizeof selection, .costs = costs, 3.5,
                                               .start = (size_t[]){7}, 1};
    exemplar_result *result;
    ASSERT_OK(exemplar_select_on_graph(&graph, NULL, &selection, &result));
    ck_assert_mem_eq(keep_result(result)->rows, ((size_t[]){7, 1, 4}), sizeof(size_t[3]));
    ck_assert(result->count == 3 && result->cost == 3 && result->unserved == 0);
    assert_near(result->loss, 6.0 / ROWS, 1e-15, "loss", 0);
}
END_TEST

START_TEST(a_stride_of_zero_is_the_default)
{
    const double numbers[] = {1, 2, 99, 3, 5, 99};
    const struct {
        exemplar_matrix view;
        double loss;
    } cases[] = {{{numbers, EXEMPLAR_FP64, 2, 2, .row_stride = 3}, 6.5},
                 {{numbers, EXEMPLAR_FP64, 2, 2, .column_stride = 3}, 2.5},
                 {{numbers, EXEMPLAR_FP64, 2, 1, .column_stride = 1}, 0.5}};
    const exemplar_options options = variant_options();
    for (size_t j = 0; j < LENGTH(cases); j++) {
        double loss;
        ASSERT_OK(exemplar_assign(new_problem(&cases[j].view, &options), &(exemplar_sets){1}, NULL,
                                  NULL, &loss));
        ck_assert_double_eq(loss, cases[j].loss);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {a_group_whose_loss_is_zero_leaves_its_quota_to_the_others, ONCE},
        {the_notes_give_the_true_reason_for_a_short_or_idle_answer, ONCE},
        {a_group_is_solved_as_it_would_be_alone, ONCE},
        {a_large_group_may_use_the_time_that_small_ones_leave, ONCE},
        {the_gap_never_ends_above_the_swaps_on_a_matrix, ONCE},
        {a_budget_bounds_all_that_is_allocated, ONCE},
        {shortening_the_radius_is_linear_in_the_rows, ONCE},
        {an_outlier_leaves_the_other_rows_their_fast_sums, EACH_DEVICE},
        {a_few_wide_rows_get_the_same_answer_from_their_distances, ONCE},
        {a_callers_graph_takes_a_budget_and_a_start, ONCE},
        {a_stride_of_zero_is_the_default, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
