/* Measures a tuning's speed on made-up data whose answer is known. It serves the GPUs that the
 * table of shapes does not list. */
#ifndef EXM_BACKEND_OPENCL_PROBES_TILE_H
#define EXM_BACKEND_OPENCL_PROBES_TILE_H

#include "backend/opencl/driver/context.h"

typedef struct exm_probe exm_probe;

/* Takes the precision, threads and budget from `setup`. Call exm_probe_free() whether or not this
 * succeeds. */
exemplar_status exm_probe_new(exm_context *context, const exm_setup *setup, exm_probe **probe);
void exm_probe_free(exm_probe *probe);

/* Gives sets a second. Fails if the tuning does not build, run, or give the right answer. */
exemplar_status exm_probe_speed(exm_probe *probe, exm_tuning tuning, double *speed);

#endif
