/* A back end of a probe's own, on made-up rows. It has the shapes of the back end that asks, and
 * fails where that would move on to a smaller one. */
#ifndef EXM_BACKEND_OPENCL_PROBES_TRIAL_H
#define EXM_BACKEND_OPENCL_PROBES_TRIAL_H

#include "backend/opencl/state/state.h"

typedef struct {
    exm_ground ground;
    exm_opencl *opencl;
    exm_progress silent;
} exm_trial;

/* The trial starts as zeros, and stays where it is. Call exm_trial_close() whether or not this
 * succeeds. */
exemplar_status exm_trial_open(exm_trial *trial, const exm_opencl *asker,
                               const exemplar_matrix *rows, const exemplar_options *options);

/* Gives the status of a probe that has ended so. A kernel that the device refuses is no failure of
 * the probe, and only clears *works. */
exemplar_status exm_trial_close(exm_trial *trial, exemplar_status status, bool *works);

#endif
