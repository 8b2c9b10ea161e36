/* The CPU back end for a precomputed matrix or a dissimilarity in C. It reads the library's exact
 * copy, and works in double precision whatever was asked for. A task takes one set over a part of
 * the ground rows, and the tasks' sums are added in order. */
#include "backend/cpu/pairwise.h"

#include "backend/cpu/exact.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/sizes.h"
#include "ground/measure.h"

#include <stdlib.h>

enum { BLOCK_ROWS = 512, PART_BLOCKS = 16, MOST_TASKS = 1024, BATCH = 64 };

/* Columns between two progress reports, at the speed of a slow callback. */
#define LAUNCH_WORK 1e8

typedef struct {
    exm_backend base;
    exm_setup setup;
} pairwise;

typedef struct {
    const exm_ground *ground;
    const exm_job *job;
    size_t part_rows, parts;
    size_t first_task; /* of this launch */
    double *rooms;     /* a member for each thread */
    exm_sums *work;    /* for each task of this launch */
    double ones[BLOCK_ROWS];
} sweep;

/* The set is not empty. A distance that is none makes the loss infinite or NaN, and the caller then
 * looks for it. */
static void find_least(const sweep *run, size_t set, exm_row_list rows, double *room, double *least)
{
    const exm_sets *sets = run->job->sets;
    const size_t first = exm_set_start(sets, set);
    const bool is_custom = exm_is_custom(run->ground->metric.traits);
    double distances[BLOCK_ROWS];
    for (size_t m = 0; m == 0 || m < exm_set_size(sets, set); m++) {
        const exm_member member = exm_read_member(run->ground, sets, first + m, room);
        exm_measure(run->ground, rows, NULL, &member, m == 0 ? least : distances);
        for (size_t i = 0; is_custom && i < rows.count; i++)
            least[i] = exm_is_distance(m == 0 ? least[i] : distances[i]) ? least[i] : -INFINITY;
        if (m == 0)
            continue;
#pragma omp simd
        for (size_t i = 0; i < rows.count; i++)
            least[i] = distances[i] < least[i] ? distances[i] : least[i];
    }
}

static void add_block(const sweep *run, exm_row_list rows, const double *least, exm_sums *sums)
{
    static const double zeros[BLOCK_ROWS];
    const double *caps = run->job->terms.caps ? run->job->terms.caps + rows.first : zeros;
    const double *weights = run->ground->weights ? run->ground->weights + rows.first : run->ones;
    double gain = 0, loss = 0;
#pragma omp simd reduction(+ : gain, loss)
    for (size_t i = 0; i < rows.count; i++) {
        const double lower = caps[i] - least[i];
        gain += weights[i] * (lower > 0 ? lower : 0);
        loss += weights[i] * least[i];
    }
    sums->gain += gain;
    sums->loss += loss;
}

static void run_task(void *context, size_t task, unsigned thread)
{
    const sweep *run = context;
    const exm_ground *ground = run->ground;
    const size_t set = exm_chosen(run->job, (run->first_task + task) / run->parts);
    const size_t top = (run->first_task + task) % run->parts * run->part_rows;
    const size_t end = min_size(top + run->part_rows, ground->rows);
    double *room = run->rooms + thread * exm_pair_columns(ground), least[BLOCK_ROWS];
    exm_sums sums = {0};
    for (size_t first = top; first < end; first += BLOCK_ROWS) {
        const exm_row_list rows = {NULL, first, min_size(BLOCK_ROWS, end - first)};
        if (run->job->distances) {
            const exm_member member = exm_read_member(ground, run->job->sets, set, room);
            exm_measure(ground, rows, NULL, &member,
                        (double *)run->job->distances + set * ground->rows + first);
        } else {
            find_least(run, set, rows, room, least);
            add_block(run, rows, least, &sums);
        }
    }
    run->work[task] = sums;
}

static size_t count_tasks(const sweep *run, unsigned threads)
{
    const exm_job *job = run->job;
    const size_t left = min_size(job->count * run->parts - run->first_task, MOST_TASKS);
    const double pair_work = (double)run->part_rows * (double)(exm_pair_columns(run->ground) + 16);
    size_t tasks = 0;
    for (double work = 0; tasks < left && (tasks < threads || work < LAUNCH_WORK); tasks++)
        work += pair_work * (double)exm_set_size(
                                job->sets, exm_chosen(job, (run->first_task + tasks) / run->parts));
    return tasks;
}

static exemplar_status run_launches(sweep *run, unsigned threads)
{
    const exm_job *job = run->job;
    const size_t all = job->count * run->parts;
    for (size_t tasks; run->first_task < all; run->first_task += tasks) {
        EXM_TRY(exm_progress_report(job->progress, (double)run->first_task / (double)all));
        tasks = count_tasks(run, threads);
        exm_parallel(threads, tasks, run_task, run);
        for (size_t task = 0; !job->distances && task < tasks; task++) {
            exm_sums *sums = &job->sums[exm_chosen(job, (run->first_task + task) / run->parts)];
            sums->gain += run->work[task].gain;
            sums->loss += run->work[task].loss;
        }
    }
    return EXEMPLAR_OK;
}

static exemplar_status run_job(exm_backend *backend, exm_job *job)
{
    const exm_setup *setup = backend->setup;
    const size_t members = exm_job_start(job), columns = exm_pair_columns(setup->ground);
    /* Large sets get small parts, so that no task runs for long. */
    const size_t part_rows = members > job->count ? BLOCK_ROWS : BLOCK_ROWS * PART_BLOCKS;
    EXM_SCRATCH(scratch);
    sweep run = {setup->ground, job, part_rows, divide_up(setup->ground->rows, part_rows)};
    run.rooms = exm_take(&scratch, setup->threads, columns * sizeof(double));
    run.work = exm_take(&scratch, MOST_TASKS, sizeof(exm_sums));
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < BLOCK_ROWS; i++)
        run.ones[i] = 1;
    job->chunks = 1;
    return run_launches(&run, setup->threads);
}

exemplar_status exm_pairwise_open(const exm_setup *setup, exm_backend **backend)
{
    pairwise *own = exm_allocate(1, sizeof *own);
    if (!own)
        return EXEMPLAR_ERROR_MEMORY;
    static const exm_operations operations = {run_job, exm_host_lists, EXM_HOST_EXACT};
    own->base = (exm_backend){&operations, &own->setup,          EXM_FORM_HOST,  BATCH,
                              "cpu",       .kernel = "pairwise", .on_host = true};
    own->setup = *setup;
    own->setup.scaling = exm_exact_scaling(setup->ground);
    *backend = &own->base;
    return EXEMPLAR_OK;
}
