/* Brings scattered items of an array together, in a way that suits arrays in files. */
#ifndef EXM_BASE_GATHER_H
#define EXM_BASE_GATHER_H

#include "base/memory.h"

typedef struct {
    const void *start;
    size_t count, item_bytes;
} exm_items;

/* Gives a new array in the arena whose i-th item is item places[i] of the old, or NULL. It has
 * `spare` bytes of zeros at its end. */
void *exm_gather(exm_items from, const size_t *places, size_t count, size_t spare, unsigned threads,
                 exm_arena *arena);

#endif
