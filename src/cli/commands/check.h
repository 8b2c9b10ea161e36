/* The check of the devices. It is a part of the command "devices", which chooses the ones to
 * test. */
#ifndef CLI_COMMANDS_CHECK_H
#define CLI_COMMANDS_CHECK_H

#include "cli/options/arguments.h"

enum { MOST_DEVICES = 128 };

/* Tests each device against a plain loop, and prints its speed. Returns the exit status. */
int check_devices(const arguments *parsed, const exemplar_device *const *devices, size_t count);

#endif
