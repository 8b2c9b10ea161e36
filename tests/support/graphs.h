/* What the tests of graphs share. */
#ifndef EXM_S_SUPPORT_GRAPHS_H
#define EXM_S_SUPPORT_GRAPHS_H

#include "graph/search.h"
#include "support/reference.h"

#define EACH_METRIC_ON_VECTORS(metric)                                                             \
    for (exemplar_metric metric = 0; (metric) <= EXEMPLAR_METRIC_CUSTOM; (metric)++)               \
        if ((metric) != EXEMPLAR_METRIC_PRECOMPUTED)

/* The lists of all the problem's rows, where every `step`-th is a candidate. */
exm_graph graph_of(exemplar_problem *problem, size_t step, exm_search search, exm_arena *arena);
void assert_same_lists(const exm_graph *found, const exm_graph *expected);

/* To the bit, for a ground set of so many rows. */
void assert_same_answer(const exemplar_result *found, const exemplar_result *expected, size_t rows);

/* Asserts all that a result promises, and returns its true loss. */
double assert_sound(const exemplar_matrix *ground, const exemplar_options *options,
                    const exemplar_result *result);

/* Asserts that a graph's loss is at most `allowed` times exact greedy's. It samples from 2,048 rows
 * on. */
void assert_near_greedy(const exemplar_matrix *ground, const exemplar_options *options,
                        exemplar_select_options selection, double allowed);

#endif
