/* The single-precision micro-kernel, which also serves half-precision storage. It is tile.h and
 * gains.h and list_tile.h, compiled for floats. */
#define REAL_BITS 32
#include "backend/cpu/gains.h"
#include "backend/cpu/list_tile.h"
#include "backend/cpu/tile.h"

static void widen(const uint16_t *halves, size_t count, float *floats)
{
    for (size_t i = 0; i < count; i += LANES)
        *(vector *)(floats + i) = vector_from_halves(halves + i);
}

const exm_micro_kernel EXM_FOR_ISA(exm_fp32_kernel) = {
    PANEL_ROWS, TILE_MEMBERS, run_tile, add_gains, widen, measure_tile, find_below};
