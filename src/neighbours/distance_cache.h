/* A cache of the distances from every candidate to every ground row, each rounded down to 16 bits.
 * A gain from it is never too low, so lazy greedy can rule out most candidates without computing
 * their distances again. It takes two bytes a pair. */
#ifndef EXM_NEIGHBOURS_DISTANCE_CACHE_H
#define EXM_NEIGHBOURS_DISTANCE_CACHE_H

#include "neighbours/codes.h"
#include "neighbours/shortcut.h"

typedef struct {
    exm_shortcut base;
    exm_coding coding;
    size_t stride;
    uint16_t *codes; /* for each candidate, those of all ground rows */
    uint32_t *slots; /* each candidate's place among them */
    uint32_t *found; /* these two have room for the rows that are near one candidate */
    size_t *near;
} exm_distance_cache;

size_t exm_cache_bytes(const exm_ground *ground, const exm_pool *pool);

/* Takes one pass, or half of one. It gives NULL if the host has no room after all. */
exemplar_status exm_cache_open(exemplar_problem *problem, const exm_pool *pool,
                               exm_shortcut **shortcut);

/* NULL if the shortcut is another, or NULL. */
const exm_distance_cache *exm_cache_of(const exm_shortcut *shortcut);

static inline const uint16_t *exm_cache_codes(const exm_distance_cache *cache, size_t row)
{
    return cache->codes + cache->slots[row] * cache->stride;
}

#endif
