/* The commands. Each returns the exit status. */
#ifndef CLI_COMMANDS_COMMANDS_H
#define CLI_COMMANDS_COMMANDS_H

#include "cli/job/job.h"

int run_select(job *work);
int run_stream(job *work);
int run_evaluate(job *work);
int run_assign(job *work);
int run_devices(job *work);

#endif
