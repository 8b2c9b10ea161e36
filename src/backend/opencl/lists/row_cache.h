/* Sends a job's rows to the device, in the form of cl/rows.cl, when a task first needs them. Ground
 * rows stay there for later jobs. Rows fill the slots in order, and when those run out the cache is
 * emptied as a whole.
 *
 * Each row that is sent gets the next serial number. So a row is there if its number is no lower
 * than that of slot 0, and emptying the cache need not visit any row. */
#ifndef EXM_BACKEND_OPENCL_LISTS_ROW_CACHE_H
#define EXM_BACKEND_OPENCL_LISTS_ROW_CACHE_H

#include "backend/opencl/state/state.h"

/* The queries of a job, or its members. */
typedef struct {
    const exm_matrix *matrix;
    exm_row_list rows;
    bool is_ground; /* then `serials` is the cache's, and else it goes by position in the list */
    uint64_t *serials;
} exm_row_source;

typedef struct {
    const exm_matrix *matrix;
    size_t row;
} exm_waiting_row;

typedef struct {
    exm_opencl *opencl;
    exm_row_cache *cache;
    exm_row_source sources[2]; /* the second is for the members */
    size_t columns, row_bytes; /* the first counts the kernel's words, without the tail */
    size_t band;               /* the rows of one transfer */
    exm_waiting_row *waiting;  /* those that have the last slots, but have yet to go */
    size_t waiting_count;
} exm_row_sender;

/* It is enough to ask for the sizes. The next function but one readies it for use. */
exm_row_sender exm_row_sender_of(exm_opencl *opencl, const exm_list_job *job);

/* No more slots than these hold all of the job's rows. */
size_t exm_rows_needed(const exm_row_sender *sender);

/* Keeps the cache if it has from `least` to `most` slots, and else makes another. No more than
 * `burst` rows may be given slots between two calls of exm_send_full_bands(). */
exemplar_status exm_row_sender_start(exm_row_sender *sender, size_t least, size_t most,
                                     size_t burst, exm_arena *arena);

static inline size_t exm_free_slots(const exm_row_sender *sender)
{
    return sender->cache->capacity - sender->cache->count;
}

static inline uint64_t *exm_serial_of(const exm_row_sender *sender, bool is_member, size_t position)
{
    const exm_row_source *source = &sender->sources[is_member];
    return &source->serials[source->is_ground ? exm_listed_row(&source->rows, position) : position];
}

static inline bool exm_has_slot(const exm_row_sender *sender, bool is_member, size_t position)
{
    return *exm_serial_of(sender, is_member, position) >= sender->cache->first;
}

/* If the row has no slot yet, one must be free. */
static inline uint32_t exm_slot_of(exm_row_sender *sender, bool is_member, size_t position)
{
    exm_row_cache *cache = sender->cache;
    uint64_t *serial = exm_serial_of(sender, is_member, position);
    if (*serial < cache->first) {
        const exm_row_source *source = &sender->sources[is_member];
        *serial = cache->first + cache->count++;
        sender->waiting[sender->waiting_count++] =
            (exm_waiting_row){source->matrix, exm_listed_row(&source->rows, position)};
    }
    return (uint32_t)(*serial - cache->first);
}

/* Queues the waiting rows. All bands but the last are submitted. */
exemplar_status exm_send_rows(exm_row_sender *sender);

/* Submits the waiting rows if they fill a band. */
exemplar_status exm_send_full_bands(exm_row_sender *sender);

/* All tasks that name a slot must have been queued. */
void exm_empty_cache(exm_row_sender *sender);

#endif
