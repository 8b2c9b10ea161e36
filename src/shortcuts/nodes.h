/* Builds the k-d tree that descent.h lays out. Its shape is fixed, and only its caps are brought up
 * to date after a pick. */
#ifndef EXM_SHORTCUTS_NODES_H
#define EXM_SHORTCUTS_NODES_H

#include "base/error.h"
#include "ground/ground.h"
#include "shortcuts/descent.h"

typedef struct {
    exm_tree_view view;
    size_t counts[EXM_TREE_LEVELS]; /* the rows or nodes on each level */
    uint32_t *order;                /* the ground rows, as level 0 has them */
    uint32_t *places;               /* each ground row's place in that order */
} exm_nodes;

/* The most that building and holding them takes. */
size_t exm_nodes_bytes(const exm_ground *ground);

exemplar_status exm_nodes_build(exm_nodes *nodes, const exm_ground *ground, exm_arena *arena);

/* Takes a cap for each ground row or, if `caps` is NULL, the same for all. */
void exm_nodes_set_caps(exm_nodes *nodes, const double *caps, double common, unsigned threads);

/* The same, where only the caps of those rows have changed. */
void exm_nodes_update_caps(exm_nodes *nodes, const double *caps, exm_row_list rows);

/* Writes no fewer than the rows that lie within their caps of the member, and returns their count.
 * Unless `least` is NULL, it gets a lower bound of each distance. */
size_t exm_nodes_find(const exm_nodes *nodes, const double *member, uint32_t *rows, double *least);

#endif
