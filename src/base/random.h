/* Seeded random numbers that are the same on every machine. They come from Steele, Lea and Flood's
 * SplitMix64, which can skip ahead at no cost. */
#ifndef EXM_BASE_RANDOM_H
#define EXM_BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t state; /* any number is a good seed */
} exm_random;

/* Passes over so many numbers. */
static inline void exm_random_skip(exm_random *random, uint64_t count)
{
    random->state += count * 0x9e3779b97f4a7c15U;
}

static inline uint64_t exm_random_bits(exm_random *random)
{
    exm_random_skip(random, 1);
    uint64_t x = random->state;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return x ^ x >> 31;
}

/* Above 0, and up to 1. */
static inline double exm_random_unit(exm_random *random)
{
    return (double)((exm_random_bits(random) >> 11) + 1) * 0x1p-53;
}

/* Its bias is `limit` in 2^64. */
static inline uint64_t exm_random_below(exm_random *random, uint64_t limit)
{
    return exm_random_bits(random) % limit;
}

#endif
