/* Makes and frees problems, and guards the calls on them. */
#include "core/problem.h"

#include "core/abi.h"
#include "core/devices.h"
#include "core/exact.h"
#include "core/memory.h"
#include "core/parallel.h"

#include <stdlib.h>
#include <unistd.h>

static exemplar_status check_options(const exemplar_options *options)
{
    if ((unsigned)options->precision > EXEMPLAR_FP16)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the precision must be EXEMPLAR_FP32, EXEMPLAR_FP64 or EXEMPLAR_FP16");
    if ((unsigned)options->kernel > EXEMPLAR_KERNEL_CELL)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no kernel %u",
                        (unsigned)options->kernel);
    if ((unsigned)options->e0 > EXEMPLAR_E0_VECTOR)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no e0 %u", (unsigned)options->e0);
    if (options->e0 != EXEMPLAR_E0_DEFAULT &&
        (options->e0 == EXEMPLAR_E0_VECTOR) != (options->e0_vector != NULL))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "e0_vector goes with EXEMPLAR_E0_VECTOR: give both or neither");
    return EXEMPLAR_OK;
}

static exemplar_status read_e0(const exm_ground *ground, const exemplar_matrix *vector, double *e0)
{
    exm_matrix matrix;
    EXM_TRY(exm_matrix_open(&matrix, vector, "e0"));
    if (vector->rows != 1 || vector->columns != ground->columns)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                        "e0 has %zu rows of %zu columns, but must be one row of %zu columns like "
                        "those of the ground set",
                        vector->rows, vector->columns, ground->columns);
    double extent;
    EXM_TRY(exm_matrix_scan(&matrix, (exm_row_list){.count = 1}, ground->centre, 1, "e0", &extent));
    matrix.factor = ldexp(1, ground->exponent);
    exm_matrix_read(&matrix, 0, 0, ground->columns, e0);
    return EXEMPLAR_OK;
}

static exemplar_status set_e0(exemplar_problem *problem, const exemplar_options *options)
{
    const exm_ground *ground = &problem->ground;
    exm_caps *caps = &problem->e0_caps;
    if (options->e0 == EXEMPLAR_E0_NONE)
        return EXEMPLAR_OK;
    double *e0 = exm_allocate_zeros(ground->columns, sizeof(double));
    caps->values = exm_allocate(ground->rows, sizeof(double));
    exemplar_status status = e0 && caps->values ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
    if (status == EXEMPLAR_OK && options->e0_vector)
        status = read_e0(ground, options->e0_vector, e0);
    if (status == EXEMPLAR_OK) {
        if (options->e0 == EXEMPLAR_E0_MEAN)
            exm_ground_mean(ground, problem->setup.threads, e0);
        exm_exact_distances(ground, problem->setup.threads, e0, caps->values);
        exm_caps_changed(problem, caps);
        if (!isfinite(caps->mean))
            status = EXM_FAIL(EXEMPLAR_ERROR_DATA,
                              "e0 lies so far from the ground set that its squared distance "
                              "overflows double precision (use the mean as e0, or none)");
    }
    free(e0);
    return status;
}

static exemplar_status prepare(exemplar_problem *problem, const exemplar_matrix *input,
                               const exemplar_options *options)
{
    exm_device_request request;
    EXM_TRY(exm_device_parse(options->device, &request));
    const unsigned threads = exm_threads(options->threads);
    EXM_TRY(exm_ground_init(&problem->ground, input, options->weights, threads));
    problem->setup = (exm_setup){.ground = &problem->ground,
                                 .frame = exm_frame_of(&problem->ground, options->precision),
                                 .kernel = options->kernel,
                                 .threads = threads,
                                 .memory_limit = options->memory_limit};
    EXM_TRY(set_e0(problem, options));
    EXM_TRY(exm_device_open(request, &problem->setup, &problem->backend, problem->note));
    problem->progress.callback = options->progress;
    problem->progress.context = options->progress_context;
    problem->info = (exemplar_info){.rows = input->rows,
                                    .columns = input->columns,
                                    .device = problem->backend->id,
                                    .device_name = problem->backend->name,
                                    .kernel = problem->backend->kernel,
                                    .note = problem->note[0] ? problem->note : NULL};
    return EXEMPLAR_OK;
}

exemplar_status exemplar_problem_new(exemplar_problem **problem, const exemplar_matrix *ground,
                                     const exemplar_options *options)
{
    if (!problem)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the new problem is NULL");
    *problem = NULL;
    exemplar_options own;
    EXM_TRY(exm_read_options(&own, sizeof own, options, "exemplar_options"));
    EXM_TRY(check_options(&own));
    exemplar_problem *made = exm_allocate_zeros(1, sizeof *made);
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;

    /* This kind of lock refuses a call from the problem's own progress callback. */
    pthread_mutexattr_t checking;
    pthread_mutexattr_init(&checking);
    pthread_mutexattr_settype(&checking, PTHREAD_MUTEX_ERRORCHECK);
    pthread_mutex_init(&made->lock, &checking);
    pthread_mutexattr_destroy(&checking);
    made->process = getpid();

    const exemplar_status status = prepare(made, ground, &own);
    if (status == EXEMPLAR_OK)
        *problem = made;
    else
        exemplar_problem_free(made);
    return status;
}

void exemplar_problem_free(exemplar_problem *problem)
{
    if (!problem)
        return;
    exm_backend_free(problem->backend);
    exm_backend_free(problem->host);
    free(problem->e0_caps.values);
    exm_ground_free(&problem->ground);
    pthread_mutex_destroy(&problem->lock);
    free(problem);
}

const exemplar_info *exemplar_problem_info(const exemplar_problem *problem)
{
    return problem ? &problem->info : NULL;
}

exemplar_status exm_problem_enter(exemplar_problem *problem)
{
    if (!problem)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the problem is NULL");
    if (problem->process == getpid()) {
        if (pthread_mutex_lock(&problem->lock) != 0)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "a progress callback may not use the problem that called it");
    } else if (pthread_mutex_trylock(&problem->lock) == 0) {
        problem->process = getpid();
    } else {
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "the problem was in use when this process forked (make a new one here)");
    }
    problem->info.chunks = problem->info.direct_sets = problem->info.host_sets = 0;
    problem->progress.reported = 0;
    exm_progress_aim(&problem->progress, 1);
    return EXEMPLAR_OK;
}

exemplar_status exm_problem_leave(exemplar_problem *problem, exemplar_status status)
{
    exm_progress *progress = &problem->progress;
    /* The work is done, so it is too late to cancel. */
    if (status == EXEMPLAR_OK && progress->callback && progress->reported < 1)
        progress->callback(progress->context, 1);
    pthread_mutex_unlock(&problem->lock);
    return status;
}

void exm_caps_changed(exemplar_problem *problem, exm_caps *caps)
{
    caps->mean = exm_ground_average(&problem->ground, caps->values);
    caps->stamp = ++problem->last_stamp;
}

double *exm_caps_copy(const exm_ground *ground, const exm_caps *caps)
{
    double *copy = exm_allocate(ground->rows, sizeof(double));
    for (size_t i = 0; copy && i < ground->rows; i++)
        copy[i] = caps && caps->values ? caps->values[i] : INFINITY;
    return copy;
}
