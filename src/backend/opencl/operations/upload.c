/* Builds the column-major ground buffer and the interleaved evaluation-set buffer, and sends them.
 * Rows go through staging memory in bands, so the host never holds a second copy of them. */
#include "backend/opencl/operations/upload.h"

#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/kernel.h"
#include "backend/opencl/state/queue.h"
#include "base/parallel.h"
#include "base/sizes.h"

#define GROUND_STAGING_BYTES (8 * EXM_MIB)
#define LARGE_CHUNK_BYTES (4 * EXM_MIB)

enum { ROWS_PER_TASK = 128 };

/* With fewer rows, sending all their terms is as quick as a kernel. */
enum { LOWERED_ROWS = 1024 };

typedef struct {
    const exm_opencl *opencl;
    exm_packed to;
    size_t first_row;             /* for ground rows */
    const exm_sets *sets;         /* for members, with the next two */
    const exm_ranked_set *ranked; /* from the chunk's first set onwards */
    const exm_chunk *chunk;
} packing;

static size_t real_bytes(const exm_opencl *opencl)
{
    return exm_type_size(exm_sum_type(opencl->size.precision));
}

static size_t row_bytes(const exm_opencl *opencl)
{
    return opencl->size.columns * exm_type_size(opencl->size.precision);
}

/* Readies memory for so many packed rows and their norms, and after those as many sizes. */
static exemplar_status stage(exm_opencl *opencl, size_t rows, size_t bytes, bool in_order,
                             exm_packed *packed)
{
    exm_staging *staging = in_order ? &opencl->staging : &opencl->upload_staging;
    if (!in_order)
        exm_staging_reset(opencl, staging);
    void *coordinates = exm_stage(opencl, staging, rows * bytes);
    *packed =
        (exm_packed){coordinates, opencl->size.precision, rows,
                     exm_stage(opencl, staging, rows * (real_bytes(opencl) + sizeof(cl_uint)))};
    return staging->status;
}

static exemplar_status send(const exm_opencl *opencl, const exm_buffer *buffer, size_t offset,
                            size_t bytes, const void *data)
{
    opencl->setup.profile->bytes_sent += bytes;
    return exm_cl(clEnqueueWriteBuffer(opencl->uploads, buffer->memory, CL_FALSE, offset, bytes,
                                       data, 0, NULL, NULL),
                  "uploading");
}

static exemplar_status await_arrival(const exm_opencl *opencl)
{
    const double start = exm_seconds();
    const cl_int code = clFinish(opencl->uploads);
    opencl->setup.profile->wait_seconds += exm_seconds() - start;
    opencl->setup.profile->send_waits++;
    return exm_cl(code, "uploading");
}

static void pack_ground(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const packing *work = context;
    const size_t done = task * ROWS_PER_TASK;
    const exm_row_list rows = {NULL, work->first_row + done,
                               min_size(ROWS_PER_TASK, work->to.stride - done)};
    exm_packer(exm_widest_isa())(&work->opencl->setup.scaling, &work->opencl->setup.ground->matrix,
                                 rows, exm_packed_skip(work->to, done));
}

/* The slice goes up in bands of rows, so that the host never holds a second copy of it. */
static exemplar_status send_ground(exm_opencl *opencl, exm_row_list rows, exm_slice *slice)
{
    const size_t element = exm_type_size(opencl->size.precision), real = real_bytes(opencl);
    const size_t band = max_size(GROUND_STAGING_BYTES / (row_bytes(opencl) + real), 1);
    EXM_TRY(exm_reserve(opencl, &slice->ground, rows.count * row_bytes(opencl)));
    EXM_TRY(exm_reserve(opencl, &slice->planes, rows.count * EXM_DEVICE_PLANES * real));
    for (size_t done = 0; done < rows.count; done += band) {
        const size_t count = min_size(band, rows.count - done);
        packing work = {opencl, .first_row = rows.first + done};
        EXM_TRY(stage(opencl, count, row_bytes(opencl), false, &work.to));
        exm_parallel(opencl->setup.threads, divide_up(count, ROWS_PER_TASK), pack_ground, &work);
        const size_t start[3] = {done * element, 0, 0}, origin[3] = {0, 0, 0};
        const size_t region[3] = {count * element, opencl->size.columns, 1};
        EXM_TRY(exm_cl(clEnqueueWriteBufferRect(opencl->uploads, slice->ground.memory, CL_FALSE,
                                                start, origin, region, rows.count * element, 0,
                                                region[0], 0, work.to.coordinates, 0, NULL, NULL),
                       "uploading the ground set"));
        EXM_TRY(send(opencl, &slice->planes, done * real, count * real, work.to.norms));
        opencl->setup.profile->bytes_sent += region[0] * region[1];
        EXM_TRY(await_arrival(opencl));
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_upload_slice(exm_opencl *opencl, size_t number, exm_slice **slice)
{
    const size_t first = number * opencl->plan.slice_rows;
    const exm_row_list rows = {NULL, first,
                               min_size(opencl->plan.slice_rows, opencl->size.rows - first)};
    exm_slice *own = *slice = &opencl->slices[opencl->plan.resident ? number : 0];
    if (own->rows.count > 0 && own->rows.first == first)
        return EXEMPLAR_OK;
    EXM_TRY(exm_drain(opencl));
    own->rows.count = 0;
    own->terms = 0;
    EXM_TRY(send_ground(opencl, rows, own));
    own->rows = rows;
    return EXEMPLAR_OK;
}

/* Sends the terms of the changed rows alone, which a kernel then puts in their places. */
static exemplar_status lower(exm_opencl *opencl, const exm_terms *terms, const exm_slice *slice)
{
    const size_t count = terms->changed.count, arrays = exm_term_planes(terms);
    const size_t rows_at = arrays * count * real_bytes(opencl),
                 bytes = rows_at + count * sizeof(cl_uint);
    const size_t group = opencl->scan_group;
    const exm_variant variant = exm_scan_variant(opencl);
    char *news = exm_queue_memory(opencl, bytes, 1);
    EXM_TRY(opencl->staging.status);
    exm_pack_terms(&opencl->setup.scaling, opencl->setup.ground, terms, terms->changed,
                   exm_packing_threads(opencl), news, count);
    for (size_t i = 0; i < count; i++)
        ((cl_uint *)(news + rows_at))[i] = (cl_uint)exm_listed_row(&terms->changed, i);
    EXM_TRY(exm_reserve(opencl, &opencl->pieces, bytes));
    EXM_TRY(exm_queue_write(opencl, &opencl->pieces, 0, bytes, news));
    EXM_KERNEL(kernel);
    EXM_TRY(exm_kernel_open(opencl, &variant, "lower", &kernel));
    exm_add_buffers(&kernel, (const exm_buffer *[]){&slice->planes, &opencl->pieces}, 2);
    exm_add_numbers(&kernel, (size_t[]){slice->rows.count, count, arrays}, 3);
    return exm_kernel_enqueue(opencl, &kernel, (size_t[]){divide_up(count, group), 1},
                              (size_t[]){group, 1});
}

static exemplar_status send_terms(exm_opencl *opencl, const exm_terms *terms,
                                  const exm_slice *slice)
{
    const size_t plane = slice->rows.count * real_bytes(opencl);
    void *planes = exm_queue_memory(opencl, exm_term_planes(terms), plane);
    EXM_TRY(opencl->staging.status);
    exm_pack_terms(&opencl->setup.scaling, opencl->setup.ground, terms, slice->rows,
                   exm_packing_threads(opencl), planes, slice->rows.count);
    return exm_queue_write(opencl, &slice->planes, EXM_WEIGHTS * plane,
                           exm_term_planes(terms) * plane, planes);
}

bool exm_may_lower(const exm_opencl *opencl, const exm_terms *terms)
{
    return terms->earlier_key > 0 && opencl->size.rows >= LOWERED_ROWS;
}

exemplar_status exm_upload_terms(exm_opencl *opencl, const exm_terms *terms, exm_slice *slice)
{
    const size_t rows = opencl->size.rows;
    const bool follows = exm_may_lower(opencl, terms) &&
                         exm_terms_follow(terms, slice->terms, rows) && slice->rows.count == rows &&
                         terms->changed.count * EXM_DEVICE_PLANES <= opencl->plan.piece_cells;
    if (slice->terms != terms->key && (!follows || terms->changed.count > 0))
        EXM_TRY(follows ? lower(opencl, terms, slice) : send_terms(opencl, terms, slice));
    slice->terms = terms->key;
    return EXEMPLAR_OK;
}

/* Slot m * lanes + j holds member m of lane j. A set's members are dealt round its lanes. */
static void pack_members(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const packing *work = context;
    const exm_chunk *chunk = work->chunk;
    const size_t lanes = chunk->sets * chunk->pieces, first = task * ROWS_PER_TASK;
    const size_t count = min_size(ROWS_PER_TASK, work->to.stride - first);
    size_t rows[ROWS_PER_TASK];
    for (size_t i = 0; i < count; i++) {
        const size_t m = (first + i) / lanes, lane = (first + i) % lanes;
        const exm_ranked_set *set = &work->ranked[lane / chunk->pieces];
        const size_t member = chunk->first_member + m * chunk->pieces + lane % chunk->pieces;
        rows[i] = exm_set_row(work->sets, set->set, min_size(member, set->size - 1));
    }
    const exm_packed to = exm_packed_skip(work->to, first);
    if (!work->opencl->size.lookup)
        exm_packer(exm_widest_isa())(&work->opencl->setup.scaling, &work->sets->source,
                                     (exm_row_list){rows, 0, count}, to);
    else
        for (size_t i = 0; i < count; i++)
            exm_store_real(to.norms, exm_sum_type(to.type), i, (double)rows[i]);
}

static exemplar_status replace(exm_opencl *opencl, bool in_order, exm_buffer *buffer, size_t bytes,
                               const void *data)
{
    EXM_TRY(exm_reserve(opencl, buffer, bytes));
    return in_order ? exm_queue_write(opencl, buffer, 0, bytes, data)
                    : send(opencl, buffer, 0, bytes, data);
}

exemplar_status exm_upload_chunk(exm_opencl *opencl, const exm_sets *sets,
                                 const exm_ranked_set *ranked, const exm_chunk *chunk,
                                 bool in_order, exm_set_buffer *to)
{
    const size_t lanes = chunk->sets * chunk->pieces, slots = lanes * chunk->depth;
    packing work = {opencl, .sets = sets, .ranked = ranked + chunk->first_set, .chunk = chunk};
    const size_t bytes = exm_member_columns(opencl->size) * exm_type_size(opencl->size.precision);
    EXM_TRY(stage(opencl, slots, bytes, in_order, &work.to));
    /* No kernel runs yet beside the first chunk. */
    const bool waits =
        chunk->first_set + chunk->first_member == 0 && slots * bytes >= LARGE_CHUNK_BYTES;
    exm_parallel(waits ? opencl->setup.threads : exm_packing_threads(opencl),
                 divide_up(slots, ROWS_PER_TASK), pack_members, &work);
    if (!opencl->size.lookup)
        EXM_TRY(replace(opencl, in_order, &to->members, slots * bytes, work.to.coordinates));
    EXM_TRY(replace(opencl, in_order, &to->norms, slots * real_bytes(opencl), work.to.norms));

    cl_uint *sizes = (cl_uint *)((char *)work.to.norms + slots * real_bytes(opencl));
    for (size_t lane = 0; lane < lanes; lane++) {
        const size_t left = work.ranked[lane / chunk->pieces].size - chunk->first_member;
        sizes[lane] = (cl_uint)min_size(divide_up(left, chunk->pieces), chunk->depth);
    }
    EXM_TRY(replace(opencl, in_order, &to->sizes, lanes * sizeof *sizes, sizes));
    return in_order ? EXEMPLAR_OK : await_arrival(opencl);
}
