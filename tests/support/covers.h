/* What the tests of covers share: a case, and plain loops over its distances. */
#ifndef TEST_COVERS_H
#define TEST_COVERS_H

#include "support/reference.h"

typedef struct {
    char name[40];
    exemplar_matrix ground;
    exemplar_options options;
    exemplar_select_options selection; /* its radius points to the next */
    double radius;
    objective goal;
} cover_case;

#define CASE_HOLDS(own, condition) ck_assert_msg(condition, "%s: %s", (own)->name, #condition)

/* It lasts until the test ends. */
cover_case *new_cover_case(exemplar_matrix ground, exemplar_options options, double radius);

/* Whether that member is of the row's group, and within the radius of it. */
bool reference_covers(const cover_case *own, size_t row, size_t member);

/* The share of the weight that those exemplars cover. */
double reference_covered(const cover_case *own, const size_t *exemplars, size_t count);

/* Asserts what every answer promises, however it has ended. */
void assert_cover_is_sound(const cover_case *own, const exemplar_result *result);

/* A selection on a new problem, of which it asserts that. */
const exemplar_result *sound_cover(const cover_case *own);

#endif
