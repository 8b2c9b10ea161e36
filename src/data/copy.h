/* The library's own copy of some rows. It may be row-major or column-major. */
#ifndef EXM_DATA_COPY_H
#define EXM_DATA_COPY_H

#include "data/matrix.h"

/* Fills `to`, whose type is not FP16, with the listed rows. */
void exm_copy_rows(const exm_matrix *from, exm_row_list rows, const exemplar_matrix *to,
                   unsigned threads);

#endif
