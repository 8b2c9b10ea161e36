/* Finds the ground rows that may lie within their caps of some members, in the working precision.
 * Only those need be measured exactly. A GPU hands back one bit for each row. */
#ifndef EXM_OBJECTIVE_DISTANCES_NEAR_ROWS_H
#define EXM_OBJECTIVE_DISTANCES_NEAR_ROWS_H

#include "objective/distances/distance_table.h"

typedef struct {
    exemplar_problem *problem;
    exm_form form;
    size_t capacity; /* in members */
    uint32_t *bits;  /* for each of those; NULL where the table is used */
    exm_distance_table table;
    double *limits; /* for each ground row, in the table's units */
    size_t *rows;   /* room for one member's */
} exm_near_finder;

/* Makes room in the arena for up to `wanted` members at a time, and at least one. */
exemplar_status exm_near_open(exm_near_finder *finder, exemplar_problem *problem, exm_form form,
                              size_t wanted, exm_arena *arena);

/* Takes the members in place of the last ones. The caps must have values. */
exemplar_status exm_near_find(exm_near_finder *finder, const exm_caps *caps,
                              const exm_sets *members);

/* The rows of one of those members. They last until the next call. */
exm_row_list exm_near_rows_of(const exm_near_finder *finder, size_t member);

/* These two write the rows that have their bits set, or are within their limits in a table, and
 * return their count. */
size_t exm_rows_of_bits(const uint32_t *bits, size_t rows, size_t *found);
size_t exm_rows_within(const exm_distance_table *table, size_t member, const double *limits,
                       size_t *found);

#endif
