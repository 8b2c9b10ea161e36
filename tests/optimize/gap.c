/* Closing the gap, and time limits, on inputs too large for brute force. properties.c has the small
 * ones, and medians.c those with published optima. */
#include "base/order.h"
#include "support/reference.h"

#include <stdlib.h>
#include <string.h>

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* On a line each cluster is a stretch of the sorted rows, with its median as the exemplar. */
static double least_loss_on_a_line(const exemplar_matrix *ground, size_t k)
{
    const size_t n = ground->rows;
    double *x = memcpy(scratch(n, sizeof *x), ground->data, n * sizeof *x);
    double *sums = scratch(n + 1, sizeof *sums), *least = scratch(n + 1, sizeof *least);
    qsort(x, n, sizeof *x, compare);
    for (size_t i = 0; i < n; i++) {
        sums[i + 1] = sums[i] + x[i];
        least[i + 1] = INFINITY;
    }
    for (size_t cluster = 0; cluster < k; cluster++)
        for (size_t end = n; end > 0; end--)
            for (size_t start = 0; start < end; start++) {
                const size_t half = (end - start) / 2;
                const double cost =
                    sums[end] - sums[end - half] - (sums[start + half] - sums[start]);
                least[end] = fmin(least[end], least[start] + cost);
            }
    return least[n] / (double)n;
}

static void assert_consistent(const objective *goal, const exemplar_result *result)
{
    assert_near(result->loss, reference_score_of_rows(goal, result->rows, result->count).loss,
                1e-12 * result->loss, "loss", 0);
    assert_near(result->gap, 1 - result->loss_bound / result->loss, 1e-12, "gap", 0);
}

START_TEST(the_optimum_of_points_on_a_line_is_found_and_proved)
{
    seed_random(1);
    const exemplar_matrix ground = clustered_matrix(500, 1, 30, 0, 9, 0.4);
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_MANHATTAN);
    const objective goal = objective_of(&ground, &options);
    exemplar_problem *problem = new_problem(&ground, &options);
    for (size_t k = 1; k <= 125; k *= 5) {
        const double best = least_loss_on_a_line(&ground, k);
        const exemplar_result *result = select_with(
            problem,
            (exemplar_select_options){.k = k, k == 25 ? EXEMPLAR_OPTIMIZER_GRAPH : 0, .gap = 1e-3});
        assert_consistent(&goal, result);
        ck_assert_int_eq(result->stopped, EXEMPLAR_STOPPED_GAP);
        ck_assert_double_le(result->gap, 1e-3);
        ck_assert_double_le(result->loss_bound, best * (1 + 1e-12));
        ck_assert_double_ge(result->loss, best * (1 - 1e-12));
    }
}
END_TEST

START_TEST(it_gets_beyond_a_local_optimum_with_any_threads)
{
    seed_random(2);
    const exemplar_matrix ground = random_matrix(400, 2);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_EUCLIDEAN);
    const exemplar_result *first = NULL;
    for (options.threads = 1; options.threads <= 3; options.threads += 2) {
        exemplar_problem *problem = new_problem(&ground, &options);
        const exemplar_result *local =
            select_with(problem, (exemplar_select_options){.k = 40, .refine = 1});
        const exemplar_result *found =
            select_with(problem, (exemplar_select_options){.k = 40, .seed = 5, .gap = 1e-4});
        ck_assert_double_lt(found->loss, 0.998 * local->loss);
        ck_assert_double_le(found->gap, 0.002);
        first = first ? first : found;
        ck_assert_mem_eq(found->rows, first->rows, 40 * sizeof(size_t));
        ck_assert_double_eq(found->loss_bound, first->loss_bound);
    }
}
END_TEST

/* So many wide rows get their lists from the device, in single precision. */
START_TEST(the_bound_holds_on_rounded_lists_and_on_lists_that_the_budget_cuts_short)
{
    seed_random(3);
    const exemplar_matrix line = clustered_matrix(1000, 1, 9, 50, 9, 1);
    const exemplar_matrix ground = integer_matrix(line.rows, 121, 1);
    for (size_t i = 0; i < ground.rows * ground.columns; i++)
        numbers_of(&ground)[i] = numbers_of(&line)[i / ground.columns];
    const double best = 121 * least_loss_on_a_line(&line, 12);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_MANHATTAN);
    for (options.memory_limit = 0; options.memory_limit <= 800000; options.memory_limit += 800000) {
        const exemplar_result *result = select_with(
            new_problem(&ground, &options), (exemplar_select_options){.k = 12, .gap = 0.003});
        ck_assert_double_le(result->loss_bound, best);
        ck_assert_double_ge(result->loss_bound, (options.memory_limit ? 0.3 : 0.997) * best);
        ck_assert_int_eq(result->stopped,
                         options.memory_limit ? EXEMPLAR_STOPPED_STALLED : EXEMPLAR_STOPPED_GAP);
    }
}
END_TEST

START_TEST(the_bound_takes_the_initial_rows_as_given)
{
    seed_random(4);
    const exemplar_matrix ground = random_matrix(200, 2);
    const size_t initial[] = {0, 1, 2, 3, 4, 5};
    for (size_t i = 0; i < 2 * LENGTH(initial); i++)
        numbers_of(&ground)[i] *= 0.01;
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    exemplar_problem *problem = new_problem(&ground, &options);
    exemplar_select_options selection = {.k = 10, .gap = 0.01};
    const exemplar_result *free = select_with(problem, selection);
    selection.initial = initial;
    selection.initial_count = LENGTH(initial);
    const exemplar_result *held = select_with(problem, selection);
    ck_assert_mem_eq(held->rows, initial, sizeof initial);
    ck_assert_double_gt(held->loss_bound, 1.5 * free->loss);
    ck_assert_double_le(held->gap, 0.01);
}
END_TEST

START_TEST(certifying_keeps_the_best_set_that_it_meets)
{
    size_t improved = 0;
    for (unsigned seed = 0; seed < 12; seed++) {
        seed_random(seed);
        const exemplar_matrix ground = random_matrix(40, 2);
        const exemplar_options options = without_e0(EXEMPLAR_METRIC_EUCLIDEAN);
        exemplar_problem *problem = new_problem(&ground, &options);
        exemplar_select_options selection = {.k = 4, .refine = 1};
        const double local = select_with(problem, selection)->loss;
        selection.certify = 1;
        const exemplar_result *result = select_with(problem, selection);
        ck_assert_double_le(result->loss, local);
        improved += result->loss < local;
    }
    ck_assert_uint_gt(improved, 0);
}
END_TEST

typedef struct {
    const exemplar_info *info;
    long left;
    double loss, bound;
} watcher;

static int watch(void *context, double done)
{
    watcher *own = context;
    if (own->info && own->info->loss > 0 && done < 1) {
        ck_assert_double_ge(own->info->loss_bound, own->bound);
        ck_assert_double_le(own->info->loss_bound, own->info->loss);
        own->loss = own->info->loss;
        own->bound = own->info->loss_bound;
        return --own->left <= 0;
    }
    return 0;
}

START_TEST(progress_shows_both_figures_and_cancelling_keeps_them)
{
    seed_random(2);
    const exemplar_matrix ground = random_matrix(400, 2);
    watcher own = {0};
    exemplar_options options = without_e0(EXEMPLAR_METRIC_EUCLIDEAN);
    options.progress = watch;
    options.progress_context = &own;
    const objective goal = objective_of(&ground, &options);
    exemplar_problem *problem = new_problem(&ground, &options);
    const exemplar_select_options selection = {sizeof selection, 40, .gap = 1e-9};
    double losses[2];
    for (int late = 0; late < 2; late++) {
        own = (watcher){exemplar_problem_info(problem), late ? 8 : 1};
        exemplar_result *result;
        ck_assert_int_eq(exemplar_select(problem, &selection, &result), EXEMPLAR_ERROR_CANCELLED);
        assert_consistent(&goal, keep_result(result));
        ck_assert_int_eq(result->stopped, EXEMPLAR_STOPPED_CANCELLED);
        ck_assert_uint_eq(result->count, 40);
        ck_assert_double_le(result->loss, own.loss * (1 + 1e-6));
        ck_assert_double_ge(result->loss_bound, own.bound);
        losses[late] = result->loss;
    }
    ck_assert_double_lt(losses[1], losses[0]);
}
END_TEST

/* The limit has passed before anything is done, or is never reached, so no clock matters. */
START_TEST(a_time_limit_ends_each_optimizer_with_a_sound_answer)
{
    seed_random(5);
    const exemplar_matrix ground = random_matrix(300, 5);
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    const objective goal = objective_of(&ground, &options);
    exemplar_problem *problem = new_problem(&ground, &options);
    for (unsigned way = 0; way <= EXEMPLAR_OPTIMIZER_GRAPH + 2; way++) {
        exemplar_select_options selection = {
            .k = 6, way % 4, .refine = 1, .sample = way == 4 ? 90 : 0, .gap = way % 2 * 0.02};
        const exemplar_result *whole = select_with(problem, selection);
        selection.time_limit = 1e6;
        const exemplar_result *unhurried = select_with(problem, selection);
        ck_assert_mem_eq(unhurried->rows, whole->rows, 6 * sizeof(size_t));
        ck_assert_int_ne(unhurried->stopped, EXEMPLAR_STOPPED_TIME);
        selection.time_limit = 1e-9;
        const exemplar_result *hurried = select_with(problem, selection);
        assert_consistent(&goal, hurried);
        ck_assert_int_eq(hurried->stopped, EXEMPLAR_STOPPED_TIME);
        ck_assert_uint_eq(hurried->count, way == EXEMPLAR_OPTIMIZER_GRAPH ? 6 : 1);
        ck_assert_double_le(hurried->loss_bound, whole->loss);
    }
}
END_TEST

START_TEST(the_gap_and_the_time_limit_are_checked)
{
    const exemplar_matrix ground = random_matrix(6, 2);
    const exemplar_options options = variant_options();
    exemplar_problem *problem = new_problem(&ground, &options);
    const size_t size = sizeof(exemplar_select_options);
    const struct {
        exemplar_select_options options;
        const char *words;
    } cases[] = {{{size, 3, .gap = 1}, "the gap is 1"},
                 {{size, 3, .gap = NAN}, "the gap is nan"},
                 {{size, 3, .time_limit = -1}, "the time limit is -1"},
                 {{size, 3, .passes = 5, .gap = 0.1}, "a gap takes no passes"}};
    exemplar_result *result;
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_refused(exemplar_select(problem, &cases[i].options, &result),
                       EXEMPLAR_ERROR_ARGUMENT, cases[i].words);
}
END_TEST

START_TEST(the_nth_largest_is_that_of_a_sort)
{
    for (unsigned seed = 0; seed < 200; seed++) {
        seed_random(seed);
        const size_t count = 1 + random_below(60), rank = random_below(count);
        const exemplar_matrix numbers = integer_matrix(count, 1, 1 + random_below(40));
        double sorted[60];
        memcpy(sorted, numbers.data, count * sizeof *sorted);
        qsort(sorted, count, sizeof *sorted, compare);
        ck_assert_double_eq(exm_nth_largest(numbers_of(&numbers), count, rank),
                            sorted[count - 1 - rank]);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {the_optimum_of_points_on_a_line_is_found_and_proved, EACH_DEVICE},
        {it_gets_beyond_a_local_optimum_with_any_threads, ONCE},
        {the_bound_holds_on_rounded_lists_and_on_lists_that_the_budget_cuts_short, EACH_DEVICE},
        {the_bound_takes_the_initial_rows_as_given, ONCE},
        {certifying_keeps_the_best_set_that_it_meets, ONCE},
        {progress_shows_both_figures_and_cancelling_keeps_them, ONCE},
        {a_time_limit_ends_each_optimizer_with_a_sound_answer, EACH_DEVICE},
        {the_gap_and_the_time_limit_are_checked, ONCE},
        {the_nth_largest_is_that_of_a_sort, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
