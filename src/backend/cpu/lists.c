/* Finds each query's nearest members. A task packs the members of one set, takes some of its
 * searchers past them a tile at a time, and merges the few distances that are below a list's last.
 * Unless a bound is asked for, rows are centred within the set, so single precision serves even for
 * tight clusters far apart. */
#include "backend/cpu/lists.h"

#include "backend/cpu/coded_lists.h"
#include "backend/cpu/list_tasks.h"
#include "backend/cpu/merge.h"
#include "backend/cpu/micro_kernel.h"

#include "ground/measure.h"

enum { TILE_QUERIES = 48 };

/* As a share of a query's own sum from the centre, a sum below the first needs direct differences.
 * A length below the second has lost most of its digits to the rounding of the coordinates. */
#define TOO_NEAR 0x1p-12F
#define TOO_FINE 0x1p-16F

#define PACKED_BYTES (4 * EXM_MIB)

/* One thread's room. The members are floats in panels or, for single pairs, dense doubles. */
typedef struct {
    void *members, *member_norms, *queries;
    float *query_norms, *distances;
    double *vectors, *exact;
    uint32_t *places;
    exm_entry *found;
} room;

typedef struct {
    const exm_ground *ground;
    const exm_list_job *job;
    const exm_micro_kernel *kernel;
    exm_pack_kernel *pack;
    exm_scaling scaling;
    bool in_pairs; /* the metric is no function of a sum over columns alone */
    double entry_unit;
    size_t most_members, tile_queries;

    room *rooms;
    atomic_bool *locks, has_fault;
} search;

/* Each column's median of three members, which one outlier cannot move. */
static void find_centre(const search *work, exm_row_list members, double *centre)
{
    const size_t columns = work->ground->columns;
    for (size_t i = 0; i < 3; i++)
        exm_matrix_read(&work->job->sets->source,
                        exm_listed_row(&members, i * (members.count - 1) / 2), 0, columns,
                        centre + i * columns);
    for (size_t c = 0; c < columns; c++) {
        const double a = centre[c], b = centre[columns + c], other = centre[2 * columns + c];
        centre[c] = fmax(fmin(a, b), fmin(fmax(a, b), other));
    }
}

/* The places that fill the last panel get zeros. */
static void pack_panels(const search *work, const exm_scaling *scaling, const exm_matrix *matrix,
                        exm_row_list rows, exm_packed to)
{
    const size_t width = to.stride, panel = width * work->ground->columns;
    for (size_t first = 0; first < rows.count; first += width) {
        float *coordinates = (float *)to.coordinates + first / width * panel,
              *norms = (float *)to.norms + first;
        const size_t count = min_size(width, rows.count - first);
        if (count < width) {
            memset(coordinates, 0, panel * sizeof(float));
            memset(norms, 0, width * sizeof(float));
        }
        work->pack(scaling, matrix, (exm_row_list){rows.rows, rows.first + first, count},
                   (exm_packed){coordinates, EXEMPLAR_FP32, width, norms});
    }
}

static void read_members(const search *work, exm_row_list members, const room *own)
{
    const exm_ground *ground = work->ground;
    for (size_t m = 0; m < members.count; m++)
        exm_matrix_read(&work->job->sets->source, exm_listed_row(&members, m), 0, ground->columns,
                        (double *)own->members + m * ground->columns);
    if (ground->matrix.view.type == EXM_WORDS)
        exm_restore_words(own->members, members.count * ground->columns);
    if (ground->squares)
        exm_measure_terms(ground, own->members, EXEMPLAR_FP64, members.count, ground->centre,
                          own->member_norms);
}

/* Writes and returns one query's distances, in the units of an entry. */
static float *measure_pairs(search *work, size_t row, size_t count, const room *own,
                            float *distances)
{
    const exm_metric *metric = &work->ground->metric;
    const size_t columns = work->ground->columns;
    const double *members = own->members;
    exm_matrix_read(work->job->matrix, row, 0, columns, own->vectors);
    if (metric->function) {
        for (size_t m = 0; m < count; m++)
            own->exact[m] =
                metric->function(metric->context, own->vectors, members + m * columns, columns);
    } else {
        double square = 0;
        if (work->ground->matrix.view.type == EXM_WORDS)
            exm_restore_words(own->vectors, columns);
        if (work->ground->squares)
            exm_measure_terms(work->ground, own->vectors, EXEMPLAR_FP64, 1, work->ground->centre,
                              &square);
        exm_measure_terms(work->ground, members, EXEMPLAR_FP64, count, own->vectors, own->exact);
        exm_metric_finish(metric, count, own->member_norms, square, own->exact);
    }
    for (size_t m = 0; m < count; m++) {
        if (!exm_is_distance(own->exact[m]))
            work->has_fault = true;
        distances[m] = exm_entry_float(own->exact[m] * work->entry_unit);
    }
    return distances;
}

/* A member is a column of the matrix, so its entries for neighbouring queries lie together. */
static void look_up(const search *work, exm_row_list queries, exm_row_list members, size_t stride,
                    float *distances)
{
    const exemplar_matrix *view = &work->ground->matrix.view;
    for (size_t m = 0; m < members.count; m++)
        for (size_t i = 0, column = exm_listed_row(&members, m) * view->rows; i < queries.count;
             i++) {
            const size_t at = column + queries.rows[i];
            const double entry = view->type == EXEMPLAR_UINT8
                                     ? ((const uint8_t *)view->data)[at]
                                     : exm_load_real(view->data, view->type, at);
            distances[i * stride + m] = exm_entry_float(entry * work->entry_unit);
        }
}

/* Measures again, in double precision, the members that lie too near to the tile's i-th query for
 * floats to tell. */
static void measure_closely(const search *work, size_t i, size_t row, exm_row_list members,
                            const room *own, float *distances)
{
    const size_t columns = work->ground->columns, width = work->kernel->panel_members;
    const float *packed = (const float *)own->queries + i / width * width * columns + i % width;
    const bool has_squares = work->scaling.traits->formula.term == EXM_SQUARES;
    float reach = has_squares ? own->query_norms[i] * TOO_FINE : 0;
    for (size_t c = 0; !has_squares && c < columns; c++)
        reach += fabsf(packed[c * width]);
    const size_t found = work->kernel->find_below(distances, members.count, reach * TOO_FINE,
                                                  members.count, own->places);
    double *query = own->vectors + columns, *member = query + columns, sum;
    if (found > 0)
        exm_matrix_read(work->job->matrix, row, 0, columns, query);
    for (size_t j = 0; j < found; j++) {
        exm_matrix_read(&work->job->sets->source, exm_listed_row(&members, own->places[j]), 0,
                        columns, member);
        exm_measure_terms(work->ground, member, EXEMPLAR_FP64, 1, query, &sum);
        distances[own->places[j]] = (float)(sum * work->scaling.unit);
    }
}

/* Points to each query's distances. Products cannot order two members that are both far nearer to
 * the query than the centre is, so such a query takes direct differences instead. */
static void measure_tile(const search *work, const exm_scaling *scaling, exm_row_list queries,
                         size_t count, const room *own, float **distances)
{
    const exm_micro_kernel *kernel = work->kernel;
    const size_t stride = round_up(count, kernel->panel_rows);
    const exm_term term = scaling->traits->formula.term;
    const bool by_products = term == EXM_SQUARES && work->ground->columns > EXM_NARROW &&
                             work->job->form < EXM_FORM_DIRECT;
    pack_panels(work, scaling, work->job->matrix, queries,
                (exm_packed){own->queries, EXEMPLAR_FP32, kernel->panel_members, own->query_norms});
    exm_list_tile tile = {own->members, own->member_norms, own->queries, own->query_norms};
    tile.member_panels = stride / kernel->panel_rows;
    tile.query_panels = divide_up(queries.count, kernel->panel_members);
    tile.columns = work->ground->columns;
    tile.term = term;
    tile.by_products = by_products;
    tile.distances = own->distances;
    kernel->measure(&tile);
    for (size_t i = 0; i < queries.count; i++) {
        distances[i] = own->distances + i * stride;
        if (!by_products || work->job->is_bounded ||
            kernel->find_below(distances[i], count, own->query_norms[i] * TOO_NEAR, count,
                               own->places) < 2)
            continue;
        if (tile.by_products) {
            tile.by_products = false;
            tile.distances = own->distances + work->tile_queries * stride;
            kernel->measure(&tile);
        }
        distances[i] = tile.distances + i * stride;
    }
}

static void merge(const search *work, size_t query, const float *distances, size_t count,
                  const uint32_t *numbers, const room *own)
{
    const size_t length = work->job->length;
    exm_entry *list = work->job->lists + query * length;
    atomic_bool *lock = exm_lock_list(work->locks, query);
    const float limit = exm_entry_limit(list[length - 1]);

    const size_t found = work->kernel->find_below(distances, count, limit, length, own->places);
    for (size_t j = 0; j < found; j++) {
        const float distance = distances[own->places[j]];
        own->found[j] = exm_entry_of(distance > 0 ? distance : 0, numbers[own->places[j]]);
    }
    exm_merge_entries(list, length, own->found, found);
    exm_unlock_list(lock);
}

static size_t searcher(const exm_list_job *job, const exm_list_part *part, size_t i)
{
    return exm_searcher(job, part->set, part->first + i);
}

/* Rows and lists lie all over memory, so they are asked for while the tile before is measured. */
static void prefetch(const search *work, const exm_list_part *part, size_t first)
{
    const exm_list_job *job = work->job;
    for (size_t i = first; i < min_size(first + work->tile_queries, part->count); i++) {
        const size_t query = searcher(job, part, i);
        exm_prefetch_row(job->matrix, exm_listed_row(&job->queries, query));
        __builtin_prefetch(job->lists + (query + 1) * job->length - 1, 1, 2);
    }
}

static void search_members(search *work, const exm_list_part *part, size_t first_member,
                           size_t count, const room *own)
{
    const exm_list_job *job = work->job;
    const exm_micro_kernel *kernel = work->kernel;
    const exm_row_list members = exm_sets_apart(job->sets, first_member, count).members;
    const size_t stride = round_up(count, kernel->panel_rows);
    exm_scaling scaling = work->scaling;
    const bool is_lookup = exm_is_lookup(work->ground);
    if (work->in_pairs && !is_lookup) {
        read_members(work, members, own);
    } else if (!is_lookup) {
        if (!job->is_bounded) {
            find_centre(work, members, own->vectors);
            scaling.centre = own->vectors;
        }
        pack_panels(
            work, &scaling, &job->sets->source, members,
            (exm_packed){own->members, EXEMPLAR_FP32, kernel->panel_rows, own->member_norms});
    }
    for (size_t first = 0; first < part->count; first += work->tile_queries) {
        size_t rows[TILE_QUERIES];
        const exm_row_list queries = {rows, 0, min_size(work->tile_queries, part->count - first)};
        for (size_t i = 0; i < queries.count; i++)
            rows[i] = exm_listed_row(&job->queries, searcher(job, part, first + i));
        float *distances[TILE_QUERIES];
        prefetch(work, part, first + work->tile_queries);
        if (is_lookup)
            look_up(work, queries, members, stride, own->distances);
        for (size_t i = 0; work->in_pairs && i < queries.count; i++)
            distances[i] =
                is_lookup ? own->distances + i * stride
                          : measure_pairs(work, rows[i], count, own, own->distances + i * stride);
        if (!work->in_pairs)
            measure_tile(work, &scaling, queries, count, own, distances);
        for (size_t i = 0; !work->in_pairs && !job->is_bounded && i < queries.count; i++)
            measure_closely(work, i, rows[i], members, own, distances[i]);

        for (size_t i = 0; i < queries.count; i++)
            merge(work, searcher(job, part, first + i), distances[i], count,
                  job->numbers + first_member, own);
    }
}

static bool run_task(void *context, const exm_list_part *part, unsigned thread)
{
    search *work = context;

    const exm_sets *sets = work->job->sets;
    const size_t start = exm_set_start(sets, part->set), size = exm_set_size(sets, part->set);
    for (size_t first = 0; first < size; first += work->most_members)
        search_members(work, part, start + first, min_size(work->most_members, size - first),
                       &work->rooms[thread]);
    return !work->has_fault;
}

static void make_room(const search *work, room *own, exm_arena *arena)
{
    const size_t columns = exm_pair_columns(work->ground), members = work->most_members;
    own->members =
        exm_take(arena, members, columns * (work->in_pairs ? sizeof(double) : sizeof(float)));
    own->member_norms = exm_take(arena, members, sizeof(double));
    own->queries = exm_take(arena, work->tile_queries, columns * sizeof(float));
    own->query_norms = exm_take(arena, work->tile_queries, sizeof(float));
    own->distances = exm_take_zeros(arena, 2 * work->tile_queries, members * sizeof(float));
    own->vectors = exm_take(arena, 3, columns * sizeof(double));
    own->exact = exm_take(arena, members, sizeof(double));
    own->places = exm_take(arena, members, sizeof(uint32_t));
    own->found = exm_take(arena, members, sizeof(exm_entry));
}

exemplar_status exm_host_lists(exm_backend *backend, const exm_list_job *job)
{
    const exm_ground *ground = backend->setup->ground;
    const unsigned threads = backend->setup->threads;
    if (job->matrix->is_coded)
        return exm_coded_lists(job, threads);
    const exm_isa *isa;
    EXM_TRY(exm_choose_isa(&isa));
    search work = {ground, job, exm_fp32_kernel(isa), exm_packer(isa), exm_list_scaling(ground)};
    work.in_pairs = !exm_lists_hold_sums(ground, job->form);
    work.entry_unit = exm_entry_unit(ground);
    const size_t wide = work.kernel->panel_rows, narrow = work.kernel->panel_members;
    const size_t fitting = PACKED_BYTES / sizeof(float) / exm_pair_columns(ground);
    size_t largest = 1;
    for (size_t set = 0; set < job->sets->count; set++)
        largest = max_size(largest, exm_set_size(job->sets, set));
    work.most_members = min_size(round_down(clamp_size(fitting, wide, EXM_DENSE_SET), wide),
                                 round_up(largest, wide));
    work.tile_queries = round_down(clamp_size(fitting / 16, narrow, TILE_QUERIES), narrow);

    EXM_SCRATCH(scratch);

    work.locks = exm_take_zeros(&scratch, EXM_LIST_LOCKS, sizeof *work.locks);
    work.rooms = exm_take(&scratch, threads, sizeof *work.rooms);
    for (unsigned t = 0; work.rooms && t < threads; t++)
        make_room(&work, &work.rooms[t], &scratch);
    EXM_TRY(scratch.status);
    const double pair_work = (double)(exm_pair_columns(ground) + 16) * (work.in_pairs ? 16 : 1);
    return exm_run_list_tasks(
        job, (exm_list_worker){run_task, &work, pair_work, 4 * work.tile_queries}, threads);
}
