/* Makes and frees problems, and guards the calls on them. */
#include "core/problem.h"

#include "core/abi.h"
#include "core/e0.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/sizes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static exemplar_status check_options(const exemplar_options *options)
{
    if ((unsigned)options->precision > EXEMPLAR_FP16)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the precision must be EXEMPLAR_FP32, EXEMPLAR_FP64 or EXEMPLAR_FP16");
    if ((unsigned)options->kernel > EXEMPLAR_KERNEL_CELL)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no kernel %u",
                        (unsigned)options->kernel);
    return exm_check_e0(options);
}

/* The text outlives the back end. */
static void describe(exemplar_problem *problem, const exemplar_matrix *input)
{
    const exm_backend *backend = problem->backend;
    snprintf(problem->id, sizeof problem->id, "%s", backend->id);
    snprintf(problem->name, sizeof problem->name, "%s", backend->name);
    snprintf(problem->kernel, sizeof problem->kernel, "%s", backend->kernel);
    problem->info = (exemplar_info){.rows = problem->ground.all_rows,
                                    .columns = input->columns,
                                    .device = problem->id,
                                    .device_name = problem->name,
                                    .kernel = problem->kernel,
                                    .note = problem->note[0] ? problem->note : NULL};
}

static exemplar_status compare_options(exm_team *team, const exemplar_options *options)
{
    const double numbers[] = {options->precision,
                              options->metric,
                              options->degree,
                              options->gamma,
                              options->e0,
                              options->e0_vector != NULL,
                              options->coef0 ? *options->coef0 : 1,
                              (double)options->memory_limit};
    return exm_team_compare(team, numbers, sizeof numbers,
                            "the precision, the metric, e0 or the memory limit");
}

static unsigned count_threads(const exm_link *link, unsigned requested, const exm_notes *notes)
{
    const size_t sharers = requested || getenv("OMP_NUM_THREADS") ? 1 : link->sharers;
    const unsigned threads = (unsigned)max_size(exm_threads(requested) / sharers, 1);
    if (threads == 1 || !link->forbids_threads)
        return threads;
    exm_note(notes, "MPI has not granted MPI_THREAD_FUNNELED, so %s",
             requested ? "the threads that were asked for may be unsafe"
                       : "each rank uses one thread (start one rank for each core)");
    return requested ? threads : 1;
}

static exemplar_status prepare(exemplar_problem *problem, const exemplar_matrix *input,
                               const exemplar_options *options, exm_team *team)
{
    exm_device_request request;
    EXM_TRY(exm_device_parse(options->device, &request));
    if (request.kind != EXM_NUMBERED_OPENCL)
        request.number = exm_team_link(team)->turn;
    const exm_notes notes = {options->note, options->note_context};
    const unsigned threads = count_threads(exm_team_link(team), options->threads, &notes);
    EXM_TRY(compare_options(team, options));
    EXM_TRY(exm_ground_init(&problem->ground, input, options, team, threads));
    problem->setup = (exm_setup){.ground = &problem->ground,
                                 .frame = exm_frame_of(&problem->ground, options->precision),
                                 .kernel = options->kernel,
                                 .threads = threads,
                                 .memory_limit = options->memory_limit,
                                 .notes = notes};
    EXM_TRY(exm_problem_open(problem, request));
    describe(problem, input);
    if (problem->info.note)
        exm_note(&notes, "%s", problem->info.note);
    /* Of a custom metric's two versions, only the one that the device runs counts. */
    exm_metric *metric = &problem->ground.metric;
    if (strcmp(problem->id, "cpu") == 0) {
        free(metric->source);
        metric->source = NULL;
    } else {
        metric->function = NULL;
    }
    EXM_TRY(exm_set_e0(problem, options));
    return exm_progress_init(problem->progress, options);
}

static exemplar_problem *new_shell(void)
{
    exemplar_problem *made = exm_allocate_zeros(1, sizeof *made);
    if (!made)
        return NULL;
    /* This kind of lock refuses a call from the problem's own progress callback. */
    pthread_mutexattr_t checking;
    pthread_mutexattr_init(&checking);
    pthread_mutexattr_settype(&checking, PTHREAD_MUTEX_ERRORCHECK);
    pthread_mutex_init(&made->lock, &checking);
    pthread_mutexattr_destroy(&checking);
    made->process = getpid();
    made->progress = &made->own_progress;
    return made;
}

static exemplar_status make(exemplar_problem **problem, const exemplar_matrix *ground,
                            const exemplar_options *options, exm_team *team)
{
    if (!problem)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the new problem is NULL");
    exemplar_options own;
    EXM_TRY(exm_read_options(&own, sizeof own, options, "exemplar_options"));
    EXM_TRY(check_options(&own));
    *problem = new_shell();
    return *problem ? prepare(*problem, ground, &own, team) : EXEMPLAR_ERROR_MEMORY;
}

exemplar_status exemplar_private_share(exemplar_problem **problem, const exemplar_matrix *rows,
                                       const exemplar_options *options, const exm_link *link)
{
    exm_team *team = NULL;
    if (problem)
        *problem = NULL;
    if (link)
        EXM_TRY(exm_team_new(&team, link));
    const exemplar_status status = exm_team_finish(team, make(problem, rows, options, team));
    if (problem && *problem && status == EXEMPLAR_OK) {
        (*problem)->team = team;
        return EXEMPLAR_OK;
    }
    if (problem) {
        exemplar_problem_free(*problem);
        *problem = NULL;
    }
    exm_team_free(team);
    return status;
}

exemplar_status exemplar_problem_new(exemplar_problem **problem, const exemplar_matrix *ground,
                                     const exemplar_options *options)
{
    return exemplar_private_share(problem, ground, options, NULL);
}

exemplar_status exm_problem_sample(exemplar_problem **sample, exemplar_problem *whole,
                                   const size_t *rows, const double *weights, size_t count)
{
    exemplar_problem *made = *sample = new_shell();
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    made->progress = whole->progress;
    made->setup = whole->setup;
    made->setup.ground = &made->ground;
    memcpy(made->id, whole->id, sizeof made->id);
    EXM_TRY(exm_ground_sample(&made->ground, &whole->ground, rows, weights, count,
                              whole->setup.threads));
    if (whole->e0_caps.values) {
        made->e0_caps.values = exm_allocate(count, sizeof(double));
        if (!made->e0_caps.values)
            return EXEMPLAR_ERROR_MEMORY;
        for (size_t i = 0; i < count; i++)
            made->e0_caps.values[i] = whole->e0_caps.values[rows[i]];
        exm_caps_changed(made, &made->e0_caps);
    }
    if (whole->setup.memory_limit)
        exm_problem_rest(whole);
    return exm_problem_wake(made);
}

void exemplar_problem_free(exemplar_problem *problem)
{
    if (!problem)
        return;
    exm_problem_rest(problem);
    free(problem->e0_caps.values);
    exm_ground_free(&problem->ground);
    if (problem->team)
        exm_team_link(problem->team)->free(exm_team_link(problem->team)->context);
    exm_team_free(problem->team);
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
    exm_progress_restart(problem->progress);
    return EXEMPLAR_OK;
}

exemplar_status exm_problem_leave(exemplar_problem *problem, exemplar_status status)
{
    /* The back end may have moved on to a smaller tile. */
    if (problem->backend && strcmp(problem->kernel, problem->backend->kernel) != 0)
        memcpy(problem->kernel, problem->backend->kernel, sizeof problem->kernel);
    status = exm_team_finish(problem->team, status);
    if (status == EXEMPLAR_OK)
        exm_progress_finish(problem->progress);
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
