/* A stream's answer, measured on all the rows of a file that is read once more. */
#ifndef CLI_TALLY_H
#define CLI_TALLY_H

#include "cli/job.h"

/* Writes the labels if they are asked for. On success it replaces the answer's loss and value,
 * and points it at `sizes`, which start as zeros. */
bool tally_file(job *work, exemplar_result *answer, double *sizes);

#endif
