/* Selection on graphs, against exact greedy. */
#include "base/progress.h"
#include "base/sizes.h"
#include "support/graphs.h"

#include <string.h>

START_TEST(each_metric_comes_near_greedy_for_any_k)
{
    seed_random(4);
    const exemplar_matrix ground = clustered_matrix(600, 6, 15, 0, 1, 0.5);
    const size_t ks[] = {10, 140, 300};
    EACH_METRIC_ON_VECTORS(metric)
    for (size_t j = 0; j < LENGTH(ks); j++) {
        const exemplar_options options = without_e0(metric);
        assert_near_greedy(&ground, &options, (exemplar_select_options){.k = ks[j], .refine = 1},
                           1.02);
    }
}
END_TEST

START_TEST(weights_initial_rows_and_candidates_count)
{
    seed_random(5);
    const exemplar_matrix ground = clustered_matrix(3100, 3, 30, 0, 1, 0.3);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_EUCLIDEAN);
    options.weights = random_weights(ground.rows);
    size_t *odd = scratch(ground.rows / 2, sizeof *odd);
    for (size_t j = 0; j < ground.rows / 2; j++)
        odd[j] = 2 * j + 1;
    exemplar_select_options selection = {.refine = 1, .initial = (size_t[]){3000, 4, 77}, 3};
    for (selection.k = 20; selection.k <= 200; selection.k *= 10) {
        selection.candidates = selection.k == 20 ? NULL : odd;
        selection.candidate_count = selection.candidates ? ground.rows / 2 : 0;
        assert_near_greedy(&ground, &options, selection, 1.01);
    }
}
END_TEST

START_TEST(it_stops_at_the_distinct_rows_and_takes_any_small_input)
{
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    for (unsigned seed = 0; seed < 60; seed++) {
        seed_random(seed);
        const exemplar_matrix ground =
            integer_matrix(1 + random_below(40), 1 + random_below(2), 1 + random_below(4));
        const exemplar_select_options all = {
            .k = ground.rows, .refine = seed % 2 != 0, .neighbours = seed % 3 * 2};
        assert_near_greedy(&ground, &options, all, 1);
    }
    const exemplar_matrix many = integer_matrix(900, 2, 13);
    assert_near_greedy(&many, &options, (exemplar_select_options){.k = 500, .refine = 1}, 1);
}
END_TEST

START_TEST(a_seed_fixes_the_answer_whatever_the_threads)
{
    seed_random(7);
    const exemplar_matrix ground = clustered_matrix(3500, 9, 20, 0, 1, 0.6);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN), plain = options;
    plain.threads = 1;
    options.threads = 3;
    exemplar_select_options selection = {.k = 50, EXEMPLAR_OPTIMIZER_GRAPH, 1, .neighbours = 16};
    for (; selection.k <= 500; selection.k *= 10) {
        const exemplar_result *expected = select_with(new_problem(&ground, &plain), selection);
        const exemplar_result *found = select_with(new_problem(&ground, &options), selection);
        ck_assert_uint_gt(found->swaps, 0);
        ck_assert_int_eq(found->labels_exact, selection.k == 50);
        ck_assert_mem_eq(found->rows, expected->rows, selection.k * sizeof(size_t));
        ck_assert_mem_eq(found->labels, expected->labels, ground.rows * sizeof(size_t));
    }
}
END_TEST

/* One thread runs plain lazy greedy, and more run it in rounds. On the grid, most gains are equal.
 * The wide rows are coded, and have so many entries that their swaps go in blocks. */
START_TEST(rounds_and_blocks_give_the_answer_of_one_thread_on_any_device)
{
    seed_random(10);
    const exemplar_matrix grid = random_matrix(4900, 2);
    for (size_t at = 0; at < 2 * grid.rows; at++)
        numbers_of(&grid)[at] = (double)(at % 2 ? at / 2 % 70 : at / 2 / 70);
    const exemplar_matrix grounds[] = {grid, clustered_matrix(6000, 24, 20, 0, 1, 0.6)};
    for (size_t j = 0; j < 2 * LENGTH(grounds); j++) {
        const exemplar_matrix *ground = &grounds[j / 2];
        exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
        options.weights = j == 3 ? random_weights(ground->rows) : NULL;
        exemplar_options plain = options;
        plain.device = "cpu";
        plain.threads = 1;
        options.threads = 2 + (unsigned)j;
        const exemplar_select_options selection = {
            .k = 500, EXEMPLAR_OPTIMIZER_GRAPH, j % 2 != 0, .seed = j};
        const exemplar_result *expected = select_with(new_problem(ground, &plain), selection);
        const exemplar_result *found = select_with(new_problem(ground, &options), selection);
        ck_assert_uint_eq(found->count, selection.k);
        ck_assert_mem_eq(found->rows, expected->rows, selection.k * sizeof(size_t));
        ck_assert_mem_eq(found->labels, expected->labels, ground->rows * sizeof(size_t));
    }
}
END_TEST

START_TEST(few_exemplars_have_exact_gains_and_losses)
{
    seed_random(11);
    const exemplar_matrix ground = clustered_matrix(1500, 5, 9, 0, 1e4, 1e-3);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    options.weights = random_weights(ground.rows);
    const objective goal = objective_of(&ground, &options);
    const exemplar_result *found =
        select_with(new_problem(&ground, &options),
                    (exemplar_select_options){.k = 20, EXEMPLAR_OPTIMIZER_GRAPH, 1});
    double before = 0;
    for (size_t j = 0; j < found->count; j++) {
        const double loss = reference_score_of_rows(&goal, found->rows, j + 1).loss;
        assert_near(found->losses[j], loss, 1e-10 * loss, "loss", j);
        assert_near(found->gains[j], before - loss, 1e-10 * fmax(before, loss), "gain", j);
        before = loss;
    }
}
END_TEST

/* Three rows have all the weight, so after three picks no candidate gains anything. */
START_TEST(it_fills_k_although_the_gains_run_out)
{
    seed_random(9);
    const exemplar_matrix ground = random_matrix(300, 2);
    size_t candidates[40];
    for (size_t j = 0; j < LENGTH(candidates); j++)
        candidates[j] = j;
    exemplar_options options = options_for(EXEMPLAR_METRIC_SQEUCLIDEAN);
    options.weights = memset(random_weights(ground.rows), 0, (ground.rows - 3) * sizeof(double));
    const exemplar_select_options selection = {.k = 20,
                                               EXEMPLAR_OPTIMIZER_GRAPH,
                                               .candidates = candidates,
                                               .candidate_count = LENGTH(candidates)};
    ck_assert_uint_eq(select_with(new_problem(&ground, &options), selection)->count, 20);
}
END_TEST

START_TEST(e0_and_the_bound_keep_their_meaning)
{
    seed_random(8);
    const exemplar_matrix ground = clustered_matrix(500, 4, 12, -1, 2, 0.4);
    const exemplar_options options = options_for(EXEMPLAR_METRIC_SQEUCLIDEAN);
    const objective goal = objective_of(&ground, &options);
    exemplar_problem *problem = new_problem(&ground, &options);
    const exemplar_result *found = select_with(
        problem, (exemplar_select_options){.k = 150, EXEMPLAR_OPTIMIZER_GRAPH, 1, 1, 30});
    const exemplar_result *best =
        select_with(problem, (exemplar_select_options){.k = 150, .refine = 1});
    assert_near(found->value, reference_score_of_rows(&goal, found->rows, 150).value,
                1e-4 * found->value, "value", 0);
    ck_assert_double_gt(found->value, 0.999 * best->value);
    ck_assert_double_gt(found->loss_bound, 0.8 * found->loss);
    ck_assert_double_le(found->loss_bound, fmin(found->loss, best->loss));
}
END_TEST

static int stop_after(void *context, double done)
{
    int *reports = context;
    return done < 1 && --*reports < 0;
}

START_TEST(it_may_be_cancelled_at_any_report)
{
    seed_random(9);
    const exemplar_matrix ground = random_matrix(3000, 5);
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    int reports, allowed = 0;
    options.progress = stop_after;
    options.progress_context = &reports;
    exemplar_problem *problem = new_problem(&ground, &options);
    const exemplar_select_options selection = {sizeof selection, 300, EXEMPLAR_OPTIMIZER_GRAPH, 1};
    for (;; allowed += 1 + allowed / 16) {
        exemplar_result *result;
        reports = allowed;
        const exemplar_status status = exemplar_select(problem, &selection, &result);
        assert_sound(&ground, &options, keep_result(result));
        if (status == EXEMPLAR_OK) {
            ck_assert_uint_eq(result->count, 300);
            break;
        }
        assert_refused(status, EXEMPLAR_ERROR_CANCELLED, "cancelled");
        ck_assert_int_eq(result->stopped, EXEMPLAR_STOPPED_CANCELLED);
    }
    ck_assert_int_gt(allowed, 4);
}
END_TEST

static double negative(void *context, const double *v, const double *s, size_t columns)
{
    (void)context;
    return v[columns - 1] - s[columns - 1];
}

static void assert_graph_refused(const exemplar_options *options, exemplar_select_options selection,
                                 exemplar_status status, const char *words)
{
    const exemplar_matrix ground = random_matrix(200, 200);
    exemplar_result *result;
    selection.size = sizeof selection;
    selection.k = 100;
    assert_refused(exemplar_select(new_problem(&ground, options), &selection, &result), status,
                   words);
}

START_TEST(what_it_cannot_do_is_refused)
{
    const exemplar_select_options graph = {.optimizer = EXEMPLAR_OPTIMIZER_GRAPH};
    exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    assert_graph_refused(&options, (exemplar_select_options){.neighbours = 8},
                         EXEMPLAR_ERROR_ARGUMENT, "only the optimizer graph");
    assert_graph_refused(&options,
                         (exemplar_select_options){.optimizer = graph.optimizer, .neighbours = 1},
                         EXEMPLAR_ERROR_ARGUMENT, "from 2 to 4096");
    assert_graph_refused(&options,
                         (exemplar_select_options){.optimizer = graph.optimizer, .sample = 9},
                         EXEMPLAR_ERROR_ARGUMENT, "takes no sample");
    options.memory_limit = 100000;
    assert_graph_refused(&options, graph, EXEMPLAR_ERROR_MEMORY, "M would do");
    options = without_e0(EXEMPLAR_METRIC_PRECOMPUTED);
    assert_graph_refused(&options, graph, EXEMPLAR_ERROR_ARGUMENT, "needs vectors");
    options = without_e0(EXEMPLAR_METRIC_CUSTOM);
    options.dissimilarity = negative;
    options.device = "cpu";
    assert_graph_refused(&options, graph, EXEMPLAR_ERROR_DATA, "negative or not finite");
}
END_TEST

/* The clock is set back, so that the test need not wait. */
START_TEST(a_slow_pace_gets_one_note_with_the_estimate)
{
    const exemplar_options options = variant_options();
    exm_progress progress;
    ASSERT_OK(exm_progress_init(&progress, &options));
    for (int slow = 0; slow < 2; slow++) {
        exm_progress_restart(&progress);
        progress.advice = "try another way";
        progress.started -= 10;
        ASSERT_OK(exm_progress_report(&progress, slow ? 0.0025 : 0.9));
        if (slow)
            assert_noted("minutes; try another way");
        ASSERT_OK(exm_progress_report(&progress, 0.003));
        ck_assert_str_eq(take_notes(), "");
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {each_metric_comes_near_greedy_for_any_k, ONCE},
        {weights_initial_rows_and_candidates_count, ONCE},
        {it_stops_at_the_distinct_rows_and_takes_any_small_input, ONCE},
        {a_seed_fixes_the_answer_whatever_the_threads, EACH_DEVICE},
        {rounds_and_blocks_give_the_answer_of_one_thread_on_any_device, EACH_DEVICE},
        {few_exemplars_have_exact_gains_and_losses, ONCE},
        {it_fills_k_although_the_gains_run_out, ONCE},
        {e0_and_the_bound_keep_their_meaning, ONCE},
        {it_may_be_cancelled_at_any_report, ONCE},
        {what_it_cannot_do_is_refused, ONCE},
        {a_slow_pace_gets_one_note_with_the_estimate, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
