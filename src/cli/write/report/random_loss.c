/* What as many random rows would lose. They are measured on some of the preview's rows, and the
 * answer on the same, so the chance of that sample mostly cancels. */
#include "cli/write/report/page.h"

#include "cli/base/message.h"
#include "cli/job/final_pass.h"
#include "cli/job/pool.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The draws take about so many multiply-adds in all. */
#define WORK 2e10
enum { MOST_DRAWS = 9, LEAST_MEASURED = 512 };

typedef struct {
    const page *own;
    size_t choices, *drawn;
    size_t count, stride; /* it measures one in so many of the preview's rows */
    double *vectors, *distances;
    unsigned short state[3];
    long double random, reached;
} drawing;

/* Each choice in turn is taken with the chance that the rest of the count needs. */
static void draw(drawing *work)
{
    for (size_t next = 0, taken = 0; taken < work->count; next++)
        if (erand48(work->state) * (double)(work->choices - next) < (double)(work->count - taken))
            work->drawn[taken++] = next;
}

static bool measure_draw(const drawing *work, const exemplar_matrix *rows)
{
    const page *own = work->own;
    if (!own->vectors) {
        for (size_t i = 0; i < rows->rows; i++) {
            work->distances[i] = INFINITY;
            for (size_t j = 0; j < work->count; j++)
                work->distances[i] = fmin(
                    work->distances[i],
                    ((const double *)rows->data)[i * work->stride * own->columns + work->drawn[j]]);
        }
        return true;
    }
    const exemplar_matrix vectors = {work->vectors, EXEMPLAR_FP64,
                                     work->count + own->work->given.numbers.rows, own->columns};
    return (own->work->pool
                ? job_fetch_candidates(own->work, work->drawn, work->count, work->vectors)
                : fetch_served(own, work->drawn, work->count, work->vectors)) &&
           assign_rows(own->work, rows, &vectors, NULL, work->distances);
}

/* A stream draws from the preview itself, whose own rows then lie at 0 too often. */
static void add_draw(drawing *work, size_t measured)
{
    const page *own = work->own;
    const preview *some = own->some;
    const bool is_stream = !own->own->result.labels,
               skips_drawn = is_stream && some->rows.count < own->work->info->rows;
    const double *weights = is_stream ? NULL : own->work->numbers[SIDE_WEIGHTS].values.data;
    for (size_t i = 0, next = 0; i < measured; i++) {
        const size_t at = i * work->stride;
        const double weight = weights ? weights[((const size_t *)some->rows.data)[at]] : 1;
        while (next < work->count && work->drawn[next] < at)
            next++;
        if (weight > 0 && !(skips_drawn && next < work->count && work->drawn[next] == at)) {
            work->random += weight * work->distances[i];
            work->reached += weight * some->distances[at];
        }
    }
}

static bool measure_draws(drawing *work)
{
    const page *own = work->own;
    const exemplar_matrix *given = &own->work->given.numbers;
    const size_t all = own->some->rows.count;
    const double each = (double)(work->count + given->rows) * (double)own->columns;
    work->stride = (size_t)fmax(floor((double)all / fmax(WORK / each, LEAST_MEASURED)), 1);
    const exemplar_matrix rows = {own->some->numbers.data,
                                  EXEMPLAR_FP64,
                                  (all - 1) / work->stride + 1,
                                  own->columns,
                                  (ptrdiff_t)(work->stride * own->columns),
                                  1};
    for (size_t at = 0; at < given->rows * own->columns; at++)
        work->vectors[work->count * own->columns + at] =
            table_at(given, at / own->columns, at % own->columns);
    for (int done = 0;
         done == 0 || (done < MOST_DRAWS && (done + 1) * each * (double)rows.rows < WORK); done++) {
        draw(work);
        if (!measure_draw(work, &rows))
            return false;
        add_draw(work, rows.rows);
    }
    return true;
}

bool write_random_loss(const page *own)
{
    const exemplar_result *result = &own->own->result;
    const size_t choices = !own->vectors     ? own->columns
                           : own->work->pool ? own->work->pool->data.numbers.rows
                                             : served_rows_of(own).count;
    if (result->count == 0 || result->count > choices ||
        !(result->loss > 0 && isfinite(result->loss)))
        return true;
    drawing work = {
        own,
        choices,
        allocate_zeros(result->count, sizeof(size_t)),
        result->count,
        1,
        allocate_zeros(own->vectors ? (result->count + own->work->given.numbers.rows) * own->columns
                                    : 0,
                       sizeof(double)),
        allocate_zeros(own->some->rows.count, sizeof(double)),
        {0x330e, (unsigned short)own->work->arguments->selection.seed, 1}};
    const bool done = work.drawn && work.vectors && work.distances && measure_draws(&work);
    const double ratio = (double)(work.random / work.reached);
    if (done && isfinite(ratio))
        fprintf(
            own->to,
            "<h2>Beside random rows</h2><table class='bars'><tr><td class='name'>These "
            "exemplars<td>%.4g<td class='name'><span style='width:%.0fpx'></span>"
            "<tr><td class='name'>As many random rows<td>%.4g<td class='name'><span class='all' "
            "style='width:%.0fpx'></span></table>"
            "<p>Random rows lose about %.3g times as much%s.</p>",
            result->loss, 160 / fmax(ratio, 1), ratio * result->loss, 160 * fmin(ratio, 1), ratio,
            result->loads || own->own->groups ? ", though each row takes the nearest of all" : "");
    free(work.drawn);
    free(work.vectors);
    free(work.distances);
    return done;
}
