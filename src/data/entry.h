/* An entry of a neighbour list: a distance in single precision, and whose it is. Both lie in one
 * integer, so entries compare by their distance first and by their number second. */
#ifndef EXM_DATA_ENTRY_H
#define EXM_DATA_ENTRY_H

#include <float.h>
#include <stdint.h>
#include <string.h>

typedef uint64_t exm_entry;

/* It fills the places of a list that are still empty. Its distance is infinite. */
#define EXM_NO_ENTRY UINT64_C(0x7f800000ffffffff)
#define EXM_NOBODY UINT32_MAX

/* The distance must not be negative, or a negative zero. */
static inline exm_entry exm_entry_of(float distance, size_t number)
{
    uint32_t bits;
    memcpy(&bits, &distance, sizeof bits);
    return (exm_entry)bits << 32 | number;
}

static inline float exm_entry_distance(exm_entry entry)
{
    const uint32_t bits = (uint32_t)(entry >> 32);
    float distance;
    memcpy(&distance, &bits, sizeof distance);
    return distance;
}

static inline uint32_t exm_entry_number(exm_entry entry)
{
    return (uint32_t)entry;
}

static inline int exm_compare_entries(const void *left, const void *right)
{
    const exm_entry a = *(const exm_entry *)left, b = *(const exm_entry *)right;
    return (a > b) - (a < b);
}

/* The nearest float that an entry can hold, with room left for a margin. */
static inline float exm_entry_float(double distance)
{
    return distance > 0 ? (float)(distance < FLT_MAX / 8 ? distance : FLT_MAX / 8) : 0;
}

#endif
