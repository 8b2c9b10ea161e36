/* A job's lists while they are on the device. If all fit, each lies at the place of its number, and
 * comes back once. Else they get places as tasks need them. When those run out, the lists are
 * merged into the host's, and start afresh.
 *
 * A job with few queries has several lists for each, so that more groups can work at once. List j
 * then belongs to the host's list j modulo their count. */
#ifndef EXM_BACKEND_OPENCL_LISTS_RESULTS_H
#define EXM_BACKEND_OPENCL_LISTS_RESULTS_H

#include "backend/opencl/state/state.h"

typedef struct {
    exm_opencl *opencl;
    exm_entry *host;
    size_t host_first, host_count, length; /* `host` starts with the list of that number */
    size_t all, capacity, used; /* the job's lists, the places, and those of them that are taken */
    exm_split_buffer buffer;
    /* For each list its place or EXM_NOBODY, and for each place its list. NULL if all fit. */
    uint32_t *places, *owners;
} exm_list_results;

/* Makes the buffer, once the fields before `used` are set. The caller releases it. */
exemplar_status exm_results_start(exm_list_results *results, exm_arena *arena);

/* One of these two fills the buffer before the first task. For the second, all lists must fit. */
exemplar_status exm_results_empty(exm_list_results *results);
exemplar_status exm_results_send(exm_list_results *results);

static inline bool exm_has_places(const exm_list_results *results, size_t count)
{
    return !results->places || results->used + count <= results->capacity;
}

static inline uint32_t exm_place_of(exm_list_results *results, uint32_t list)
{
    if (!results->places)
        return list;
    if (results->places[list] == EXM_NOBODY) {
        results->owners[results->used] = list;
        results->places[list] = (uint32_t)results->used++;
    }
    return results->places[list];
}

/* Turns the heaps of the searches into rising lists. */
exemplar_status exm_results_sort(exm_list_results *results);

/* Merges the sorted lists at so many places into the host's, and waits for that. Doing it twice
 * changes nothing. */
exemplar_status exm_results_fetch(exm_list_results *results, size_t first, size_t count);

/* How many lists a group of sort_lists() or note_neighbours() takes. */
static inline size_t exm_group_lists(const exm_variant *variant)
{
    return max_size(exm_list_items(variant), 64);
}

#endif
