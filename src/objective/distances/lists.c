/* Runs the operation `lists`, and applies the metric's formula to what it finds. Most metrics rise
 * with a sum over the columns, so only the sums that stay in a list need that. */
#include "objective/distances/lists.h"

#include "base/parallel.h"
#include "data/copy.h"
#include "objective/problem/paging.h"

enum { ENTRIES_AT_ONCE = 1024, ENTRIES_PER_TASK = 8192 };

/* Members may lie this many times as far from the centre as ground rows do, without overflow. */
enum { FARTHEST = 64 };

static void empty_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    for (size_t i = first; i < end; i++)
        ((exm_entry *)context)[i] = EXM_NO_ENTRY;
}

exemplar_status exm_run_lists(exemplar_problem *problem, const exm_list_job *job)
{
    if (!job->resumes)
        exm_in_parts(problem->setup.threads, job->queries.count * job->length, 1 << 18, empty_some,
                     job->lists);
    exm_backend *backend;
    EXM_TRY(exm_backend_for(problem, job->form, &backend));
    return backend->operations->lists(backend, job);
}

exemplar_status exm_lists_in_ranges(exemplar_problem *problem, const exm_list_job *job,
                                    size_t query_bytes, exm_list_step *step, const void *context)
{
    exm_progress *progress = job->progress;
    const size_t all = job->queries.count;
    const size_t bytes = exm_row_stride_bytes(job->matrix) + job->length * sizeof(exm_entry);
    const size_t ranges = exm_ranges_for(problem, all, bytes + query_bytes);
    const double from = progress->from, span = progress->to - from;
    for (uint64_t range = 0; range < ranges; range++) {
        const size_t first = (size_t)(range * all / ranges);
        EXM_SCRATCH(scratch);
        exm_matrix matrix = *job->matrix;
        exm_list_job part = *job;
        part.matrix = &matrix;
        part.queries.first += first;
        part.queries.count = (size_t)((range + 1) * all / ranges) - first;
        part.lists += first * job->length;
        EXM_TRY(exm_bring_together(&matrix, &part.queries, problem->setup.threads, &scratch));
        exm_progress_continue(progress, from + span * (double)(range + 1) / (double)ranges);
        EXM_TRY(step(problem, &part, context));
    }
    return EXEMPLAR_OK;
}

static exemplar_status run_range(exemplar_problem *problem, exm_list_job *job, const void *context)
{
    (void)context;
    return exm_run_lists(problem, job);
}

void exm_finish_entries(const exm_ground *ground, exm_entry *entries, size_t all)
{
    const double from_sums = 1 / exm_list_scaling(ground).unit, to_entries = exm_entry_unit(ground);
    double distances[ENTRIES_AT_ONCE];
    for (size_t count; all > 0; all -= count, entries += count) {
        count = min_size(all, ENTRIES_AT_ONCE);
        for (size_t i = 0; i < count; i++)
            distances[i] = exm_entry_distance(entries[i]) * from_sums;
        exm_metric_finish(&ground->metric, count, NULL, 0, distances);
        for (size_t i = 0; i < count; i++)
            if (entries[i] != EXM_NO_ENTRY)
                entries[i] = exm_entry_of(exm_entry_float(distances[i] * to_entries),
                                          exm_entry_number(entries[i]));
    }
}

typedef struct {
    const exm_ground *ground;
    exm_entry *entries;
} finishing;

static void finish_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const finishing *work = context;
    exm_finish_entries(work->ground, work->entries + first, end - first);
}

void exm_finish_lists(const exemplar_problem *problem, const exm_list_job *job)
{
    if (exm_lists_hold_sums(&problem->ground, job->form))
        exm_in_parts(problem->setup.threads, job->queries.count * job->length, ENTRIES_PER_TASK,
                     finish_some, &(finishing){&problem->ground, job->lists});
}

bool exm_can_list_all(const exemplar_problem *problem, const exm_sets *members)
{
    const exm_ground *ground = &problem->ground;
    return exm_lists_hold_sums(ground, EXM_FORM_DIRECT) && ground->extent > 0x1p-400 &&
           members->extent <= FARTHEST * ground->extent;
}

exemplar_status exm_list_all(exemplar_problem *problem, const exm_sets *members, exm_row_list rows,
                             exm_form form, size_t length, exm_entry *lists)
{
    const size_t all = members->members.count;
    EXM_SCRATCH(scratch);
    exm_sets sets = *members;
    sets.count = divide_up(all, EXM_DENSE_SET);
    size_t *offsets = exm_take(&scratch, sets.count + 1, sizeof *offsets);
    uint32_t *numbers = exm_take(&scratch, all, sizeof *numbers);
    EXM_TRY(scratch.status);
    for (size_t j = 0; j <= sets.count; j++)
        offsets[j] = min_size(j * EXM_DENSE_SET, all);
    for (uint32_t m = 0; m < all; m++)
        numbers[m] = m;
    sets.offsets = offsets;
    const exm_list_job job = {&problem->ground.matrix,
                              rows,
                              &sets,
                              numbers,
                              .length = length,
                              .lists = lists,
                              .progress = problem->progress,
                              .is_bounded = true,
                              .form = form};
    EXM_TRY(exm_lists_in_ranges(problem, &job, 0, run_range, NULL));
    exm_finish_lists(problem, &job);
    return EXEMPLAR_OK;
}
