/* Bounds gains from the rows' coordinates along their few principal axes, for about a sixteenth of
 * the work of all columns. While the caps are high, that rules out nearly every candidate. */
#ifndef EXM_SHORTCUTS_PROJECTION_H
#define EXM_SHORTCUTS_PROJECTION_H

#include "objective/problem/problem.h"
#include "shortcuts/products.h"

typedef struct {
    exemplar_problem *problem;
    const exm_product_kernels *kernels;
    size_t axes;
    double unit;   /* its distances are the ground set's times this */
    double spread; /* the root of the rows' mean squared norm */
    double margin; /* more than rounding moves a squared distance, as a share of both norms */
    float *panels; /* the coordinates */
    /* For each row: its squared norm less the margin, the mean square of what its coordinates leave
     * out of a squared distance to it, its weight, and its cap. */
    float *norms, *variances, *weights, *caps;
    uint64_t stamp; /* of those caps */
} exm_projection;

/* Whether it can bound the gains of so many candidates, in those bytes, and would pay. */
bool exm_projection_suits(const exm_ground *ground, size_t candidates, size_t bytes);

/* What stays in the arena. */
size_t exm_projection_bytes(const exm_ground *ground);

exemplar_status exm_projection_init(exm_projection *projection, exemplar_problem *problem,
                                    exm_arena *arena);

/* As exm_gain_bounds(). */
void exm_projection_bound(exm_projection *projection, const exm_caps *caps, const size_t *rows,
                          size_t count, double *bounds);

#endif
