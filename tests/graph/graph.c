/* The operation `lists` against a plain sort, and selection on graphs against exact greedy. */
#include "backend/cpu/merge.h"
#include "graph/cells.h"
#include "support/reference.h"

#include <string.h>

#define EACH_METRIC_ON_VECTORS(metric)                                                             \
    for (exemplar_metric metric = 0; (metric) <= EXEMPLAR_METRIC_CUSTOM; (metric)++)               \
        if ((metric) != EXEMPLAR_METRIC_PRECOMPUTED)

static exemplar_options without_e0(exemplar_metric metric)
{
    exemplar_options options = options_for(metric);
    options.e0 = EXEMPLAR_E0_NONE;
    return options;
}

static int by_value(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static int by_entry(const void *left, const void *right)
{
    const exm_entry a = *(const exm_entry *)left, b = *(const exm_entry *)right;
    return (a > b) - (a < b);
}

START_TEST(merging_keeps_the_lowest_entries_in_order)
{
    enum { MOST = 600 };
    seed_random(1);
    for (int round = 0; round < 300; round++) {
        exm_entry list[MOST], all[MOST], found[MOST];
        const size_t length = 1 + random_below(80);
        size_t count = 0;
        for (size_t j = 0; j < length; j++)
            list[j] = EXM_NO_ENTRY;
        for (int batch = 0; batch < 3; batch++) {
            const size_t more = random_below(round % 2 ? 200 : 9);
            for (size_t j = 0; j < more; j++, count++)
                all[count] = found[j] = exm_entry_of((float)random_below(50), count);
            exm_merge_entries(list, length, found, more);
        }
        qsort(all, count, sizeof *all, by_entry);
        for (size_t j = 0; j < length; j++)
            ck_assert(list[j] == (j < count ? all[j] : EXM_NO_ENTRY));
    }
}
END_TEST

/* Returns the share of every `step`-th row's places that hold the distance which they should. */
static double recall_of(const exemplar_matrix *ground, const exemplar_options *options,
                        size_t length, size_t probes, size_t step)
{
    exemplar_problem *problem = new_problem(ground, options);
    const objective goal = objective_of(ground, options);
    const exm_sets all = exm_sets_of_rows(&problem->ground, NULL, ground->rows);
    const double unit = exm_ground_unscale(&problem->ground, 1 / exm_entry_unit(&problem->ground));
    exm_entry *lists = scratch(ground->rows * length, sizeof *lists);
    double *sorted = scratch(ground->rows, sizeof *sorted), right = 0, checked = 0;
    EXM_SCRATCH(arena);
    exm_cells cells;
    ASSERT_OK(exm_cells_build(&cells, problem, &all, 40, &(exm_random){1}, &arena));
    ASSERT_OK(exm_cells_search(&cells, &all, probes, length, lists, 1));
    for (size_t i = 0; i < ground->rows; i += step) {
        for (size_t m = 0; m < ground->rows; m++)
            sorted[m] = reference_between(&goal, i, ground, m);
        qsort(sorted, ground->rows, sizeof *sorted, by_value);
        /* A root magnifies the rounding of a distance near 0. */
        const double allowed =
            (options->metric == EXEMPLAR_METRIC_EUCLIDEAN ? 3e-3 : 1e-4) * sorted[length];
        for (size_t j = 0; j < length; j++) {
            const exm_entry entry = lists[i * length + j];
            const double distance = exm_entry_distance(entry) * unit;
            assert_near(distance, reference_between(&goal, i, ground, exm_entry_number(entry)),
                        allowed, "distance", i);
            right += fabs(distance - sorted[j]) <= allowed;
            checked++;
        }
    }
    return right / checked;
}

static void assert_finds_the_nearest_rows(void)
{
    const size_t shapes[][3] = {{30, 3, 1}, {77, 5, 20}, {520, 19, 7}, {130, 300, 64}};
    seed_random(2);
    EACH_METRIC_ON_VECTORS(metric)
    for (size_t s = 0; s < LENGTH(shapes); s++) {
        const exemplar_matrix ground = random_matrix(shapes[s][0], shapes[s][1]);
        exemplar_options options = without_e0(metric);
        options.device = "cpu";
        ck_assert_double_eq(recall_of(&ground, &options, shapes[s][2], SIZE_MAX, 7), 1);
    }
}

START_TEST(a_search_of_all_cells_gives_the_nearest_rows)
{
    for (const exm_isa *isa = exm_widest_isa(); isa->name; isa++) {
        setenv("EXEMPLAR_ISA", isa->name, 1);
        assert_finds_the_nearest_rows();
    }
    unsetenv("EXEMPLAR_ISA");
}
END_TEST

/* So many cells need an index of their own, and the clusters are too tight for one common centre.
 */
START_TEST(a_few_cells_give_nearly_all_of_them)
{
    seed_random(3);
    const exemplar_matrix plane = random_matrix(50000, 2),
                          far = clustered_matrix(3000, 6, 3, 1e6, 1e5, 1);
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    ck_assert_double_gt(recall_of(&plane, &options, 10, EXM_PROBES, 2500), 0.98);
    ck_assert_double_gt(recall_of(&far, &options, 5, EXM_PROBES, 100), 0.85);
}
END_TEST

/* Asserts all that a result promises, and returns its true loss. */
static double assert_sound(const exemplar_matrix *ground, const exemplar_options *options,
                           const exemplar_result *result)
{
    const objective goal = objective_of(ground, options);
    bool *seen = scratch(ground->rows, sizeof *seen);
    double loss = 0, weight = 0, sizes = 0;
    for (size_t j = 0; j < result->count; j++) {
        ck_assert(!seen[result->rows[j]]);
        seen[result->rows[j]] = true;
        ck_assert_uint_eq(result->labels[result->rows[j]], j);
        ck_assert_int_eq(isnan(result->gains[j]) != 0, !result->labels_exact);
        sizes += result->sizes[j];
    }
    for (size_t i = 0; i < ground->rows; i++) {
        const double own = options->weights ? options->weights[i] : 1;
        loss += own * reference_between(&goal, i, ground, result->rows[result->labels[i]]);
        weight += own;
    }
    const double least = reference_score_of_rows(&goal, result->rows, result->count).loss;
    assert_near(result->loss, loss / weight, 1e-9 * result->loss, "the loss of the labels", 0);
    assert_near(result->loss, least, (result->labels_exact ? 1e-9 : 0.005) * least, "loss", 0);
    assert_near(sizes, weight, 1e-9 * weight, "sizes", 0);
    ck_assert_double_eq(result->losses[result->count - 1], result->loss);
    return least;
}

static void assert_near_greedy(const exemplar_matrix *ground, const exemplar_options *options,
                               exemplar_select_options selection, double allowed)
{
    exemplar_problem *problem = new_problem(ground, options);
    const size_t neighbours = selection.neighbours;
    const int refine = selection.refine;
    selection.neighbours = 0;
    selection.refine = 0;
    const exemplar_result *greedy = select_with(problem, selection);
    selection.optimizer = EXEMPLAR_OPTIMIZER_GRAPH;
    selection.neighbours = neighbours;
    selection.refine = refine;
    const exemplar_result *found = select_with(problem, selection);
    ck_assert_uint_eq(found->count, greedy->count);
    ck_assert_double_le(assert_sound(ground, options, found), allowed * greedy->loss);
    for (size_t j = 0; j < selection.initial_count; j++)
        ck_assert_uint_eq(found->rows[j], selection.initial[j]);
    for (size_t j = selection.initial_count; selection.candidates && j < found->count; j++)
        ck_assert_ptr_nonnull(bsearch(&found->rows[j], selection.candidates,
                                      selection.candidate_count, sizeof(size_t), compare_sizes));
}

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

typedef enum { COPIES, TIGHT_GROUPS, OUTLIERS, SORTED, HARD_KINDS } hard_kind;

static exemplar_matrix hard_matrix(hard_kind kind, size_t rows)
{
    const exemplar_matrix ground =
        kind == COPIES ? integer_matrix(rows, 3, 9) : random_matrix(rows, 3);
    for (size_t at = 0; at < 3 * rows; at++) {
        double *x = &numbers_of(&ground)[at];
        const size_t row = at / 3, group = row / 100;
        if (kind == TIGHT_GROUPS && group < 8)
            *x = 50.0 * (double)(group + 1) + 1e-3 * *x;
        else if (kind == OUTLIERS && row % 500 == 0)
            *x *= 1e4;
        else if (kind == SORTED && at % 3 == 0)
            *x = (double)row / (double)rows;
    }
    return ground;
}

/* A tight group of a hundred rows fills its own lists, and so sees no reason to have an exemplar.
 */
START_TEST(hard_data_does_no_harm)
{
    const exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
    seed_random(6);
    for (hard_kind kind = 0; kind < HARD_KINDS; kind++) {
        const exemplar_matrix ground = hard_matrix(kind, 3200);
        assert_near_greedy(&ground, &options, (exemplar_select_options){.k = 40, .refine = 1},
                           1.01);
        assert_near_greedy(&ground, &options, (exemplar_select_options){.k = 320, .refine = 1},
                           1.01);
        assert_near_greedy(&ground, &options, (exemplar_select_options){.k = 320}, 1.06);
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
        {merging_keeps_the_lowest_entries_in_order, ONCE},
        {a_search_of_all_cells_gives_the_nearest_rows, ONCE},
        {a_few_cells_give_nearly_all_of_them, ONCE},
        {each_metric_comes_near_greedy_for_any_k, ONCE},
        {weights_initial_rows_and_candidates_count, ONCE},
        {hard_data_does_no_harm, ONCE},
        {it_stops_at_the_distinct_rows_and_takes_any_small_input, ONCE},
        {a_seed_fixes_the_answer_whatever_the_threads, EACH_DEVICE},
        {it_fills_k_although_the_gains_run_out, ONCE},
        {e0_and_the_bound_keep_their_meaning, ONCE},
        {it_may_be_cancelled_at_any_report, ONCE},
        {what_it_cannot_do_is_refused, ONCE},
        {a_slow_pace_gets_one_note_with_the_estimate, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
