/* One job does all the steps where it can, so a device hands back only the finished lists. Where
 * memory is short, there is a job for each range of rows.
 *
 * A rank has the lists of its own rows alone. It measures the pairs among those once. A pair of
 * which another rank has one row is measured by both, so no list is ever sent. */
#include "graph/steps.h"

#include "backend/cpu/descent.h"
#include "backend/cpu/merge.h"
#include "base/buckets.h"
#include "base/spill.h"
#include "objective/distances/lists.h"

enum { MEMBERS_AT_ONCE = 1 << 15 };

typedef struct {
    const exm_steps *work;
    size_t first, end;
    bool resumes, descends;
    double rounds_done; /* by its end, for the progress reports */
} step;

static exemplar_status run_range(exemplar_problem *problem, exm_list_job *job, const void *context)
{
    const step *own = context;
    const exm_steps *work = own->work;
    const size_t first = work->first + (size_t)(job->lists - work->job.lists) / job->length;
    const exm_entry *nearest = work->nearest + first * EXM_HOMES;
    EXM_SCRATCH(scratch);
    EXM_TRY(exm_cells_find_searchers(&work->cells, job, nearest + own->first, EXM_HOMES,
                                     own->end - own->first, &scratch));
    job->sets = &work->cells.sets;
    job->numbers = work->cells.numbers;
    job->mutual_rounds = job->member_lists ? own->end - max_size(own->first, 1) : 0;
    job->resumes = own->resumes;
    job->searched = own->descends ? nearest : NULL;
    return exm_run_lists(problem, job);
}

/* A descent reads the lists as they were before it, so it is never cut into ranges here. */
static exemplar_status run_step(step own)
{
    const exm_steps *work = own.work;
    exm_list_job job = work->job;
    exm_progress_continue(job.progress, work->from + work->span * own.rounds_done);
    return own.descends ? run_range(work->cells.problem, &job, &own)
                        : exm_lists_in_ranges(work->cells.problem, &job,
                                              EXM_HOMES * sizeof(exm_entry), run_range, &own);
}

/* Every list has had its first round before any is offered back to. */
static exemplar_status run_rounds(const exm_steps *work, size_t first, size_t end, double until)
{
    EXM_TRY(first == 0 ? run_step((step){work, 0, 1, .rounds_done = 1}) : EXEMPLAR_OK);
    first = max_size(first, 1);
    return first < end ? run_step((step){work, first, end, true, false, until}) : EXEMPLAR_OK;
}

static exemplar_status run_alone(const exm_steps *work, size_t first, size_t end, size_t descents)
{
    const bool at_once = first == 0 && exm_range_bytes() == SIZE_MAX;
    size_t done = at_once && descents > 0;
    EXM_TRY(at_once ? run_step((step){work, 0, end, false, done > 0,
                                      (double)(end + done * EXM_DESCENT_ROUNDS)})
                    : run_rounds(work, first, end, (double)end));
    while (done++ < descents)
        EXM_TRY(run_step(
            (step){work, end, end, true, true, (double)(end + done * EXM_DESCENT_ROUNDS)}));
    return EXEMPLAR_OK;
}

/* Leaves in the cells only the members from `low` up to `high`. */
static exemplar_status keep_members(exm_cells *cells, size_t low, size_t high, exm_arena *arena)
{
    exm_sets *sets = &cells->sets;
    size_t *offsets = exm_take(arena, sets->count + 1, sizeof *offsets);
    EXM_TRY(arena->status);
    for (size_t cell = 0; cell <= sets->count; cell++)
        offsets[cell] = clamp_size(sets->offsets[cell], low, high) - low;
    sets->offsets = offsets;
    sets->members.first += low;
    sets->members.count = high - low;
    cells->numbers += low;
    return EXEMPLAR_OK;
}

/* Sorts the other ranks' members by the cells of `own` that they search both ways. */
static exemplar_status find_visitors(const exm_steps *work, const exm_cells *own, size_t end,
                                     exm_cells *visitors, exm_arena *arena)
{
    const exm_sets *all = &work->cells.sets;
    size_t *starts = exm_buckets_new(all->count, arena), *rows = NULL;
    *visitors = (exm_cells){own->problem, *all};
    for (int pass = 0; pass < 2 && arena->status == EXEMPLAR_OK; pass++) {
        for (size_t member = 0; member < all->members.count; member++)
            for (size_t round = 1; member - work->first >= work->job.queries.count && round < end;
                 round++) {
                const exm_entry cell = work->nearest[member * EXM_HOMES + round];
                if (cell == EXM_NO_ENTRY || exm_set_size(&own->sets, exm_entry_number(cell)) == 0)
                    continue;
                if (!rows) {
                    exm_buckets_count(starts, exm_entry_number(cell));
                    continue;
                }
                const size_t place = exm_buckets_place(starts, exm_entry_number(cell));
                rows[place] = exm_listed_row(&all->members, member);
                visitors->numbers[place] = (uint32_t)member;
            }
        if (rows)
            break;
        const size_t count = exm_buckets_close(starts, all->count);
        rows = exm_take(arena, count, sizeof *rows);
        visitors->numbers = exm_take(arena, count, sizeof *visitors->numbers);
        visitors->sets.offsets = starts;
        visitors->sets.members = (exm_row_list){rows, 0, count};
    }
    return arena->status;
}

/* The members of some cells search their visitors. One of those may be in a list already, so they
 * go through other lists first, which start out full of entries that are just too far. */
static exemplar_status meet_visitors(const exm_steps *work, const exm_cells *own,
                                     const exm_cells *visitors, size_t first, size_t end)
{
    const size_t length = work->job.length, before = own->sets.offsets[first],
                 count = own->sets.offsets[end] - before, *offsets = visitors->sets.offsets;
    exm_entry *lists = work->job.lists + before * length;
    EXM_SCRATCH(scratch);
    size_t *starts = exm_take(&scratch, end - first + 1, sizeof *starts),
           *bounds = exm_take(&scratch, end - first + 1, sizeof *bounds);
    exm_entry *found = exm_take(&scratch, count, length * sizeof *found);
    EXM_TRY(scratch.status);
    for (size_t cell = first; cell <= end; cell++) {
        starts[cell - first] = own->sets.offsets[cell] - before;
        bounds[cell - first] = offsets[cell] - offsets[first];
    }
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < length; j++) {
            const exm_entry last = lists[(i + 1) * length - 1];
            found[i * length + j] = last == EXM_NO_ENTRY ? last : last + j;
        }
    exm_sets sets = exm_sets_apart(&visitors->sets, offsets[first], offsets[end] - offsets[first]);
    sets.count = end - first;
    sets.offsets = bounds;
    sets.origins = NULL;
    EXM_TRY(exm_sets_bring_together(&sets, own->problem->setup.threads, &scratch));
    exm_list_job job = {work->job.matrix,
                        {work->job.queries.rows, work->job.queries.first + before, count},
                        &sets,
                        visitors->numbers + offsets[first],
                        {work->cells.numbers, starts, 1, 1},
                        length,
                        found,
                        work->job.progress,
                        .resumes = true};
    EXM_TRY(exm_run_lists(own->problem, &job));
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < length && found[i * length + j] < lists[(i + 1) * length - 1]; j++)
            exm_offer_entry(lists + i * length, length, found[i * length + j]);
    return EXEMPLAR_OK;
}

static exemplar_status meet_all_visitors(const exm_steps *work, const exm_cells *own, size_t end)
{
    EXM_SCRATCH(scratch);
    exm_cells visitors;
    EXM_TRY(find_visitors(work, own, end, &visitors, &scratch));
    const size_t *offsets = own->sets.offsets, cells = own->sets.count;
    const size_t most =
        exm_range_bytes() == SIZE_MAX
            ? MEMBERS_AT_ONCE
            : exm_range_size(offsets[cells], EXM_HOMES * (exm_row_stride_bytes(work->job.matrix) +
                                                          work->job.length * sizeof(exm_entry)));
    for (size_t first = 0, last = 0; first < cells; first = last) {
        while (last < cells && offsets[last] - offsets[first] < most)
            last++;
        if (visitors.sets.offsets[last] > visitors.sets.offsets[first])
            EXM_TRY(meet_visitors(work, own, &visitors, first, last));
    }
    return EXEMPLAR_OK;
}

static exemplar_status run_rounds_on_ranks(const exm_steps *work, size_t end)
{
    const size_t members = work->cells.sets.members.count, low = min_size(work->first, members),
                 high = min_size(work->first + work->job.queries.count, members);
    EXM_SCRATCH(scratch);
    /* Among its own rows, a rank counts from 0. */
    exm_steps own = *work;
    EXM_TRY(keep_members(&own.cells, low, high, &scratch));
    own.cells.numbers = work->cells.numbers;
    EXM_TRY(run_rounds(&own, 0, end, (double)end - 0.5));
    for (size_t at = 0; at < work->job.queries.count * work->job.length; at++)
        work->job.lists[at] += work->job.lists[at] == EXM_NO_ENTRY ? 0 : low;
    for (int side = 0; side < 2; side++) {
        exm_steps others = *work;
        others.job.member_lists = NULL;
        EXM_TRY(keep_members(&others.cells, side ? high : 0, side ? members : low, &scratch));
        EXM_TRY(run_step((step){&others, 0, end, true, false, (double)end}));
    }
    return meet_all_visitors(work, &own.cells, end);
}

exemplar_status exm_run_steps(const exm_steps *work, size_t first, size_t end, size_t descents)
{
    const exemplar_problem *problem = work->cells.problem;
    exm_ranks *ranks = problem->ground.ranks;
    if (exm_ranks_link(ranks)->size == 1)
        return run_alone(work, first, end, descents);
    EXM_TRY(run_rounds_on_ranks(work, end));
    exm_list_job job = work->job;
    job.searched = work->nearest + work->first * EXM_HOMES;
    for (size_t done = 1; done <= descents; done++) {
        exm_progress_continue(job.progress,
                              work->from + work->span * (double)(end + done * EXM_DESCENT_ROUNDS));
        EXM_TRY(exm_host_descend_among(&job, ranks, work->first, problem->setup.threads));
    }
    return EXEMPLAR_OK;
}
