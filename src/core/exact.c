/* Passes over the ground set with exact distances. */
#include "core/exact.h"

#include "core/measure.h"
#include "core/memory.h"
#include "core/parallel.h"
#include "core/sizes.h"
#include "core/table.h"
#include "core/total.h"
#include "team/fetch.h"

#include <stdlib.h>
#include <string.h>

/* No fewer than exm_rows_per_task() ever gives. */
enum { BLOCK_ROWS = 1024, BATCH_NUMBERS = 65536, MOST_BATCH = 1024 };

typedef struct {
    size_t member, row;
    double distance;
} fault;

/* A batch of members against blocks of rows, each of which stays in the cache for all of them. */
typedef struct {
    const exm_ground *ground;
    exm_row_list rows;
    exm_visitor *visitor;
    void *context;
    size_t before, all; /* members: those before the sets at hand, and those of the whole visit */
    size_t first, count;
    exm_member *members;
    double *vectors, *directions;
    exm_table table; /* in place of those three, for OpenCL source */
    fault faults[EXM_MOST_THREADS];
} pass;

static size_t block_size(const exm_ground *ground)
{
    return exm_rows_per_task(exm_pair_columns(ground));
}

static void keep_first(fault *kept, fault other)
{
    if (other.member < kept->member || (other.member == kept->member && other.row < kept->row))
        *kept = other;
}

static void visit_block(void *context, size_t block, unsigned thread)
{
    pass *work = context;
    const exm_metric *metric = &work->ground->metric;
    const size_t step = block_size(work->ground);
    const exm_row_list rows = {work->rows.rows, work->rows.first + block * step,
                               min_size(step, work->rows.count - block * step)};
    const double *directions = exm_read_directions(
        work->ground, rows, work->directions + thread * exm_direction_room(work->ground));
    double distances[BLOCK_ROWS];
    for (size_t m = 0; m < work->count; m++) {
        if (metric->source)
            for (size_t i = 0; i < rows.count; i++)
                distances[i] = exm_table_at(&work->table, m, exm_listed_row(&rows, i));
        else
            exm_measure(work->ground, rows, directions, &work->members[m], distances);
        for (size_t i = 0; metric->kind == EXEMPLAR_METRIC_CUSTOM && i < rows.count; i++)
            if (!exm_is_distance(distances[i])) {
                keep_first(&work->faults[thread],
                           (fault){work->first + m, exm_listed_row(&rows, i), distances[i]});
                return;
            }
        work->visitor(work->context,
                      &(exm_visit){block, work->before + work->first + m, rows, distances});
    }
}

static exemplar_status refuse_fault(const pass *work, const exm_sets *sets, unsigned threads)
{
    fault first = work->faults[0];
    for (unsigned t = 1; t < threads; t++)
        keep_first(&first, work->faults[t]);
    if (first.member == SIZE_MAX)
        return EXEMPLAR_OK;
    const exm_ground *ground = work->ground;
    const size_t member = exm_listed_row(&sets->members, first.member);
    return EXM_FAIL(EXEMPLAR_ERROR_DATA,
                    "the custom dissimilarity from ground row %zu to row %zu of %s is %g, but must "
                    "be finite and not negative",
                    ground->whole->first_row +
                        (ground->origins ? ground->origins[first.row] : first.row),
                    sets->origins ? sets->origins[member] : sets->source.numbered_from + member,
                    sets->name, isnan(first.distance) ? NAN : first.distance);
}

static exemplar_status run_batches(exemplar_problem *problem, const exm_sets *sets, size_t batch,
                                   pass *work)
{
    const exm_ground *ground = work->ground;
    const unsigned threads = problem->setup.threads;
    const size_t members = sets->members.count;
    for (unsigned t = 0; t < threads; t++)
        work->faults[t] = (fault){.member = SIZE_MAX};
    for (; work->first < members; work->first += batch) {
        EXM_TRY(exm_progress_report(problem->progress,
                                    (double)(work->before + work->first) / (double)work->all));
        work->count = min_size(batch, members - work->first);
        if (ground->metric.source)
            EXM_TRY(exm_table_fill(&work->table, sets, work->first, work->count));
        else
            for (size_t m = 0; m < work->count; m++)
                work->members[m] = exm_read_member(ground, sets, work->first + m,
                                                   work->vectors + m * exm_pair_columns(ground));
        exm_parallel(threads, divide_up(work->rows.count, block_size(ground)), visit_block, work);
        EXM_TRY(refuse_fault(work, sets, threads));
    }
    return EXEMPLAR_OK;
}

/* In a team, each rank does this in its own way, and there is no exchange. */
static exemplar_status visit_here(exemplar_problem *problem, const exm_sets *sets, pass work)
{
    const exm_ground *ground = &problem->ground;
    const size_t columns = exm_pair_columns(ground);
    const size_t in_time = to_size(5e8 * problem->setup.threads / (double)(work.rows.count + 1) /
                                   (double)(columns + 16));
    size_t batch = clamp_size(min_size(min_size(in_time, sets->members.count), MOST_BATCH), 1,
                              BATCH_NUMBERS / columns);
    work.directions =
        exm_allocate(problem->setup.threads, exm_direction_room(ground) * sizeof(double));
    if (!work.directions)
        return EXEMPLAR_ERROR_MEMORY;
    exemplar_status status;
    if (ground->metric.source) {
        status = exm_table_open(&work.table, problem, EXM_FORM_HOST, sets->members.count);
        batch = work.table.capacity;
    } else {
        work.members = exm_allocate(batch, sizeof *work.members);
        work.vectors = exm_allocate(batch, columns * sizeof(double));
        status = work.members && work.vectors ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
    }
    if (status == EXEMPLAR_OK)
        status = run_batches(problem, sets, batch, &work);
    exm_table_close(&work.table);
    free(work.members);
    free(work.vectors);
    free(work.directions);
    return status;
}

exemplar_status exm_exact_visit(exemplar_problem *problem, const exm_sets *sets, exm_row_list rows,
                                exm_visitor *visitor, void *context)
{
    const exm_ground *ground = &problem->ground;
    const size_t all = sets->members.count, step = exm_fetch_batch(ground, sets);
    exemplar_status status = EXEMPLAR_OK;
    for (size_t first = 0; first < all && status == EXEMPLAR_OK; first += step) {
        const exm_sets part = exm_sets_apart(sets, first, min_size(step, all - first));
        exm_fetched fetched;
        status = exm_fetch(&fetched, ground, &part);
        if (status == EXEMPLAR_OK)
            status = visit_here(problem, &fetched.sets,
                                (pass){ground, rows, visitor, context, first, all});
        exm_fetched_free(&fetched);
    }
    return exm_team_agree(ground->team, status);
}

static void keep_distances(void *context, const exm_visit *visit)
{
    memcpy((double *)context + visit->rows.first, visit->distances,
           visit->rows.count * sizeof(double));
}

exemplar_status exm_exact_distances(exemplar_problem *problem, const exm_sets *sets,
                                    exm_row_list rows, double *distances)
{
    return exm_exact_visit(problem, sets, rows, keep_distances, distances);
}

static void lower_nearest(void *context, const exm_visit *visit)
{
    const exm_nearest *nearest = context;
    for (size_t i = 0, row = visit->rows.first; i < visit->rows.count; i++, row++)
        if (visit->distances[i] < nearest->distances[row]) {
            nearest->distances[row] = visit->distances[i];
            if (nearest->labels)
                nearest->labels[row] = nearest->members + visit->member;
        }
}

exemplar_status exm_exact_nearest(exemplar_problem *problem, const exm_sets *sets,
                                  exm_nearest *nearest)
{
    EXM_TRY(exm_exact_visit(problem, sets, (exm_row_list){.count = problem->ground.rows},
                            lower_nearest, nearest));
    nearest->members += sets->members.count;
    return EXEMPLAR_OK;
}

typedef struct {
    const exm_ground *ground;
    const double *caps;
    size_t count;
    exm_total *totals; /* for each block, one for each member */
} gaining;

static void add_gains(void *context, const exm_visit *visit)
{
    const gaining *work = context;
    exm_total total = {0};
    for (size_t i = 0, row = visit->rows.first; i < visit->rows.count; i++, row++)
        if (!work->caps || visit->distances[i] < work->caps[row]) {
            /* Added apart, since their difference would be rounded. */
            const double weight = exm_weight(work->ground, row);
            total_add_weighted(&total, weight, work->caps ? work->caps[row] : 0);
            total_add_weighted(&total, weight, -visit->distances[i]);
        }
    work->totals[visit->block * work->count + visit->member] = total;
}

exemplar_status exm_exact_gains(exemplar_problem *problem, const double *caps, const size_t *rows,
                                size_t count, double *gains)
{
    const exm_ground *ground = &problem->ground;
    const size_t blocks = divide_up(ground->rows, block_size(ground));
    const exm_sets sets = exm_sets_of_rows(ground, rows, count);
    gaining work = {ground, caps, count, exm_allocate(blocks, count * sizeof(exm_total))};
    if (!work.totals)
        return EXEMPLAR_ERROR_MEMORY;
    const exemplar_status status =
        exm_exact_visit(problem, &sets, (exm_row_list){.count = ground->rows}, add_gains, &work);
    exm_total totals[EXM_EXACT_BATCH] = {{0}};
    for (size_t at = 0; status == EXEMPLAR_OK && at < blocks * count; at++)
        total_merge(&totals[at % count], work.totals[at]);
    free(work.totals);
    EXM_TRY(status);
    EXM_TRY(exm_team_add_totals(ground->team, totals, count));
    for (size_t m = 0; m < count; m++)
        gains[m] = total_value(totals[m]) / ground->total_weight;
    return EXEMPLAR_OK;
}
