/* What the tests of graphs share. */
#ifndef EXM_S_SUPPORT_GRAPHS_H
#define EXM_S_SUPPORT_GRAPHS_H

#include "support/reference.h"

#define EACH_METRIC_ON_VECTORS(metric)                                                             \
    for (exemplar_metric metric = 0; (metric) <= EXEMPLAR_METRIC_CUSTOM; (metric)++)               \
        if ((metric) != EXEMPLAR_METRIC_PRECOMPUTED)

/* Asserts all that a result promises, and returns its true loss. */
double assert_sound(const exemplar_matrix *ground, const exemplar_options *options,
                    const exemplar_result *result);

/* Asserts that a graph's loss is at most `allowed` times exact greedy's. It samples from 2,048 rows
 * on. */
void assert_near_greedy(const exemplar_matrix *ground, const exemplar_options *options,
                        exemplar_select_options selection, double allowed);

#endif
