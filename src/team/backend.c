/* The back end of a team. */
#include "team/backend.h"

#include "core/memory.h"
#include "core/sizes.h"
#include "team/fetch.h"

#include <stdlib.h>

typedef struct {
    exm_backend base;
    exm_backend *own; /* NULL on a rank without rows */
    const exm_ground *ground;
    exm_frame frame;
} shared;

/* Some of a job's sets, numbered from 0. */
typedef struct {
    size_t first, count; /* among the chosen ones */
    size_t *offsets, *rows, *numbers;
    exm_sums *sums;
} batch;

static exemplar_status run_here(const shared *team, exm_job *job, const batch *part,
                                const exm_sets *sets)
{
    const size_t bytes = team->ground->rows * exm_type_size(exm_sum_type(team->frame.precision));
    exm_job own = *job;
    own.sets = sets;
    own.chosen = part->numbers;
    own.count = part->count;
    own.sums = part->sums;
    own.distances = job->distances ? (char *)job->distances + part->first * bytes : NULL;
    EXM_TRY(team->own ? team->own->run(team->own, &own) : exm_progress_report(job->progress, 1));
    job->chunks += team->own ? own.chunks : 0;
    if (job->distances)
        return EXEMPLAR_OK;
    EXM_TRY(exm_team_add(team->ground->team, (double *)part->sums, EXM_SUMS * part->count));
    for (size_t j = 0; j < part->count; j++)
        job->sums[job->chosen[part->first + j]] = part->sums[j];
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
        const size_t set = job->chosen[part->first + j];
        for (size_t m = 0; m < exm_set_size(job->sets, set); m++)
            part->rows[at++] = exm_set_row(job->sets, set, m);
        part->offsets[j + 1] = at;
        part->numbers[j] = j;
    }
    return sets;
}

static exemplar_status run_batch(const shared *team, exm_job *job, batch part, size_t members)
{
    part.offsets = exm_allocate(part.count + 1, sizeof(size_t));
    part.rows = exm_allocate(members, sizeof(size_t));
    part.numbers = exm_allocate(part.count, sizeof(size_t));
    part.sums = exm_allocate_zeros(part.count, sizeof(exm_sums));
    exemplar_status status = EXEMPLAR_ERROR_MEMORY;
    if (part.offsets && part.rows && part.numbers && part.sums) {
        const exm_sets sets = list_members(job, &part, members);
        exm_fetched fetched;
        status = exm_fetch(&fetched, team->ground, &sets);
        if (status == EXEMPLAR_OK)
            status = run_here(team, job, &part, &fetched.sets);
        exm_fetched_free(&fetched);
    }
    free(part.offsets);
    free(part.rows);
    free(part.numbers);
    free(part.sums);
    return status;
}

/* A set is never split, so a batch may be as large as its first set. */
static exemplar_status run(exm_backend *backend, exm_job *job)
{
    const shared *team = (shared *)backend;
    exm_progress *progress = job->progress;
    const size_t all = exm_job_start(job), most = exm_fetch_batch(team->ground, job->sets);
    const double from = progress->from, span = progress->to - from;
    for (size_t next = 0, done = 0; next < job->count;) {
        const size_t first = next;
        size_t members = exm_set_size(job->sets, job->chosen[next++]);
        while (next < job->count && members + exm_set_size(job->sets, job->chosen[next]) <= most)
            members += exm_set_size(job->sets, job->chosen[next++]);
        progress->from = from + span * (double)done / (double)all;
        done += members;
        progress->to = from + span * (double)done / (double)all;
        EXM_TRY(run_batch(team, job, (batch){first, next - first}, members));
    }
    progress->from = from;
    return EXEMPLAR_OK;
}

static void free_shared(exm_backend *backend)
{
    exm_backend_free(((shared *)backend)->own);
    free(backend);
}

exemplar_status exm_team_settle(exm_setup *setup, const exm_backend *own)
{
    exm_team *team = setup->ground->team;
    setup->common.fastest_form = (exm_form)exm_team_most(team, own ? own->fastest_form : 0);
    setup->common.batch = (size_t)exm_team_most(team, own ? (double)own->batch : 1);
    setup->common.on_host = exm_team_all(team, !own || own->on_host);
    const bool exact = setup->common.fastest_form == EXM_FORM_HOST;
    if (exm_team_any(team, own && exact && own->fastest_form < EXM_FORM_HOST))
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "with this metric, all ranks need one kind of device (use \"cpu\" on all, "
                        "or \"opencl\" on all)");
    return EXEMPLAR_OK;
}

exemplar_status exm_team_wrap(const exm_setup *setup, bool exact, exm_backend **backend)
{
    static const exm_backend idle = {.id = "cpu", .name = "none", .kernel = "none"};
    exm_backend *own = *backend;
    shared *team = exm_allocate(1, sizeof *team);
    *backend = team ? &team->base : NULL;
    if (!team) {
        exm_backend_free(own);
        return EXEMPLAR_ERROR_MEMORY;
    }
    *team = (shared){own ? *own : idle, own, setup->ground, setup->frame};
    if (own)
        team->frame = *own->frame;
    else if (exact || setup->common.fastest_form == EXM_FORM_HOST)
        team->frame = exm_exact_frame(setup->ground);
    team->base.run = run;
    team->base.free = free_shared;
    team->base.frame = &team->frame;
    team->base.fastest_form = setup->common.fastest_form;
    team->base.batch = setup->common.batch;
    team->base.on_host = setup->common.on_host;
    return EXEMPLAR_OK;
}
