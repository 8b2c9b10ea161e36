/* Builds the k-d tree that cpu/recall.h lays out, and keeps its caps up to date. */
#ifndef EXM_NODES_H
#define EXM_NODES_H

#include "core/error.h"
#include "core/ground.h"
#include "cpu/recall.h"

typedef struct {
    exm_tree_view view;
    size_t counts[EXM_TREE_LEVELS]; /* the rows or nodes on each level */
    uint32_t *order;                /* the ground rows, as level 0 has them */
} exm_nodes;

/* The most that building and holding them takes. */
size_t exm_nodes_bytes(const exm_ground *ground);

/* Call exm_nodes_free() whether or not this succeeds. */
exemplar_status exm_nodes_build(exm_nodes *nodes, const exm_ground *ground);
void exm_nodes_free(exm_nodes *nodes);

/* Takes a cap for each ground row or, if `caps` is NULL, the same for all. */
void exm_nodes_set_caps(exm_nodes *nodes, const double *caps, double common, unsigned threads);

#endif
