/* The double-precision micro-kernel. It is tile.h and gains.h, compiled for doubles. */
#define REAL_BITS 64
#include "backend/cpu/gains.h"
#include "backend/cpu/tile.h"

const exm_micro_kernel EXM_FOR_ISA(exm_fp64_kernel) = {PANEL_ROWS, TILE_MEMBERS, run_tile,
                                                       add_gains};
