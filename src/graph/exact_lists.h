/* For each of some ground rows, its nearest candidates in rising order, with a proof. No entry is
 * above the true distance, and no candidate that a list leaves out is nearer than its radius. A
 * list can be lengthened by itself. Every rank holds all of them. */
#ifndef EXM_GRAPH_EXACT_LISTS_H
#define EXM_GRAPH_EXACT_LISTS_H

#include "objective/problem/problem.h"

typedef struct {
    exm_entry *entries; /* their numbers are positions among the candidates */
    uint32_t length;
    float radius; /* infinite if it leaves out none */
} exm_exact_list;

typedef struct {
    exemplar_problem *problem;
    const size_t *rows, *candidates; /* both rising */
    size_t count, candidate_count;
    exm_exact_list *lists;
    bool *is_out; /* for each candidate: whether it has been dropped */
    size_t candidates_in;
    size_t room; /* for more entries */
    exm_form form;
    exm_arena *arena;
} exm_exact_lists;

/* Fills in the rest of lists that have their problem, rows and candidates. They are empty, and last
 * as long as the arena. `typical` is a usual distance, and rounding may take the share `tolerance`
 * of it. */
exemplar_status exm_exact_lists_open(exm_exact_lists *lists, double typical, double tolerance,
                                     exm_arena *arena);

/* Gives them all up to `length` entries, as the budget allows. */
exemplar_status exm_exact_lists_fill(exm_exact_lists *lists, size_t length);

/* At least doubles the lists that are wanted, as far as the budget allows. */
exemplar_status exm_exact_lists_lengthen(exm_exact_lists *lists, const bool *wanted);

/* Takes the entries of candidates that have been marked as out off all lists. */
void exm_exact_lists_sweep(exm_exact_lists *lists);

#endif
