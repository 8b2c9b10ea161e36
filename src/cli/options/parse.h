/* Reads the command line. Everything that can be told without opening a file is checked here. */
#ifndef CLI_OPTIONS_PARSE_H
#define CLI_OPTIONS_PARSE_H

#include "cli/options/arguments.h"

/* argv[0] is the command's name. A failure is wrong usage, and has been complained of. */
bool parse_arguments(int argc, char **argv, arguments *parsed);

#endif
