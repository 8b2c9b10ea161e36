/* The loops of the operation `scan`. Members that have lists are read from those. For the others,
 * the tiled kernel writes a launch's distances to the work buffer, and cl/scan.cl reduces them.
 *
 * Results lie in the buffer of GEMV's pieces. The second evaluation-set buffer holds the members'
 * slots, and what is given for the exemplars or sieves. */
#include "backend/opencl/operations/scan.h"

#include "backend/opencl/operations/launch.h"
#include "backend/opencl/operations/scan_results.h"
#include "backend/opencl/operations/upload.h"
#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/queue.h"

/* A work-item adds up RUN terms at a time, and no more than RUN of those sums. */
enum { RUN = 256, MOST_STEPS = RUN * RUN };

/* More bits for a row's index would leave too few for its distance. */
enum { MOST_INDEX_BITS = 18 };

/* Reading an entry takes a GPU about as long as so many multiply-adds. */
enum { ENTRY_WORK = 16 };

enum { LEAST_MEMBERS = 512, TILE_MEMBERS = 128 };

typedef struct {
    exm_opencl *opencl;
    const exm_scan *job;
    exemplar_type type;
    size_t real, group;
    bool has_swaps;
    exm_kernel kernel, best;
    exm_job emitting;
    exm_launcher launcher;
    const size_t *members; /* of this chunk, as positions in the job */
    size_t count, done;    /* the members of this chunk, and of those before it */
    bool from_lists;
} sweep;

static size_t given_cells(const exm_opencl *opencl)
{
    return opencl->plan.slots * exm_member_columns(opencl->size) *
           exm_type_size(opencl->size.precision) /
           exm_type_size(exm_sum_type(opencl->size.precision));
}

static size_t index_bits(const exm_opencl *opencl)
{
    size_t bits = 0;
    while ((opencl->size.rows - 1) / opencl->scan_group >> bits)
        bits++;
    return bits;
}

exm_scan_room exm_cl_scan_room(const exm_opencl *opencl)
{
    const bool may_list = exm_slice_count(opencl) == 1 && index_bits(opencl) <= MOST_INDEX_BITS;
    const size_t bytes =
        min_size(exm_cl_spare_bytes(opencl), times(EXM_PARTS, opencl->buffer_limit));
    return (exm_scan_room){min_size(given_cells(opencl) / 3, minus(opencl->plan.piece_cells, 2)),
                           may_list ? bytes / sizeof(cl_uint) : 0};
}

static exemplar_status ready_lists(const sweep *run)
{
    exm_opencl *opencl = run->opencl;
    exm_device_lists *lists = &opencl->lists;
    const size_t slots = run->job->slot_count, line = run->group * sizeof(cl_uint);
    if (lists->exists || !run->job->slots || run->job->kind != EXM_SCAN_GAINS)
        return EXEMPLAR_OK;
    /* A slot has a line for the lengths, and lies within one buffer. */
    const size_t lines = min_size(exm_cl_scan_room(opencl).entries / run->group / slots,
                                  opencl->buffer_limit / line / divide_up(slots, EXM_PARTS));
    lists->depth =
        min_size(min_size(minus(lines, 1), divide_up(opencl->size.rows, run->group)), MOST_STEPS);
    lists->index_bits = index_bits(opencl);
    lists->exists = exm_allocate_zeros(slots, sizeof(bool));
    if (!lists->exists)
        return EXEMPLAR_ERROR_MEMORY;
    return exm_reserve_split(opencl, &lists->slots, lists->depth > 0 ? slots : 0,
                             (lists->depth + 1) * line);
}

static exemplar_status send(const sweep *run, exm_buffer *buffer, size_t bytes, const void *data)
{
    EXM_TRY(exm_reserve(run->opencl, buffer, bytes));
    return exm_queue_write(run->opencl, buffer, 0, bytes, data);
}

static exemplar_status send_exemplars(const sweep *run)
{
    const exm_scan *job = run->job;
    void *given = exm_queue_memory(run->opencl, 3 * job->count, run->real);
    EXM_TRY(run->opencl->staging.status);
    for (size_t place = 0; place < job->count; place++) {
        const double cost = job->costs[place];
        exm_store_real(given, run->type, place, exm_to_whole(job->removals[place]));
        exm_store_real(given, run->type, job->count + place, exm_from_whole(job->removals[place]));
        exm_store_real(given, run->type, 2 * job->count + place,
                       cost * (cost > 0 ? 1 - 0x1p-21 : 1 + 0x1p-21));
    }
    return send(run, &run->opencl->sets[1].members, 3 * job->count * run->real, given);
}

static exemplar_status send_limits(const sweep *run, exm_row_list rows)
{
    float *given = exm_queue_memory(run->opencl, run->job->count, rows.count * sizeof *given);
    EXM_TRY(run->opencl->staging.status);
    for (size_t sieve = 0; sieve < run->job->count; sieve++)
        memcpy(given + sieve * rows.count, run->job->limits[sieve] + rows.first,
               rows.count * sizeof *given);
    return send(run, &run->opencl->sets[1].members, run->job->count * rows.count * sizeof *given,
                given);
}

/* The depth of the lists that this chunk reads or makes. */
static size_t depth_of(const sweep *run)
{
    return run->from_lists || (run->job->slots && run->job->kind == EXM_SCAN_GAINS)
               ? run->opencl->lists.depth
               : 0;
}

static exemplar_status send_slots(const sweep *run)
{
    cl_uint *slots = exm_queue_memory(run->opencl, run->count, sizeof *slots);
    EXM_TRY(run->opencl->staging.status);
    for (size_t m = 0; m < run->count; m++)
        slots[m] = run->job->slots[run->members[m]];
    return send(run, &run->opencl->sets[1].sizes, run->count * sizeof *slots, slots);
}

static exemplar_status enqueue(const sweep *run, exm_kernel kernel, const exm_slice *slice,
                               exm_row_list rows)
{
    exm_opencl *opencl = run->opencl;
    const exm_error_bound *bound = &run->job->terms.error_bound;
    const bool is_near = run->job->kind == EXM_SCAN_NEAR;
    const exm_buffer *const buffers[] = {&opencl->sets[1].sizes, &opencl->sets[1].members,
                                         &opencl->pieces};
    const size_t numbers[] = {
        slice->rows.count,       rows.first,
        rows.first + rows.count, run->from_lists,
        depth_of(run),           opencl->lists.index_bits,
        run->job->count,         is_near ? exm_bit_words(rows.count) : 2 * run->count};
    exm_add_buffers(&kernel, (const exm_buffer *[]){&opencl->work, &slice->planes}, 2);
    exm_add_split(&kernel, &opencl->lists.slots);
    exm_add_buffers(&kernel, buffers, sizeof buffers / sizeof(const exm_buffer *));
    exm_add_numbers(&kernel, numbers, EXM_LENGTH(numbers));
    /* A limit is raised by more than its terms lose in rounding. */
    exm_add_real(&kernel, run->type,
                 1 + (run->type == EXEMPLAR_FP64 ? 0x1p-50 : 0x1p-21) +
                     (bound->law == EXM_LAW_ROOT ? bound->of_distance : 0));
    const size_t shares =
        is_near && run->group > 1 ? min_size(divide_up(rows.count, RUN * run->group), RUN) : 1;
    return exm_kernel_enqueue(opencl, &kernel, (size_t[]){run->count, shares},
                              (size_t[]){run->group, 1});
}

/* The numbers that a member takes in the results' buffer, but for its bits. */
static size_t member_cells(const sweep *run)
{
    return run->job->count + (run->job->kind == EXM_SCAN_SIEVES ? 0 : 2);
}

/* Reduces those rows of the slice, and submits the launch. */
static exemplar_status reduce(const sweep *run, const exm_slice *slice, exm_row_list rows,
                              double work)
{
    exm_opencl *opencl = run->opencl;
    const exm_scan *job = run->job;
    const exm_row_list own = {NULL, slice->rows.first + rows.first, rows.count};
    const bool is_last = own.first + own.count == opencl->size.rows,
               is_near = job->kind == EXM_SCAN_NEAR;
    const size_t words = run->count * (is_near ? exm_bit_words(rows.count) : job->count);
    const size_t cells =
        job->kind == EXM_SCAN_SIEVES
            ? words
            : run->count *
                  (job->kind == EXM_SCAN_GAINS || (job->kind == EXM_SCAN_SWAPS && is_last) ? 2 : 1);
    const size_t bytes = is_near ? words * sizeof(cl_uint) : cells * run->real,
                 sums_at = 2 * run->count * run->real;
    const bool reads_places = job->kind == EXM_SCAN_PLACES && is_last;
    exm_scan_results *results = exm_queue_memory(opencl, 1, sizeof *results);
    void *numbers = exm_queue_memory(opencl, bytes, 1);
    uint32_t *spared = exm_queue_memory(opencl, reads_places ? words : 0, sizeof *spared);
    EXM_TRY(opencl->staging.status);
    *results = (exm_scan_results){
        job,          run->type,
        run->members, run->count,
        own,          opencl->size.rows,
        is_last,      !run->from_lists && depth_of(run) > 0 ? opencl->lists.exists : NULL,
        numbers,      spared};
    EXM_TRY(exm_reserve(opencl, &opencl->pieces,
                        is_near ? bytes : run->count * member_cells(run) * run->real));
    if (is_near || (run->has_swaps && own.first == 0))
        EXM_TRY(exm_queue_fill(opencl, &opencl->pieces, &(cl_uint){0}, sizeof(cl_uint),
                               is_near ? 0 : sums_at / sizeof(cl_uint), words));
    if (job->kind == EXM_SCAN_SIEVES)
        EXM_TRY(send_limits(run, own));
    EXM_TRY(enqueue(run, run->kernel, slice, rows));
    if (job->kind == EXM_SCAN_SWAPS && is_last)
        EXM_TRY(enqueue(run, run->best, slice, rows));
    EXM_TRY(exm_queue_read(opencl, &opencl->pieces, 0, bytes, numbers));
    if (reads_places)
        EXM_TRY(exm_queue_read(opencl, &opencl->pieces, sums_at, words * sizeof *spared, spared));
    return exm_submit(opencl, work, exm_collect_scan, results);
}

static exemplar_status report(const sweep *run, size_t rows_done)
{
    const double share = (double)rows_done / (double)run->opencl->size.rows;
    return exm_progress_report(run->job->progress,
                               ((double)run->done + share * (double)run->count) /
                                   (double)run->job->members->count);
}

static exemplar_status measure_slice(const sweep *run, const exm_slice *slice,
                                     const exm_chunk *chunk)
{
    exm_opencl *opencl = run->opencl;
    const exm_scan *job = run->job;
    const size_t sieves = job->kind == EXM_SCAN_SIEVES ? job->count : 0;
    const double row_work = (double)round_up(run->count, opencl->tuning.shape->tile_lanes) *
                            (double)(exm_member_columns(opencl->size) + ENTRY_WORK * (1 + sieves));
    size_t most = min_size(opencl->plan.work_cells / run->count, MOST_STEPS * run->group);
    if (job->kind == EXM_SCAN_NEAR || sieves > 0)
        most = clamp_size(sieves > 0 ? given_cells(opencl) / sieves
                                     : opencl->plan.piece_cells / run->count * 32,
                          1, most);
    for (exm_row_list rows = {0}; rows.first < slice->rows.count; rows.first += rows.count) {
        EXM_TRY(report(run, slice->rows.first + rows.first));
        rows.count =
            exm_launch_rows(opencl, &run->launcher, most, slice->rows.count - rows.first, row_work);
        EXM_TRY(exm_reserve(opencl, &opencl->work, run->count * rows.count * run->real));
        EXM_TRY(exm_launch(opencl, &run->launcher, slice, rows, chunk, &opencl->sets[0]));
        EXM_TRY(reduce(run, slice, rows, row_work * (double)rows.count));
    }
    return EXEMPLAR_OK;
}

/* A member's sums for the exemplars run over all slices, so those take turns within a chunk. */
static exemplar_status run_chunk(sweep *run, exm_ranked_set *ranked)
{
    exm_opencl *opencl = run->opencl;
    const exm_chunk chunk = {.sets = run->count, .pieces = 1, .depth = 1};
    if (depth_of(run) > 0)
        EXM_TRY(send_slots(run));
    for (size_t m = 0; m < run->count; m++)
        ranked[m] = (exm_ranked_set){1, run->members[m]};
    if (!run->from_lists) {
        exm_launcher_close(&run->launcher);
        EXM_TRY(exm_launcher_open(opencl, &run->emitting, true, &chunk, &run->launcher));
        EXM_TRY(
            exm_upload_chunk(opencl, run->job->members, ranked, &chunk, true, &opencl->sets[0]));
    }
    for (size_t number = 0; number < exm_slice_count(opencl); number++) {
        exm_slice *slice;
        EXM_TRY(exm_upload_slice(opencl, number, &slice));
        EXM_TRY(exm_upload_terms(opencl, &run->job->terms, slice));
        EXM_TRY(run->from_lists ? reduce(run, slice, slice->rows, 0)
                                : measure_slice(run, slice, &chunk));
    }
    return report(run, opencl->size.rows);
}

static size_t chunk_size(const sweep *run)
{
    const exm_opencl *opencl = run->opencl;
    const exm_memory_plan *plan = &opencl->plan;
    const size_t words =
        run->job->kind == EXM_SCAN_NEAR && run->from_lists ? exm_bit_words(opencl->size.rows) : 0;
    size_t most =
        min_size(plan->slots, plan->piece_cells / max_size(max_size(member_cells(run), words), 1));
    if (run->from_lists)
        most = min_size(most, max_size(to_size(opencl->pace->launch_work /
                                               (double)(opencl->lists.depth * run->group)),
                                       LEAST_MEMBERS));
    else if (plan->resident)
        most = min_size(
            most, clamp_size(plan->work_cells / plan->slice_rows, LEAST_MEMBERS, plan->most_sets));
    return most > TILE_MEMBERS ? round_down(most, TILE_MEMBERS) : max_size(most, 1);
}

static exemplar_status run_members(sweep *run, size_t *order, exm_ranked_set *ranked)
{
    static const char *const names[] = {"gains", "near_rows", "swap_sums", "swap_sums",
                                        "sieve_gains"};
    exm_opencl *opencl = run->opencl;
    const exm_scan *job = run->job;
    const exm_variant variant = exm_scan_variant(opencl);
    const size_t all = job->members->count;
    EXM_TRY(ready_lists(run));
    EXM_TRY(exm_kernel_open(opencl, &variant, names[job->kind], &run->kernel));
    if (job->kind == EXM_SCAN_SWAPS)
        EXM_TRY(exm_kernel_open(opencl, &variant, "best_swaps", &run->best));
    if (run->has_swaps)
        EXM_TRY(send_exemplars(run));
    const bool *exists = job->slots ? opencl->lists.exists : NULL;
    size_t listed = 0;
    for (size_t m = 0, end = all; m < all; m++)
        order[exists && exists[job->slots[m]] ? listed++ : --end] = m;
    for (; run->done < all; run->done += run->count) {
        run->from_lists = run->done < listed;
        run->members = order + run->done;
        run->count = min_size(chunk_size(run), (run->from_lists ? listed : all) - run->done);
        EXM_TRY(run_chunk(run, ranked));
    }
    return exm_drain(opencl);
}

exemplar_status exm_cl_run_scan(exm_opencl *opencl, const exm_scan *job)
{
    const exemplar_type type = exm_sum_type(opencl->size.precision);
    const size_t all = job->members->count;
    EXM_SCRATCH(scratch);
    size_t *order = exm_take(&scratch, all, sizeof *order);
    exm_ranked_set *ranked = exm_take(&scratch, all, sizeof *ranked);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_ready_plan(opencl));
    exm_make_room_for_plan(opencl);
    if (job->kind == EXM_SCAN_NEAR)
        memset(job->bits, 0, all * exm_bit_words(opencl->size.rows) * sizeof *job->bits);
    else
        memset(job->sums, 0, all * exm_scan_width(job) * sizeof *job->sums);
    sweep run = {opencl,
                 job,
                 type,
                 exm_type_size(type),
                 opencl->scan_group,
                 job->kind == EXM_SCAN_SWAPS || job->kind == EXM_SCAN_PLACES,
                 .emitting = {job->form, job->terms}};
    const exemplar_status status = run_members(&run, order, ranked);
    exm_kernel_close(&run.kernel);
    exm_kernel_close(&run.best);
    exm_launcher_close(&run.launcher);
    return status;
}
