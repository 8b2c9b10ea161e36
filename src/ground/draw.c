/* Priority sampling (Duffield, Lund and Thorup, 2007). A row's priority is its weight over a
 * uniform number. The highest are taken, and each weighs at least the highest priority that is not.
 * That estimates every sum without bias, and for equal weights it is a plain uniform sample. */
#include "ground/draw.h"

#include "base/heap.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <stdlib.h>

/* Fills the empty queue with this rank's rows. Each draws the number that it would draw alone. */
static void give_priorities(const exm_ground *ground, const double *distances, exm_random *random,
                            exm_heap *queue)
{
    for (size_t row = 0; row < ground->rows; row++)
        if (exm_weight(ground, row) > 0 && distances[row] > 0)
            queue->heap[queue->count++] =
                (exm_candidate){exm_weight(ground, row), (uint32_t)(ground->first_row + row), 0};
    size_t all;
    exm_random own = *random;
    exm_random_skip(&own, exm_ranks_before(ground->ranks, queue->count, &all));
    exm_random_skip(random, all);
    for (size_t i = 0; i < queue->count; i++)
        queue->heap[i].bound /= exm_random_unit(&own);
    exm_heap_order(queue);
}

/* Replaces the queue by one of up to so many leaders of each rank. */
static exemplar_status join_queues(exm_ranks *ranks, exm_heap *queue, size_t leaders,
                                   exm_arena *arena)
{
    const size_t own = min_size(leaders, queue->count);
    exm_heap joint;
    const size_t before = exm_ranks_before(ranks, own, &joint.count);
    joint.heap = exm_take(arena, joint.count, sizeof *joint.heap);
    EXM_TRY(arena->status);
    for (size_t i = 0; i < own; i++)
        joint.heap[before + i] = exm_heap_pop(queue);
    *queue = joint;
    EXM_TRY(exm_ranks_gather(ranks, queue->heap, sizeof *queue->heap, own));
    exm_heap_order(queue);
    return EXEMPLAR_OK;
}

static void take_leaders(exm_draw *sample, const exm_ground *ground, size_t size, exm_heap *queue)
{
    size_t count = 0;
    for (size_t i = 0; i < size && queue->count > 0; i++) {
        sample->rows[count] = exm_heap_pop(queue).row - ground->first_row;
        count += sample->rows[count] < ground->rows;
    }
    qsort(sample->rows, count, sizeof *sample->rows, compare_sizes);

    const double threshold = queue->count > 0 ? queue->heap->bound : 0;
    exm_total total = {0};
    double least_ratio = 1;
    for (size_t i = 0; i < count; i++) {
        sample->weights[i] = fmax(exm_weight(ground, sample->rows[i]), threshold);
        least_ratio = fmin(least_ratio, exm_weight(ground, sample->rows[i]) / sample->weights[i]);
        total_add(&total, sample->weights[i]);
    }
    least_ratio = -exm_ranks_max(ground->ranks, -least_ratio);
    sample->share = least_ratio * exm_ranks_sum(ground->ranks, total) / ground->total_weight;
    sample->count = count;
}

static void take_all(exm_draw *sample, const exm_ground *ground, const double *distances)
{
    for (size_t row = 0; row < ground->rows; row++)
        if (exm_weight(ground, row) > 0 && distances[row] > 0) {
            sample->rows[sample->count] = row;
            sample->weights[sample->count++] = exm_weight(ground, row);
        }
}

exemplar_status exm_draw_rows(exm_draw *sample, const exm_ground *ground, const double *distances,
                              size_t size, exm_random *random)
{
    EXM_SCRATCH(scratch);
    sample->rows = exm_take(&sample->arena, min_size(size, ground->rows) + 1, sizeof(size_t));
    sample->weights = exm_take(&sample->arena, min_size(size, ground->rows), sizeof(double));
    EXM_TRY(sample->arena.status);
    if (size >= ground->all_rows) {
        take_all(sample, ground, distances);
        return EXEMPLAR_OK;
    }
    exm_heap queue = {exm_take(&scratch, ground->rows, sizeof(exm_candidate)), 0};
    EXM_TRY(scratch.status);
    give_priorities(ground, distances, random, &queue);
    EXM_TRY(join_queues(ground->ranks, &queue, size + 1, &scratch));
    take_leaders(sample, ground, size, &queue);
    return EXEMPLAR_OK;
}
