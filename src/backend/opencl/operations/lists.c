/* Sends each batch of a job for `lists`, launches cl/lists.cl on its tasks, and merges the heaps
 * that come back into the job's lists. Rows and heaps travel in bands, so the host holds no copy of
 * them.
 *
 * It borrows four buffers of the plan, and lets them grow into the budget's spare room. */
#include "backend/opencl/operations/lists.h"

#include "backend/cpu/list_tasks.h"
#include "backend/cpu/merge.h"
#include "backend/opencl/operations/list_batch.h"
#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/kernel.h"
#include "backend/opencl/state/queue.h"
#include "base/parallel.h"

#include <stdatomic.h>

#define BAND_BYTES (8 * EXM_MIB)
#define LEAST_WORK 1e6     /* multiply-adds: less takes the host no longer than a launch */
#define RUN_WORK (1 << 20) /* multiply-adds of one query in one task: no group runs for long */

enum { ROWS_PER_TASK = 256, MOST_SEARCHES = 1 << 24 };
enum { QUERIES, MEMBERS, PLAN, HEAPS, BUFFERS };

/* A search takes a number in the plan, and at the worst a task of its own. */
enum { SEARCH_BYTES = sizeof(cl_uint) + sizeof(exm_list_task) };

typedef struct {
    exm_opencl *opencl;
    const exm_list_job *job;
    exm_scaling scaling;
    exm_list_shape shape;
    size_t row_bytes, panel;
    exm_buffer *buffers[BUFFERS];
    size_t planned[BUFFERS]; /* the bytes that each may keep afterwards */
    exm_list_batch batch;
} search;

static search search_of(exm_opencl *opencl, const exm_list_job *job)
{
    const exm_ground *ground = opencl->setup.ground;
    const bool is_custom = exm_is_custom(ground->metric.traits);
    const exm_memory_plan *plan = &opencl->plan;
    const size_t real = exm_type_size(exm_sum_type(opencl->size.precision));
    const size_t set_bytes = plan->slots * ground->columns * exm_type_size(opencl->size.precision);
    search own = {
        opencl,
        job,
        is_custom ? opencl->setup.scaling : exm_list_scaling(ground),
        exm_list_shape_for(opencl->tuning.shape, is_custom),
        .buffers = {&opencl->sets[1].members, &opencl->sets[0].members, &opencl->pieces,
                    &opencl->work},
        .planned = {set_bytes, set_bytes, plan->piece_cells * real, plan->work_cells * real}};
    own.row_bytes = ground->columns * exm_type_size(own.scaling.precision);
    own.panel = (size_t)2 * own.shape.group_members * own.shape.vector;
    return own;
}

static exm_batch_limits limits_of(const search *own)
{
    const exm_opencl *opencl = own->opencl;
    size_t bytes[BUFFERS];
    for (size_t i = 0; i < BUFFERS; i++)
        bytes[i] = min_size(own->planned[i] + exm_cl_spare_bytes(opencl) / BUFFERS,
                            min_size(opencl->buffer_limit, EXM_LARGEST_BUFFER));
    const size_t members = round_down(
        min_size(bytes[MEMBERS] / own->row_bytes, bytes[PLAN] / 2 / sizeof(cl_uint)), own->panel);
    const size_t run = min_size(min_size(members, EXM_DENSE_SET),
                                round_up(divide_up(RUN_WORK, opencl->size.columns), own->panel));
    return (exm_batch_limits){min_size(bytes[QUERIES] / own->row_bytes,
                                       bytes[HEAPS] / own->job->length / sizeof(exm_entry)),
                              members,
                              min_size(bytes[PLAN] / 2 / SEARCH_BYTES, MOST_SEARCHES),
                              run,
                              own->panel,
                              own->shape.tile_queries};
}

static bool fits(exm_batch_limits limits)
{
    return limits.queries > 0 && limits.members > 0 && limits.searches > 0;
}

bool exm_cl_takes_lists(const exm_opencl *opencl, const exm_list_job *job)
{
    const exm_ground *ground = opencl->setup.ground;
    if (!exm_lists_hold_sums(ground, job->form))
        return exm_is_custom(ground->metric.traits);
    if (!job->is_bounded)
        return false;
    double work = 0;
    for (size_t set = 0; set < job->sets->count; set++)
        work += (double)exm_set_size(job->sets, set) * (double)exm_searcher_count(job, set);
    const search own = search_of((exm_opencl *)opencl, job);
    return work * (double)ground->columns >= LEAST_WORK && fits(limits_of(&own));
}

/* Some rows or panels on their way to the device, or some heaps on their way back. */
typedef struct {
    const search *own;
    size_t first, count;
    void *numbers;
    const exm_list_run *runs; /* for each panel, its own */
    atomic_bool has_fault;
} band;

static void pack_queries(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const band *work = context;
    const search *own = work->own;
    for (size_t i = task * ROWS_PER_TASK; i < min_size((task + 1) * ROWS_PER_TASK, work->count);
         i++)
        exm_pack_row(&own->scaling, own->job->matrix,
                     exm_listed_row(&own->job->queries, own->batch.queries[work->first + i]),
                     (char *)work->numbers + i * own->row_bytes);
}

/* The places that fill a run's last panel repeat its last member. */
static void pack_panel(void *context, size_t task, unsigned thread)
{
    enum { WIDEST = 64 };
    (void)thread;
    const band *work = context;
    const search *own = work->own;
    const exm_list_run *run = &work->runs[task];
    size_t rows[WIDEST];
    double norms[WIDEST];
    for (size_t i = 0; i < own->panel; i++)
        rows[i] =
            exm_listed_row(&own->job->sets->members, run->first + min_size(i, run->count - 1));
    exm_packer(exm_widest_isa())(
        &own->scaling, &own->job->sets->source, (exm_row_list){rows, 0, own->panel},
        (exm_packed){(char *)work->numbers + task * own->panel * own->row_bytes,
                     own->scaling.precision, own->panel, norms});
}

/* Sends so many rows or, if `panels` is not NULL, those. */
static exemplar_status send_bands(const search *own, size_t count, const exm_list_run *panels)
{
    exm_opencl *opencl = own->opencl;
    exm_buffer *buffer = own->buffers[panels ? MEMBERS : QUERIES];
    const size_t bytes = own->row_bytes * (panels ? own->panel : 1),
                 step = divide_up(BAND_BYTES, bytes);
    EXM_TRY(exm_reserve(opencl, buffer, count * bytes));
    for (size_t first = 0; first < count; first += step) {
        if (first > 0)
            EXM_TRY(exm_submit(opencl, 0, NULL, NULL));
        band work = {own, first, min_size(step, count - first),
                     .runs = panels ? panels + first : NULL};
        work.numbers = exm_queue_memory(opencl, work.count, bytes);
        EXM_TRY(opencl->events.arena.status);
        exm_parallel(opencl->setup.threads, divide_up(work.count, panels ? 1 : ROWS_PER_TASK),
                     panels ? pack_panel : pack_queries, &work);
        EXM_TRY(exm_queue_write(opencl, buffer, first * bytes, work.count * bytes, work.numbers));
    }
    return EXEMPLAR_OK;
}

static exemplar_status send_batch(const search *own)
{
    exm_opencl *opencl = own->opencl;
    const exm_list_batch *batch = &own->batch;
    const size_t panel_count = batch->member_count / own->panel,
                 entries = batch->query_count * own->job->length;
    EXM_SCRATCH(scratch);
    exm_list_run *panels = exm_take(&scratch, panel_count, sizeof *panels);
    EXM_TRY(scratch.status);
    for (const exm_list_run *run = batch->runs; run < batch->runs + batch->run_count; run++)
        for (size_t done = 0; done < run->count; done += own->panel)
            panels[(run->place + done) / own->panel] =
                (exm_list_run){run->first + done, run->count - done};
    EXM_TRY(send_bands(own, batch->query_count, NULL));
    EXM_TRY(send_bands(own, panel_count, panels));

    const size_t searchers_at = 4 * batch->task_count,
                 numbers_at = searchers_at + batch->search_count;
    const size_t bytes = (numbers_at + batch->member_count) * sizeof(cl_uint);
    cl_uint *plan = exm_queue_memory(opencl, bytes, 1);
    EXM_TRY(opencl->events.arena.status);
    memcpy(plan, batch->tasks, batch->task_count * sizeof *batch->tasks);
    memcpy(plan + searchers_at, batch->searchers, batch->search_count * sizeof *plan);
    for (size_t m = 0; m < batch->member_count; m++) {
        const exm_list_run *panel = &panels[m / own->panel];
        plan[numbers_at + m] =
            own->job->numbers[panel->first + min_size(m % own->panel, panel->count - 1)];
    }
    EXM_TRY(exm_reserve(opencl, own->buffers[PLAN], bytes));
    EXM_TRY(exm_queue_write(opencl, own->buffers[PLAN], 0, bytes, plan));
    EXM_TRY(exm_reserve(opencl, own->buffers[HEAPS], entries * sizeof(exm_entry)));
    return exm_queue_fill(opencl, own->buffers[HEAPS], &(exm_entry){EXM_NO_ENTRY},
                          sizeof(exm_entry), 0, entries);
}

/* Short rounds share a submission. `from` and `to` are the shares of the job before and after. */
static exemplar_status launch_tasks(const search *own, exm_kernel *kernel, double from, double to)
{
    exm_opencl *opencl = own->opencl;
    const exm_list_batch *batch = &own->batch;
    /* A direct difference takes two steps. */
    const double member_work = 2 * (double)(own->shape.tile_queries * (opencl->size.columns + 16));
    double work = 0;
    for (size_t round = 0, first = 0, end = 0; first < batch->task_count; first = end) {
        round += first == batch->rounds[round + 1];
        do
            work += member_work * (double)round_up(batch->tasks[end++].members, own->panel);
        while (end < batch->rounds[round + 1] && work < opencl->launch_work);
        const size_t numbers[] = {first, 4 * batch->task_count,
                                  4 * batch->task_count + batch->search_count, opencl->size.columns,
                                  own->job->length};
        exm_add_buffers(kernel, (const exm_buffer *const *)own->buffers, BUFFERS);
        exm_add_numbers(kernel, numbers, EXM_LENGTH(numbers));
        EXM_TRY(exm_kernel_enqueue(opencl, kernel, (size_t[]){end - first, 1},
                                   (size_t[]){own->shape.group_members, own->shape.group_queries}));
        if (work < opencl->launch_work && opencl->events.count < EXM_MOST_EVENTS - 2)
            continue;
        EXM_TRY(exm_submit(opencl, work, NULL, NULL));
        EXM_TRY(exm_progress_report(own->job->progress,
                                    from + (to - from) * (double)end / (double)batch->task_count));
        work = 0;
    }
    return EXEMPLAR_OK;
}

static void merge_heaps(void *context, size_t task, unsigned thread)
{
    (void)thread;
    band *work = context;
    const size_t length = work->own->job->length;
    for (size_t i = task * ROWS_PER_TASK; i < min_size((task + 1) * ROWS_PER_TASK, work->count);
         i++) {
        exm_entry *heap = (exm_entry *)work->numbers + i * length;
        exm_entry *list =
            work->own->job->lists + work->own->batch.queries[work->first + i] * length;
        size_t count = 0;
        for (size_t j = 0; j < length; j++)
            if (heap[j] == exm_entry_of(0, EXM_NOBODY))
                work->has_fault = true;
            else if (heap[j] < list[length - 1] &&
                     (list[0] == EXM_NO_ENTRY ||
                      !bsearch(&heap[j], list, length, sizeof *list, exm_compare_entries)))
                heap[count++] = heap[j];
        exm_merge_entries(list, length, heap, count);
    }
}

static exemplar_status collect(const void *results)
{
    band *work = (band *)results;
    exm_parallel(work->own->opencl->setup.threads, divide_up(work->count, ROWS_PER_TASK),
                 merge_heaps, work);
    return work->has_fault ? exm_refuse_listed_distance() : EXEMPLAR_OK;
}

static exemplar_status read_heaps(const search *own)
{
    exm_opencl *opencl = own->opencl;
    const size_t bytes = own->job->length * sizeof(exm_entry), step = divide_up(BAND_BYTES, bytes);
    for (size_t first = 0; first < own->batch.query_count; first += step) {
        const size_t count = min_size(step, own->batch.query_count - first);
        band *work = exm_queue_memory(opencl, 1, sizeof *work);
        void *heaps = exm_queue_memory(opencl, count, bytes);
        EXM_TRY(opencl->events.arena.status);
        *work = (band){own, first, count, heaps};
        EXM_TRY(exm_queue_read(opencl, own->buffers[HEAPS], first * bytes, count * bytes, heaps));
        EXM_TRY(exm_submit(opencl, 0, collect, work));
    }
    return exm_drain(opencl);
}

static exemplar_status run_batches(search *own)
{
    const exm_metric *metric = &own->opencl->setup.ground->metric;
    const exm_batch_limits limits = limits_of(own);
    if (!fits(limits))
        return EXM_FAIL(
            EXEMPLAR_ERROR_MEMORY,
            "the budget on %s is too small for neighbour lists (raise the memory limit)",
            own->opencl->base.name);
    const exm_variant variant = {own->opencl->tuning.shape, own->scaling.precision,
                                 EXM_FORM_DIRECT,           .metric = metric->kind,
                                 .custom = metric->source,  .purpose = EXM_FOR_LISTS};
    EXM_SCRATCH(scratch);
    EXM_KERNEL(kernel);
    EXM_TRY(exm_list_batch_init(&own->batch, own->job, limits, &scratch));
    EXM_TRY(exm_kernel_open(own->opencl, &variant, "search", &kernel));
    for (;;) {
        const double sets = (double)own->job->sets->count, from = (double)own->batch.set / sets;
        EXM_TRY(exm_list_batch_next(&own->batch));
        if (own->batch.query_count == 0)
            return EXEMPLAR_OK;
        EXM_TRY(exm_progress_report(own->job->progress, from));
        EXM_TRY(send_batch(own));
        EXM_TRY(launch_tasks(own, &kernel, from, (double)own->batch.set / sets));
        EXM_TRY(read_heaps(own));
    }
}

exemplar_status exm_cl_run_lists(exm_opencl *opencl, const exm_list_job *job)
{
    EXM_TRY(exm_ready_plan(opencl));
    search own = search_of(opencl, job);
    const exemplar_status status = run_batches(&own);
    exm_arena_free(&own.batch.task_arena);
    for (size_t i = 0; i < BUFFERS; i++)
        if (own.buffers[i]->bytes > own.planned[i]) {
            opencl->has_borrowed = true;
            exm_release(opencl, own.buffers[i]);
        }
    return status;
}
