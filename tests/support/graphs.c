/* Holds a selection on graphs to the plain reference, and to exact greedy. */
#include "support/graphs.h"

#include "objective/problem/problem.h"

#include <string.h>

exm_graph graph_of(exemplar_problem *problem, size_t step, exm_search search, exm_arena *arena)
{
    const size_t count = problem->ground.rows;
    size_t *rows = scratch(count, sizeof *rows), *candidates = scratch(count, sizeof *rows);
    for (size_t i = 0; i < count; i++) {
        rows[i] = i;
        candidates[i] = i * step;
    }
    exm_graph graph = {count, rows, .count = divide_up(count, step), candidates};
    ASSERT_OK(exm_graph_search(&graph, problem, search, &(exm_random){1}, arena));
    return graph;
}

void assert_same_lists(const exm_graph *found, const exm_graph *expected)
{
    size_t i = 0;
    while (i < expected->row_count && found->rows[i] == expected->rows[i] &&
           found->lists[i].length == expected->lists[i].length &&
           memcmp(found->lists[i].entries, expected->lists[i].entries,
                  expected->lists[i].length * sizeof(exm_entry)) == 0)
        i++;
    ck_assert_msg(i == expected->row_count, "the lists of row %zu differ", i);
}

void assert_same_answer(const exemplar_result *found, const exemplar_result *expected, size_t rows)
{
    ck_assert_uint_eq(found->count, expected->count);
    ck_assert(memcmp(found->rows, expected->rows, found->count * sizeof(size_t)) == 0);
    ck_assert(memcmp(found->labels, expected->labels, rows * sizeof(size_t)) == 0);
    ck_assert(found->loss == expected->loss && found->swaps == expected->swaps);
}

double assert_sound(const exemplar_matrix *ground, const exemplar_options *options,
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

void assert_near_greedy(const exemplar_matrix *ground, const exemplar_options *options,
                        exemplar_select_options selection, double allowed)
{
    exemplar_problem *problem = new_problem(ground, options);
    const size_t neighbours = selection.neighbours;
    const int refine = selection.refine;
    selection.neighbours = 0;
    selection.refine = 0;
    const exemplar_result *greedy = select_with(problem, selection);
    problem->least_sample = 2048;
    selection.optimizer = EXEMPLAR_OPTIMIZER_GRAPH;
    selection.neighbours = neighbours;
    selection.refine = refine;
    const exemplar_result *found = select_with(problem, selection);
    ck_assert_uint_eq(found->count, greedy->count);
    const double loss = assert_sound(ground, options, found);
    ck_assert_msg(loss <= allowed * greedy->loss,
                  "k = %zu on rows that start with %g: a loss of %g for greedy's %g", selection.k,
                  numbers_of(ground)[0], loss, greedy->loss);
    for (size_t j = 0; j < selection.initial_count; j++)
        ck_assert_uint_eq(found->rows[j], selection.initial[j]);
    for (size_t j = selection.initial_count; selection.candidates && j < found->count; j++)
        ck_assert_ptr_nonnull(bsearch(&found->rows[j], selection.candidates,
                                      selection.candidate_count, sizeof(size_t), compare_sizes));
}
