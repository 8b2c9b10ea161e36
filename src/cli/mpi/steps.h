/* The steps of a job whose numbers are spread over ranks. The leader runs the ordinary command, and
 * the other ranks join it in each step. */
#ifndef CLI_MPI_STEPS_H
#define CLI_MPI_STEPS_H

#include "cli/job/job.h"

extern const job_steps ranks_steps;

/* Both return the leader's exit status. */
int follow(int argc, char **argv);
int end_steps(int status);

#endif
