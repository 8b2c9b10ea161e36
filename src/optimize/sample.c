/* Priority sampling (Duffield, Lund and Thorup, 2007). A row's priority is its weight over a
 * uniform number. The highest are taken, and each weighs at least the highest priority that is not.
 * That estimates every sum without bias, and for equal weights it is a plain uniform sample. */
#include "optimize/sample.h"

#include "core/memory.h"
#include "core/sizes.h"
#include "core/total.h"
#include "optimize/candidates.h"

#include <stdlib.h>

/* Returns how many rows it drew. The queue is empty, and has room for all. */
static size_t draw(exm_sample *sample, const exm_solution *whole, exm_random *random, size_t size,
                   exm_candidates *queue, double *weights)
{
    const exm_ground *ground = &whole->problem->ground;
    for (uint32_t row = 0; row < ground->rows; row++)
        if (exm_weight(ground, row) > 0 && whole->nearest.distances[row] > 0)
            queue->heap[queue->count++] =
                (exm_candidate){exm_weight(ground, row) / exm_random_unit(random), row, 0};
    exm_candidates_order(queue);
    const size_t count = min_size(size, queue->count);
    for (size_t i = 0; i < count; i++)
        sample->rows[i] = exm_candidates_pop(queue).row;
    qsort(sample->rows, count, sizeof *sample->rows, compare_sizes);

    const double threshold = queue->count > 0 ? queue->heap->bound : 0;
    exm_total total = {0};
    double least_ratio = 1;
    for (size_t i = 0; i < count; i++) {
        weights[i] = fmax(exm_weight(ground, sample->rows[i]), threshold);
        least_ratio = fmin(least_ratio, exm_weight(ground, sample->rows[i]) / weights[i]);
        total_add(&total, weights[i]);
    }
    sample->share = least_ratio * total_value(total) / ground->total_weight;
    return count;
}

exemplar_status exm_sample_init(exm_sample *sample, exm_solution *whole, exm_search *search,
                                size_t size)
{
    const exm_ground *ground = &whole->problem->ground;
    *sample = (exm_sample){.rows = exm_allocate(size, sizeof(size_t))};
    exm_candidates queue = {exm_allocate(ground->rows, sizeof(exm_candidate)), 0};
    double *weights = exm_allocate(size, sizeof *weights);
    exemplar_status status = EXEMPLAR_ERROR_MEMORY;
    if (sample->rows && queue.heap && weights) {
        const size_t count = draw(sample, whole, &search->random, size, &queue, weights);
        status = exm_problem_sample(&sample->problem, whole->problem, sample->rows,
                                    ground->weights ? weights : NULL, count);
    }
    free(queue.heap);
    free(weights);
    EXM_TRY(status);
    EXM_TRY(exm_solution_init(&sample->solution, sample->problem, search->k, whole->rows,
                              whole->nearest.members));
    sample->solution.whole = whole;
    return EXEMPLAR_OK;
}

void exm_sample_free(exm_sample *sample)
{
    if (sample->solution.whole) {
        exemplar_info *info = &sample->solution.whole->problem->info;
        info->chunks += sample->problem->info.chunks;
        info->host_sets += sample->problem->info.host_sets;
    }
    exm_solution_free(&sample->solution);
    exemplar_problem_free(sample->problem);
    free(sample->rows);
}
