/* Writes the pairs and tasks of a batch, and sets the arguments of `search`. */
#include "backend/opencl/lists/batch.h"

#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/queue.h"

/* These bound what one query meets in one task, so that no group runs for long. */
#define QUERY_WORK (1 << 22)
enum { MOST_MEMBERS = 1 << 14, WIDEST_TILE = 64 };

static bool keeps_heaps_near(const exm_variant *variant)
{
    return !variant->custom && variant->list_shape->items > 1;
}

exemplar_status exm_batch_open(exm_list_batch *batch)
{
    exm_opencl *opencl = batch->opencl;
    const exm_variant *variant = &opencl->maker->variant;
    const size_t tile = variant->list_shape->tile_queries;
    const bool is_slow = variant->custom || variant->precision == EXEMPLAR_FP64;
    EXM_TRY(exm_kernel_open(opencl, variant, "search", &batch->kernel));
    batch->pair_work = (double)(batch->rows.columns + 16) * (is_slow ? 16 : 1);
    batch->task_members =
        min_size(round_up(to_size(QUERY_WORK / batch->pair_work) + 1, WIDEST_TILE), MOST_MEMBERS);
    batch->task_queries = tile;
    /* An odd step spreads a heap over the banks. */
    for (size_t queries = tile / 4; keeps_heaps_near(variant) && queries <= tile; queries *= 2)
        if (times(queries + 1, batch->job->length * sizeof(exm_entry)) <=
            batch->kernel.local_room) {
            batch->task_queries = queries;
            batch->near_step = queries + 1;
        }
    return EXEMPLAR_OK;
}

exemplar_status exm_batch_start(exm_list_batch *batch, exm_arena *arena)
{
    exm_opencl *opencl = batch->opencl;
    const exm_list_plan *plan = &batch->plan;
    const size_t rows = min_size(plan->rows, plan->pairs);
    batch->task_queries = min_size(batch->task_queries, min_size(rows / 2, plan->lists));
    batch->task_members = min_size(batch->task_members, rows - batch->task_queries);
    batch->pairs = exm_take(arena, plan->pairs, sizeof *batch->pairs);
    batch->tasks = exm_take(arena, plan->tasks, sizeof *batch->tasks);
    batch->results.capacity = plan->lists;
    EXM_TRY(exm_row_sender_start(&batch->rows, plan->rows, plan->most_rows,
                                 batch->task_queries + batch->task_members, arena));
    EXM_TRY(exm_results_start(&batch->results, arena));
    EXM_TRY(exm_reserve(opencl, &batch->pair_buffer, plan->pairs * sizeof *batch->pairs));
    return exm_reserve(opencl, &batch->task_buffer, plan->tasks * sizeof *batch->tasks);
}

void exm_batch_close(exm_list_batch *batch)
{
    exm_kernel_close(&batch->kernel);
    exm_release_split(batch->opencl, &batch->results.buffer);
    exm_release(batch->opencl, &batch->pair_buffer);
    exm_release(batch->opencl, &batch->task_buffer);
}

static exemplar_status send(exm_opencl *opencl, const exm_buffer *buffer, const void *data,
                            size_t bytes)
{
    void *staged = exm_queue_memory(opencl, bytes, 1);
    EXM_TRY(opencl->staging.status);
    memcpy(staged, data, bytes);
    return exm_queue_write(opencl, buffer, 0, bytes, staged);
}

static exemplar_status launch(exm_list_batch *batch, size_t first, size_t end, bool may_repeat)
{
    exm_opencl *opencl = batch->opencl;
    const exm_ground *ground = opencl->setup.ground;
    const exm_variant *variant = &opencl->maker->variant;
    exm_kernel *kernel = &batch->kernel;
    const size_t length = batch->job->length;
    const size_t numbers[] = {first, batch->rows.columns, batch->rows.row_bytes / sizeof(cl_uint),
                              length, may_repeat};
    exm_add_split(kernel, &batch->rows.cache->buffer);
    exm_add_split(kernel, &batch->results.buffer);
    exm_add_buffers(kernel, (const exm_buffer *[]){&batch->task_buffer, &batch->pair_buffer}, 2);
    exm_add_numbers(kernel, numbers, EXM_LENGTH(numbers));
    exm_add_real(kernel, variant->precision, ground->metric.gamma);
    exm_add_real(kernel, variant->precision, exm_entry_unit(ground));
    if (keeps_heaps_near(variant)) {
        exm_add_argument(kernel, max_size(batch->near_step * length, 1) * sizeof(exm_entry), NULL);
        exm_add_numbers(kernel, &batch->near_step, 1);
    }
    return exm_kernel_enqueue(opencl, kernel, (size_t[]){end - first, 1},
                              (size_t[]){exm_list_items(variant), 1});
}

exemplar_status exm_batch_flush(exm_list_batch *batch)
{
    exm_opencl *opencl = batch->opencl;
    if (batch->task_count == 0)
        return EXEMPLAR_OK;
    EXM_TRY(exm_send_rows(&batch->rows));
    EXM_TRY(send(opencl, &batch->pair_buffer, batch->pairs, batch->pair_count * sizeof(cl_uint2)));
    EXM_TRY(send(opencl, &batch->task_buffer, batch->tasks, batch->task_count * sizeof(cl_uint4)));
    for (size_t j = 0; j < batch->launch_count; j++)
        EXM_TRY(launch(batch, batch->launches[j].first_task,
                       j + 1 < batch->launch_count ? batch->launches[j + 1].first_task
                                                   : batch->task_count,
                       batch->launches[j].may_repeat));
    EXM_TRY(exm_submit(opencl, batch->work, NULL, NULL));
    batch->pair_count = batch->task_count = batch->launch_count = 0;
    batch->is_open = false;
    batch->work = 0;
    return exm_progress_report(batch->job->progress, batch->searched / batch->all_searched);
}

void exm_batch_next_round(exm_list_batch *batch, bool may_repeat)
{
    batch->is_open = false;
    batch->may_repeat = may_repeat;
}

exemplar_status exm_batch_make_room(exm_list_batch *batch, size_t rows, size_t lists)
{
    exm_list_results *results = &batch->results;
    if (exm_free_slots(&batch->rows) < rows) {
        EXM_TRY(exm_batch_flush(batch));
        exm_empty_cache(&batch->rows);
    }
    if (exm_has_places(results, lists) || results->used == 0)
        return EXEMPLAR_OK;
    EXM_TRY(exm_batch_flush(batch));
    EXM_TRY(exm_results_sort(results));
    EXM_TRY(exm_results_fetch(results, 0, results->used));
    return exm_results_empty(results);
}

/* Writes the span's pairs, and returns their count. A query that is no member cannot be found. */
static size_t add_pairs(exm_list_batch *batch, exm_row_span span, bool is_searching)
{
    const exm_list_job *job = batch->job;
    const size_t before = batch->pair_count;
    for (size_t i = span.first; i < span.first + span.count; i++) {
        const size_t position = span.positions ? span.positions[i] : i;
        const uint32_t number =
            span.are_members ? job->numbers[position] : (uint32_t)(span.offset + position);
        if (is_searching || span.are_members || number < job->sets->members.count)
            batch->pairs[batch->pair_count++] =
                (cl_uint2){{exm_slot_of(&batch->rows, span.are_members, position),
                            is_searching ? exm_place_of(&batch->results, number) : number}};
    }
    return batch->pair_count - before;
}

/* A launch that leaves the device idle in part takes no less time. */
static bool is_full(const exm_list_batch *batch, size_t pairs)
{
    const exm_opencl *opencl = batch->opencl;
    const bool is_small =
        batch->is_open && batch->task_count - batch->launches[batch->launch_count - 1].first_task <
                              opencl->least_groups;
    return batch->pair_count + pairs > batch->plan.pairs ||
           batch->task_count == batch->plan.tasks ||
           (!batch->is_open && batch->launch_count == EXM_MOST_LAUNCHES) ||
           (batch->work >= opencl->pace->launch_work && !is_small);
}

static void add_task(exm_list_batch *batch, exm_row_span queries, size_t first_member,
                     size_t members)
{
    const exm_list_shape *shape = batch->opencl->maker->variant.list_shape;
    if (!batch->is_open) {
        batch->launches[batch->launch_count].first_task = batch->task_count;
        batch->launches[batch->launch_count++].may_repeat = batch->may_repeat;
        batch->is_open = true;
    }
    batch->tasks[batch->task_count++] =
        (cl_uint4){{(cl_uint)batch->pair_count, (cl_uint)queries.count, (cl_uint)first_member,
                    (cl_uint)members}};
    add_pairs(batch, queries, true);
    batch->work += batch->pair_work * (double)members *
                   (double)(shape->items == 1 ? queries.count : shape->tile_queries);
}

exemplar_status exm_batch_add(exm_list_batch *batch, exm_row_span searching, exm_row_span searched)
{
    /* The tasks share the pairs of what they search, until a flush takes those away. */
    size_t first_member = 0, members = 0;
    exm_row_span queries;
    for (size_t first = 0; first < searching.count && searched.count > 0; first += queries.count) {
        queries = exm_subspan(searching, first, batch->task_queries);
        const size_t pairs = queries.count + (members > 0 ? 0 : searched.count);
        if (is_full(batch, pairs))
            EXM_TRY(exm_batch_flush(batch));
        EXM_TRY(exm_batch_make_room(
            batch, batch->task_count > 0 ? pairs : queries.count + searched.count, queries.count));
        if (members == 0 || batch->task_count == 0) {
            first_member = batch->pair_count;
            members = add_pairs(batch, searched, false);
        }
        if (members > 0)
            add_task(batch, queries, first_member, members);
        batch->searched += (double)queries.count * (double)searched.count;
        EXM_TRY(exm_send_full_bands(&batch->rows));
    }
    return EXEMPLAR_OK;
}
