/* The distances from all ground rows to a batch of members, as a back end computes them. Swaps, the
 * bound, the cache and the sieves read them from here. */
#ifndef EXM_OBJECTIVE_DISTANCES_DISTANCE_TABLE_H
#define EXM_OBJECTIVE_DISTANCES_DISTANCE_TABLE_H

#include "objective/problem/problem.h"

typedef struct {
    exemplar_problem *problem;
    exm_form form;
    exm_error_bound error_bound; /* for the worst case */
    size_t capacity, rows;
    void *numbers; /* one member's distances after another, in the back end's units */
    exemplar_type type;
    double factor;    /* from those to the ground set's */
    size_t first_row; /* the distances from the ground rows before it may be left out */
} exm_distance_table;

/* Makes room in the arena for up to `wanted` members, and at least one. */
exemplar_status exm_distance_table_open(exm_distance_table *table, exemplar_problem *problem,
                                        exm_form form, size_t wanted, exm_arena *arena);

/* Takes `count` of the sets' members, from `first` onwards. */
exemplar_status exm_distance_table_fill(exm_distance_table *table, const exm_sets *sets,
                                        size_t first, size_t count);

static inline double exm_distance_table_at(const exm_distance_table *table, size_t member,
                                           size_t row)
{
    return exm_load_real(table->numbers, table->type, member * table->rows + row) * table->factor;
}

/* A distance from that row that is below the cap has a number below this. */
static inline double exm_distance_table_limit(const exm_distance_table *table, size_t row,
                                              double cap)
{
    const double norm = table->problem->ground.norms[row];
    return cap > 0 ? exm_distance_limit(&table->error_bound, norm, cap) / table->factor : 0;
}

#endif
