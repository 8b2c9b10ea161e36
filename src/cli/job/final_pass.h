/* A stream's answer, measured on all the rows of a file that is read once more. Its loss, sizes and
 * labels then replace the sample's estimates. */
#ifndef CLI_JOB_FINAL_PASS_H
#define CLI_JOB_FINAL_PASS_H

#include "cli/job/pass.h"

/* Gives each of some rows to the nearest of the vectors. Either array may be NULL. It complains of
 * any failure but Ctrl-C. */
bool assign_rows(job *work, const exemplar_matrix *rows, const exemplar_matrix *vectors,
                 size_t *labels, double *distances);

/* Writes the labels if they are asked for. On success it replaces the answer's loss and value, and
 * points it at `sizes`, which start as zeros. */
bool measure_on_file(pass *reading_again, exemplar_result *answer, double *sizes);

#endif
