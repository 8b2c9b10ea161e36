/* The double-precision micro-kernel. */
#define REAL_BITS 64
#include "cpu/kernels/gains.h"
#include "cpu/kernels/tile.h"

const exm_micro_kernel EXM_FOR_ISA(exm_fp64_, ISA) = {PANEL_ROWS, TILE_MEMBERS, run_tile,
                                                      add_gains};
