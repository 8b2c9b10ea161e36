/* Builds a graph whose lists come with a proof. No entry is above the true distance, and no
 * candidate that a list leaves out is nearer than its radius, which is infinite if it leaves out
 * none. A list can be lengthened by itself, and candidates can be dropped from all. */
#ifndef EXM_GRAPH_EXACT_LISTS_H
#define EXM_GRAPH_EXACT_LISTS_H

#include "graph/graph.h"
#include "objective/problem/problem.h"

typedef struct {
    exm_graph graph; /* without weights or listers */
    exemplar_problem *problem;
    bool *is_out; /* for each candidate: whether it has been dropped */
    size_t candidates_in;
    size_t room; /* for more entries */
    exm_form form;
    exm_arena *arena;
} exm_exact_lists;

/* Fills in the rest of lists that have their problem, rows, candidates and room. They are empty,
 * and last as long as the arena. `typical` is a usual distance, and rounding may take the share
 * `tolerance` of it. */
exemplar_status exm_exact_lists_open(exm_exact_lists *lists, double typical, double tolerance,
                                     exm_arena *arena);

/* Gives them all up to `length` entries, as the room allows. */
exemplar_status exm_exact_lists_fill(exm_exact_lists *lists, size_t length);

/* At least doubles the lists that are wanted, as far as the room allows. */
exemplar_status exm_exact_lists_lengthen(exm_exact_lists *lists, const bool *wanted);

/* Takes the entries of candidates that have been marked as out off all lists. */
void exm_exact_lists_sweep(exm_exact_lists *lists);

#endif
