/* The candidates of a selection that may pick only rows without a missing value. */
#ifndef EXM_OBJECTIVE_COMPLETE_ROWS_H
#define EXM_OBJECTIVE_COMPLETE_ROWS_H

#include "ground/ground.h"

/* Narrows the candidates of `options`, in an array from the arena. */
exemplar_status exm_keep_complete_rows(const exm_ground *ground, exemplar_select_options *options,
                                       exm_arena *arena);

#endif
