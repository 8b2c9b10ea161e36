/* The two matrix products behind a projection, in single precision. A panel is a few rows of the
 * ground set, column-major, and starts on a whole vector. */
#ifndef EXM_SHORTCUTS_PRODUCTS_H
#define EXM_SHORTCUTS_PRODUCTS_H

#include "base/isa.h"

/* The left factor of a product has so many rows, and no panel has more than the second. */
enum { EXM_LEFT_ROWS = 8, EXM_WIDEST_PANEL = 48 };

/* Some members against some panels of projected rows. The estimate x of a squared distance is the
 * row's term, plus the member's, plus the product of their coordinates. */
typedef struct {
    size_t panels, axes;
    const float *rows, *row_terms, *caps, *weights;
    const float *members, *member_terms; /* EXM_LEFT_ROWS of them, one after another */
    float slope;   /* unless it is 0, the distance is the lesser of sqrt(x) and slope * x */
    double *gains; /* each member's sum of weight * max(0, cap - distance) is added here */
} exm_projected_gains;

typedef struct {
    size_t panel_rows;
    /* Writes left * panel, as a panel of EXM_LEFT_ROWS columns. The rows of `left` are `stride`
     * apart, and have `depth` numbers. */
    void (*multiply)(const float *left, size_t stride, size_t depth, const float *panel,
                     float *out);
    void (*add_gains)(const exm_projected_gains *task);
} exm_product_kernels;

EXM_PER_ISA(const exm_product_kernels, exm_products)

#endif
