/* The four published sieves: which thresholds each keeps, and what a row must gain. sieves.c runs
 * all four with one loop. */
#ifndef EXM_OPTIMIZE_STREAM_RULES_H
#define EXM_OPTIMIZE_STREAM_RULES_H

#include "exemplar.h"

typedef struct {
    exemplar_stream_optimizer optimizer; /* not EXEMPLAR_STREAM_BEST */
    size_t k, length, patience;
    double epsilon;
    int exponent; /* gains are the caller's times 2^exponent, and the grid is in the caller's units
                   */
} exm_rules;

/* A sieve's place: step s of the grid is (1 + epsilon)^s. Only Salsa has several rules a step. */
typedef struct {
    long step;
    unsigned rule;
    double level; /* that power, in the units of gains */
} exm_place;

exm_place exm_place_at(const exm_rules *rules, long step, unsigned rule);

typedef struct {
    long lowest, highest;
    unsigned rules;
} exm_grid;

/* `single` is the largest value of one row so far, which is above 0, and `best` that of a sieve. */
exm_grid exm_grid_of(const exm_rules *rules, double single, double best);

/* The least gain that a sieve of that value and size, below k, accepts at that row of the stream.
 */
double exm_threshold(const exm_rules *rules, exm_place place, double value, size_t size,
                     size_t position);

#endif
