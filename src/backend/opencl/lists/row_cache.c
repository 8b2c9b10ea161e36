/* Tells ground rows from others, and packs both for the kernels that make lists. */
#include "backend/opencl/lists/row_cache.h"

#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/queue.h"
#include "base/parallel.h"

enum { ROWS_PER_TASK = 512, SECTOR_BYTES = 32, PREFETCHED_ROWS = 4 };

/* Centres and other rows that are not the ground set's keep their slots until the cache is emptied,
 * so it has this many more, and a quarter. */
enum { SPARE_SLOTS = 4096 };

/* A zero row is read otherwise as a member than as a ground row. */
static bool holds_ground_rows(const exm_ground *ground, const exm_matrix *matrix)
{
    const exm_matrix *own = &ground->matrix;
    if (matrix->is_coded)
        return matrix->codes_ground;
    return matrix->view.data == own->view.data && matrix->view.rows == own->view.rows &&
           matrix->view.type == own->view.type && matrix->view.row_stride == own->view.row_stride &&
           matrix->view.column_stride == own->view.column_stride && matrix->factor == own->factor &&
           (matrix->is_ground || !ground->has_zero_rows);
}

static bool has_bits(const exm_row_sender *sender)
{
    return sender->opencl->setup.ground->metric.traits->formula.term == EXM_BITS;
}

exm_row_sender exm_row_sender_of(exm_opencl *opencl, const exm_list_job *job)
{
    const exm_ground *ground = opencl->setup.ground;
    const exm_variant *variant = &opencl->maker->variant;
    const exm_matrix *members = &job->sets->source;
    exm_row_sender sender = {opencl,
                             &opencl->maker->cache,
                             {{job->matrix, job->queries, holds_ground_rows(ground, job->matrix)},
                              {members, job->sets->members, holds_ground_rows(ground, members)}},
                             divide_up(ground->columns, variant->is_coded ? 4 : 1)};
    const size_t tail = variant->is_coded   ? sizeof(exm_coded_row)
                        : has_bits(&sender) ? sizeof(float)
                                            : 0;
    sender.row_bytes =
        round_up(sender.columns * exm_type_size(variant->precision) + tail,
                 max_size(SECTOR_BYTES, variant->list_shape->vector * sizeof(cl_uint)));
    sender.band = exm_band_items(opencl, sender.row_bytes);
    return sender;
}

static size_t ground_rows(const exm_row_sender *sender)
{
    const exm_ground *ground = sender->opencl->setup.ground;
    return sender->opencl->maker->variant.is_coded ? ground->whole->all_rows : ground->rows;
}

size_t exm_rows_needed(const exm_row_sender *sender)
{
    size_t rows[2] = {0};
    for (const exm_row_source *source = sender->sources; source < sender->sources + 2; source++)
        rows[source->is_ground] += source->rows.count;
    return rows[false] + min_size(rows[true], ground_rows(sender));
}

static exemplar_status make_cache(const exm_row_sender *sender, size_t capacity)
{
    exm_row_cache *cache = sender->cache;
    exm_release_rows(sender->opencl, cache);
    cache->serials = exm_take_zeros(&cache->arena, ground_rows(sender), sizeof *cache->serials);
    EXM_TRY(cache->arena.status);
    EXM_TRY(exm_reserve_split(sender->opencl, &cache->buffer, capacity, sender->row_bytes));
    cache->capacity = capacity;
    cache->first = 1;
    return EXEMPLAR_OK;
}

exemplar_status exm_row_sender_start(exm_row_sender *sender, size_t least, size_t most,
                                     size_t burst, exm_arena *arena)
{
    exm_row_cache *cache = sender->cache;
    if (cache->capacity < least || cache->capacity > most)
        EXM_TRY(make_cache(sender, min_size(least + least / 4 + SPARE_SLOTS, most)));
    for (exm_row_source *source = sender->sources; source < sender->sources + 2; source++)
        source->serials = source->is_ground
                              ? cache->serials
                              : exm_take_zeros(arena, source->rows.count, sizeof *source->serials);
    sender->waiting =
        exm_take(arena, min_size(sender->band + burst, cache->capacity), sizeof *sender->waiting);
    return arena->status;
}

/* These two return the bytes that they have written. */
static size_t pack_codes(exm_waiting_row row, size_t words, char *to)
{
    const exm_coded_row *coded = exm_coded_row_of(row.matrix, row.row);
    memcpy(to, coded->codes, 4 * words);
    memcpy(to + 4 * words, coded, sizeof *coded);
    return 4 * words + sizeof *coded;
}

static size_t pack_bits(exm_waiting_row row, size_t words, uint32_t *to)
{
    int count = 0;
    for (size_t first = 0; first < words; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, words - first);
        double strip[EXM_STRIP];
        exm_matrix_read(row.matrix, row.row, first, width, strip);
        for (size_t c = 0; c < width; c++) {
            to[first + c] = (uint32_t)strip[c];
            count += __builtin_popcount(to[first + c]);
        }
    }
    memcpy(to + words, &(float){(float)count}, sizeof(float));
    return (words + 1) * sizeof *to;
}

typedef struct {
    const exm_row_sender *sender;
    const exm_waiting_row *rows;
    exm_scaling scaling;
    char *packed;
} band;

static void pack_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const band *work = context;
    const exm_row_sender *sender = work->sender;
    for (size_t i = first; i < end; i++) {
        const exm_waiting_row row = work->rows[i],
                              later = work->rows[min_size(i + PREFETCHED_ROWS, end - 1)];
        char *to = work->packed + i * sender->row_bytes;
        size_t bytes = sender->columns * exm_type_size(work->scaling.precision);
        exm_prefetch_row(later.matrix, later.row);
        if (row.matrix->is_coded)
            bytes = pack_codes(row, sender->columns, to);
        else if (has_bits(sender))
            bytes = pack_bits(row, sender->columns, (uint32_t *)to);
        else
            exm_pack_row(&work->scaling, row.matrix, row.row, to);
        memset(to + bytes, 0, sender->row_bytes - bytes);
    }
}

exemplar_status exm_send_rows(exm_row_sender *sender)
{
    exm_opencl *opencl = sender->opencl;
    const exm_ground *ground = opencl->setup.ground;
    const size_t all = sender->waiting_count, first_slot = sender->cache->count - all;
    band work = {sender, .scaling = exm_is_tiled(ground->metric.traits)
                                        ? exm_list_scaling(ground)
                                        : exm_scaling_of(ground, opencl->maker->variant.precision)};
    for (size_t first = 0; first < all; first += sender->band) {
        const size_t count = min_size(sender->band, all - first);
        EXM_TRY(first > 0 ? exm_submit(opencl, 0, NULL, NULL) : EXEMPLAR_OK);
        work.rows = sender->waiting + first;
        work.packed = exm_queue_memory(opencl, count, sender->row_bytes);
        EXM_TRY(opencl->staging.status);
        exm_in_parts(exm_packing_threads(opencl), count, ROWS_PER_TASK, pack_some, &work);
        EXM_TRY(exm_queue_items(opencl, EXM_WRITE, &sender->cache->buffer, first_slot + first,
                                count, work.packed));
    }
    sender->waiting_count = 0;
    return EXEMPLAR_OK;
}

exemplar_status exm_send_full_bands(exm_row_sender *sender)
{
    if (sender->waiting_count < sender->band - sender->band / 8)
        return EXEMPLAR_OK;
    EXM_TRY(exm_send_rows(sender));
    return exm_submit(sender->opencl, 0, NULL, NULL);
}

void exm_empty_cache(exm_row_sender *sender)
{
    sender->cache->first += sender->cache->count;
    sender->cache->count = sender->waiting_count = 0;
}
