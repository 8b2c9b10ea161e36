/* A quick test of one device in one precision, with one kernel. It needs no file, so anyone can run
 * it on a new machine. */
#ifndef CLI_COMMANDS_SELF_TEST_H
#define CLI_COMMANDS_SELF_TEST_H

#include "exemplar.h"

#include <stdbool.h>

typedef struct {
    bool passed;
    double error; /* the largest relative one, against a plain loop in double precision */
    double speed; /* multiply-adds a second */
    char kernel[64];
    char trouble[512]; /* why it did not pass */
} self_test;

self_test run_self_test(const exemplar_options *options);

#endif
