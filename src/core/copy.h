/* Copying rows into the library's own storage. */
#ifndef EXM_COPY_H
#define EXM_COPY_H

#include "core/matrix.h"

/* Fills `to`, whose type is not FP16, with the listed rows. */
void exm_copy_rows(const exm_matrix *from, exm_row_list rows, const exemplar_matrix *to,
                   unsigned threads);

#endif
