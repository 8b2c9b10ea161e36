/* The metrics whose rows the library first encodes: correlation, places, bits and mixed tables.
 * Each is held against its textbook formula, through every way in which rows are measured. */
#include "support/reference.h"

#include <string.h>

#define EACH_METRIC(metric)                                                                        \
    for (exemplar_metric metric = EXEMPLAR_METRIC_CORRELATION; metric <= EXEMPLAR_METRIC_GOWER;    \
         metric++)

static void assert_each_evaluates(exemplar_type precision, double promise)
{
    EACH_METRIC(metric) {
        seed_random(1);
        const size_t columns = metric == EXEMPLAR_METRIC_GOWER ? 7 : 300;
        const exemplar_matrix all = matrix_for(metric, 270, columns);
        const exemplar_matrix ground = {all.data, all.type, 230, all.columns};
        exemplar_sets sets = random_sets(40, 0, 6, all.rows - 1);
        sets.vectors = &all;
        exemplar_options options = options_for(metric);
        options.precision = precision;
        options.weights = random_weights(ground.rows);
        options.e0_vector =
            &(exemplar_matrix){numbers_of(&all) + 269 * all.columns, all.type, 1, all.columns};
        /* The host would hide a kernel that returns nonsense. */
        ck_assert_uint_le(assert_evaluates(&ground, &options, &sets, 1, promise)->host_sets,
                          precision == EXEMPLAR_FP32 ? 0 : sets.count / 10);
    }
}

START_TEST(values_and_losses_match_the_reference)
{
    assert_each_evaluates(variant_options().precision, variant_promise());
}
END_TEST

START_TEST(each_precision_keeps_its_promise)
{
    assert_each_evaluates(EXEMPLAR_FP64, 1e-12);
    assert_each_evaluates(EXEMPLAR_FP16, 1e-2);
}
END_TEST

static void assert_labels_are_nearest(const objective *goal, const exemplar_result *result)
{
    for (size_t i = 0; i < goal->ground->rows; i++) {
        const double own =
            reference_between(goal, i, goal->ground, result->rows[result->labels[i]]);
        for (size_t j = 0; j < result->count; j++)
            ck_assert(own <= reference_between(goal, i, goal->ground, result->rows[j]) + 1e-10);
    }
    assert_near(result->loss, reference_score_of_rows(goal, result->rows, result->count).loss,
                1e-11 * result->loss, "loss", goal->options.metric);
}

START_TEST(greedy_swaps_the_bound_and_the_graph_take_each)
{
    EACH_METRIC(metric) {
        seed_random(2);
        const exemplar_matrix ground =
            matrix_for(metric, 120, metric == EXEMPLAR_METRIC_GOWER ? 6 : 70);
        exemplar_options options = without_e0(metric);
        options.weights = random_weights(ground.rows);
        assert_selects(&ground, &options, 7, EXEMPLAR_OPTIMIZER_LAZY);
        const objective goal = objective_of(&ground, &options);
        exemplar_problem *problem = new_problem(&ground, &options);
        const exemplar_result *best =
            select_with(problem, (exemplar_select_options){.k = 7, .gap = 0.01});
        const exemplar_result *quick = select_with(
            problem, (exemplar_select_options){.k = 7, EXEMPLAR_OPTIMIZER_GRAPH, .refine = 1});
        assert_labels_are_nearest(&goal, best);
        assert_labels_are_nearest(&goal, quick);
        ck_assert_double_le(best->loss_bound, quick->loss * (1 + 1e-12));
        ck_assert_double_ge(best->loss_bound, 0.97 * best->loss);
        ck_assert_double_le(quick->loss, 1.05 * best->loss);
    }
}
END_TEST

/* Plain greedy takes no shortcut, and these rows are enough for the tree and the lists. */
START_TEST(the_shortcuts_keep_the_exemplars)
{
    EACH_METRIC(metric) {
        seed_random(3);
        const bool is_place = metric == EXEMPLAR_METRIC_HAVERSINE;
        const exemplar_matrix ground = matrix_for(metric, is_place ? 4100 : 1030, 40);
        const exemplar_options options = without_e0(metric);
        exemplar_problem *problem = new_problem(&ground, &options);
        const exemplar_result *lazy = select_with(problem, (exemplar_select_options){.k = 30});
        exemplar_summary *summary;
        double *gains = scratch(ground.rows, sizeof *gains);
        size_t *offsets = scratch(ground.rows + 1, sizeof *offsets);
        for (size_t i = 0; i <= ground.rows; i++)
            offsets[i] = i;
        ASSERT_OK(exemplar_summary_new(&summary, problem));
        ASSERT_OK(
            exemplar_summary_add(summary, &(exemplar_sets){1, (size_t[]){0, 29}, lazy->rows}));
        ASSERT_OK(exemplar_summary_gains(summary, &(exemplar_sets){ground.rows, offsets}, gains));
        exemplar_summary_free(summary);
        for (size_t i = 0; i < ground.rows; i++)
            ck_assert(gains[i] <= lazy->gains[29] + 1e-5 * lazy->losses[28]);
        const objective goal = objective_of(&ground, &options);
        const exemplar_result *swapped =
            select_with(problem, (exemplar_select_options){.k = 9, .refine = 1});
        assert_labels_are_nearest(&goal, swapped);
    }
}
END_TEST

START_TEST(a_stream_gives_back_rows_as_they_came)
{
    EACH_METRIC(metric) {
        seed_random(4);
        const exemplar_matrix ground = matrix_for(metric, 300, 40);
        exemplar_options options = without_e0(metric);
        const objective goal = objective_of(&ground, &options);
        options = goal.options;
        options.e0 = EXEMPLAR_E0_MEAN;
        exemplar_stream *stream =
            new_stream(ground.columns, &options, (exemplar_stream_options){.k = 9, .sample = 100});
        exemplar_result *result;
        ASSERT_OK(exemplar_stream_push(stream, &ground, NULL));
        ASSERT_OK(exemplar_stream_result(stream, &result));
        ck_assert_uint_eq(keep_result(result)->count, 9);
        for (size_t at = 0; at < result->count * ground.columns; at++) {
            const double found = numbers_of(&result->vectors)[at];
            const double given = numbers_of(
                &ground)[result->rows[at / ground.columns] * ground.columns + at % ground.columns];
            ck_assert(found == given || (isnan(found) && isnan(given)));
        }
        size_t picks[9];
        reference_greedy(&goal, 9, picks);
        ck_assert_double_le(reference_score_of_rows(&goal, result->rows, 9).loss,
                            1.4 * reference_score_of_rows(&goal, picks, 9).loss);
    }
}
END_TEST

START_TEST(packed_bytes_are_eight_columns)
{
    seed_random(5);
    const exemplar_matrix ground = integer_matrix(31, 2 * 256 + 9, 256);
    memset(numbers_of(&ground), 0, 2 * ground.columns * sizeof(double));
    for (exemplar_metric metric = EXEMPLAR_METRIC_JACCARD; metric <= EXEMPLAR_METRIC_HAMMING;
         metric++) {
        exemplar_options options = without_e0(metric);
        options.packed = 1;
        options.weights = random_weights(ground.rows);
        assert_selects(&ground, &options, 5, EXEMPLAR_OPTIMIZER_LAZY);
    }
}
END_TEST

static double between(exemplar_metric metric, const double *two_rows, size_t columns)
{
    const exemplar_options options = without_e0(metric);
    exemplar_problem *problem =
        new_problem(&(exemplar_matrix){two_rows, EXEMPLAR_FP64, 2, columns}, &options);
    double distances[2];
    ASSERT_OK(
        exemplar_assign(problem, &(exemplar_sets){1, (size_t[]){0, 1}}, NULL, distances, NULL));
    return distances[1];
}

START_TEST(the_edges_of_each_definition_hold)
{
    const double quarter = 6371.0088 * M_PI / 2;
    ck_assert_double_eq_tol(between(EXEMPLAR_METRIC_HAVERSINE, (double[]){90, 7, 0, -33}, 2),
                            quarter, 1e-9);
    ck_assert_double_eq_tol(between(EXEMPLAR_METRIC_HAVERSINE, (double[]){0, 0, 0, 180}, 2),
                            2 * quarter, 1e-3);
    ck_assert_double_eq(between(EXEMPLAR_METRIC_HAVERSINE, (double[]){9, -180, 9, 180}, 2), 0);
    ck_assert_double_eq(between(EXEMPLAR_METRIC_JACCARD, (double[4]){0}, 2), 0);
    ck_assert_double_eq_tol(between(EXEMPLAR_METRIC_CORRELATION, (double[]){3, 3, 1, 2}, 2), 1,
                            1e-15);
    ck_assert_double_eq(
        between(EXEMPLAR_METRIC_GOWER, (double[]){1, NAN, 1, NAN, NAN, 2, NAN, 2}, 4), 1);
    ck_assert_double_eq(between(EXEMPLAR_METRIC_GOWER, (double[]){5, 1, 0, 1, 5, 2, 9, 1}, 4), 0.5);
}
END_TEST

START_TEST(a_number_that_the_metric_cannot_take_is_named)
{
    const struct {
        exemplar_metric metric;
        double row[4];
        size_t columns;
        const char *words;
    } cases[] = {{EXEMPLAR_METRIC_HAVERSINE, {91, 0}, 2, "row 0, column 0: 91 is not a latitude"},
                 {EXEMPLAR_METRIC_HAVERSINE, {0, NAN}, 2, "is not a longitude"},
                 {EXEMPLAR_METRIC_JACCARD, {1, 2}, 2, "column 1: 2 is neither 0 nor 1"},
                 {EXEMPLAR_METRIC_GOWER, {0, 0.5}, 4, "is not a category"},
                 {EXEMPLAR_METRIC_GOWER, {INFINITY}, 4, "write NaN for a missing value"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const exemplar_options options = options_for(cases[i].metric);
        exemplar_problem *problem;
        assert_refused(exemplar_problem_new(
                           &problem,
                           &(exemplar_matrix){cases[i].row, EXEMPLAR_FP64, 1, cases[i].columns},
                           &options),
                       EXEMPLAR_ERROR_DATA, cases[i].words);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {values_and_losses_match_the_reference, EACH_KERNEL},
        {each_precision_keeps_its_promise, EACH_DEVICE},
        {greedy_swaps_the_bound_and_the_graph_take_each, EACH_DEVICE},
        {the_shortcuts_keep_the_exemplars, ONCE},
        {a_stream_gives_back_rows_as_they_came, EACH_DEVICE},
        {packed_bytes_are_eight_columns, ONCE},
        {the_edges_of_each_definition_hold, ONCE},
        {a_number_that_the_metric_cannot_take_is_named, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
