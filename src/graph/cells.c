/* Builds and searches cells. The centres come from a few rounds of k-means on a sample, and no cell
 * may grow far beyond its share. Each rank searches for its own rows. */
#include "graph/cells.h"

#include "base/buckets.h"
#include "base/parallel.h"
#include "graph/halving.h"
#include "ground/coding.h"
#include "ground/fetch.h"
#include "objective/distances/lists.h"

enum { ROUNDS = 3, SAMPLE_PER_CELL = 16, CENTRES_PER_CELL = 96, MOST_SHARES = 3 };

/* Finding the cells of ground rows takes about this share of the phase. */
#define CELLS_SHARE 0.3

/* The queries of a precomputed matrix are its rows, although its members are columns. */
static bool are_spread(const exm_ground *ground, const exm_sets *queries)
{
    return queries->are_spread || (exm_is_lookup(ground) && ground->ranks);
}

/* Every rank has all coded rows, so each takes an equal share of those. */
exm_row_list exm_own_queries(const exm_ground *ground, const exm_sets *queries)
{
    const exm_link *link = exm_ranks_link(ground->ranks);
    const uint64_t all = queries->members.count;
    if (queries->source.is_coded) {
        const size_t first = (size_t)(link->rank * all / link->size);
        return (exm_row_list){NULL, first, (size_t)((link->rank + 1) * all / link->size) - first};
    }
    if (!are_spread(ground, queries))
        return (exm_row_list){.count = (size_t)all};
    exm_row_list own = {0};
    for (size_t i = 0; i < all; i++) {
        const size_t row = exm_listed_row(&queries->members, i);
        own.first += row < ground->first_row;
        own.count += row - ground->first_row < ground->whole->rows;
    }
    return own;
}

exemplar_status exm_cells_job(const exm_cells *cells, const exm_sets *queries, size_t length,
                              exm_entry *lists, exm_list_job *job, exm_arena *arena)
{
    const exm_ground *ground = &cells->problem->ground;
    const exm_row_list share = exm_own_queries(ground, queries);
    exm_row_list own = {queries->members.rows, queries->members.first + share.first, share.count};
    exm_matrix *matrix = exm_take(arena, 1, sizeof *matrix);
    size_t *rows = exm_take(arena, are_spread(ground, queries) ? own.count : 0, sizeof *rows);
    EXM_TRY(arena->status);
    *matrix = queries->source;
    matrix->is_ground = true;
    if (are_spread(ground, queries)) {
        for (size_t i = 0; i < own.count; i++)
            rows[i] = exm_listed_row(&own, i) - ground->first_row;
        own = (exm_row_list){rows, 0, own.count};
    }
    *job = (exm_list_job){matrix,
                          own,
                          &cells->sets,
                          cells->numbers,
                          .length = length,
                          lists,
                          cells->problem->progress};
    return EXEMPLAR_OK;
}

/* The items of the sort are the queries' probes, and each cell has a bucket for each round. */
typedef struct {
    const exm_entry *nearest;
    size_t stride, probes;
    uint32_t *searchers;
} turning;

static void sort_probes(void *context, size_t first, size_t end, size_t *places, bool is_counting)
{
    const turning *work = context;
    for (size_t i = first; i < end; i++)
        for (size_t j = 0; j < work->probes && work->nearest[i * work->stride + j] != EXM_NO_ENTRY;
             j++) {
            const size_t cell = exm_entry_number(work->nearest[i * work->stride + j]),
                         place = places[cell * work->probes + j]++;
            if (!is_counting)
                work->searchers[place] = (uint32_t)i;
        }
}

exemplar_status exm_cells_find_searchers(const exm_cells *cells, exm_list_job *job,
                                         const exm_entry *nearest, size_t stride, size_t probes,
                                         exm_arena *arena)
{
    const size_t buckets = cells->sets.count * probes;
    turning work = {nearest, stride, probes,
                    exm_take(arena, job->queries.count, probes * sizeof(uint32_t))};
    size_t *starts = exm_take(arena, buckets + 1, sizeof *starts);
    EXM_TRY(arena->status);
    job->searchers = (exm_searchers){work.searchers, starts, probes, probes};
    return exm_sort_into_buckets(cells->problem->setup.threads, job->queries.count, sort_probes,
                                 &work, buckets, starts);
}

/* NOLINTBEGIN(misc-no-recursion): each index has a hundredth of the members of the one below it. */

typedef struct {
    const exm_cells *cells;
    size_t probes;
} probing;

static exemplar_status search_here(exemplar_problem *problem, exm_list_job *job,
                                   const void *context)
{
    const exm_cells *cells = ((const probing *)context)->cells;
    const size_t probes = ((const probing *)context)->probes;
    job->sets = &cells->sets;
    job->numbers = cells->numbers;
    if (!cells->centres || probes >= cells->sets.count)
        return exm_run_lists(problem, job);
    EXM_SCRATCH(scratch);
    exm_list_job coarse = *job;
    coarse.length = probes;
    coarse.lists = exm_take(&scratch, job->queries.count, probes * sizeof(exm_entry));
    EXM_TRY(scratch.status);
    const double from = job->progress->from, to = job->progress->to;
    exm_progress_continue(job->progress, from + (to - from) / 3);
    EXM_TRY(search_here(problem, &coarse, &(probing){cells->centres, probes}));
    EXM_TRY(exm_cells_find_searchers(cells, job, coarse.lists, probes, probes, &scratch));
    exm_progress_continue(job->progress, to);
    return exm_run_lists(problem, job);
}

exemplar_status exm_cells_search_own(const exm_cells *cells, const exm_sets *queries, size_t probes,
                                     size_t length, exm_entry *lists, double until)
{
    EXM_SCRATCH(scratch);
    exm_list_job job;
    EXM_TRY(exm_cells_job(cells, queries, length, lists, &job, &scratch));
    /* Each probe has an entry and a searcher, among the cells and among their centres. */
    const size_t bytes = cells->centres ? min_size(probes, cells->sets.count) * 24 : 0;
    exm_progress_aim(job.progress, until);
    EXM_TRY(
        exm_lists_in_ranges(cells->problem, &job, bytes, search_here, &(probing){cells, probes}));
    exm_finish_lists(cells->problem, &job);
    return EXEMPLAR_OK;
}

exemplar_status exm_cells_search(const exm_cells *cells, const exm_sets *queries, size_t probes,
                                 size_t length, exm_entry *lists, double until)
{
    const exm_ground *ground = &cells->problem->ground;
    const exm_row_list own = exm_own_queries(ground, queries);
    EXM_TRY(
        exm_cells_search_own(cells, queries, probes, length, lists + own.first * length, until));
    return are_spread(ground, queries) || queries->source.is_coded
               ? exm_ranks_gather(ground->ranks, lists, length * sizeof *lists, own.count)
               : EXEMPLAR_OK;
}

/* Centres are coded where their members are. */
static exemplar_status sets_of_centres(exm_sets *sets, const exemplar_problem *problem,
                                       const double *centres, size_t count, bool is_coded,
                                       exm_arena *arena)
{
    const size_t columns = problem->ground.columns;
    const exemplar_matrix view = {centres, EXEMPLAR_FP64, count, columns, (ptrdiff_t)columns, 1};
    *sets = (exm_sets){count, .members.count = count, .source = {view, 1}};
    if (!is_coded)
        return EXEMPLAR_OK;
    EXM_TRY(exm_coded_matrix_new(&sets->source, count, columns, arena));
    exm_code_numbers(&sets->source, centres, problem->setup.threads);
    return EXEMPLAR_OK;
}

typedef struct {
    const exm_sets *sample;
    const exm_entry *nearest;
    double *centres;
    size_t columns;
    size_t *sizes;
} averaging;

/* Each task reads all the sample's labels, which costs little beside its own rows. */
static void average_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const averaging *work = context;
    for (size_t i = 0; i < work->sample->count; i++) {
        const size_t cell = exm_entry_number(work->nearest[i]);
        if (cell < first || cell >= end)
            continue;
        const double share = 1 / (double)++work->sizes[cell];
        for (size_t from = 0; from < work->columns; from += EXM_STRIP) {
            const size_t width = min_size(EXM_STRIP, work->columns - from);
            double strip[EXM_STRIP], *centre = work->centres + cell * work->columns + from;
            exm_matrix_read(&work->sample->source, exm_set_row(work->sample, i, 0), from, width,
                            strip);
#pragma omp simd
            for (size_t c = 0; c < width; c++)
                centre[c] = centre[c] * (1 - share) + strip[c] * share;
        }
    }
}

/* Moves each centre to the mean of the sample's rows that are nearest to it. */
static exemplar_status move_centres(exemplar_problem *problem, const exm_sets *sample,
                                    double *centres, size_t count, exm_random *random)
{
    const unsigned threads = problem->setup.threads;
    EXM_SCRATCH(scratch);
    exm_entry *nearest = exm_take(&scratch, sample->count, sizeof *nearest);
    averaging work = {sample, nearest, centres, problem->ground.columns,
                      exm_take_zeros(&scratch, count, sizeof(size_t))};
    EXM_TRY(scratch.status);
    exm_sets members;
    exm_cells index;
    EXM_TRY(sets_of_centres(&members, problem, centres, count, sample->source.is_coded, &scratch));
    EXM_TRY(exm_cells_build(&index, problem, &members, CENTRES_PER_CELL, random, &scratch));
    EXM_TRY(exm_cells_search(&index, sample, EXM_PROBES / 2, 1, nearest, 0));
    exm_in_parts(threads, count, divide_up(count, threads), average_some, &work);
    return EXEMPLAR_OK;
}

/* Bits and categories have no mean, and a custom metric may have none, so there the centres stay
 * rows. */
static exemplar_status find_centres(exemplar_problem *problem, const exm_sets *members,
                                    double *centres, size_t count, exm_random *random)
{
    const exm_ground *ground = &problem->ground;
    const size_t drawn = count * SAMPLE_PER_CELL, step = members->count / drawn;
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, drawn, sizeof *rows);
    EXM_TRY(scratch.status);
    for (uint64_t i = 0; i < drawn; i++)
        rows[i] = exm_set_row(
            members, (size_t)(i * members->count / drawn + exm_random_below(random, step)), 0);
    exm_sets sample = exm_sets_apart(members, 0, drawn);
    sample.members = (exm_row_list){rows, 0, drawn};
    EXM_TRY(exm_fetch(&sample, ground, &scratch));
    EXM_TRY(exm_sets_bring_together(&sample, problem->setup.threads, &scratch));
    for (size_t cell = 0; cell < count; cell++) {
        const size_t i = cell * SAMPLE_PER_CELL + (size_t)exm_random_below(random, SAMPLE_PER_CELL);
        exm_matrix_read(&sample.source, exm_set_row(&sample, i, 0), 0, ground->columns,
                        centres + cell * ground->columns);
    }
    for (int round = 0; round < ROUNDS && exm_is_tiled(ground->metric.traits); round++)
        EXM_TRY(move_centres(problem, &sample, centres, count, random));
    /* The centres of the topmost index give all cells below them their order. */
    return exm_is_tiled(ground->metric.traits) && !exm_have_centres(count, CENTRES_PER_CELL) &&
                   !members->members.rows
               ? exm_order_by_halving(centres, count, ground->columns)
               : EXEMPLAR_OK;
}

/* Finds the centres and their index, and each member's nearest. The cells are numbered as that
 * index holds their centres, so near cells have near numbers. */
static exemplar_status find_nearest(exm_cells *cells, const exm_sets *members, exm_entry *nearest,
                                    exm_work work, exm_random *random, exm_arena *arena)
{
    exemplar_problem *problem = cells->problem;
    const size_t count = cells->sets.count, numbers = count * problem->ground.columns,
                 shape[] = {count, members->source.is_coded};
    double *centres = exm_take(arena, numbers, sizeof *centres);
    EXM_TRY(arena->status);
    exm_random later = *random;
    exm_kept_stage stage = {
        "cells",
        {exm_fact_of_rows(members->members), EXM_WHOLE(shape), EXM_WHOLE(later)},
        {EXM_ARRAY(centres, numbers), EXM_ARRAY(nearest, members->count * EXM_HOMES),
         EXM_WHOLE(later)}};
    EXM_TRY(exm_work_find(work, &stage));
    EXM_TRY(stage.is_found ? EXEMPLAR_OK : find_centres(problem, members, centres, count, &later));
    *random = later;
    exm_sets coarse;
    EXM_TRY(sets_of_centres(&coarse, problem, centres, count, members->source.is_coded, arena));
    EXM_TRY(exm_cells_build(cells->centres, problem, &coarse, CENTRES_PER_CELL, random, arena));
    for (uint32_t cell = 0; cell < count; cell++)
        cells->centres->numbers[cell] = cell;
    if (!stage.is_found)
        EXM_TRY(exm_cells_search(cells->centres, members,
                                 members->count < EXM_MANY_MEMBERS ? EXM_PROBES / 2 : EXM_PROBES,
                                 EXM_HOMES, nearest, members->members.rows ? CELLS_SHARE : 0));
    return exm_work_keep(work, &stage);
}

/* Gives each member the nearest cell that has room or, if none of its nearest has, any that has. */
static exemplar_status find_homes(const exm_cells *cells, const exm_sets *members, size_t size,
                                  const exm_entry *nearest, uint32_t *homes)
{
    const size_t count = cells->sets.count, most = MOST_SHARES * size;
    EXM_SCRATCH(scratch);
    size_t *sizes = exm_take_zeros(&scratch, count, sizeof *sizes), spare = 0;
    EXM_TRY(scratch.status);
    for (size_t m = 0; m < members->count; m++) {
        const exm_entry *choice = nearest + m * EXM_HOMES, *end = choice + EXM_HOMES;
        while (choice < end &&
               (*choice == EXM_NO_ENTRY || sizes[exm_entry_number(*choice)] == most))
            choice++;
        while (sizes[spare] == most)
            spare++;
        homes[m] = choice < end ? exm_entry_number(*choice) : (uint32_t)spare;
        sizes[homes[m]]++;
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_cells_cut(exm_cells *cells, exemplar_problem *problem, const exm_sets *members,
                              size_t size, exm_entry *nearest, exm_work work, exm_random *random,
                              exm_arena *arena)
{
    const size_t all = members->count;
    const bool is_dense = !exm_have_centres(all, size);
    const size_t count = is_dense ? divide_up(all, EXM_DENSE_SET) : all / size;
    EXM_SCRATCH(scratch);
    uint32_t *homes = exm_take(&scratch, all, sizeof *homes);
    size_t *offsets = exm_buckets_new(count, arena), *rows = exm_take(arena, all, sizeof *rows);
    nearest = nearest || is_dense ? nearest : exm_take(&scratch, all, EXM_HOMES * sizeof *nearest);
    *cells = (exm_cells){problem, *members, exm_take(arena, all, sizeof(uint32_t))};
    cells->centres = is_dense ? NULL : exm_take(arena, 1, sizeof *cells);
    cells->sets.count = count;
    cells->sets.offsets = offsets;
    cells->sets.members = (exm_row_list){rows, 0, all};
    EXM_TRY(scratch.status ? scratch.status : arena->status);
    for (size_t m = 0; m < all; m++)
        homes[m] = (uint32_t)(m / EXM_DENSE_SET);
    if (!is_dense) {
        EXM_TRY(find_nearest(cells, members, nearest, work, random, arena));
        EXM_TRY(find_homes(cells, members, size, nearest, homes));
    }
    for (size_t m = 0; m < all; m++)
        exm_buckets_count(offsets, homes[m]);
    exm_buckets_close(offsets, count);
    for (size_t m = 0; m < all; m++) {
        const size_t place = exm_buckets_place(offsets, homes[m]);
        rows[place] = exm_set_row(members, m, 0);
        cells->numbers[place] = (uint32_t)m;
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_cells_build(exm_cells *cells, exemplar_problem *problem,
                                const exm_sets *members, size_t size, exm_random *random,
                                exm_arena *arena)
{
    EXM_TRY(exm_cells_cut(cells, problem, members, size, NULL, (exm_work){0}, random, arena));
    return exm_sets_bring_together(&cells->sets, problem->setup.threads, arena);
}

/* NOLINTEND(misc-no-recursion) */
