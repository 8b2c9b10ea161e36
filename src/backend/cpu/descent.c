/* Offers each query the entries of its nearest neighbours' lists. A list keeps the least of all
 * that it is offered, and only the lists from before the descent are read, so the threads do not
 * change the result.
 *
 * Where memory is short, a batch of queries first reads those lists, a range of the members at a
 * time, and then the members' codes likewise. */
#include "backend/cpu/descent.h"

#include "backend/cpu/byte_kernel.h"
#include "backend/cpu/merge.h"
#include "base/buckets.h"
#include "base/parallel.h"
#include "base/spill.h"

enum { NEIGHBOURS = EXM_DESCENT_NEIGHBOURS, ENTRIES = EXM_DESCENT_ENTRIES };
enum { MOST_TRIED = NEIGHBOURS * ENTRIES, SEEN = 1024 };
enum { ROWS_PER_TASK = 256, ROWS_PER_REPORT = 1 << 16 };

/* The places of the members that a query has yet to meet. A few may be in its list already. */
typedef struct {
    uint32_t count, places[MOST_TRIED];
} strangers;

typedef struct {
    exm_list_job job;
    const exm_byte_kernel *kernel;
    size_t width;
    size_t first;     /* the member whose list is the first of the job's `member_lists` */
    uint32_t *places; /* of each member among those of all cells, which tells its cell */
    uint32_t *before; /* the places of the first `width` entries of each member's list, as it was */
    uint32_t *order;  /* of the queries */
    uint8_t *raised;  /* room for one query in each thread */
    size_t raised_bytes, done;
    strangers *batch;   /* for each of its queries; NULL: each query does both steps at once */
    uint32_t low, span; /* the range of the members */
    bool finds, meets;
} descent;

static void note_places(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const descent *work = context;
    for (size_t place = first; place < end; place++)
        work->places[work->job.numbers[place]] = (uint32_t)place;
}

static void keep_lists(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const descent *work = context;
    const exm_list_job *job = &work->job;
    for (size_t member = work->first + first; member < work->first + end; member++)
        for (size_t j = 0; j < work->width; j++) {
            const uint32_t number =
                exm_entry_number(job->member_lists[(member - work->first) * job->length + j]);
            work->before[member * work->width + j] =
                work->places[number == EXM_NOBODY ? member : number];
        }
}

typedef struct {
    const exm_entry *searched;
    uint32_t *order;
} ordering;

static void sort_by_cell(void *context, size_t first, size_t end, size_t *places, bool is_counting)
{
    const ordering *work = context;
    for (size_t query = first; query < end; query++) {
        const exm_entry nearest = work->searched[query * EXM_HOMES];
        const size_t place = places[nearest == EXM_NO_ENTRY ? 0 : exm_entry_number(nearest)]++;
        if (!is_counting)
            work->order[place] = (uint32_t)query;
    }
}

exemplar_status exm_order_of_descent(const exm_list_job *job, unsigned threads, uint32_t *order)
{
    EXM_SCRATCH(scratch);
    size_t *starts = exm_take(&scratch, job->sets->count + 1, sizeof *starts);
    EXM_TRY(scratch.status);
    return exm_sort_into_buckets(threads, job->queries.count, sort_by_cell,
                                 &(ordering){job->searched, order}, job->sets->count, starts);
}

static void find_strangers(const descent *work, size_t query, strangers *found)
{
    const exm_list_job *job = &work->job;
    const exm_entry *list = job->lists + query * job->length,
                    *cells = job->searched + query * EXM_HOMES;
    const size_t neighbours = min_size(NEIGHBOURS, job->length), *offsets = job->sets->offsets;
    uint32_t starts[EXM_HOMES] = {0}, sizes[EXM_HOMES] = {0};
    for (size_t j = 0; j < job->probes && cells[j] != EXM_NO_ENTRY; j++) {
        starts[j] = (uint32_t)offsets[exm_entry_number(cells[j])];
        sizes[j] = (uint32_t)offsets[exm_entry_number(cells[j]) + 1] - starts[j];
    }
    size_t all = found->count;
    for (size_t j = 0; j < neighbours && list[j] != EXM_NO_ENTRY; j++) {
        if (exm_entry_number(list[j]) - work->low >= work->span)
            continue;
        const uint32_t *theirs = work->before + exm_entry_number(list[j]) * work->width;
        exm_touch(theirs);
        uint32_t is_new[ENTRIES];
#pragma omp simd
        for (size_t at = 0; at < work->width; at++)
            is_new[at] =
                (theirs[at] - starts[0] >= sizes[0]) & (theirs[at] - starts[1] >= sizes[1]) &
                (theirs[at] - starts[2] >= sizes[2]) & (theirs[at] - starts[3] >= sizes[3]);
        for (size_t at = 0; at < work->width; at++) {
            found->places[all] = theirs[at];
            all += is_new[at];
        }
    }
    found->count = (uint32_t)all;
}

/* Writes those that are in the range, most of them only once, and returns how many. */
static size_t sift(const descent *work, const strangers *found, uint32_t *seen, uint32_t *places)
{
    const uint32_t low = work->low, span = work->span;
    size_t count = 0;
    for (size_t j = 0; j < found->count; j++) {
        const uint32_t place = places[count] = found->places[j];
        const bool is_new = (place - low < span) & (seen[place % SEEN] != place);
        seen[place % SEEN] = is_new ? place : seen[place % SEEN];
        count += is_new;
    }
    for (size_t j = 0; j < count; j++)
        seen[places[j] % SEEN] = EXM_NOBODY;
    return count;
}

static void prefetch(const descent *work, size_t next, size_t later)
{
    const exm_list_job *job = &work->job;
    const exm_entry *list = job->lists + next * job->length;
    for (size_t j = 0; j < min_size(NEIGHBOURS, job->length) && list[j] != EXM_NO_ENTRY; j++)
        __builtin_prefetch(work->before + exm_entry_number(list[j]) * work->width);
    for (size_t j = 0; j < job->length; j += 8)
        __builtin_prefetch(job->lists + later * job->length + j, 1);
    __builtin_prefetch(job->searched + later * EXM_HOMES);
    exm_prefetch_coded_row(job->matrix, exm_listed_row(&job->queries, later));
}

static void meet(const descent *work, size_t query, const uint32_t *places, size_t count,
                 uint8_t *raised)
{
    const exm_list_job *job = &work->job;
    const size_t columns = job->matrix->view.columns;
    const int offset = work->kernel->offset;
    const exm_coded_row *row = exm_coded_row_of(job->matrix, exm_listed_row(&job->queries, query));
    uint32_t rows[MOST_TRIED];
    float distances[MOST_TRIED];
#pragma omp simd
    for (size_t c = 0; c < columns; c++)
        raised[c] = (uint8_t)(row->codes[c] + offset);
    for (size_t j = 0; j < count; j++)
        rows[j] = (uint32_t)exm_listed_row(&job->sets->members, places[j]);
    work->kernel->measure_pairs(row, raised, &job->sets->source, rows, count, distances);
    for (size_t j = 0; j < count; j++)
        exm_offer_entry(job->lists + query * job->length, job->length,
                        exm_entry_of(distances[j] > 0 ? distances[j] : 0, job->numbers[places[j]]));
}

static void descend_some(void *context, size_t first, size_t end, unsigned thread)
{
    const descent *work = context;
    const uint32_t *order = work->order + work->done;
    uint32_t seen[SEEN], places[MOST_TRIED];
    strangers own = {0};
    memset(seen, 0xff, sizeof seen);
    for (size_t i = first; i < end; i++) {
        strangers *found = work->batch ? &work->batch[i] : &own;
        if (work->finds) {
            prefetch(work, order[min_size(i + 1, end - 1)], order[min_size(i + 3, end - 1)]);
            found->count = work->low == 0 ? 0 : found->count;
            find_strangers(work, order[i], found);
        }
        const size_t count = work->meets ? sift(work, found, seen, places) : 0;
        if (count > 0)
            meet(work, order[i], places, count, work->raised + thread * work->raised_bytes);
    }
}

/* Takes so many queries through the members, of which the step reads so many bytes each. */
static void sweep(descent *work, size_t count, size_t member_bytes, unsigned threads)
{
    const size_t members = work->job.sets->members.count;
    work->span = (uint32_t)exm_range_size(members, member_bytes);
    for (work->low = 0; work->low < members; work->low += work->span)
        exm_in_parts(threads, count, ROWS_PER_TASK, descend_some, work);
}

static exemplar_status descend_all(descent *work, unsigned threads)
{
    const exm_list_job *job = &work->job;
    const size_t count = job->queries.count, list_bytes = work->width * sizeof(uint32_t),
                 code_bytes = exm_row_stride_bytes(job->matrix);
    const bool fits = job->sets->members.count * (list_bytes + code_bytes) <= exm_range_bytes();
    const size_t step = fits ? (size_t)ROWS_PER_REPORT * threads
                             : exm_range_size(count, 2 * sizeof(strangers) + code_bytes);
    EXM_HOT_SCRATCH(scratch);
    work->batch = fits ? NULL : exm_take(&scratch, step, sizeof(strangers));
    EXM_TRY(scratch.status);
    for (; work->done < count; work->done += step) {
        const size_t size = min_size(step, count - work->done);
        EXM_TRY(exm_progress_report(job->progress, (double)work->done / (double)count));
        work->finds = true;
        work->meets = fits;
        sweep(work, size, list_bytes, threads);
        work->finds = false;
        work->meets = true;
        if (!fits)
            sweep(work, size, code_bytes, threads);
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_host_descend_among(const exm_list_job *job, exm_ranks *ranks, size_t first,
                                       unsigned threads)
{
    descent work = {*job, .first = first};
    const size_t members = job->sets->members.count, count = job->queries.count,
                 held = ranks ? min_size(count, minus(members, first)) : members;
    EXM_TRY(exm_choose_byte_kernel(&work.kernel));
    EXM_SCRATCH(scratch);
    work.width = min_size(ENTRIES, job->length);
    work.raised_bytes = round_up(job->matrix->view.columns, 64) + EXM_CODE_OVERRUN;
    work.places = exm_take(&scratch, members, sizeof(uint32_t));
    work.before = exm_take(&scratch, members, work.width * sizeof(uint32_t));
    work.order = exm_take(&scratch, count, sizeof(uint32_t));
    work.raised = exm_take_zeros(&scratch, threads, work.raised_bytes);
    EXM_TRY(scratch.status);
    exm_in_parts(threads, members, 16 * (size_t)ROWS_PER_TASK, note_places, &work);
    exm_in_parts(threads, held, 16 * (size_t)ROWS_PER_TASK, keep_lists, &work);
    EXM_TRY(exm_ranks_gather(ranks, work.before, work.width * sizeof(uint32_t), held));
    EXM_TRY(exm_order_of_descent(job, threads, work.order));
    return descend_all(&work, threads);
}
