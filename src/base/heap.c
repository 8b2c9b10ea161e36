/* A binary heap in an array. The lower row wins between equal bounds, so the order of entry never
 * matters. */
#include "base/heap.h"

#include <stdbool.h>

static bool leads(exm_candidate a, exm_candidate b)
{
    return a.bound > b.bound || (a.bound == b.bound && a.row < b.row);
}

static void sink(exm_heap *candidates, size_t at, exm_candidate candidate)
{
    exm_candidate *heap = candidates->heap;
    for (size_t child; (child = 2 * at + 1) < candidates->count; at = child) {
        if (child + 1 < candidates->count && leads(heap[child + 1], heap[child]))
            child++;
        if (!leads(heap[child], candidate))
            break;
        heap[at] = heap[child];
    }
    heap[at] = candidate;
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
    size_t at = candidates->count++;
    for (; at > 0 && leads(candidate, candidates->heap[(at - 1) / 2]); at = (at - 1) / 2)
        candidates->heap[at] = candidates->heap[(at - 1) / 2];
    candidates->heap[at] = candidate;
}
