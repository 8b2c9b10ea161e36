/* Small selections that between them run every kernel of a device. They need no file. */
#ifndef CLI_COMMANDS_JOB_TEST_H
#define CLI_COMMANDS_JOB_TEST_H

#include "exemplar.h"

#include <stdbool.h>

/* The first is exact greedy with swaps, and the second a graph, both on vectors. */
enum { JOB_TESTS = 9, PROFILED_JOBS = 2 };

typedef struct {
    const char *name;
    bool passed;
    double seconds;
    exemplar_profile profile;
    char kernels[256];
    char note[512];    /* the library's last, such as that it took a smaller shape */
    char trouble[512]; /* why it did not pass */
} job_test;

/* The device must give the exemplars and labels that "cpu" gives, and their distances must be those
 * of a plain loop. */
job_test run_job_test(size_t number, const exemplar_device *device, unsigned threads);

#endif
