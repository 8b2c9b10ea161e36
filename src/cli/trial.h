/* A quick test of one device in one precision, with one kernel. */
#ifndef CLI_TRIAL_H
#define CLI_TRIAL_H

#include "exemplar.h"

#include <stdbool.h>

typedef struct {
    bool passed;
    double error; /* the largest relative one, against a plain loop in double precision */
    double speed; /* multiply-adds a second */
    char kernel[64];
    char trouble[512]; /* why it did not pass */
} trial;

trial run_trial(const exemplar_options *options);

#endif
