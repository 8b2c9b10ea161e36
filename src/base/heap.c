/* A binary heap in an array. The lower row wins between equal bounds, so the order of entry never
 * matters. */
#include "base/heap.h"

/* Puts the candidate into the free place `at`, or above it as far as `top`. */
static void rise(exm_candidate *heap, size_t top, size_t at, exm_candidate candidate)
{
    for (; at > top && exm_leads(candidate, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = candidate;
}

/* Most candidates belong near the bottom, so the free place goes all the way down first. That needs
 * no branch that the processor could guess wrong. */
static void sink(exm_heap *candidates, size_t top, exm_candidate candidate)
{
    exm_candidate *heap = candidates->heap;
    const size_t count = candidates->count;
    size_t at = top;
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        if (4 * child + 10 < count) {
            __builtin_prefetch(&heap[4 * child + 3]);
            __builtin_prefetch(&heap[4 * child + 7]);
            __builtin_prefetch(&heap[4 * child + 10]);
        }
        if (child + 1 < count)
            child += exm_leads(heap[child + 1], heap[child]);
        heap[at] = heap[child];
    }
    rise(heap, top, at, candidate);
}

void exm_heap_order(exm_heap *candidates)
{
    for (size_t at = candidates->count / 2; at-- > 0;)
        sink(candidates, at, candidates->heap[at]);
}

exm_candidate exm_heap_pop(exm_heap *candidates)
{
    const exm_candidate first = candidates->heap[0];
    candidates->count--;
    sink(candidates, 0, candidates->heap[candidates->count]);
    return first;
}

void exm_heap_push(exm_heap *candidates, exm_candidate candidate)
{
    rise(candidates->heap, 0, candidates->count++, candidate);
}
