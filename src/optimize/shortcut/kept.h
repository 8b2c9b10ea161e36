/* The shortcut that keeps a code for every distance, where the budget has room for that. */
#ifndef EXM_KEPT_H
#define EXM_KEPT_H

#include "optimize/shortcut/coding.h"
#include "optimize/shortcut/shortcut.h"

typedef struct {
    exm_shortcut base;
    exm_coding coding;
    size_t stride;
    uint16_t *codes; /* for each candidate, those of all ground rows */
    uint32_t *slots; /* each candidate's place among them */
} exm_kept;

size_t exm_kept_bytes(const exm_ground *ground, const exm_pool *pool);

/* Takes one pass, or half of one. It gives NULL if the host has no room after all. */
exemplar_status exm_kept_open(exemplar_problem *problem, const exm_pool *pool,
                              exm_shortcut **shortcut);

/* NULL if the shortcut is another, or NULL. */
const exm_kept *exm_kept_of(const exm_shortcut *shortcut);

static inline const uint16_t *exm_kept_codes(const exm_kept *kept, size_t row)
{
    return kept->codes + kept->slots[row] * kept->stride;
}

#endif
