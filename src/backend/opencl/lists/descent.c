/* Tells cl/descent.cl where each member and query lies, and launches it for one run of queries
 * after another. */
#include "backend/opencl/lists/descent.h"

#include "backend/cpu/descent.h"
#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/queue.h"

typedef struct {
    exm_list_batch *batch;
    exm_split_buffer earlier;
    exm_buffer members;
    exm_kernel kernel;
    uint32_t *order;
} descent;

/* Gives slots to the rows of one kind that have none, and tells whether there were enough. */
static exemplar_status fill_slots(exm_row_sender *rows, bool is_member, bool *all_fit)
{
    for (size_t i = 0; i < rows->sources[is_member].rows.count && *all_fit; i++) {
        if (exm_has_slot(rows, is_member, i))
            continue;
        *all_fit = exm_free_slots(rows) > 0;
        if (*all_fit)
            exm_slot_of(rows, is_member, i);
        EXM_TRY(exm_send_full_bands(rows));
    }
    return EXEMPLAR_OK;
}

/* The plan has room for all of them once the rows of earlier jobs have gone. */
static exemplar_status send_all_rows(exm_row_sender *rows)
{
    for (;; exm_empty_cache(rows)) {
        bool all_fit = true;
        EXM_TRY(fill_slots(rows, true, &all_fit));
        EXM_TRY(fill_slots(rows, false, &all_fit));
        if (all_fit)
            return exm_send_rows(rows);
    }
}

static exemplar_status send_members(descent *work)
{
    exm_opencl *opencl = work->batch->opencl;
    const exm_list_job *job = work->batch->job;
    const exm_sets *sets = job->sets;
    const size_t bytes = sets->members.count * sizeof(cl_uint2);
    cl_uint2 *members = exm_queue_memory(opencl, bytes, 1);
    EXM_TRY(opencl->staging.status);
    for (size_t set = 0, place = 0; set < sets->count; set++)
        for (size_t m = 0; m < exm_set_size(sets, set); m++, place++)
            members[job->numbers[place]] =
                (cl_uint2){{exm_slot_of(&work->batch->rows, true, place), (cl_uint)set}};
    EXM_TRY(exm_reserve(opencl, &work->members, bytes));
    return exm_queue_write(opencl, &work->members, 0, bytes, members);
}

static exemplar_status note_neighbours(descent *work)
{
    exm_opencl *opencl = work->batch->opencl;
    const exm_list_job *job = work->batch->job;
    const exm_variant *variant = &opencl->maker->variant;
    const size_t count = job->sets->members.count, group_lists = exm_group_lists(variant);
    EXM_TRY(
        exm_reserve_split(opencl, &work->earlier, count, EXM_DESCENT_ENTRIES * sizeof(cl_uint)));
    EXM_KERNEL(kernel);
    EXM_TRY(exm_kernel_open(opencl, variant, "note_neighbours", &kernel));
    exm_add_split(&kernel, &work->batch->results.buffer);
    exm_add_split(&kernel, &work->earlier);
    exm_add_numbers(&kernel, (size_t[]){count, group_lists, job->length}, 3);
    return exm_kernel_enqueue(opencl, &kernel, (size_t[]){divide_up(count, group_lists), 1},
                              (size_t[]){exm_list_items(variant), 1});
}

static exemplar_status send_queries(const descent *work, size_t first, size_t count)
{
    exm_list_batch *batch = work->batch;
    const exm_list_job *job = batch->job;
    const size_t bytes = count * EXM_DESCENT_QUERY_WORDS * sizeof(cl_uint),
                 first_list = exm_first_list(job);
    cl_uint *words = exm_queue_memory(batch->opencl, bytes, 1), *own = words;
    EXM_TRY(batch->opencl->staging.status);
    for (size_t i = first; i < first + count; i++) {
        const size_t query = work->order[i];
        *own++ = exm_slot_of(&batch->rows, false, query);
        *own++ = (cl_uint)(first_list + query);
        for (size_t j = 0; j < EXM_HOMES; j++)
            *own++ = j < job->probes ? exm_entry_number(job->searched[query * EXM_HOMES + j])
                                     : EXM_NOBODY;
    }
    return exm_queue_write(batch->opencl, &batch->pair_buffer, 0, bytes, words);
}

static exemplar_status launch(descent *work, size_t count)
{
    const exm_list_batch *batch = work->batch;
    const exm_row_sender *rows = &batch->rows;
    exm_kernel *kernel = &work->kernel;
    exm_add_split(kernel, &rows->cache->buffer);
    exm_add_split(kernel, &batch->results.buffer);
    exm_add_split(kernel, &work->earlier);
    exm_add_buffers(kernel, (const exm_buffer *[]){&work->members, &batch->pair_buffer}, 2);
    exm_add_numbers(
        kernel, (size_t[]){rows->columns, rows->row_bytes / sizeof(cl_uint), batch->job->length},
        3);
    return exm_kernel_enqueue(
        batch->opencl, kernel, (size_t[]){count, 1},
        (size_t[]){batch->opencl->maker->variant.list_shape->descent_items, 1});
}

static exemplar_status descend(descent *work)
{
    exm_list_batch *batch = work->batch;
    exm_opencl *opencl = batch->opencl;
    const exm_list_job *job = batch->job;
    const size_t all = job->queries.count,
                 most = batch->pair_buffer.bytes / sizeof(cl_uint) / EXM_DESCENT_QUERY_WORDS;
    /* No tile shares what a pair reads, so it costs more than in a search. */
    const double query_work = 4 * batch->pair_work * EXM_DESCENT_NEIGHBOURS * EXM_DESCENT_ENTRIES;
    EXM_TRY(exm_order_of_descent(job, exm_packing_threads(opencl), work->order));
    EXM_TRY(send_all_rows(&batch->rows));
    EXM_TRY(send_members(work));
    EXM_TRY(note_neighbours(work));
    EXM_TRY(exm_submit(opencl, 0, NULL, NULL));
    EXM_TRY(exm_kernel_open(opencl, &opencl->maker->variant, "descend", &work->kernel));
    opencl->pace = &opencl->maker->descent_pace;
    for (size_t first = 0, count; first < all; first += count) {
        EXM_TRY(exm_progress_report(job->progress, (double)first / (double)all));
        count = min_size(min_size(exm_launch_groups(opencl, query_work), most), all - first);
        EXM_TRY(send_queries(work, first, count));
        EXM_TRY(launch(work, count));
        EXM_TRY(exm_submit(opencl, query_work * (double)count, NULL, NULL));
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_cl_descend(exm_list_batch *batch)
{
    EXM_SCRATCH(scratch);
    descent work = {batch,
                    .order = exm_take(&scratch, batch->job->queries.count, sizeof(uint32_t))};
    EXM_TRY(scratch.status);
    const exemplar_status status = descend(&work);
    exm_kernel_close(&work.kernel);
    exm_release_split(batch->opencl, &work.earlier);
    exm_release(batch->opencl, &work.members);
    return status;
}
