/* The entry that exemplar and exemplar-mpi share. They differ only in the steps that they hand to
 * it. */
#ifndef CLI_COMMANDS_RUN_H
#define CLI_COMMANDS_RUN_H

#include "cli/job/job.h"

/* Takes the arguments of main(), and returns the exit status. */
int run_command(int argc, char **argv, const job_steps *steps);

#endif
