/* An index for approximate nearest members. The members are cut into cells around centres, and a
 * query searches only the cells of its few nearest centres. Many centres get an index of their own,
 * so the cost of a query hardly grows with the members. */
#ifndef EXM_GRAPH_CELLS_H
#define EXM_GRAPH_CELLS_H

#include "base/random.h"
#include "objective/problem/problem.h"

/* How many cells a query searches, unless it has a reason for more. */
enum { EXM_PROBES = 8 };

typedef struct exm_cells exm_cells;

struct exm_cells {
    exemplar_problem *problem;
    exm_sets sets;      /* the members, a cell to each set */
    uint32_t *numbers;  /* for each of those, its position among the members as they were given */
    exm_cells *centres; /* NULL if the members are so few that every query searches all */
};

/* Cuts the members into cells of about `size`. If they are ground rows, they must be rising. The
 * index lasts as long as they and the arena. */
exemplar_status exm_cells_build(exm_cells *cells, exemplar_problem *problem,
                                const exm_sets *members, size_t size, exm_random *random,
                                exm_arena *arena);

/* Writes a list of `length` entries for each query, whose rows must be rising if they are those of
 * the ground set. Distances are the ground set's times exm_entry_unit(). It reports progress up to
 * the share `until` of the phase. */
exemplar_status exm_cells_search(const exm_cells *cells, const exm_sets *queries, size_t probes,
                                 size_t length, exm_entry *lists, double until);

#endif
