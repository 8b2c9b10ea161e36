/* Builds and searches cells. The centres come from a few rounds of k-means on a sample, and no cell
 * may grow far beyond its share. Each rank searches for its own rows, and all get all the lists. */
#include "graph/cells.h"

#include "base/buckets.h"
#include "ground/fetch.h"
#include "objective/distances/lists.h"

enum { ROUNDS = 3, SAMPLE_PER_CELL = 16, CENTRES_PER_CELL = 96, MOST_SHARES = 3 };

/* The queries of a precomputed matrix are its rows, although its members are columns. */
static bool are_spread(const exm_ground *ground, const exm_sets *queries)
{
    return queries->are_spread || (exm_is_lookup(ground) && ground->ranks);
}

/* The queries that this rank can read, and how many come before them. */
static exemplar_status own_queries(const exm_ground *ground, const exm_sets *queries,
                                   exm_row_list *own, size_t *before, exm_arena *arena)
{
    *own = queries->members;
    *before = 0;
    if (!are_spread(ground, queries))
        return EXEMPLAR_OK;
    size_t *rows = exm_take(arena, min_size(own->count, ground->rows), sizeof *rows), count = 0;
    EXM_TRY(arena->status);
    for (size_t i = 0; i < own->count; i++) {
        const size_t row = exm_listed_row(own, i);
        *before += row < ground->first_row;
        if (row - ground->first_row < ground->rows)
            rows[count++] = row - ground->first_row;
    }
    *own = (exm_row_list){rows, 0, count};
    return EXEMPLAR_OK;
}

/* Turns each query's nearest cells into each cell's searchers. */
static exemplar_status list_searchers(exm_list_job *job, const exm_entry *nearest, size_t probes,
                                      exm_arena *arena)
{
    const size_t all = job->queries.count * probes, cells = job->sets->count;
    size_t *starts = exm_buckets_new(cells, arena);
    uint32_t *searchers = exm_take(arena, all, sizeof *searchers);
    EXM_TRY(arena->status);
    for (size_t i = 0; i < all; i++)
        if (nearest[i] != EXM_NO_ENTRY)
            exm_buckets_count(starts, exm_entry_number(nearest[i]));
    exm_buckets_close(starts, cells);
    for (size_t i = 0; i < all; i++)
        if (nearest[i] != EXM_NO_ENTRY)
            searchers[exm_buckets_place(starts, exm_entry_number(nearest[i]))] =
                (uint32_t)(i / probes);
    job->starts = starts;
    job->searchers = searchers;
    return EXEMPLAR_OK;
}

/* NOLINTBEGIN(misc-no-recursion): each index has a hundredth of the members of the one below it. */

static exemplar_status search_here(const exm_cells *cells, exm_list_job job, size_t probes,
                                   double until)
{
    EXM_SCRATCH(scratch);
    job.sets = &cells->sets;
    job.numbers = cells->numbers;
    if (cells->centres && probes < cells->sets.count) {
        EXM_SCRATCH(shorter);
        exm_list_job coarse = {job.matrix, job.queries, .length = probes, .progress = job.progress};
        coarse.lists = exm_take(&shorter, job.queries.count, probes * sizeof(exm_entry));
        EXM_TRY(shorter.status);
        EXM_TRY(search_here(cells->centres, coarse, probes, 0));
        EXM_TRY(list_searchers(&job, coarse.lists, probes, &scratch));
    }
    exm_progress_aim(job.progress, until);
    return exm_run_lists(cells->problem, &job);
}

exemplar_status exm_cells_search(const exm_cells *cells, const exm_sets *queries, size_t probes,
                                 size_t length, exm_entry *lists, double until)
{
    const exemplar_problem *problem = cells->problem;
    const exm_ground *ground = &problem->ground;
    EXM_SCRATCH(scratch);
    exm_matrix matrix = queries->source;
    matrix.is_ground = true;
    exm_list_job job = {&matrix, .length = length, .progress = problem->progress};
    size_t before;
    EXM_TRY(own_queries(ground, queries, &job.queries, &before, &scratch));
    job.lists = lists + before * length;
    EXM_TRY(search_here(cells, job, probes, until));
    exm_finish_lists(problem, &job);
    return are_spread(ground, queries)
               ? exm_ranks_gather(ground->ranks, lists, length * sizeof *lists, job.queries.count)
               : EXEMPLAR_OK;
}

static exm_sets sets_of_centres(const double *centres, size_t count, size_t columns)
{
    const exemplar_matrix view = {centres, EXEMPLAR_FP64, count, columns, (ptrdiff_t)columns, 1};
    return (exm_sets){count, .members.count = count, .source = {view, 1}};
}

/* Moves each centre to the mean of the sample's rows that are nearest to it. */
static exemplar_status move_centres(exemplar_problem *problem, const exm_sets *sample,
                                    double *centres, size_t count, exm_random *random)
{
    const size_t columns = problem->ground.columns;
    const exm_sets members = sets_of_centres(centres, count, columns);
    EXM_SCRATCH(scratch);
    exm_entry *nearest = exm_take(&scratch, sample->count, sizeof *nearest);
    size_t *sizes = exm_take_zeros(&scratch, count, sizeof *sizes);
    double *row = exm_take(&scratch, columns, sizeof *row);
    exm_cells index;
    EXM_TRY(exm_cells_build(&index, problem, &members, CENTRES_PER_CELL, random, &scratch));
    EXM_TRY(exm_cells_search(&index, sample, EXM_PROBES / 2, 1, nearest, 0));
    for (size_t i = 0; i < sample->count; i++) {
        const size_t cell = exm_entry_number(nearest[i]);
        if (cell == EXM_NOBODY)
            continue;
        const double share = 1 / (double)++sizes[cell];
        exm_matrix_read(&sample->source, exm_set_row(sample, i, 0), 0, columns, row);
        for (size_t c = 0; c < columns; c++)
            centres[cell * columns + c] =
                centres[cell * columns + c] * (1 - share) + row[c] * share;
    }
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
    for (size_t cell = 0; cell < count; cell++) {
        const size_t i = cell * SAMPLE_PER_CELL + (size_t)exm_random_below(random, SAMPLE_PER_CELL);
        exm_matrix_read(&sample.source, exm_set_row(&sample, i, 0), 0, ground->columns,
                        centres + cell * ground->columns);
    }
    for (int round = 0; round < ROUNDS && exm_is_tiled(ground->metric.traits); round++)
        EXM_TRY(move_centres(problem, &sample, centres, count, random));
    return EXEMPLAR_OK;
}

/* Gives each member the nearest cell that has room or, if none of its nearest has, any that has. */
static exemplar_status find_homes(exm_cells *cells, const exm_sets *members, size_t size,
                                  uint32_t *homes)
{
    const size_t count = cells->sets.count, most = MOST_SHARES * size;
    EXM_SCRATCH(scratch);
    exm_entry *nearest = exm_take(&scratch, members->count, EXM_PROBES * sizeof *nearest);
    size_t *sizes = exm_take_zeros(&scratch, count, sizeof *sizes), spare = 0;
    EXM_TRY(scratch.status);
    EXM_TRY(exm_cells_search(cells->centres, members, EXM_PROBES / 2, EXM_PROBES, nearest, 0));
    for (size_t m = 0; m < members->count; m++) {
        const exm_entry *choice = nearest + m * EXM_PROBES, *end = choice + EXM_PROBES;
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

exemplar_status exm_cells_build(exm_cells *cells, exemplar_problem *problem,
                                const exm_sets *members, size_t size, exm_random *random,
                                exm_arena *arena)
{
    const size_t all = members->count, columns = problem->ground.columns;
    const bool is_dense = all / size <= EXM_PROBES + 3;
    const size_t count = is_dense ? divide_up(all, EXM_DENSE_SET) : all / size;
    EXM_SCRATCH(scratch);
    uint32_t *homes = exm_take(&scratch, all, sizeof *homes);
    size_t *offsets = exm_buckets_new(count, arena), *rows = exm_take(arena, all, sizeof *rows);
    double *centres = exm_take(arena, is_dense ? 0 : count, columns * sizeof *centres);
    *cells = (exm_cells){problem, *members, exm_take(arena, all, sizeof(uint32_t))};
    cells->centres = is_dense ? NULL : exm_take(arena, 1, sizeof *cells);
    cells->sets.count = count;
    cells->sets.offsets = offsets;
    cells->sets.members = (exm_row_list){rows, 0, all};
    EXM_TRY(homes ? arena->status : scratch.status);
    for (size_t m = 0; m < all; m++)
        homes[m] = (uint32_t)(m / EXM_DENSE_SET);
    if (!is_dense) {
        const exm_sets coarse = sets_of_centres(centres, count, columns);
        EXM_TRY(find_centres(problem, members, centres, count, random));
        EXM_TRY(exm_cells_build(cells->centres, problem, &coarse, CENTRES_PER_CELL, random, arena));
        EXM_TRY(find_homes(cells, members, size, homes));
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

/* NOLINTEND(misc-no-recursion) */
