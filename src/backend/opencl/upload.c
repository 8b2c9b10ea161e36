/* Builds the column-major ground buffer and the interleaved evaluation-set buffer, and sends them.
 * Rows go through a small staging buffer, so the host never holds a second copy of them. */
#include "backend/opencl/upload.h"

#include "backend/opencl/buffers.h"
#include "base/parallel.h"
#include "base/sizes.h"

#define GROUND_STAGING_BYTES (8 * EXM_MIB)
#define LARGE_CHUNK_BYTES (4 * EXM_MIB)

enum { ROWS_PER_TASK = 128, ALIGNMENT = 64 };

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

/* On a CPU device the cores are busy with the kernel, and idle OpenMP threads would spin on them.
 */
static unsigned packing_threads(const exm_opencl *opencl)
{
    return opencl->context->device.is_cpu ? 1 : opencl->setup.threads;
}

/* Readies the staging memory for so many packed rows and their norms. */
static exemplar_status stage(exm_opencl *opencl, size_t rows, size_t bytes, exm_packed *packed)
{
    const size_t norms_at = round_up(rows * bytes, ALIGNMENT);
    EXM_TRY(exm_reserve_staging(opencl, norms_at + rows * real_bytes(opencl)));
    *packed = (exm_packed){opencl->staging, opencl->size.precision, rows,
                           (char *)opencl->staging + norms_at};
    return EXEMPLAR_OK;
}

static exemplar_status send(const exm_opencl *opencl, const exm_buffer *buffer, size_t offset,
                            size_t bytes, const void *data)
{
    return exm_cl(clEnqueueWriteBuffer(opencl->uploads, buffer->memory, CL_TRUE, offset, bytes,
                                       data, 0, NULL, NULL),
                  "uploading");
}

/* A blocking write promises only that the host's memory is free again. */
static exemplar_status await_arrival(const exm_opencl *opencl)
{
    return exm_cl(clFinish(opencl->uploads), "uploading");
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
        EXM_TRY(stage(opencl, count, row_bytes(opencl), &work.to));
        exm_parallel(opencl->setup.threads, divide_up(count, ROWS_PER_TASK), pack_ground, &work);
        const size_t start[3] = {done * element, 0, 0}, origin[3] = {0, 0, 0};
        const size_t region[3] = {count * element, opencl->size.columns, 1};
        EXM_TRY(exm_cl(clEnqueueWriteBufferRect(opencl->uploads, slice->ground.memory, CL_TRUE,
                                                start, origin, region, rows.count * element, 0,
                                                region[0], 0, work.to.coordinates, 0, NULL, NULL),
                       "uploading the ground set"));
        EXM_TRY(send(opencl, &slice->planes, done * real, count * real, work.to.norms));
    }
    return await_arrival(opencl);
}

exemplar_status exm_upload_slice(exm_opencl *opencl, size_t number, exm_slice **slice)
{
    const size_t first = number * opencl->plan.slice_rows;
    const exm_row_list rows = {NULL, first,
                               min_size(opencl->plan.slice_rows, opencl->size.rows - first)};
    exm_slice *own = *slice = &opencl->slices[opencl->plan.resident ? number : 0];
    if (own->rows.count > 0 && own->rows.first == first)
        return EXEMPLAR_OK;
    own->rows.count = 0;
    own->terms = 0;
    EXM_TRY(send_ground(opencl, rows, own));
    own->rows = rows;
    return EXEMPLAR_OK;
}

exemplar_status exm_upload_terms(exm_opencl *opencl, const exm_terms *terms, exm_slice *slice)
{
    if (slice->terms == terms->key)
        return EXEMPLAR_OK;
    const size_t plane = slice->rows.count * real_bytes(opencl);
    const size_t bytes = (EXM_PLANES - EXM_WEIGHTS) * plane;
    slice->terms = 0;
    EXM_TRY(exm_reserve_staging(opencl, bytes));
    exm_pack_terms(&opencl->setup.scaling, opencl->setup.ground, terms, slice->rows,
                   packing_threads(opencl), opencl->staging, slice->rows.count);
    EXM_TRY(send(opencl, &slice->planes, EXM_WEIGHTS * plane, bytes, opencl->staging));
    EXM_TRY(await_arrival(opencl));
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

static exemplar_status replace(exm_opencl *opencl, exm_buffer *buffer, size_t bytes,
                               const void *data)
{
    EXM_TRY(exm_reserve(opencl, buffer, bytes));
    return send(opencl, buffer, 0, bytes, data);
}

exemplar_status exm_upload_chunk(exm_opencl *opencl, const exm_sets *sets,
                                 const exm_ranked_set *ranked, const exm_chunk *chunk,
                                 exm_set_buffer *to)
{
    const size_t lanes = chunk->sets * chunk->pieces, slots = lanes * chunk->depth;
    packing work = {opencl, .sets = sets, .ranked = ranked + chunk->first_set, .chunk = chunk};
    const size_t bytes = exm_member_columns(opencl->size) * exm_type_size(opencl->size.precision);
    EXM_TRY(stage(opencl, slots, bytes, &work.to));
    /* No kernel runs yet beside the first chunk. */
    const bool waits =
        chunk->first_set + chunk->first_member == 0 && slots * bytes >= LARGE_CHUNK_BYTES;
    exm_parallel(waits ? opencl->setup.threads : packing_threads(opencl),
                 divide_up(slots, ROWS_PER_TASK), pack_members, &work);
    if (!opencl->size.lookup)
        EXM_TRY(replace(opencl, &to->members, slots * bytes, work.to.coordinates));
    EXM_TRY(replace(opencl, &to->norms, slots * real_bytes(opencl), work.to.norms));

    cl_uint *sizes = work.to.norms;
    for (size_t lane = 0; lane < lanes; lane++) {
        const size_t left = work.ranked[lane / chunk->pieces].size - chunk->first_member;
        sizes[lane] = (cl_uint)min_size(divide_up(left, chunk->pieces), chunk->depth);
    }
    EXM_TRY(replace(opencl, &to->sizes, lanes * sizeof *sizes, sizes));
    return await_arrival(opencl);
}
