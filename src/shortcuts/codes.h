/* 16-bit codes of distances, which are proved not to be too high. A gain that is computed from them
 * is therefore never too low. */
#ifndef EXM_SHORTCUTS_CODES_H
#define EXM_SHORTCUTS_CODES_H

#include "objective/distances/distance_table.h"

#include <string.h>

/* A code is a number from 1 to 2^32 in 16 bits: those of a float, without the sign, the top three
 * of the exponent and the last twelve. */
enum { EXM_CODE_SHIFT = 12, EXM_CODE_ONE = 0x3f800000 };

static inline float exm_decode(uint16_t code)
{
    const uint32_t bits = ((uint32_t)code << EXM_CODE_SHIFT) + EXM_CODE_ONE;
    float number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* With y a distance times `scale`, its code is no more than 1 + y less the error of y. That error
 * is e * (1 + y * growth) + y * relative_error, where e is the row's distance error. If `rooted`, e
 * falls to e * e / y where y is larger.
 */
typedef struct {
    const void *distances;
    const float *distance_errors;
    size_t count;
    double scale;
    float growth, relative_error;
    bool rooted;
    uint16_t *codes; /* out */
} exm_coding_task;

/* The sums of weight * max(0, limit - code) and of weight * code, each within 2^-15 of itself. */
typedef struct {
    double gain, loss;
} exm_code_sums;

typedef struct {
    void (*code_floats)(const exm_coding_task *task);
    void (*code_doubles)(const exm_coding_task *task);
    exm_code_sums (*add_codes)(const uint16_t *codes, const float *limits, const float *weights,
                               size_t count);
    /* Lists the places whose codes are below their limits, and returns how many they are. `places`
     * has room for `count`. */
    size_t (*find_codes)(const uint16_t *codes, const float *limits, size_t count,
                         uint32_t *places);
} exm_code_kernels;

EXM_PER_ISA(const exm_code_kernels, exm_codes)

typedef struct {
    exemplar_problem *problem;
    const exm_code_kernels *kernels;
    exm_distance_table table;
    exm_coding_task task; /* all but its arrays */
    double scale;         /* a code is at most 1 + scale * distance, but for one rounding */
    float *distance_errors, *weights, *limits; /* for each ground row */
    uint64_t stamp;                            /* of the caps that `limits` stand for */
} exm_coding;

/* The table has an arena of its own, since a cache needs it only at first. */
exemplar_status exm_coding_open(exm_coding *coding, exemplar_problem *problem, size_t members,
                                exm_arena *arena, exm_arena *table_arena);

/* Writes the codes of one of the table's members, from its first row onwards. */
void exm_code_member(const exm_coding *coding, size_t member, uint16_t *codes);

/* Every distance below the given one has a code below this. */
static inline float exm_code_limit(const exm_coding *coding, double distance)
{
    const double limit = (1 + distance * coding->scale) * (1 + 0x1p-21);
    if (distance == 0)
        return 0;
    return limit < 0x1p100 ? (float)limit : INFINITY;
}

/* No distance with that code is less. */
static inline double exm_code_distance(const exm_coding *coding, uint16_t code)
{
    return (exm_decode(code) * (1 - 0x1p-22) - 1) / coding->scale;
}

/* Sets the limits for those caps. */
void exm_coding_set_caps(exm_coding *coding, const exm_caps *caps);

/* This rank's part of what exm_gain_bounds() would give, from sums over a candidate's codes. */
double exm_coded_bound(const exm_coding *coding, const exm_caps *caps, exm_code_sums sums);

#endif
