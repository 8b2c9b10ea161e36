/* The operation `lists`, and the assignment that rests on it, against plain loops. The sizes are
 * large enough that an OpenCL device takes the work itself. */
#include "objective/distances/lists.h"
#include "support/reference.h"

#include <string.h>

static void assert_assigns(const exemplar_matrix *ground, const exemplar_options *options,
                           const exemplar_matrix *members)
{
    const objective goal = objective_of(ground, options);
    exemplar_problem *problem = new_problem(ground, options);
    size_t *labels = scratch(ground->rows, sizeof *labels);
    double *distances = scratch(ground->rows, sizeof *distances);
    ASSERT_OK(exemplar_assign(problem, &(exemplar_sets){members->rows, .vectors = members}, labels,
                              distances, NULL));
    for (size_t i = 0; i < ground->rows; i++) {
        const double own = reference_between(&goal, i, members, labels[i]);
        assert_near(distances[i], own, 1e-12 * own + 1e-14, "distance", i);
        for (size_t m = 0; m < members->rows; m++) {
            const double other = reference_between(&goal, i, members, m);
            const bool is_exact = options->metric <= EXEMPLAR_METRIC_MANHATTAN;
            if (other < own * (1 - 1e-12) - 1e-14 || (is_exact && other == own && m < labels[i]))
                ck_abort_msg("row %zu has the label %zu, but should have %zu", i, labels[i], m);
        }
    }
}

START_TEST(labels_are_exact_among_ties_and_copies)
{
    for (exemplar_metric metric = 0; metric <= EXEMPLAR_METRIC_POLYNOMIAL; metric++) {
        seed_random(metric);
        const size_t columns = metric % 2 ? 131 : 13;
        const exemplar_matrix ground = integer_matrix(603, columns, 2),
                              members = integer_matrix(150, columns, 2);
        memcpy(numbers_of(&members) + 140 * columns, numbers_of(&members),
               10 * columns * sizeof(double));
        exemplar_options options = options_for(metric);
        options.e0 = EXEMPLAR_E0_NONE;
        assert_assigns(&ground, &options, &members);
    }
}
END_TEST

START_TEST(labels_are_exact_where_single_precision_sees_no_difference)
{
    const double spreads[] = {1e-3, 1e-9};
    for (size_t i = 0; i < LENGTH(spreads); i++) {
        seed_random(1);
        const exemplar_matrix ground = clustered_matrix(900, 12, 3, 1e3, 10, spreads[i]);
        const exemplar_options options = variant_options();
        assert_assigns(&ground, &options, &(exemplar_matrix){ground.data, ground.type, 130, 12});
    }
}
END_TEST

START_TEST(many_members_and_a_small_budget_take_several_batches)
{
    seed_random(2);
    const exemplar_matrix ground = random_matrix(500, 9), members = random_matrix(1400, 9);
    exemplar_options options = variant_options();
    options.memory_limit = 60000;
    assert_assigns(&ground, &options, &members);
    numbers_of(&members)[0] = 1e30;
    assert_assigns(&ground, &options, &members);
}
END_TEST

enum { SEARCHED_SETS = 9, SEARCH_ROUNDS = 4 };

/* Some queries search a set in every round, and some in none. */
static bool searches(size_t query, size_t set, size_t round)
{
    return round < query % (SEARCH_ROUNDS + 1) && (query + 2 * round) % SEARCHED_SETS == set;
}

static exm_searchers searchers_among(size_t rows)
{
    size_t *starts = scratch(SEARCHED_SETS * SEARCH_ROUNDS + 1, sizeof *starts);
    uint32_t *queries = scratch(SEARCH_ROUNDS * rows, sizeof *queries);
    for (size_t bucket = 0, at = 0; bucket < (size_t)SEARCHED_SETS * SEARCH_ROUNDS;
         starts[++bucket] = at)
        for (uint32_t i = 0; i < rows; i++)
            if (searches(i, bucket / SEARCH_ROUNDS, bucket % SEARCH_ROUNDS))
                queries[at++] = i;
    return (exm_searchers){queries, starts, SEARCH_ROUNDS, SEARCH_ROUNDS};
}

START_TEST(a_list_holds_the_nearest_of_the_sets_that_its_query_searches)
{
    enum { ROWS = 700, SETS = SEARCHED_SETS, COLUMNS = 20, LONGEST = 70 };
    static const size_t offsets[SETS + 1] = {0, 50, 50, 51, 120, 300, 316, 500, 564, ROWS};
    seed_random(3);
    const exemplar_matrix ground = integer_matrix(ROWS, COLUMNS, 4);
    uint32_t numbers[ROWS];
    for (uint32_t i = 0; i < ROWS; i++)
        numbers[i] = ROWS - i;
    for (size_t length = 1; length <= LONGEST; length += LONGEST - 1) {
        exemplar_options options = variant_options();
        options.memory_limit = length == 1 ? 0 : 150000;
        exemplar_problem *problem = new_problem(&ground, &options);
        exm_sets sets = exm_sets_of_rows(&problem->ground, NULL, ROWS);
        sets.count = SETS;
        sets.offsets = offsets;
        const exm_list_job job = {&problem->ground.matrix,
                                  {.count = ROWS},
                                  &sets,
                                  numbers,
                                  searchers_among(ROWS),
                                  length,
                                  scratch(ROWS * length, sizeof(exm_entry)),
                                  problem->progress,
                                  .is_bounded = true,
                                  EXM_FORM_DIRECT};
        const uint64_t read = problem->info.profile->bytes_read;
        ASSERT_OK(exm_run_lists(problem, &job));
        exm_finish_lists(problem, &job);
        ck_assert(variant_is_opencl() == (problem->info.profile->bytes_read > read));
        for (size_t i = 0; i < ROWS; i++) {
            size_t all = 0, *expected = scratch(ROWS, sizeof *expected);
            for (size_t j = 0, set = 0; j < (size_t)SETS * SEARCH_ROUNDS; set = ++j % SETS)
                for (size_t m = offsets[set]; searches(i, set, j / SETS) && m < offsets[set + 1];
                     m++)
                    expected[all++] =
                        (size_t)reference_distance(numbers_of(&ground) + i * COLUMNS,
                                                   numbers_of(&ground) + m * COLUMNS, COLUMNS);
            qsort(expected, all, sizeof *expected, compare_sizes);
            for (size_t j = 0; j < length; j++) {
                const exm_entry entry = job.lists[i * length + j];
                ck_assert((entry == EXM_NO_ENTRY) == (j >= all) &&
                          (j == 0 || j >= all || entry > job.lists[i * length + j - 1]));
                if (j >= all)
                    continue;
                const double *member =
                    numbers_of(&ground) + (size_t)(ROWS - exm_entry_number(entry)) * COLUMNS;
                assert_near(reference_distance(numbers_of(&ground) + i * COLUMNS, member, COLUMNS),
                            (double)expected[j], 0, "member", i);
                assert_near(exm_entry_distance(entry) / exm_entry_unit(&problem->ground),
                            (double)expected[j], 1e-4, "distance", i);
            }
        }
    }
}
END_TEST

START_TEST(a_graph_takes_a_metric_in_opencl_c)
{
    seed_random(4);
    const exemplar_matrix ground = clustered_matrix(400, 3, 8, 0, 1, 0.1);
    exemplar_options options = options_for(EXEMPLAR_METRIC_CUSTOM);
    options.e0 = EXEMPLAR_E0_NONE;
    const objective goal = objective_of(&ground, &options);
    exemplar_problem *problem = new_problem(&ground, &options);
    const exemplar_result *found =
        select_with(problem, (exemplar_select_options){.k = 140, EXEMPLAR_OPTIMIZER_GRAPH, 1});
    size_t picks[140];
    reference_greedy(&goal, 140, picks);
    ck_assert_double_le(reference_score_of_rows(&goal, found->rows, 140).loss,
                        1.01 * reference_score_of_rows(&goal, picks, 140).loss);

    options.dissimilarity = NULL;
    options.source =
        "real dissimilarity(point v, point s, uint columns) { return at(v, 0) - at(s, 0); }";
    exemplar_result *result;
    assert_refused(exemplar_select(new_problem(&ground, &options),
                                   &(exemplar_select_options){sizeof(exemplar_select_options), 9,
                                                              EXEMPLAR_OPTIMIZER_GRAPH},
                                   &result),
                   EXEMPLAR_ERROR_DATA, "negative");
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {labels_are_exact_among_ties_and_copies, EACH_DEVICE},
        {labels_are_exact_where_single_precision_sees_no_difference, EACH_DEVICE},
        {many_members_and_a_small_budget_take_several_batches, EACH_DEVICE},
        {a_list_holds_the_nearest_of_the_sets_that_its_query_searches, EACH_KERNEL},
        {a_graph_takes_a_metric_in_opencl_c, OPENCL_ONCE},
    };
    return run_tests(cases, LENGTH(cases));
}
