/* Finds room on the device for a job, and takes it through its rounds and its descent. */
#include "backend/opencl/lists/lists.h"

#include "backend/cpu/descent.h"
#include "backend/opencl/lists/descent.h"
#include "backend/opencl/lists/rounds.h"
#include "backend/opencl/state/buffers.h"

#define LEAST_WORK 1e6 /* multiply-adds: less takes the host no longer than a launch */

static bool only_descends(const exm_list_job *job)
{
    return job->searched && job->searchers.rounds == 0;
}

static double pairs_of(const exm_list_job *job)
{
    double pairs = job->searched ? (double)job->queries.count * EXM_DESCENT_NEIGHBOURS : 0;
    for (size_t set = 0; set < job->sets->count; set++)
        pairs += (double)exm_set_size(job->sets, set) * (double)exm_searcher_count(job, set);
    return pairs;
}

bool exm_cl_takes_lists(exm_opencl *opencl, const exm_list_job *job)
{
    const exm_ground *ground = opencl->setup.ground;
    const exm_term term = ground->metric.traits->formula.term;
    const double pairs = pairs_of(job);
    if (term == EXM_CALLED || pairs == 0)
        return pairs > 0;
    const bool is_alike = job->matrix->is_coded || term == EXM_BITS ||
                          (term == EXM_MIXED && !ground->metric.has_column_weights &&
                           opencl->context->device.has_fp64) ||
                          (job->is_bounded && exm_lists_hold_sums(ground, job->form));
    if (!is_alike || !opencl->maker->variant.list_shape ||
        pairs * (double)exm_pair_work(ground) < LEAST_WORK)
        return false;
    const exm_list_needs least = {2, 1, .row_bytes = exm_row_sender_of(opencl, job).row_bytes,
                                  job->length};
    return exm_plan_lists(least, opencl->budget, opencl->buffer_limit).lists > 0;
}

static exm_list_plan plan_beside_others(const exm_opencl *opencl, exm_list_needs needs)
{
    const exm_list_maker *maker = opencl->maker;
    const size_t others = opencl->held - exm_split_bytes(&maker->cache.buffer);
    return exm_plan_lists(needs, min_size(minus(opencl->budget, others), maker->most_bytes),
                          opencl->buffer_limit);
}

/* What is quickly made again gives way to a job that would not fit whole. All else does only if
 * the job could not run at all. */
static exemplar_status make_plan(exm_list_batch *batch)
{
    exm_opencl *opencl = batch->opencl;
    const exm_list_job *job = batch->job;
    const exm_list_needs needs = {
        exm_rows_needed(&batch->rows), batch->results.all,
        exm_pairs_needed(batch),       job->searched ? job->sets->members.count : 0,
        batch->rows.row_bytes,         job->length};
    exm_list_plan plan = plan_beside_others(opencl, needs);
    if (plan.rows < needs.rows || plan.lists < needs.lists || (job->searched && !plan.descends)) {
        exm_release_scratch(opencl);
        exm_release_rows(opencl, &opencl->makers[!job->matrix->is_coded].cache);
        plan = plan_beside_others(opencl, needs);
    }
    if (plan.lists == 0) {
        exm_release_buffers(opencl);
        plan = plan_beside_others(opencl, needs);
    }
    batch->plan = plan;
    opencl->borrowed = plan.bytes + plan.rows * needs.row_bytes;
    if (plan.lists > 0)
        return EXEMPLAR_OK;
    return EXM_FAIL(EXEMPLAR_ERROR_MEMORY,
                    "%s has too little room for neighbour lists (raise the memory limit, or close "
                    "other programs on the device)",
                    opencl->base.name);
}

/* The job's own lists change only once the device has given them all, since a second attempt starts
 * from them. */
static exemplar_status descend_from_host(exm_list_batch *batch)
{
    const exm_list_job *job = batch->job;
    exm_list_results *results = &batch->results;
    const size_t first = exm_first_list(job), bytes = job->length * sizeof(exm_entry);
    EXM_SCRATCH(scratch);
    exm_entry *found = exm_take(&scratch, job->queries.count, bytes);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_results_send(results));
    EXM_TRY(exm_cl_descend(batch));
    for (size_t i = 0; i < job->queries.count; i++)
        found[i * job->length] = EXM_NO_ENTRY;
    results->host = found;
    results->host_first = first;
    EXM_TRY(exm_results_fetch(results, first, job->queries.count));
    memcpy(job->lists, found, job->queries.count * bytes);
    return EXEMPLAR_OK;
}

static exemplar_status search(exm_list_batch *batch)
{
    const exm_list_job *job = batch->job;
    exm_list_results *results = &batch->results;
    exm_progress *progress = job->progress;
    const double end = progress->to;
    if (job->searched)
        exm_progress_continue(progress, progress->from + 0.7 * (end - progress->from));
    EXM_TRY(exm_results_empty(results));
    EXM_TRY(exm_run_rounds(batch));
    EXM_TRY(exm_results_sort(results));
    exm_progress_continue(progress, end);
    EXM_TRY(batch->plan.descends ? exm_cl_descend(batch) : EXEMPLAR_OK);
    return exm_results_fetch(results, 0, results->used);
}

static exemplar_status run(exm_list_batch *batch, exm_arena *arena)
{
    const exm_list_job *job = batch->job;
    exm_list_results *results = &batch->results;
    *results = (exm_list_results){batch->opencl, job->lists, 0, job->queries.count, job->length};
    if (exm_uses_member_lists(job)) {
        results->host = job->member_lists;
        results->host_count =
            max_size(job->sets->members.count, exm_first_list(job) + job->queries.count);
    }
    EXM_TRY(exm_batch_open(batch));
    results->all = results->host_count * exm_list_copies(batch);
    EXM_TRY(make_plan(batch));
    if (!only_descends(job) || batch->plan.descends) {
        EXM_TRY(exm_batch_start(batch, arena));
        EXM_TRY(only_descends(job) ? descend_from_host(batch) : search(batch));
    }
    /* A descent reads rows and lists all over, so it cannot go by ranges. */
    return job->searched && !batch->plan.descends
               ? exm_host_descend(job, batch->opencl->setup.threads)
               : EXEMPLAR_OK;
}

exemplar_status exm_cl_run_lists(exm_opencl *opencl, const exm_list_job *job)
{
    EXM_SCRATCH(scratch);
    exm_list_batch batch = {opencl, job, .rows = exm_row_sender_of(opencl, job)};
    opencl->pace = &opencl->maker->search_pace;
    const exemplar_status status = run(&batch, &scratch);
    exm_batch_close(&batch);
    if (status == EXEMPLAR_OK)
        return status;
    /* Some rows may have slots that they never reached, and some lists may have descended. */
    exm_empty_cache(&batch.rows);
    for (size_t j = 0; !job->resumes && j < job->queries.count * job->length; j++)
        job->lists[j] = EXM_NO_ENTRY;
    return status;
}
