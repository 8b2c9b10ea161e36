/* Makes problems. It checks the options, prepares the ground set, opens a device and places e0, in
 * that order. */
#include "objective/problem/new_problem.h"

#include "base/abi.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/spill.h"
#include "ground/all_distances.h"
#include "ground/fingerprint.h"
#include "ground/prepare.h"
#include "objective/problem/e0.h"
#include "objective/problem/paging.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The multiply-adds of a pass that the host does in about the time of a few launches. */
#define SMALL_WORK 1e8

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

static void describe(exemplar_problem *problem, const exemplar_matrix *input)
{
    const exm_backend *backend = problem->backend;
    snprintf(problem->text.id, sizeof problem->text.id, "%s", backend->id);
    snprintf(problem->text.name, sizeof problem->text.name, "%s", backend->name);
    snprintf(problem->text.kernel, sizeof problem->text.kernel, "%s", backend->kernel);
    problem->info = exm_info_of(problem->ground.all_rows, input->columns, &problem->text,
                                problem->setup.profile);
}

static exemplar_status compare_options(exm_ranks *ranks, const exemplar_options *options)
{
    const double coef0 = options->coef0 ? *options->coef0 : 1,
                 limit = (double)options->memory_limit;
    const double numbers[] = {options->precision,
                              options->metric,
                              options->degree,
                              options->gamma,
                              options->e0,
                              options->e0_vector != NULL,
                              coef0,
                              options->packed != 0,
                              (double)options->category_count,
                              options->ranges != NULL,
                              options->column_weights != NULL,
                              limit};
    return exm_ranks_compare(ranks, numbers, sizeof numbers,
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
                               const exemplar_options *options, exm_ranks *ranks)
{
    exm_device_request request;
    EXM_TRY(exm_device_parse(options->device, &request));
    if (request.kind != EXM_NUMBERED_OPENCL)
        request.number = exm_ranks_link(ranks)->local_rank;
    const exm_notes notes = {options->note, options->note_context};
    const unsigned threads = count_threads(exm_ranks_link(ranks), options->threads, &notes);
    EXM_TRY(compare_options(ranks, options));
    EXM_TRY(exm_take_ground(problem, input, options, ranks, threads));
    problem->setup = (exm_setup){.ground = &problem->ground,
                                 .scaling = exm_scaling_of(&problem->ground, options->precision),
                                 .kernel = options->kernel,
                                 .threads = threads,
                                 .memory_limit = options->memory_limit,
                                 .ledger = problem->setup.ledger,
                                 .notes = notes,
                                 .profile = problem->setup.profile,
                                 .other_kernels = problem->text.other_kernels};
    EXM_TRY(exm_problem_open(problem, request));
    describe(problem, input);
    /* The budget of a device is not for the host's copy of the rows. */
    if (!problem->backend->on_host && problem->setup.ledger == &problem->own_ledger)
        exm_ledger_remove(problem->setup.ledger, exm_ground_bytes(&problem->ground));
    if (problem->info.note)
        exm_note(&notes, "%s", problem->info.note);
    /* Of a custom metric's two versions, only the one that the device runs counts. */
    exm_metric *metric = &problem->ground.metric;
    if (strcmp(problem->text.id, "cpu") == 0) {
        free(metric->source);
        metric->source = NULL;
    } else {
        metric->function = NULL;
    }
    EXM_TRY(exm_set_e0(problem, input, options));
    return exm_progress_init(problem->progress, options);
}

static exemplar_problem *new_empty(void)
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
                            const exemplar_options *options, exm_ranks *ranks,
                            exemplar_profile *profile)
{
    if (!problem)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the new problem is NULL");
    exemplar_options own;
    EXM_TRY(exm_read_options(&own, sizeof own, options, "exemplar_options"));
    EXM_TRY(check_options(&own));
    *problem = new_empty();
    if (!*problem)
        return EXEMPLAR_ERROR_MEMORY;
    exemplar_profile *own_profile = &(*problem)->own_profile;
    const double start = exm_host_seconds(own_profile);
    (*problem)->setup.profile = profile ? profile : own_profile;
    (*problem)->own_ledger = (exm_ledger){own.memory_limit, exm_ranks_link(ranks)->local_size,
                                          .pages.lock = PTHREAD_MUTEX_INITIALIZER};
    (*problem)->setup.ledger = profile ? exm_current_ledger() : &(*problem)->own_ledger;
    exm_ledger *outer = exm_ledger_use((*problem)->setup.ledger);
    const exemplar_status status = prepare(*problem, ground, &own, ranks);
    exm_spill_end(&(*problem)->own_ledger);
    exm_ledger_use(outer);
    own_profile->host_seconds = exm_host_seconds(own_profile) - start;
    return status;
}

static exemplar_status make_or_free(exemplar_problem **problem, const exemplar_matrix *rows,
                                    const exemplar_options *options, const exm_link *link,
                                    exemplar_profile *profile)
{
    exm_ranks *ranks = NULL;
    if (problem)
        *problem = NULL;
    exm_ledger *outer = exm_ledger_use(NULL);
    const exemplar_status linked = link ? exm_ranks_new(&ranks, link) : EXEMPLAR_OK;
    exm_ledger_use(outer);
    EXM_TRY(linked);
    const exemplar_status status =
        exm_ranks_finish(ranks, make(problem, rows, options, ranks, profile));
    if (problem && *problem && status == EXEMPLAR_OK) {
        (*problem)->ranks = ranks;
        return EXEMPLAR_OK;
    }
    if (problem) {
        exemplar_problem_free(*problem);
        *problem = NULL;
    }
    exm_ranks_free(ranks);
    return status;
}

exemplar_status exemplar_private_share(exemplar_problem **problem, const exemplar_matrix *rows,
                                       const exemplar_options *options, const exm_link *link)
{
    return make_or_free(problem, rows, options, link, NULL);
}

exemplar_status exm_problem_within(exemplar_problem **problem, const exemplar_matrix *ground,
                                   const exemplar_options *options, exemplar_profile *profile)
{
    return make_or_free(problem, ground, options, NULL, profile);
}

exemplar_status exemplar_problem_new(exemplar_problem **problem, const exemplar_matrix *ground,
                                     const exemplar_options *options)
{
    return make_or_free(problem, ground, options, NULL, NULL);
}

static bool is_small_part(const exemplar_problem *whole, size_t count)
{
    return (double)count * (double)count * (double)exm_pair_work(&whole->ground) <= SMALL_WORK &&
           !exm_is_custom(whole->ground.metric.traits);
}

bool exm_may_run_alone(const exemplar_problem *whole, size_t count)
{
    return is_small_part(whole, count) && !whole->ground.ranks;
}

static exemplar_status open_on_host(exemplar_problem *problem)
{
    snprintf(problem->text.id, sizeof problem->text.id, "cpu");
    return exm_problem_open(problem, (exm_device_request){.kind = EXM_CPU});
}

/* A problem that has the settings and the progress of another, and no ground set yet. */
static exemplar_problem *new_like(const exemplar_problem *whole)
{
    exemplar_problem *made = new_empty();
    if (made) {
        made->progress = whole->progress;
        made->setup = whole->setup;
        made->setup.ground = &made->ground;
    }
    return made;
}

exemplar_status exm_problem_of_distances(exemplar_problem **problem, exemplar_problem *whole)
{
    if (!exm_has_few_wide_rows(&whole->ground) || whole->ground.whole != &whole->ground)
        return EXEMPLAR_OK;
    exemplar_problem *made = new_like(whole);
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    *problem = made;
    made->e0_caps = whole->e0_caps;
    made->last_stamp = whole->last_stamp;
    EXM_TRY(exm_ground_of_distances(&made->ground, &whole->ground, whole->setup.threads));
    made->setup.scaling = exm_exact_scaling(&made->ground);
    return open_on_host(made);
}

static exemplar_status take_some_rows(exemplar_problem **problem, exemplar_problem *whole,
                                      bool is_part, bool is_alone, const size_t *rows,
                                      const double *weights, size_t count)
{
    exemplar_problem *made = *problem = new_empty();
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    made->progress = is_part ? made->progress : whole->progress;
    made->setup = whole->setup;
    made->setup.ground = &made->ground;
    made->setup.threads = is_alone ? 1 : whole->setup.threads;
    made->setup.notes = is_part ? (exm_notes){0} : whole->setup.notes;
    made->text = whole->text;
    EXM_TRY((is_part ? exm_ground_part : exm_ground_sample)(&made->ground, &whole->ground, rows,
                                                            weights, count, made->setup.threads));
    if (whole->e0_caps.values) {
        made->e0_caps.values = exm_take(&made->ground.arena, count, sizeof(double));
        EXM_TRY(made->ground.arena.status);
        for (size_t i = 0; i < count; i++)
            made->e0_caps.values[i] = whole->e0_caps.values[rows[i]];
        exm_caps_changed(made, &made->e0_caps);
    }
    if (whole->setup.memory_limit && !is_alone)
        exm_problem_yield_memory(whole);
    if (!is_part || !is_small_part(whole, made->ground.all_rows))
        return exm_problem_reopen(made);
    return open_on_host(made);
}

exemplar_status exm_problem_sample(exemplar_problem **sample, exemplar_problem *whole,
                                   const size_t *rows, const double *weights, size_t count)
{
    return take_some_rows(sample, whole, false, false, rows, weights, count);
}

exemplar_status exm_problem_part(exemplar_problem **part, exemplar_problem *whole,
                                 const size_t *rows, const double *weights, size_t count,
                                 bool is_alone)
{
    return take_some_rows(part, whole, true, is_alone, rows, weights, count);
}

exemplar_status exm_problem_join(exemplar_problem **problem, exm_ground *joined,
                                 exemplar_problem *whole, exm_more_members more, bool lists_all)
{
    exemplar_problem *made = *problem = new_like(whole);
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    made->text = whole->text;
    made->least_sample = whole->least_sample;
    made->work = whole->work;
    exm_problem_yield_memory(whole);

    EXM_TRY(exm_ground_join(joined, &whole->ground, more, made->setup.threads));
    made->ground = exm_ground_start_of(joined, lists_all ? joined : &whole->ground);
    made->ground.whole = lists_all ? &made->ground : joined;
    made->setup.scaling = exm_scaling_of(&made->ground, whole->setup.scaling.precision);
    if (made->work.folder) {
        exm_fingerprint members;
        EXM_TRY(exm_fingerprint_ground(joined, NULL, &members));
        made->work.input = exm_fingerprint_on(made->work.input, &members, sizeof members);
    }
    if (whole->e0_caps.values) {
        made->e0_caps.values =
            exm_take_zeros(&made->ground.arena, made->ground.rows, sizeof(double));
        EXM_TRY(made->ground.arena.status);
        memcpy(made->e0_caps.values, whole->e0_caps.values, whole->ground.rows * sizeof(double));
        exm_caps_changed(made, &made->e0_caps);
    }
    return exm_problem_reopen(made);
}
