/* The steps that the plain command runs. cli/mpi/steps.h has those of exemplar-mpi. */
#ifndef CLI_JOB_LOCAL_H
#define CLI_JOB_LOCAL_H

#include "cli/job/job.h"

extern const job_steps local_steps;

#endif
