/* The single-precision micro-kernel, which also serves half-precision storage. */
#define REAL_BITS 32
#include "cpu/kernels/gains.h"
#include "cpu/kernels/tile.h"

const exm_micro_kernel EXM_FOR_ISA(exm_fp32_, ISA) = {PANEL_ROWS, TILE_MEMBERS, run_tile,
                                                      add_gains};

void EXM_FOR_ISA(exm_widen_, ISA)(const uint16_t *halves, size_t count, float *floats)
{
    for (size_t i = 0; i < count; i += LANES)
        *(vector *)(floats + i) = vector_from_halves(halves + i);
}
