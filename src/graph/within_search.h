/* One search for the candidates within the radius of some rising rows. It looks at so many of each
 * row's nearest. What it finds is the same on all ranks, and lasts as long as the arena. */
#ifndef EXM_GRAPH_WITHIN_SEARCH_H
#define EXM_GRAPH_WITHIN_SEARCH_H

#include "graph/within.h"

typedef struct {
    double distance;
    uint32_t candidate;
} exm_within_pair;

typedef struct {
    exm_entry neighbour; /* the nearest other row that it has seen */
    uint32_t row, count; /* unless all are found, the row has at least so many */
    enum { EXM_ALL_FOUND, EXM_MORE_TO_FIND, EXM_TOO_ROUGH } outcome;
} exm_row_pairs;

typedef struct {
    exm_row_pairs *rows;
    size_t count;
    exm_within_pair *pairs; /* of the rows that have all theirs, in turn */
} exm_pairs_found;

/* It searches all candidates in that form, or in the next that it can use, which it writes back.
 * The rows keep their order. */
exemplar_status exm_find_pairs_exactly(const exm_within *within, exm_row_list rows, size_t length,
                                       exm_form *form, exm_pairs_found *found, exm_arena *arena);

/* The first search of a row marks the candidates that are crowded, and later ones take only those.
 */
exemplar_status exm_find_pairs_in_cells(exm_within *within, exm_row_list rows, size_t length,
                                        bool is_first, exm_pairs_found *found, exm_arena *arena);

/* Tells, for each row, whether a later search would most likely fill a list of that length. It
 * searches only a few of the crowded candidates, for a short list. */
exemplar_status exm_foresee_full_lists(exm_within *within, exm_row_list rows, size_t length,
                                       bool *is_full);

/* It reads them off the caller's graph. */
exemplar_status exm_find_given_pairs(const exm_within *within, exm_row_list rows,
                                     exm_pairs_found *found, exm_arena *arena);

#endif
