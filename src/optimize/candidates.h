/* The rows that may still be picked, in a heap ordered by the most that each can gain. */
#ifndef EXM_CANDIDATES_H
#define EXM_CANDIDATES_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    double bound; /* its gain is no more than this */
    uint32_t row;
    uint32_t known; /* when and how well the bound was found; the optimizer's own code */
} exm_candidate;

typedef struct {
    exm_candidate *heap; /* heap[0] has the highest bound, and the lowest row among equals */
    size_t count;
} exm_candidates;

/* Call after changing bounds in place. */
void exm_candidates_order(exm_candidates *candidates);

exm_candidate exm_candidates_pop(exm_candidates *candidates);

/* Puts back a candidate that was popped. */
void exm_candidates_push(exm_candidates *candidates, exm_candidate candidate);

#endif
