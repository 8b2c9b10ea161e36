/* How a device is shown, by the list and by the check. */
#ifndef CLI_DEVICES_H
#define CLI_DEVICES_H

#include "cli/arguments.h"
#include "cli/print.h"

enum { MOST_DEVICES = 128 };

json_t *json_device(const exemplar_device *device);

/* Tests each device against a plain loop, and prints its speed. Returns the exit status. */
int check_devices(const arguments *parsed, const exemplar_device *const *devices, size_t count);

#endif
