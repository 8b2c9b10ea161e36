/* Whoever holds the numbers of DATA: this process in holder.c, or the ranks of exemplar-mpi in
 * mpi/holder.c. Each function complains of its own failure. */
#ifndef CLI_HOLDER_H
#define CLI_HOLDER_H

#include "cli/job.h"
#include "cli/report/glimpse.h"

/* Fills in work->data, except perhaps for the numbers themselves. */
bool holder_read(job *work);

/* Learns work->scale from the numbers, and scales them. */
bool holder_standardize(job *work);

/* Makes work->problem, with the job's weights. */
bool holder_start(job *work);

/* These two end with job_stop(). */
bool holder_evaluate(job *work, const exemplar_sets *sets, double *values, double *losses);
bool holder_select(job *work, const exemplar_select_options *options, exemplar_result **result);

/* Makes a copy of the result, and work->data, whole enough for the files that are to be written. */
bool holder_complete(job *work, exemplar_result *result);

/* For the report: a glimpse of the rows, and the vectors of the first so many exemplars. */
bool holder_glimpse(job *work, const size_t *exemplars, size_t count, glimpse *some,
                    double *vectors);

#endif
