/* The definitions, as plain loops that share no code with the library. Matrices are dense doubles.
 */
#ifndef TEST_REFERENCE_H
#define TEST_REFERENCE_H

#include "data.h"

typedef struct {
    const exemplar_matrix *ground;
    const double *weights; /* or NULL */
    const double *e0;      /* NULL: none */
} objective;

/* What the options mean for that ground set. */
objective objective_of(const exemplar_matrix *ground, const exemplar_options *options);

double reference_distance(const double *a, const double *b, size_t columns);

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

/* Asserts that a selection on a new problem gives the reference's picks, loss and value. */
void assert_selects(const exemplar_matrix *ground, const exemplar_options *options, size_t k,
                    exemplar_optimizer optimizer);

#endif
