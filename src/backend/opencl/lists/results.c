/* Fills, sorts and reads the buffer of lists, a band at a time. */
#include "backend/opencl/lists/results.h"

#include "backend/cpu/list_tasks.h"
#include "backend/cpu/merge.h"
#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/kernel.h"
#include "backend/opencl/state/queue.h"
#include "base/parallel.h"

enum { LISTS_PER_TASK = 1024 };

/* Sorting one entry takes about as long as so many multiply-adds of a search. */
enum { SORTING_WORK = 512 };

static size_t list_bytes(const exm_list_results *results)
{
    return results->length * sizeof(exm_entry);
}

exemplar_status exm_results_start(exm_list_results *results, exm_arena *arena)
{
    if (results->capacity < results->all) {
        results->places = exm_take(arena, results->all, sizeof *results->places);
        results->owners = exm_take(arena, results->capacity, sizeof *results->owners);
        EXM_TRY(arena->status);
        memset(results->places, 0xff, results->all * sizeof *results->places);
    }
    results->used = results->places ? 0 : results->all;
    return exm_reserve_split(results->opencl, &results->buffer, results->capacity,
                             list_bytes(results));
}

exemplar_status exm_results_empty(exm_list_results *results)
{
    while (results->places && results->used > 0)
        results->places[results->owners[--results->used]] = EXM_NOBODY;
    return exm_queue_items(results->opencl, EXM_FILL, &results->buffer, 0, results->capacity,
                           &(exm_entry){EXM_NO_ENTRY});
}

exemplar_status exm_results_send(exm_list_results *results)
{
    exm_opencl *opencl = results->opencl;
    const size_t step = exm_band_items(opencl, list_bytes(results));
    for (size_t first = 0; first < results->all; first += step) {
        const size_t count = min_size(step, results->all - first);
        void *lists = exm_queue_memory(opencl, count, list_bytes(results));
        EXM_TRY(opencl->staging.status);
        memcpy(lists, results->host + first * results->length, count * list_bytes(results));
        EXM_TRY(exm_queue_items(opencl, EXM_WRITE, &results->buffer, first, count, lists));
        EXM_TRY(exm_submit(opencl, 0, NULL, NULL));
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_results_sort(exm_list_results *results)
{
    exm_opencl *opencl = results->opencl;
    const exm_variant *variant = &opencl->maker->variant;
    const size_t group_lists = exm_group_lists(variant);
    const size_t step =
        times(group_lists, exm_launch_groups(opencl, (double)group_lists * (double)results->length *
                                                         SORTING_WORK));
    if (results->length == 1)
        return EXEMPLAR_OK;
    EXM_KERNEL(kernel);
    EXM_TRY(exm_kernel_open(opencl, variant, "sort_lists", &kernel));
    for (size_t first = 0, count; first < results->used; first += count) {
        count = min_size(step, results->used - first);
        EXM_TRY(first > 0 ? exm_submit(opencl, 0, NULL, NULL) : EXEMPLAR_OK);
        exm_add_split(&kernel, &results->buffer);
        exm_add_numbers(&kernel, (size_t[]){first, first + count, group_lists, results->length}, 4);
        EXM_TRY(exm_kernel_enqueue(opencl, &kernel, (size_t[]){divide_up(count, group_lists), 1},
                                   (size_t[]){exm_list_items(variant), 1}));
    }
    return EXEMPLAR_OK;
}

typedef struct {
    const exm_list_results *results;
    size_t first, count;
    exm_entry *lists;
} band;

/* It leaves out of `found` what the list has already. */
static void merge(exm_entry *list, exm_entry *found, size_t length)
{
    size_t count = 0;
    for (size_t j = 0, at = 0; j < length && found[j] < list[length - 1]; j++) {
        while (list[at] < found[j])
            at++;
        if (list[at] != found[j])
            found[count++] = found[j];
    }
    exm_merge_entries(list, length, found, count);
}

static void take_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const band *work = context;
    const exm_list_results *results = work->results;
    const size_t length = results->length;
    for (size_t i = first; i < end; i++) {
        const size_t place = work->first + i,
                     own = results->owners ? results->owners[place] : place;
        const size_t number = own < results->host_count ? own : own % results->host_count;
        exm_entry *list = results->host + (number - results->host_first) * length;
        if (list[0] == EXM_NO_ENTRY)
            memcpy(list, work->lists + i * length, list_bytes(results));
        else
            merge(list, work->lists + i * length, length);
    }
}

static exemplar_status collect(const void *context)
{
    const band *work = context;
    const exm_list_results *results = work->results;
    const exm_opencl *opencl = results->opencl;
    for (size_t j = 0; opencl->maker->variant.custom && j < work->count * results->length; j++)
        if (work->lists[j] == exm_entry_of(0, EXM_NOBODY))
            return exm_refuse_listed_distance();
    exm_in_parts(results->all > results->host_count ? 1 : exm_packing_threads(opencl), work->count,
                 LISTS_PER_TASK, take_some, (void *)work);
    return EXEMPLAR_OK;
}

exemplar_status exm_results_fetch(exm_list_results *results, size_t first, size_t count)
{
    exm_opencl *opencl = results->opencl;
    const size_t step = exm_band_items(opencl, list_bytes(results));
    for (size_t done = 0; done < count; done += step) {
        const size_t own = min_size(step, count - done);
        band *work = exm_queue_memory(opencl, 1, sizeof *work);
        exm_entry *lists = exm_queue_memory(opencl, own, list_bytes(results));
        EXM_TRY(opencl->staging.status);
        *work = (band){results, first + done, own, lists};
        EXM_TRY(exm_queue_items(opencl, EXM_READ, &results->buffer, first + done, own, lists));
        EXM_TRY(exm_submit(opencl, 0, collect, work));
    }
    return exm_drain(opencl);
}
