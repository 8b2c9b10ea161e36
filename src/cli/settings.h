/* Turns the flags' text into options. */
#ifndef CLI_SETTINGS_H
#define CLI_SETTINGS_H

#include "cli/arguments.h"

/* Fills in all that follows from `command` and `given`. It complains of a failure. */
bool parse_settings(arguments *parsed);

#endif
