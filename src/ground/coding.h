/* Rounds rows to a byte for each column, for the search of near rows. They are first centred and
 * scaled as for the operation `lists`, so that their squared distances are in its units. */
#ifndef EXM_GROUND_CODING_H
#define EXM_GROUND_CODING_H

#include "ground/ground.h"

/* Whether the metric rises with the squared distance, and the rows are wide enough to gain by
 * codes. */
bool exm_suits_codes(const exm_ground *ground);

/* Makes a matrix of so many coded rows, which have yet to be written. */
exemplar_status exm_coded_matrix_new(exm_matrix *coded, size_t rows, size_t columns,
                                     exm_arena *arena);

/* Makes the matrix of all ground rows' codes. Every rank gets them all. */
exemplar_status exm_code_ground(exm_matrix *coded, const exm_ground *ground, unsigned threads,
                                exm_arena *arena);

/* Writes all the matrix's rows from dense numbers that are centred and scaled already. */
void exm_code_numbers(const exm_matrix *coded, const double *numbers, unsigned threads);

/* The numbers are centred, and the scale goes into the row's step. */
typedef void exm_code_kernel(const double *numbers, double scale, size_t columns,
                             exm_coded_row *row);
EXM_PER_ISA(exm_code_kernel, exm_coder)

#endif
