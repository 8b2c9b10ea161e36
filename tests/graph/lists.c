/* The lists of a graph, from floats and from codes, against a plain sort of all distances. */
#include "backend/cpu/merge.h"
#include "graph/search.h"
#include "support/graphs.h"

#include <string.h>

static int by_value(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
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
        qsort(all, count, sizeof *all, exm_compare_entries);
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

START_TEST(a_list_keeps_the_least_of_what_it_is_offered_in_any_order)
{
    enum { KINDS = 40, LONGEST = 20 };
    seed_random(4);
    for (int round = 0; round < 300; round++) {
        exm_entry list[LONGEST] = {0};
        bool is_offered[KINDS] = {0};
        const size_t length = 1 + random_below(LONGEST);
        for (size_t j = 0; j < length; j++)
            list[j] = EXM_NO_ENTRY;
        for (size_t left = random_below(100); left > 0; left--) {
            const size_t kind = random_below(KINDS), distance = kind / 3;
            is_offered[kind] = true;
            exm_offer_entry(list, length, exm_entry_of((float)distance, kind));
        }
        for (size_t j = 0, kind = 0; j < length; j++, kind++) {
            while (kind < KINDS && !is_offered[kind])
                kind++;
            ck_assert_uint_eq(exm_entry_number(list[j]), kind < KINDS ? kind : EXM_NOBODY);
        }
    }
}
END_TEST

/* Returns the share of some rows' true nearest that they list. Each distance must be within 5% of
 * the list's last. */
static double share_found(const exemplar_matrix *ground, const exemplar_options *options,
                          size_t step, exm_search search)
{
    EXM_SCRATCH(arena);
    exemplar_problem *problem = new_problem(ground, options);
    const double unit = exm_ground_unscale(&problem->ground, 1 / exm_entry_unit(&problem->ground));
    const exm_graph graph = graph_of(problem, step, search, &arena);
    double right = 0, checked = 0;
    const objective goal = objective_of(ground, options);
    double *sorted = scratch(graph.count, sizeof *sorted);
    for (size_t i = 0; i < ground->rows; i += ground->rows / 60 + 1) {
        const size_t row = graph.rows[i];
        for (size_t c = 0; c < graph.count; c++)
            sorted[c] = reference_between(&goal, row, ground, graph.candidates[c]);
        qsort(sorted, graph.count, sizeof *sorted, by_value);
        ck_assert_uint_eq(graph.lists[i].length, search.length);
        for (size_t j = 0; j < search.length; j++) {
            const exm_entry entry = graph.lists[i].entries[j];
            const double distance =
                reference_between(&goal, row, ground, graph.candidates[exm_entry_number(entry)]);
            assert_near(exm_entry_distance(entry) * unit, distance, 0.05 * sorted[search.length],
                        "distance", i);
            ck_assert(j == 0 || graph.lists[i].entries[j - 1] < entry);
            right += distance <= sorted[search.length - 1];
            checked++;
        }
    }
    return right / checked;
}

START_TEST(pairs_both_ways_and_descent_find_more_than_twice_the_cells)
{
    seed_random(5);
    const exemplar_matrix ground = random_matrix(12000, 19);
    const exemplar_metric metrics[] = {EXEMPLAR_METRIC_SQEUCLIDEAN, EXEMPLAR_METRIC_EUCLIDEAN,
                                       EXEMPLAR_METRIC_COSINE};
    for (size_t j = 0; j < LENGTH(metrics); j++) {
        const exemplar_options options = without_e0(metrics[j]);
        const double found =
            share_found(&ground, &options, 1, (exm_search){16, EXM_PROBES, 1, 4, true});
        ck_assert_double_gt(found, 0.85);
        ck_assert_double_gt(found,
                            share_found(&ground, &options, 1, (exm_search){16, EXM_PROBES, 1, 4}));
        ck_assert_double_gt(
            share_found(&ground, &options, 3, (exm_search){16, EXM_PROBES, 1, 4, true}), 0.9);
    }
}
END_TEST

/* Codes of either sign and of the largest size would show a product that overflows. */
START_TEST(coded_lists_are_the_same_with_any_instruction_set_and_threads)
{
    seed_random(6);
    const exemplar_matrix grounds[] = {random_matrix(3300, 17), integer_matrix(3300, 70, 2),
                                       random_matrix(2100, 131)};
    const exm_search search = {20, EXM_PROBES, 1, 4, true};
    for (size_t j = 0; j < LENGTH(grounds); j++) {
        EXM_SCRATCH(arena);
        exemplar_options options = without_e0(EXEMPLAR_METRIC_SQEUCLIDEAN);
        options.threads = 1;
        ck_assert_double_gt(share_found(&grounds[j], &options, 1, search), 0.6);
        const exm_graph expected = graph_of(new_problem(&grounds[j], &options), 1, search, &arena);
        for (const exm_isa *isa = exm_widest_isa(); isa->name; isa++) {
            setenv("EXEMPLAR_ISA", isa->name, 1);
            options.threads++;
            const exm_graph found = graph_of(new_problem(&grounds[j], &options), 1, search, &arena);
            assert_same_lists(&found, &expected);
        }
        unsetenv("EXEMPLAR_ISA");
    }
}
END_TEST

/* The first clusters are too tight for codes, and the others for floats. The last are so small that
 * every set mixes them. */
START_TEST(rows_that_are_too_near_to_tell_are_measured_more_finely)
{
    seed_random(7);
    const exemplar_matrix grounds[] = {clustered_matrix(3300, 20, 12, 0, 1e3, 1),
                                       clustered_matrix(3300, 20, 100, 0, 1e10, 1),
                                       clustered_matrix(1000, 2, 20, 1e9, 1e9, 1)};
    for (size_t j = 0; j < 2 * LENGTH(grounds); j++) {
        const exemplar_options options =
            without_e0(j % 2 ? EXEMPLAR_METRIC_MANHATTAN : EXEMPLAR_METRIC_SQEUCLIDEAN);
        ck_assert_double_gt(
            share_found(&grounds[j / 2], &options, 1, (exm_search){8, EXM_PROBES, 1, 2, true}),
            0.97);
    }
}
END_TEST

START_TEST(each_candidate_knows_the_rows_that_list_it_in_their_order)
{
    seed_random(8);
    for (size_t count = 1; count < 100000; count *= 9) {
        enum { ROWS = 9000, LONGEST = 6 };
        exm_graph graph = {ROWS, .lists = scratch(ROWS, sizeof(exm_list)), count};
        exm_entry *entries = scratch(ROWS, LONGEST * sizeof *entries);
        for (size_t i = 0; i < ROWS; i++) {
            graph.lists[i] = (exm_list){entries + i * LONGEST, (uint32_t)random_below(LONGEST + 1)};
            for (size_t j = 0; j < LONGEST; j++)
                graph.lists[i].entries[j] =
                    exm_entry_of((float)j, random_below(1 + random_below(count)));
        }
        EXM_SCRATCH(arena);
        ASSERT_OK(exm_graph_turn_round(&graph, 3, &arena));
        size_t *next = memcpy(scratch(count, sizeof *next), graph.starts, count * sizeof *next);
        for (size_t i = 0; i < ROWS; i++)
            for (size_t j = 0; j < graph.lists[i].length; j++)
                ck_assert(graph.listers[next[exm_entry_number(graph.lists[i].entries[j])]++] ==
                          exm_entry_of((float)j, i));
        ck_assert_uint_eq(graph.starts[0], 0);
        ck_assert(memcmp(next, graph.starts + 1, count * sizeof *next) == 0);
    }
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {merging_keeps_the_lowest_entries_in_order, ONCE},
        {a_search_of_all_cells_gives_the_nearest_rows, ONCE},
        {a_few_cells_give_nearly_all_of_them, ONCE},
        {a_list_keeps_the_least_of_what_it_is_offered_in_any_order, ONCE},
        {pairs_both_ways_and_descent_find_more_than_twice_the_cells, ONCE},
        {coded_lists_are_the_same_with_any_instruction_set_and_threads, ONCE},
        {rows_that_are_too_near_to_tell_are_measured_more_finely, ONCE},
        {each_candidate_knows_the_rows_that_list_it_in_their_order, ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
