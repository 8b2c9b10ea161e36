/* Turns a device's rough distances into 16-bit codes that are proved not to be too high. */
#ifndef EXM_CODING_H
#define EXM_CODING_H

#include "core/table.h"
#include "cpu/kernels.h"

typedef struct {
    exemplar_problem *problem;
    const exm_code_kernels *kernels;
    exm_table table;
    exm_coding_task task; /* all but its arrays */
    double scale;         /* a code is at most 1 + scale * distance, but for one rounding */
    float *slacks, *weights, *limits; /* for each ground row */
    uint64_t stamp;                   /* of the caps that `limits` stand for */
} exm_coding;

/* Call exm_coding_close() whether or not this succeeds. */
exemplar_status exm_coding_open(exm_coding *coding, exemplar_problem *problem, size_t members);
void exm_coding_close(exm_coding *coding);

/* Writes the codes of one of the table's members, from that ground row onwards. */
void exm_code_member(const exm_coding *coding, size_t member, size_t first_row, uint16_t *codes);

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
void exm_coding_turn(exm_coding *coding, const exm_caps *caps);

/* This rank's part of what exm_gain_bounds() would give, from sums over a candidate's codes. */
double exm_coded_bound(const exm_coding *coding, const exm_caps *caps, exm_code_sums sums);

#endif
