/* The library's own copy of some rows. It may be row-major or column-major. */
#ifndef EXM_DATA_COPY_H
#define EXM_DATA_COPY_H

#include "base/memory.h"
#include "data/matrix.h"

/* Fills `to`, whose type is not FP16, with the listed rows. */
void exm_copy_rows(const exm_matrix *from, exm_row_list rows, const exemplar_matrix *to,
                   unsigned threads);

/* Where memory is short, and the listed rows lie all over a matrix that is too large for it, this
 * copies them together in their order. It then changes the matrix and the list to stand for the
 * copy, which lasts as long as the arena. */
exemplar_status exm_bring_together(exm_matrix *matrix, exm_row_list *rows, unsigned threads,
                                   exm_arena *arena);

#endif
