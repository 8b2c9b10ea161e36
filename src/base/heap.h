/* The rows that may still be picked, in a heap ordered by the most that each can gain. Lazy greedy
 * takes its next candidate from the top. */
#ifndef EXM_BASE_HEAP_H
#define EXM_BASE_HEAP_H

#include <stdbool.h>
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
} exm_heap;

static inline bool exm_leads(exm_candidate a, exm_candidate b)
{
    return (a.bound > b.bound) | ((a.bound == b.bound) & (a.row < b.row));
}

/* Call after changing bounds in place. */
void exm_heap_order(exm_heap *candidates);

exm_candidate exm_heap_pop(exm_heap *candidates);

/* Puts back a candidate that was popped. */
void exm_heap_push(exm_heap *candidates, exm_candidate candidate);

#endif
