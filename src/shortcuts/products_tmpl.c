/* Multiplies a few rows of numbers by a panel, in a register tile. The products are either stored,
 * or reduced to gains where they are. */
#define REAL_BITS 32
#include "backend/cpu/multiply.h"
#include "shortcuts/products.h"

enum { PANEL_ROWS = TILE_VECTORS * LANES };

static void store_products(const float *left, size_t stride, size_t depth, const float *panel,
                           float *out)
{
    for (size_t first = 0; first < EXM_LEFT_ROWS; first += TILE_MEMBERS) {
        register_tile sums = {0};
        add_columns(PRODUCT, (const vector *)panel, left + first * stride, (steps){stride, 1},
                    depth, sums);
        memcpy(out + first * PANEL_ROWS, sums, sizeof sums);
    }
}

ALWAYS_INLINE void add_tile(const exm_projected_gains *task, bool rooted, size_t first, size_t at,
                            vector gains[TILE_MEMBERS])
{
    const vector *row_terms = (const vector *)task->row_terms + at;
    const vector *weights = (const vector *)task->weights + at,
                 *caps = (const vector *)task->caps + at;
    const float *member_terms = task->member_terms + first;
    register_tile sums;
    EACH(b, TILE_MEMBERS)
        EACH(a, TILE_VECTORS)
            sums[b][a] = row_terms[a] + member_terms[b];
    add_columns(PRODUCT, (const vector *)task->rows + at * task->axes,
                task->members + first * task->axes, (steps){task->axes, 1}, task->axes, sums);
    EACH(b, TILE_MEMBERS)
        EACH(a, TILE_VECTORS) {
            const vector x = rooted ? vector_positive(sums[b][a]) : sums[b][a];
            const vector distance = rooted ? vector_min(vector_root(x), x * task->slope) : x;
            gains[b] = vector_fma(weights[a], vector_positive(caps[a] - distance), gains[b]);
        }
}

ALWAYS_INLINE void add_tiles(const exm_projected_gains *task, bool rooted)
{
    vector gains[EXM_LEFT_ROWS] = {0};
    for (size_t at = 0; at < task->panels * TILE_VECTORS; at += TILE_VECTORS)
        for (size_t first = 0; first < EXM_LEFT_ROWS; first += TILE_MEMBERS)
            add_tile(task, rooted, first, at, gains + first);
    for (size_t b = 0; b < EXM_LEFT_ROWS; b++)
        task->gains[b] += vector_sum(gains[b]);
}

static void add_gains(const exm_projected_gains *task)
{
    if (task->slope > 0)
        add_tiles(task, true);
    else
        add_tiles(task, false);
}

const exm_product_kernels EXM_FOR_ISA(exm_products) = {PANEL_ROWS, store_products, add_gains};
