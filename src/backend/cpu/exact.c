/* The exact operations of the table, on the host's cores. Each shows a visitor the distances from
 * one block of ground rows to one member at a time, so no more of them are ever stored. */
#include "backend/cpu/exact.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sizes.h"
#include "ground/measure.h"

#include <string.h>

/* No fewer than exm_rows_per_task() ever gives. */
enum { BLOCK_ROWS = 1024, BATCH_NUMBERS = 65536, MOST_BATCH = 1024 };

typedef struct {
    size_t member, row;
    double distance;
} fault;

/* A block of ground rows against one member. */
typedef struct {
    const exm_ground *ground;
    const exm_pass *pass;
    size_t block, member;
    exm_row_list rows;
    const double *distances;
    exm_total *totals; /* for each block, one for each member */
} visit;

/* Blocks are visited at once, and each block's members in order. */
typedef void visitor(const visit *at);

/* A batch of members against blocks of rows, each of which stays in the cache for all of them. */
typedef struct {
    exm_backend *backend;
    const exm_pass *pass;
    visitor *take;
    exm_total *totals;
    size_t first, count;
    exm_member *members;
    double *vectors, *directions;
    void *table; /* in place of those three, for OpenCL source: the device's own distances */
    fault faults[EXM_MOST_THREADS];
} sweep;

static size_t block_size(const exm_ground *ground)
{
    return exm_rows_per_task(exm_pair_columns(ground));
}

static void keep_first(fault *retained, fault other)
{
    if (other.member < retained->member ||
        (other.member == retained->member && other.row < retained->row))
        *retained = other;
}

/* Returns false at a distance that is none. */
static bool visit_rows(sweep *work, size_t block, exm_row_list rows, size_t first_member,
                       size_t end_member, unsigned thread)
{
    const exm_ground *ground = work->backend->setup->ground;
    const exemplar_type type = exm_sum_type(work->backend->setup->scaling.precision);
    const double *directions =
        exm_read_directions(ground, rows, work->directions + thread * exm_direction_room(ground));
    double distances[BLOCK_ROWS];
    for (size_t m = first_member; m < end_member; m++) {
        if (work->table)
            for (size_t i = 0; i < rows.count; i++)
                distances[i] =
                    exm_load_real(work->table, type, m * ground->rows + exm_listed_row(&rows, i));
        else
            exm_measure(ground, rows, directions, &work->members[m], distances);
        for (size_t i = 0; exm_is_custom(ground->metric.traits) && i < rows.count; i++)
            if (!exm_is_distance(distances[i])) {
                keep_first(&work->faults[thread],
                           (fault){work->first + m, exm_listed_row(&rows, i), distances[i]});
                return false;
            }
        work->take(
            &(visit){ground, work->pass, block, work->first + m, rows, distances, work->totals});
    }
    return true;
}

static void visit_block(void *context, size_t block, unsigned thread)
{
    sweep *work = context;
    const exm_row_list *all = &work->pass->rows;
    const size_t step = block_size(work->backend->setup->ground), first = block * step;
    visit_rows(work, block, (exm_row_list){all->rows, first, min_size(step, all->count - first)}, 0,
               work->count, thread);
}

static void read_member(const sweep *work, size_t member)
{
    const exm_ground *ground = work->backend->setup->ground;
    if (!work->table)
        work->members[member] = exm_read_member(ground, work->pass->sets, work->first + member,
                                                work->vectors + member * exm_pair_columns(ground));
}

static void visit_own_rows(void *context, size_t first, size_t end, unsigned thread)
{
    sweep *work = context;
    const size_t *starts = work->pass->starts + work->pass->before + work->first;
    const size_t step = block_size(work->backend->setup->ground);
    for (size_t member = first; member < end; member++) {
        if (starts[member + 1] > starts[member])
            read_member(work, member);
        for (size_t at = starts[member]; at < starts[member + 1]; at += step) {
            const exm_row_list rows = {work->pass->rows.rows, at,
                                       min_size(step, starts[member + 1] - at)};
            if (!visit_rows(work, 0, rows, member, member + 1, thread))
                return;
        }
    }
}

static exemplar_status refuse_fault(const sweep *work)
{
    const exm_ground *ground = work->backend->setup->ground;
    const exm_sets *sets = work->pass->sets;
    fault first = work->faults[0];
    for (unsigned t = 1; t < work->backend->setup->threads; t++)
        keep_first(&first, work->faults[t]);
    if (first.member == SIZE_MAX)
        return EXEMPLAR_OK;
    const size_t member = exm_listed_row(&sets->members, first.member);
    return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                    "the custom dissimilarity from ground row %zu to row %zu of %s is %g, but must "
                    "be finite and not negative",
                    ground->origins && ground->whole == ground
                        ? ground->origins[first.row]
                        : ground->whole->first_row +
                              (ground->origins ? ground->origins[first.row] : first.row),
                    sets->origins ? sets->origins[member] : sets->source.numbered_from + member,
                    sets->name, isnan(first.distance) ? NAN : first.distance);
}

static exemplar_status ask_device(const sweep *work)
{
    const exm_sets members = exm_sets_apart(work->pass->sets, work->first, work->count);
    exm_job job = {EXM_FORM_HOST, .sets = &members, .count = work->count, .distances = work->table};
    job.terms = (exm_terms){.error_bound.law = EXM_LAW_LENGTH, .key = UINT64_MAX};
    job.progress = work->pass->progress;
    return work->backend->operations->sums(work->backend, &job);
}

static exemplar_status run_batches(sweep *work, size_t batch)
{
    const exm_setup *setup = work->backend->setup;
    const exm_pass *pass = work->pass;
    const size_t members = pass->sets->members.count;
    for (unsigned t = 0; t < setup->threads; t++)
        work->faults[t] = (fault){.member = SIZE_MAX};
    for (; work->first < members; work->first += batch) {
        EXM_TRY(exm_progress_report(pass->progress,
                                    (double)(pass->before + work->first) / (double)pass->all));
        work->count = min_size(batch, members - work->first);
        if (work->table)
            EXM_TRY(ask_device(work));
        for (size_t m = 0; !pass->starts && m < work->count; m++)
            read_member(work, m);
        const size_t blocks = divide_up(pass->rows.count, block_size(setup->ground));
        if (pass->starts)
            exm_in_parts(setup->threads, work->count,
                         divide_up(work->count, clamp_size(blocks, 1, 8 * (size_t)setup->threads)),
                         visit_own_rows, work);
        else
            exm_parallel(setup->threads, blocks, visit_block, work);
        EXM_TRY(refuse_fault(work));
    }
    return EXEMPLAR_OK;
}

/* Shows the visitor the distances from the listed rows to every member. */
static exemplar_status visit_all(exm_backend *backend, const exm_pass *pass, visitor *take,
                                 exm_total *totals)
{
    const exm_setup *setup = backend->setup;
    const exm_ground *ground = setup->ground;
    const size_t columns = exm_pair_columns(ground),
                 members = min_size(pass->sets->members.count, MOST_BATCH);
    const size_t rows = pass->rows.count / (pass->starts ? max_size(pass->all, 1) : 1);
    const size_t in_time =
        to_size(5e8 * setup->threads / (double)(rows + 1) / (double)(columns + 16));
    const bool on_device = ground->metric.source != NULL;
    const size_t batch = on_device
                             ? exm_table_members(setup, members, exm_spare_bytes(setup))
                             : clamp_size(min_size(in_time, members), 1, BATCH_NUMBERS / columns);
    EXM_SCRATCH(scratch);
    sweep work = {backend, pass, take, totals};
    work.members = exm_take(&scratch, batch, sizeof(exm_member));
    work.vectors = exm_take(&scratch, on_device ? 0 : batch, columns * sizeof(double));
    work.directions =
        exm_take(&scratch, setup->threads, exm_direction_room(ground) * sizeof(double));
    work.table = on_device ? exm_take(&scratch, batch, ground->rows * sizeof(double)) : NULL;
    EXM_TRY(scratch.status);
    return run_batches(&work, batch);
}

static void keep_distances(const visit *at)
{
    if (at->pass->distances)
        memcpy(at->pass->distances + at->rows.first, at->distances,
               at->rows.count * sizeof(double));
}

exemplar_status exm_host_distances(exm_backend *backend, const exm_pass *pass)
{
    return visit_all(backend, pass, keep_distances, NULL);
}

static void lower_caps(const visit *at)
{
    const exm_pass *pass = at->pass;
    const size_t label = pass->first_label + pass->before + at->member;
    double *caps = pass->caps;
    size_t *labels = pass->labels;
    const exm_row_list rows = at->rows;
    exm_total fall = {0};
    for (size_t i = 0; i < rows.count; i++) {
        const size_t row = exm_listed_row(&rows, i);
        if (at->distances[i] < caps[row]) {
            if (at->totals)
                total_add_difference(&fall, exm_weight(at->ground, row), caps[row],
                                     at->distances[i]);

            caps[row] = at->distances[i];
            if (labels)
                labels[row] = label;
        }
    }
    if (at->totals)
        at->totals[at->block * pass->sets->members.count + at->member] = fall;
}

/* The same as visit_all(), for a visitor that writes a total for its block and member. */
static exemplar_status add_up(exm_backend *backend, const exm_pass *pass, visitor *take)
{
    const size_t count = pass->sets->members.count;
    const size_t cells = count * divide_up(pass->rows.count, block_size(backend->setup->ground));
    EXM_SCRATCH(scratch);
    exm_total *totals = exm_take(&scratch, cells, sizeof *totals);
    EXM_TRY(scratch.status);
    EXM_TRY(visit_all(backend, pass, take, totals));
    for (size_t at = 0; at < cells; at++)
        total_merge(&pass->totals[pass->before + at % count], totals[at]);
    return EXEMPLAR_OK;
}

exemplar_status exm_host_lower(exm_backend *backend, const exm_pass *pass)
{
    return pass->totals ? add_up(backend, pass, lower_caps)
                        : visit_all(backend, pass, lower_caps, NULL);
}

static void meet_member(const visit *at)
{
    for (size_t i = 0; i < at->rows.count; i++)
        exm_pair_meet(&at->pass->pairs[exm_listed_row(&at->rows, i)], at->pass->before + at->member,
                      at->distances[i]);
}

exemplar_status exm_host_nearest(exm_backend *backend, const exm_pass *pass)
{
    return visit_all(backend, pass, meet_member, NULL);
}

static void add_gains(const visit *at)
{
    const double *caps = at->pass->caps;
    exm_total total = {0};
    keep_distances(at);
    for (size_t i = 0; i < at->rows.count; i++) {
        const size_t row = exm_listed_row(&at->rows, i);
        if (!caps || at->distances[i] < caps[row])
            total_add_difference(&total, exm_weight(at->ground, row), caps ? caps[row] : 0,
                                 at->distances[i]);
    }
    at->totals[at->block * at->pass->sets->members.count + at->member] = total;
}

exemplar_status exm_host_gains(exm_backend *backend, const exm_pass *pass)
{
    return add_up(backend, pass, add_gains);
}

exemplar_status exm_host_swap_sums(exm_backend *backend, const exm_pass *pass)
{
    EXM_TRY(exm_host_distances(backend, pass));
    for (size_t i = 0; i < pass->rows.count; i++) {
        const size_t row = exm_listed_row(&pass->rows, i);
        const exm_pair *pair = &pass->pairs[row];
        const double x = pass->distances[i], weight = exm_weight(backend->setup->ground, row);
        if (x < pair->second)
            total_add_difference(&pass->totals[pair->first_at], weight, pair->second,
                                 fmax(x, pair->first));
        if (x < pair->first)
            total_add_difference(&pass->totals[pass->total_count - 1], weight, pair->first, x);
    }
    return EXEMPLAR_OK;
}
