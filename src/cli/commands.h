/* The commands. Each returns the exit status. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/arguments.h"

/* Takes the arguments of main(), and runs one of the others. */
int run_command(int argc, char **argv);

int run_select(const arguments *parsed);
int run_stream(const arguments *parsed);
int run_evaluate(const arguments *parsed);
int run_assign(const arguments *parsed);
int run_devices(const arguments *parsed);

#endif
