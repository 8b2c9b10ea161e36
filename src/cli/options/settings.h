/* Turns the flags' text into options. It runs once all the words of the command line are known. */
#ifndef CLI_OPTIONS_SETTINGS_H
#define CLI_OPTIONS_SETTINGS_H

#include "cli/options/arguments.h"

/* Fills in all that follows from `command` and `given`. It complains of a failure. */
bool parse_settings(arguments *parsed);

#endif
