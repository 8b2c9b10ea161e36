/* Gets host memory. Sizes are given as a count and an element size, so that a product cannot
 * overflow unseen. */
#ifndef EXM_BASE_MEMORY_H
#define EXM_BASE_MEMORY_H

#include "base/error.h"
#include "base/ledger.h"

/* Memory aligned to a cache line, for free(). On failure: NULL, with the error message set. */
void *exm_allocate(size_t count, size_t size) __attribute__((malloc));
void *exm_allocate_zeros(size_t count, size_t size) __attribute__((malloc));
char *exm_copy_text(const char *text) __attribute__((malloc));

/* Gives an array with room for `wanted` elements, at least one, that holds the *room elements of
 * the old. On failure it gives NULL, and the old one stays. */
void *exm_grow(void *array, size_t *room, size_t wanted, size_t size);

/* Arrays that are freed together. It starts as zeros, and its status stays EXEMPLAR_OK until an
 * array could not be had, so that one check serves several arrays. Each is counted in the ledger of
 * the thread that takes it, which must outlast it. In a call that spills, they may lie in files. */
typedef struct {
    void *last;
    exemplar_status status;
    bool is_hot; /* its arrays are read all over and often, so they stay in memory */
} exm_arena;

void *exm_take(exm_arena *arena, size_t count, size_t size) __attribute__((malloc));
void *exm_take_zeros(exm_arena *arena, size_t count, size_t size) __attribute__((malloc));
void exm_arena_free(exm_arena *arena);

/* Declares an arena that is freed on every way out of its block. */
#define EXM_SCRATCH(name) __attribute__((cleanup(exm_arena_free))) exm_arena name = {0}
#define EXM_HOT_SCRATCH(name)                                                                      \
    __attribute__((cleanup(exm_arena_free))) exm_arena name = {.is_hot = true}

#endif
