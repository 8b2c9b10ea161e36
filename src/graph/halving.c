/* Halves the points across the direction in which they spread most, and then each half likewise. A
 * few steps of the power method find that direction. */
#include "graph/halving.h"

#include "base/heap.h"
#include "base/memory.h"

#include <math.h>
#include <string.h>

enum { POWER_STEPS = 4 };

typedef struct {
    size_t columns;
    double *mean, *direction, *copy;
    exm_candidate *places; /* each point's bound is its place along the direction */
} halving;

static void project(const halving *work, const double *points, size_t count)
{
    double largest = 0;
    for (size_t c = 0; c < work->columns; c++)
        largest = fmax(largest, fabs(work->direction[c]));
    for (size_t c = 0; largest > 0 && c < work->columns; c++)
        work->direction[c] /= largest;
    for (uint32_t i = 0; i < count; i++, points += work->columns) {
        double along = 0;
        for (size_t c = 0; c < work->columns; c++)
            along += (points[c] - work->mean[c]) * work->direction[c];
        work->places[i] = (exm_candidate){isfinite(along) ? along : 0, i};
    }
}

static void find_places(const halving *work, const double *points, size_t count)
{
    const size_t columns = work->columns;
    memset(work->mean, 0, columns * sizeof(double));
    for (size_t i = 0; i < count; i++)
        for (size_t c = 0; c < columns; c++)
            work->mean[c] += points[i * columns + c] / (double)count;
    for (size_t c = 0; c < columns; c++)
        work->direction[c] = points[c] - work->mean[c];
    project(work, points, count);
    for (int step = 0; step < POWER_STEPS; step++) {
        memset(work->direction, 0, columns * sizeof(double));
        for (size_t i = 0; i < count; i++)
            for (size_t c = 0; c < columns; c++)
                work->direction[c] +=
                    work->places[i].bound * (points[i * columns + c] - work->mean[c]);
        project(work, points, count);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): each call has half of the points. */
static void halve(const halving *work, double *points, size_t count)
{
    if (count <= 2)
        return;
    const size_t columns = work->columns, bytes = columns * sizeof *points;
    find_places(work, points, count);
    exm_heap order = {work->places, count};
    exm_heap_order(&order);
    memcpy(work->copy, points, count * bytes);
    for (size_t i = 0; i < count; i++)
        memcpy(points + i * columns, work->copy + exm_heap_pop(&order).row * columns, bytes);
    halve(work, points, count / 2);
    halve(work, points + count / 2 * columns, count - count / 2);
}

exemplar_status exm_order_by_halving(double *points, size_t count, size_t columns)
{
    EXM_SCRATCH(scratch);
    const halving work = {columns, exm_take(&scratch, columns, sizeof(double)),
                          exm_take(&scratch, columns, sizeof(double)),
                          exm_take(&scratch, count, columns * sizeof(double)),
                          exm_take(&scratch, count, sizeof(exm_candidate))};
    EXM_TRY(scratch.status);
    halve(&work, points, count);
    return EXEMPLAR_OK;
}
