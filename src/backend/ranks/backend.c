/* The back end that wraps a rank's own. Each operation fetches a batch of members, runs on the
 * rank's slice, and adds up the results of all ranks. */
#include "backend/ranks/backend.h"

#include "backend/cpu/lists.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "ground/fetch.h"

#include <stdlib.h>

typedef struct {
    exm_backend base;
    exm_backend *own; /* NULL on a rank without rows */
    exm_setup setup;
} ranks_backend;

/* Some of a job's sets, numbered from 0. */
typedef struct {
    size_t first, count; /* among the chosen ones */
    size_t *offsets, *rows;
    exm_sums *sums;
} batch;

static exemplar_status run_here(const ranks_backend *wrapper, exm_job *job, const batch *part,
                                const exm_sets *sets)
{
    const size_t bytes =
        wrapper->setup.ground->rows * exm_type_size(exm_sum_type(wrapper->setup.scaling.precision));
    exm_job own = *job;
    own.sets = sets;
    own.chosen = NULL;
    own.count = part->count;
    own.sums = part->sums;
    own.distances = job->distances ? (char *)job->distances + part->first * bytes : NULL;
    EXM_TRY(wrapper->own ? wrapper->own->operations->sums(wrapper->own, &own)
                         : exm_progress_report(job->progress, 1));
    job->chunks += wrapper->own ? own.chunks : 0;
    if (job->distances)
        return EXEMPLAR_OK;
    EXM_TRY(
        exm_ranks_add(wrapper->setup.ground->ranks, (double *)part->sums, EXM_SUMS * part->count));
    for (size_t j = 0; j < part->count; j++)
        job->sums[exm_chosen(job, part->first + j)] = part->sums[j];
    return EXEMPLAR_OK;
}

static exm_sets list_members(const exm_job *job, const batch *part, size_t members)
{
    exm_sets sets = *job->sets;
    sets.count = part->count;
    sets.offsets = part->offsets;
    sets.members = (exm_row_list){part->rows, 0, members};
    part->offsets[0] = 0;
    for (size_t j = 0, at = 0; j < part->count; j++) {
        const size_t set = exm_chosen(job, part->first + j);
        for (size_t m = 0; m < exm_set_size(job->sets, set); m++)
            part->rows[at++] = exm_set_row(job->sets, set, m);
        part->offsets[j + 1] = at;
    }
    return sets;
}

static exemplar_status run_batch(const ranks_backend *wrapper, exm_job *job, batch part,
                                 size_t members)
{
    EXM_SCRATCH(scratch);
    part.offsets = exm_take(&scratch, part.count + 1, sizeof(size_t));
    part.rows = exm_take(&scratch, members, sizeof(size_t));
    part.sums = exm_take_zeros(&scratch, part.count, sizeof(exm_sums));
    EXM_TRY(scratch.status);
    exm_sets sets = list_members(job, &part, members);
    EXM_TRY(exm_fetch(&sets, wrapper->setup.ground, &scratch));
    return run_here(wrapper, job, &part, &sets);
}

/* A set is never split, so a batch may be as large as its first set. */
static exemplar_status share_sums(exm_backend *backend, exm_job *job)
{
    const ranks_backend *wrapper = (ranks_backend *)backend;
    exm_progress *progress = job->progress;
    const size_t all = exm_job_start(job), most = exm_fetch_batch(wrapper->setup.ground, job->sets);
    const double from = progress->from, span = progress->to - from;
    for (size_t next = 0, done = 0; next < job->count;) {
        const size_t first = next;
        size_t members = exm_set_size(job->sets, exm_chosen(job, next++));
        while (next < job->count &&
               members + exm_set_size(job->sets, exm_chosen(job, next)) <= most)
            members += exm_set_size(job->sets, exm_chosen(job, next++));
        progress->from = from + span * (double)done / (double)all;
        done += members;
        progress->to = from + span * (double)done / (double)all;
        EXM_TRY(run_batch(wrapper, job, (batch){first, next - first}, members));
    }
    progress->from = from;
    backend->reserved = wrapper->own ? wrapper->own->reserved : 0;
    return EXEMPLAR_OK;
}

/* Runs the operation of the rank's own back end on each batch of members. */
static exemplar_status share(exm_backend *backend, const exm_pass *pass)
{
    exm_backend *own = ((ranks_backend *)backend)->own;
    const exm_ground *ground = backend->setup->ground;
    const size_t step = exm_fetch_batch(ground, pass->sets);
    exemplar_status status = EXEMPLAR_OK;
    for (exm_pass part = *pass; part.before < pass->all && status == EXEMPLAR_OK;
         part.before += step) {
        EXM_SCRATCH(scratch);
        exm_sets members =
            exm_sets_apart(pass->sets, part.before, min_size(step, pass->all - part.before));
        part.sets = &members;
        status = exm_fetch(&members, ground, &scratch);
        if (status == EXEMPLAR_OK)
            status =
                own ? own->operations->exact[pass->operation](own, &part)
                    : exm_progress_report(pass->progress, (double)part.before / (double)pass->all);
    }
    EXM_TRY(exm_ranks_agree(ground->ranks, status));
    return pass->totals ? exm_ranks_add_totals(ground->ranks, pass->totals, pass->total_count)
                        : EXEMPLAR_OK;
}

/* Each rank has its own queries, so only the members travel. */
static exemplar_status share_lists(exm_backend *backend, const exm_list_job *job)
{
    const exm_ground *ground = backend->setup->ground;
    exm_backend *own = ((ranks_backend *)backend)->own;
    const size_t *offsets = job->sets->offsets, most = exm_fetch_batch(ground, job->sets);
    const double from = job->progress->from, span = job->progress->to - from;
    for (size_t first = 0, end = 0; first < job->sets->count; first = end) {
        while (end < job->sets->count &&
               (end == first || offsets[end + 1] - offsets[first] <= most))
            end++;
        EXM_SCRATCH(scratch);
        exm_sets sets = exm_sets_apart(job->sets, offsets[first], offsets[end] - offsets[first]);
        sets.count = end - first;
        sets.offsets = offsets + first;
        exm_list_job part = *job;
        part.sets = &sets;
        part.numbers += offsets[first];
        if (job->searchers.queries)
            part.searchers.starts += first * job->searchers.stride;
        exm_progress_continue(job->progress, from + span * (double)end / (double)job->sets->count);
        EXM_TRY(exm_fetch(&sets, ground, &scratch));
        /* A rank without rows has no device, but it has its share of coded queries. */
        EXM_TRY(own                     ? own->operations->lists(own, &part)
                : job->matrix->is_coded ? exm_host_lists(backend, &part)
                                        : exm_progress_report(job->progress, 1));
    }
    return EXEMPLAR_OK;
}

static exemplar_status share_scan(exm_backend *backend, const exm_scan *job)
{
    const exm_ground *ground = backend->setup->ground;
    exm_backend *own = ((ranks_backend *)backend)->own;
    if (job->kind == EXM_SCAN_FORGET)
        return own ? own->operations->scan(own, job) : EXEMPLAR_OK;
    const size_t all = job->members->count, width = exm_scan_width(job);
    const size_t step = exm_fetch_batch(ground, job->members);
    for (size_t first = 0; first < all; first += step) {
        EXM_SCRATCH(scratch);
        exm_sets members = exm_sets_apart(job->members, first, min_size(step, all - first));
        exm_scan part = *job;
        part.members = &members;
        part.slots = job->slots ? job->slots + first : NULL;
        part.sums = job->sums ? job->sums + first * width : NULL;
        part.bits = job->bits ? job->bits + first * exm_bit_words(ground->rows) : NULL;
        EXM_TRY(exm_fetch(&members, ground, &scratch));
        for (size_t i = 0; !own && part.sums && i < members.count * width; i++)
            part.sums[i] = 0;
        EXM_TRY(own ? own->operations->scan(own, &part) : exm_progress_report(job->progress, 1));
    }
    return job->sums ? exm_ranks_add(ground->ranks, job->sums, all * width) : EXEMPLAR_OK;
}

static void close_own(exm_backend *backend)
{
    exm_backend_free(((ranks_backend *)backend)->own);
}

static size_t least_of_all(exm_ranks *ranks, size_t own)
{
    return to_size(-exm_ranks_max(ranks, -(double)own));
}

void exm_ranks_settle_room(exm_setup *setup, const exm_backend *own)
{
    exm_ranks *ranks = setup->ground->ranks;
    const exm_scan_room room =
        !own || setup->ground->rows == 0 ? (exm_scan_room){SIZE_MAX, SIZE_MAX} : own->room;
    setup->common.room.places = setup->common.on_host ? 0 : least_of_all(ranks, room.places);
    setup->common.room.entries = least_of_all(ranks, room.entries);
}

exemplar_status exm_ranks_settle(exm_setup *setup, const exm_backend *own)
{
    exm_ranks *ranks = setup->ground->ranks;
    setup->common.fastest_form = (exm_form)exm_ranks_max(ranks, own ? own->fastest_form : 0);
    setup->common.batch = (size_t)exm_ranks_max(ranks, own ? (double)own->batch : 1);
    setup->common.on_host = exm_ranks_all(ranks, !own || own->on_host);
    exm_ranks_settle_room(setup, own);
    const bool exact = setup->common.fastest_form == EXM_FORM_HOST;
    if (exm_ranks_any(ranks, own && exact && own->fastest_form < EXM_FORM_HOST))
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "with this metric, all ranks need one kind of device (use \"cpu\" on all, "
                        "or \"opencl\" on all)");
    return EXEMPLAR_OK;
}

exemplar_status exm_ranks_wrap(const exm_setup *setup, bool exact, exm_backend **backend)
{
    static const exm_operations operations = {
        share_sums, share_lists, {share, share, share, share, share}, close_own, share_scan};
    static const exm_backend idle = {.id = "cpu", .name = "none", .kernel = "none"};
    if (!setup->ground->ranks)
        return EXEMPLAR_OK;
    exm_backend *own = *backend;
    ranks_backend *wrapper = exm_allocate(1, sizeof *wrapper);
    *backend = wrapper ? &wrapper->base : NULL;
    if (!wrapper) {
        exm_backend_free(own);
        return EXEMPLAR_ERROR_MEMORY;
    }
    *wrapper = (ranks_backend){own ? *own : idle, own, own ? *own->setup : *setup};
    if (!own && (exact || setup->common.fastest_form == EXM_FORM_HOST))
        wrapper->setup.scaling = exm_exact_scaling(setup->ground);
    wrapper->base.arena = (exm_arena){0};
    wrapper->base.operations = &operations;
    wrapper->base.setup = &wrapper->setup;
    wrapper->base.fastest_form = setup->common.fastest_form;
    wrapper->base.batch = setup->common.batch;
    wrapper->base.on_host = setup->common.on_host;
    return EXEMPLAR_OK;
}
