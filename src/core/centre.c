/* The middle of a ground set. */
#include "core/centre.h"

#include "core/memory.h"
#include "core/parallel.h"
#include "core/sizes.h"
#include "core/total.h"
#include "team/fetch.h"

#include <stdlib.h>

enum { CENTRE_SAMPLE = 1024 };

typedef struct {
    exm_ground *ground;
    exm_fetched sample;
} centring;

/* Each column's mean over a sample, rounded to a quarter or so of its spread. Being round, it keeps
 * whole numbers whole and sparse columns sparse, and sums of their products exact. */
static void centre_strip(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const centring *work = context;
    const exm_ground *ground = work->ground;
    const exm_row_list *rows = &work->sample.sets.members;
    const size_t first = task * EXM_STRIP, width = min_size(EXM_STRIP, ground->columns - first);
    const size_t sample = rows->count;
    double base[EXM_STRIP], strip[EXM_STRIP], sums[EXM_STRIP] = {0}, squares[EXM_STRIP] = {0};
    exm_matrix_read(&work->sample.matrix, exm_listed_row(rows, 0), first, width, base);
    for (size_t i = 0; i < sample; i++) {
        exm_matrix_read(&work->sample.matrix, exm_listed_row(rows, i), first, width, strip);
        for (size_t c = 0; c < width; c++) {
            const double offset = strip[c] - base[c];
            sums[c] += offset;
            squares[c] += offset * offset;
        }
    }
    for (size_t c = 0; c < width; c++) {
        const double offset = sums[c] / (double)sample, mean = base[c] + offset;
        const double variance = squares[c] / (double)sample - offset * offset;
        const double grid = variance > 0 ? ldexp(1, ilogb(sqrt(variance)) - 1) : 0;
        ground->centre[first + c] = grid > 0 ? round(mean / grid) * grid : mean;
    }
}

exemplar_status exm_find_centre(exm_ground *ground, unsigned threads)
{
    const size_t count = min_size(ground->all_rows, CENTRE_SAMPLE);
    size_t rows[CENTRE_SAMPLE];
    for (uint64_t i = 0; i < count; i++)
        rows[i] = (size_t)(i * ground->all_rows / count);
    const exm_sets sets = exm_sets_of_rows(ground, rows, count);
    centring work = {ground};
    const exemplar_status status = exm_fetch(&work.sample, ground, &sets);
    if (status == EXEMPLAR_OK)
        exm_parallel(threads, divide_up(ground->columns, EXM_STRIP), centre_strip, &work);
    exm_fetched_free(&work.sample);
    return status;
}

typedef struct {
    const exm_ground *ground;
    const exm_matrix *matrix;
    const double *centre;
    exm_total *totals;
} averaging;

static void average_strip(void *context, size_t task, unsigned thread)
{
    static const double origin[EXM_STRIP];
    (void)thread;
    const averaging *work = context;
    const exm_ground *ground = work->ground;
    const size_t first = task * EXM_STRIP;
    const size_t width = min_size(EXM_STRIP, exm_matrix_columns(work->matrix) - first);
    const double *centre = work->centre ? work->centre + first : origin;
    exm_total totals[EXM_STRIP] = {{0}};
    double strip[EXM_STRIP];
    for (size_t row = 0; row < ground->rows; row++) {
        const double weight = exm_weight(ground, row);
        exm_matrix_read(work->matrix, row, first, width, strip);
        for (size_t c = 0; c < width; c++)
            total_add(&totals[c], weight * (strip[c] - centre[c]));
    }
    for (size_t c = 0; c < width; c++)
        work->totals[first + c] = totals[c];
}

exemplar_status exm_weighted_mean(const exm_ground *ground, const exm_matrix *matrix,
                                  const double *centre, unsigned threads, double *mean)
{
    const size_t columns = exm_matrix_columns(matrix);
    averaging work = {ground, matrix, centre, exm_allocate(columns, sizeof(exm_total))};
    if (!work.totals)
        return EXEMPLAR_ERROR_MEMORY;
    exm_parallel(threads, divide_up(columns, EXM_STRIP), average_strip, &work);
    const exemplar_status status = exm_team_add_totals(ground->team, work.totals, columns);
    for (size_t c = 0; c < columns; c++)
        mean[c] = (centre ? centre[c] : 0) + total_value(work.totals[c]) / ground->total_weight;
    free(work.totals);
    return status;
}
