/* The OpenCL back end's loops: over slices of the ground set, chunks of sets, and launches. The
 * next chunk is uploaded while this one computes, and launches are sized by the measured speed. */
#include "backend/opencl/operations/sums.h"
#include "backend/opencl/operations/launch.h"
#include "backend/opencl/operations/reduce.h"
#include "backend/opencl/operations/upload.h"
#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/queue.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <stdlib.h>

typedef struct {
    exm_opencl *opencl;
    exm_job *job;
    const exm_ranked_set *ranked;
    double pairs, pairs_done; /* of a member and a ground row */
    exm_slice *slice;
    size_t first_row;      /* of the slice, for this chunk */
    exm_chunk chunk, next; /* they take turns in the two evaluation-set buffers */
    size_t current;
    exm_launcher launcher;
} sweep;

static int by_falling_size(const void *left, const void *right)
{
    const exm_ranked_set *a = left, *b = right;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    return (a->set > b->set) - (a->set < b->set);
}

/* Neighbours in this order share a tile, so little of it is padding. */
static void rank_sets(const exm_job *job, exm_ranked_set *ranked)
{
    bool in_order = true;
    for (size_t i = 0; i < job->count; i++) {
        ranked[i] =
            (exm_ranked_set){exm_set_size(job->sets, exm_chosen(job, i)), exm_chosen(job, i)};
        in_order = in_order && (i == 0 || ranked[i].size <= ranked[i - 1].size);
    }
    if (!in_order)
        qsort(ranked, job->count, sizeof *ranked, by_falling_size);
}

static exemplar_status upload_next(sweep *run)
{
    exm_opencl *opencl = run->opencl;
    run->next = exm_next_chunk(&run->chunk, run->ranked, run->job->count, &opencl->plan,
                               exm_member_columns(opencl->size), opencl->tuning.shape->tile_lanes);
    if (run->next.sets == 0)
        return EXEMPLAR_OK;
    /* Nothing runs beside a slice's first chunk, so that need not be waited for. */
    return exm_upload_chunk(opencl, run->job->sets, run->ranked, &run->next, run->chunk.sets == 0,
                            &opencl->sets[1 - run->current]);
}

/* The members of the chunk in each lane's place, as the kernel goes through them. */
static double count_slots(const sweep *run, size_t lanes_together)
{
    const exm_chunk *chunk = &run->chunk;
    const size_t step = max_size(lanes_together / chunk->pieces, 1);
    size_t depths = 0;
    for (size_t j = 0; j < chunk->sets; j += step) {
        const size_t left = run->ranked[chunk->first_set + j].size - chunk->first_member;
        depths += min_size(divide_up(left, chunk->pieces), chunk->depth);
    }
    return (double)depths * (double)(step * chunk->pieces);
}

static exemplar_status launch_and_reduce(const sweep *run, exm_row_list rows, double work)
{
    exm_opencl *opencl = run->opencl;
    const exm_chunk *chunk = &run->chunk;
    exm_reduction reduction;
    EXM_TRY(exm_reduce_prepare(opencl, chunk->sets,
                               divide_up(rows.count, run->launcher.block.column_rows), &reduction));
    EXM_TRY(
        exm_launch(opencl, &run->launcher, run->slice, rows, chunk, &opencl->sets[run->current]));
    if (chunk->carry & EXM_SUSPEND)
        return exm_submit(opencl, work, NULL, NULL);
    return exm_reduce_submit(opencl, &reduction, work, run->ranked + chunk->first_set,
                             run->job->sums);
}

/* The distances of one launch, on their way to the job's table. */
typedef struct {
    const char *staged;
    char *table;
    size_t sets, bytes, pitch; /* the last two are those of one set, here and in the table */
} emitted;

static exemplar_status collect_distances(const void *results)
{
    const emitted *own = results;
    for (size_t set = 0; set < own->sets; set++)
        memcpy(own->table + set * own->pitch, own->staged + set * own->bytes, own->bytes);
    return EXEMPLAR_OK;
}

/* The same for a job that wants the distances themselves. A processor copies them to their place,
 * since no transfer of its own blocks. */
static exemplar_status launch_and_read(const sweep *run, exm_row_list rows, double work)
{
    exm_opencl *opencl = run->opencl;
    const exm_chunk *chunk = &run->chunk;
    const bool is_direct = opencl->context->device.is_cpu;
    const size_t real = exm_type_size(exm_sum_type(opencl->size.precision)),
                 bytes = rows.count * real, pitch = opencl->size.rows * real;
    char *table = (char *)run->job->distances + chunk->first_set * pitch +
                  (run->slice->rows.first + rows.first) * real;
    emitted *own = exm_queue_memory(opencl, 1, sizeof *own);
    char *staged = exm_queue_memory(opencl, is_direct ? 0 : chunk->sets, bytes);
    EXM_TRY(opencl->staging.status);
    *own = (emitted){staged, table, chunk->sets, bytes, pitch};
    EXM_TRY(exm_reserve(opencl, &opencl->work, chunk->sets * bytes));
    EXM_TRY(
        exm_launch(opencl, &run->launcher, run->slice, rows, chunk, &opencl->sets[run->current]));
    const size_t origin[3] = {0, 0, 0}, region[3] = {bytes, chunk->sets, 1};
    opencl->setup.profile->bytes_read += chunk->sets * bytes;
    EXM_TRY(exm_cl(clEnqueueReadBufferRect(opencl->queue, opencl->work.memory, CL_FALSE, origin,
                                           origin, region, bytes, 0, is_direct ? pitch : bytes, 0,
                                           is_direct ? table : staged, 0, NULL,
                                           exm_next_event(&opencl->events, false)),
                   "waiting for a kernel's results"));
    return exm_submit(opencl, work, is_direct ? NULL : collect_distances, own);
}

static exemplar_status run_chunk(sweep *run)
{
    exm_opencl *opencl = run->opencl;
    const double members = count_slots(run, 1);
    const double row_work = count_slots(run, opencl->tuning.shape->tile_lanes) *
                            (double)(exm_member_columns(opencl->size) + 16);
    exm_launcher_close(&run->launcher);
    EXM_TRY(exm_launcher_open(opencl, run->job, run->job->distances != NULL, &run->chunk,
                              &run->launcher));
    const exm_row_list *slice = &run->slice->rows;
    const size_t skipped = min_size(minus(run->job->first_row, slice->first), slice->count - 1);
    run->first_row = round_down(skipped, run->launcher.block.block_rows);
    const size_t by_memory = run->job->distances
                                 ? opencl->plan.work_cells / run->chunk.sets
                                 : times(exm_work_columns(&opencl->plan, run->chunk.sets),
                                         run->launcher.block.column_rows);
    for (exm_row_list rows = {.first = run->first_row}; rows.first < slice->count;
         rows.first += rows.count) {
        EXM_TRY(exm_progress_report(run->job->progress, fmin(run->pairs_done / run->pairs, 1)));
        rows.count =
            exm_launch_rows(opencl, &run->launcher, by_memory, slice->count - rows.first, row_work);
        EXM_TRY((run->job->distances ? launch_and_read : launch_and_reduce)(
            run, rows, row_work * (double)rows.count));
        /* The chunk before has ended, so its buffer is free, and this launch hides the upload. */
        if (rows.first == run->first_row)
            EXM_TRY(upload_next(run));
        run->pairs_done += members * (double)rows.count;
    }
    return EXEMPLAR_OK;
}

static exemplar_status run_slices(sweep *run)
{
    exm_opencl *opencl = run->opencl;
    EXM_TRY(exm_ready_plan(opencl));
    exm_make_room_for_plan(opencl);
    for (size_t number = 0; number < exm_slice_count(opencl); number++) {
        EXM_TRY(exm_upload_slice(opencl, number, &run->slice));
        /* Distances need no terms, and those on the device may serve again. */
        if (!run->job->distances || run->slice->terms == 0)
            EXM_TRY(exm_upload_terms(opencl, &run->job->terms, run->slice));
        run->chunk = (exm_chunk){0};
        EXM_TRY(upload_next(run));
        while (run->next.sets > 0) {
            run->chunk = run->next;
            run->current = 1 - run->current;
            run->job->chunks++;
            EXM_TRY(run_chunk(run));
        }
    }
    return exm_drain(opencl);
}

exemplar_status exm_cl_sums(exm_opencl *opencl, exm_job *job)
{
    EXM_SCRATCH(scratch);
    exm_ranked_set *ranked = exm_take(&scratch, job->count, sizeof *ranked);
    EXM_TRY(scratch.status);
    rank_sets(job, ranked);
    sweep run = {opencl, job, ranked,
                 .pairs = (double)exm_job_start(job) * (double)opencl->size.rows};
    const exemplar_status status = run_slices(&run);
    exm_launcher_close(&run.launcher);
    return status;
}
