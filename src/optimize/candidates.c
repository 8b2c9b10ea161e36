/* The heap of candidates. */
#include "optimize/candidates.h"

#include "core/memory.h"
#include "core/sizes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static uint64_t hash_bytes(const char *bytes, size_t count)
{
    uint64_t hash = 0;
    for (size_t at = 0; at < count; at += sizeof hash) {
        uint64_t word = 0;
        if (count - at >= sizeof word)
            memcpy(&word, bytes + at, sizeof word);
        else
            memcpy(&word, bytes + at, count - at);
        hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    return hash;
}

/* A copy of a row ties with it at every step and loses the tie, and would have to be settled in
 * double precision each time. */
exemplar_status exm_candidates_init(exm_candidates *candidates, const exm_ground *ground)
{
    const size_t slots = 2 * ground->rows + 1;
    const size_t bytes = ground->columns * exm_type_size(ground->matrix.view.type);
    const char *data = ground->storage;
    uint32_t *seen = exm_allocate_zeros(slots, sizeof *seen); /* a row's number plus 1, or 0 */
    *candidates = (exm_candidates){.heap = exm_allocate(ground->rows, sizeof(exm_candidate))};
    const bool allocated = seen && candidates->heap;
    for (uint32_t row = 0; allocated && row < ground->rows; row++) {
        const char *own = data + row * bytes;
        size_t slot = (size_t)(hash_bytes(own, bytes) % slots);
        while (seen[slot] && memcmp(data + (seen[slot] - 1) * bytes, own, bytes) != 0)
            slot = (slot + 1) % slots;
        if (!seen[slot]) {
            seen[slot] = row + 1;
            candidates->heap[candidates->count++] = (exm_candidate){INFINITY, row, 0};
        }
    }
    free(seen);
    return allocated ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

static bool leads(exm_candidate a, exm_candidate b)
{
    return a.bound > b.bound || (a.bound == b.bound && a.row < b.row);
}

static void sink(exm_candidates *candidates, size_t at, exm_candidate candidate)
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

void exm_candidates_order(exm_candidates *candidates)
{
    for (size_t at = candidates->count / 2; at-- > 0;)
        sink(candidates, at, candidates->heap[at]);
}

exm_candidate exm_candidates_pop(exm_candidates *candidates)
{
    const exm_candidate first = candidates->heap[0];
    candidates->count--;
    sink(candidates, 0, candidates->heap[candidates->count]);
    return first;
}

void exm_candidates_push(exm_candidates *candidates, exm_candidate candidate)
{
    size_t at = candidates->count++;
    for (; at > 0 && leads(candidate, candidates->heap[(at - 1) / 2]); at = (at - 1) / 2)
        candidates->heap[at] = candidates->heap[(at - 1) / 2];
    candidates->heap[at] = candidate;
}
