/* Opens and closes the back end of a probe for scans or lists. */
#include "backend/opencl/probes/trial.h"

#include "backend/opencl/state/instance.h"
#include "ground/prepare.h"

/* With less, a probe would leave some kernels out. */
#define LEAST_BUDGET (128 * EXM_KIB)

exemplar_status exm_trial_open(exm_trial *trial, const exm_opencl *asker,
                               const exemplar_matrix *rows, const exemplar_options *options)
{
    exm_setup setup = asker->setup;
    EXM_TRY(exm_ground_init(&trial->ground, rows, options, NULL, 1));
    setup.ground = &trial->ground;
    setup.scaling = exm_scaling_of(&trial->ground, exm_sum_type(asker->size.precision));
    setup.threads = 1;
    setup.memory_limit = max_size(asker->budget, LEAST_BUDGET);
    EXM_TRY(exm_cl_new(asker->context, (exm_tuning){&exm_pairwise_shape}, &setup, &trial->opencl));
    trial->opencl->keeps_shape = true;
    trial->opencl->scan_group = asker->scan_group;
    return EXEMPLAR_OK;
}

exemplar_status exm_trial_close(exm_trial *trial, exemplar_status status, bool *works)
{
    const bool was_refused = status != EXEMPLAR_OK && trial->opencl && trial->opencl->shape_failed;
    *works = *works && status == EXEMPLAR_OK;
    exm_cl_free(trial->opencl);
    exm_ground_free(&trial->ground);
    return was_refused ? EXEMPLAR_OK : status;
}
