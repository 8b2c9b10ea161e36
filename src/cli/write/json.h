/* The keys that every command on data prints, and the description of a device. Released keys never
 * change their meaning. */
#ifndef CLI_WRITE_JSON_H
#define CLI_WRITE_JSON_H

#include "cli/job/job.h"
#include "cli/write/print.h"

/* Adds the keys that every command has, and prints the object as print_json() does. */
bool job_print_json(const job *work, json_t *object, json_arrays arrays);

json_t *json_numbers(const double *numbers, size_t count);
json_t *json_profile(const exemplar_profile *profile);
json_t *json_device(const exemplar_device *device);

#endif
