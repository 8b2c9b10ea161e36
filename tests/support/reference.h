/* The definitions, as plain loops that share no code with the library. Matrices are dense doubles.
 */
#ifndef TEST_REFERENCE_H
#define TEST_REFERENCE_H

#include "data.h"
#include "metrics.h"

typedef struct {
    const exemplar_matrix *ground;
    exemplar_options options;
    const double *e0; /* NULL: none */
} objective;

/* What the options mean for that ground set. */
objective objective_of(const exemplar_matrix *ground, const exemplar_options *options);

/* The squared Euclidean distance. */
double reference_distance(const double *a, const double *b, size_t columns);

/* The dissimilarity from a ground row to a row of `source`, or to a precomputed column. */
double reference_between(const objective *goal, size_t row, const exemplar_matrix *source,
                         size_t member);

/* How many rows, or precomputed columns, there are to pick from. */
size_t reference_choices(const objective *goal);

typedef struct {
    double value, loss;
} score;

score reference_score(const objective *goal, const exemplar_sets *sets, size_t set);
score reference_score_of_rows(const objective *goal, const size_t *rows, size_t count);

/* Writes greedy's picks, and returns their count. */
size_t reference_greedy(const objective *goal, size_t k, size_t *picks);

/* Evaluates the sets on a new problem, and asserts that every `step`-th is within the relative
 * `tolerance` of the reference. */
const exemplar_info *assert_evaluates(const exemplar_matrix *ground,
                                      const exemplar_options *options, const exemplar_sets *sets,
                                      size_t step, double tolerance);

/* The same for all sets, to the variant's promise, and with none of them computed a second time:
 * the library would otherwise hide a kernel that returns nonsense. */
const exemplar_info *assert_evaluates_at_once(const exemplar_matrix *ground,
                                              const exemplar_options *options,
                                              const exemplar_sets *sets);

/* A selection that must succeed. Its result lasts until the test ends. */
const exemplar_result *select_with(exemplar_problem *problem, exemplar_select_options options);

/* Asserts that a selection on a new problem gives the reference's picks, loss and value. */
void assert_selects(const exemplar_matrix *ground, const exemplar_options *options, size_t k,
                    exemplar_optimizer optimizer);

#endif
