/* The files of vectors beside DATA that a selection or an assignment takes its exemplars from. */
#ifndef EXM_CLI_JOB_POOL_H
#define EXM_CLI_JOB_POOL_H

#include "cli/job/job.h"

/* Reads the file of pool_path() into work->pool, with the numbers for its rows, and the vectors of
 * --given. Both are read as DATA is, which must have been read and scaled. */
bool job_read_members(job *work);

/* Writes the vectors of some candidates, as the library has them. */
bool job_fetch_candidates(job *work, const size_t *rows, size_t count, double *vectors);

#endif
