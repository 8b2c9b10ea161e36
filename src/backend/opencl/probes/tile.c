/* Times one tuning on made-up data. Its sums must first match those of the CPU back end in double
 * precision. */
#include "backend/opencl/probes/tile.h"

#include "backend/cpu/cpu.h"
#include "backend/opencl/operations/sums.h"
#include "backend/opencl/state/instance.h"
#include "backend/opencl/state/retries.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/sizes.h"
#include "ground/prepare.h"

#include <stdlib.h>

enum { COLUMNS = 60, MEMBERS = 4, FEWEST_SETS = 128, MOST_SETS = 2048, ROWS_PER_UNIT = 128 };

#define ENOUGH_SECONDS 0.005

struct exm_probe {
    exm_context *context;
    exm_ground ground;
    exm_setup setup;
    exm_sets sets;
    exm_progress silent;
    size_t offsets[MOST_SETS + 1], rows[MOST_SETS * MEMBERS];
    exm_sums expected[FEWEST_SETS], found[MOST_SETS];
};

/* The rows' norms serve as caps, which is e0 at the centre. */
static exm_job job_of(exm_probe *probe, exm_form form, size_t count, exm_sums *sums)
{
    return (exm_job){.form = form,
                     .terms = {.caps = probe->ground.norms, .key = 1},
                     .sets = &probe->sets,
                     .count = count,
                     .progress = &probe->silent,
                     .sums = sums};
}

static exemplar_status attempt(exm_opencl *opencl, void *job)
{
    return exm_cl_sums(opencl, job);
}

static exemplar_status run(exm_probe *probe, exm_opencl *opencl, size_t count)
{
    exm_job job = job_of(probe, opencl->base.fastest_form, count, probe->found);
    return exm_run_with_retries(opencl, attempt, &job);
}

static exemplar_status make_data(exm_probe *probe)
{
    const size_t rows = min_size(probe->context->device.limits.units, 256) * ROWS_PER_UNIT;
    EXM_SCRATCH(scratch);
    float *data = exm_take(&scratch, rows, COLUMNS * sizeof *data);
    EXM_TRY(scratch.status);
    exm_random random = {1};
    for (size_t i = 0; i < rows * COLUMNS; i++)
        data[i] = (float)exm_random_unit(&random);
    for (size_t m = 0; m < EXM_LENGTH(probe->rows); m++)
        probe->rows[m] = (size_t)exm_random_below(&random, rows);
    for (size_t j = 0; j < MOST_SETS; j++)
        probe->offsets[j + 1] = (j + 1) * MEMBERS;
    const exemplar_matrix matrix = {data, EXEMPLAR_FP32, rows, COLUMNS, 0, 0};
    return exm_ground_init(&probe->ground, &matrix, &(exemplar_options){0}, NULL,
                           probe->setup.threads);
}

exemplar_status exm_probe_new(exm_context *context, const exm_setup *setup, exm_probe **probe)
{
    exm_probe *made = *probe = exm_allocate_zeros(1, sizeof *made);
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    made->context = context;
    made->setup = *setup;
    EXM_TRY(make_data(made));
    made->setup.ground = &made->ground;
    made->setup.scaling = exm_scaling_of(&made->ground, setup->scaling.precision);
    const exemplar_sets sets = {MOST_SETS, made->offsets, made->rows, NULL};
    EXM_TRY(exm_sets_open(&made->sets, &sets, &made->ground, 1, &made->ground.arena));

    exm_setup reference = made->setup;
    reference.scaling.precision = EXEMPLAR_FP64;
    exm_backend *cpu = NULL;
    exemplar_status status = exm_cpu_open(&reference, EXM_STREAM_GROUND, &cpu);
    exm_job job = job_of(made, EXM_FORM_DIRECT, FEWEST_SETS, made->expected);
    if (status == EXEMPLAR_OK)
        status = cpu->operations->sums(cpu, &job);
    exm_backend_free(cpu);
    return status;
}

void exm_probe_free(exm_probe *probe)
{
    if (probe)
        exm_ground_free(&probe->ground);
    free(probe);
}

static exemplar_status check_answer(const exm_probe *probe, const exm_backend *backend)
{
    /* On such plain data, FP16 stays well within its promise. */
    const double tolerance = fmin(exm_tolerance(probe->setup.scaling.precision), 1e-3);
    for (size_t j = 0; j < FEWEST_SETS; j++) {
        const exm_sums *found = &probe->found[j], *expected = &probe->expected[j];
        const double error =
            fabs(found->loss - expected->loss) + fabs(found->gain - expected->gain);
        if (!(error <= tolerance * expected->loss))
            return EXM_FAIL(
                EXEMPLAR_ERROR_DEVICE,
                "%s gave a wrong answer with the kernel \"%s\" (update its driver, or use "
                "the device \"cpu\")",
                backend->name, backend->kernel);
    }
    return EXEMPLAR_OK;
}

static exemplar_status time_backend(exm_probe *probe, exm_opencl *opencl, double *speed)
{
    /* The first run compiles. */
    EXM_TRY(run(probe, opencl, FEWEST_SETS));
    EXM_TRY(check_answer(probe, &opencl->base));
    *speed = 0;
    for (size_t sets = FEWEST_SETS, repeats = 0; repeats < 2;) {
        const double start = exm_seconds();
        EXM_TRY(run(probe, opencl, sets));
        const double seconds = exm_seconds() - start;
        *speed = fmax(*speed, (double)sets / seconds);
        if (seconds < ENOUGH_SECONDS && sets < MOST_SETS)
            sets *= 4;
        else
            repeats++;
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_probe_speed(exm_probe *probe, exm_tuning tuning, double *speed)
{
    exm_opencl *opencl;
    exemplar_status status = exm_cl_new(probe->context, tuning, &probe->setup, &opencl);
    if (status == EXEMPLAR_OK) {
        opencl->keeps_shape = true;
        status = time_backend(probe, opencl, speed);
    }
    exm_cl_free(opencl);
    return status;
}
