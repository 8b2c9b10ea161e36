/* The distances from all ground rows to a batch of members, as a back end computes them. */
#ifndef EXM_TABLE_H
#define EXM_TABLE_H

#include "core/problem.h"

typedef struct {
    exemplar_problem *problem;
    exm_form form;
    exm_rounding rounding; /* for the worst case */
    size_t capacity, rows;
    void *numbers; /* one member's distances after another, in the back end's units */
    exemplar_type type;
    double factor; /* from those to the ground set's */
    size_t *chosen;
} exm_table;

/* Makes room for up to `wanted` members, and at least one. Call exm_table_close() whether or not
 * this succeeds. */
exemplar_status exm_table_open(exm_table *table, exemplar_problem *problem, exm_form form,
                               size_t wanted);
void exm_table_close(exm_table *table);

/* Takes `count` of the sets' members, from `first` onwards. */
exemplar_status exm_table_fill(exm_table *table, const exm_sets *sets, size_t first, size_t count);

/* The same, but the distances from the ground rows before `first_row` may be left out. */
exemplar_status exm_table_fill_from(exm_table *table, const exm_sets *sets, size_t first,
                                    size_t count, size_t first_row);

static inline double exm_table_at(const exm_table *table, size_t member, size_t row)
{
    return exm_load_real(table->numbers, table->type, member * table->rows + row) * table->factor;
}

#endif
