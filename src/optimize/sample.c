/* Priority sampling (Duffield, Lund and Thorup, 2007). A row's priority is its weight over a
 * uniform number. The highest are taken, and each weighs at least the highest priority that is not.
 * That estimates every sum without bias, and for equal weights it is a plain uniform sample. */
#include "optimize/sample.h"

#include "core/memory.h"
#include "core/sizes.h"
#include "core/total.h"
#include "optimize/candidates.h"

#include <stdlib.h>

/* Fills the empty queue with this rank's rows. Each draws the number that it would draw alone. */
static void give_priorities(const exm_solution *whole, exm_random *random, exm_candidates *queue)
{
    const exm_ground *ground = &whole->problem->ground;
    for (size_t row = 0; row < ground->rows; row++)
        if (exm_weight(ground, row) > 0 && whole->nearest.distances[row] > 0)
            queue->heap[queue->count++] =
                (exm_candidate){exm_weight(ground, row), (uint32_t)(ground->first_row + row), 0};
    size_t all;
    exm_random own = *random;
    exm_random_skip(&own, exm_team_before(ground->team, queue->count, &all));
    exm_random_skip(random, all);
    for (size_t i = 0; i < queue->count; i++)
        queue->heap[i].bound /= exm_random_unit(&own);
    exm_candidates_order(queue);
}

/* Replaces the queue by one of up to so many leaders of each rank. */
static exemplar_status join_queues(exm_team *team, exm_candidates *queue, size_t leaders)
{
    const size_t own = min_size(leaders, queue->count);
    exm_candidates joint;
    const size_t before = exm_team_before(team, own, &joint.count);
    joint.heap = exm_allocate(joint.count, sizeof *joint.heap);
    if (!joint.heap)
        return EXEMPLAR_ERROR_MEMORY;
    for (size_t i = 0; i < own; i++)
        joint.heap[before + i] = exm_candidates_pop(queue);
    free(queue->heap);
    *queue = joint;
    EXM_TRY(exm_team_gather(team, queue->heap, sizeof *queue->heap, own));
    exm_candidates_order(queue);
    return EXEMPLAR_OK;
}

/* Returns how many of this rank's rows it drew. */
static size_t draw(exm_sample *sample, const exm_ground *ground, size_t size, exm_candidates *queue,
                   double *weights)
{
    size_t count = 0;
    for (size_t i = 0; i < size && queue->count > 0; i++) {
        sample->rows[count] = exm_candidates_pop(queue).row - ground->first_row;
        count += sample->rows[count] < ground->rows;
    }
    qsort(sample->rows, count, sizeof *sample->rows, compare_sizes);

    const double threshold = queue->count > 0 ? queue->heap->bound : 0;
    exm_total total = {0};
    double least_ratio = 1;
    for (size_t i = 0; i < count; i++) {
        weights[i] = fmax(exm_weight(ground, sample->rows[i]), threshold);
        least_ratio = fmin(least_ratio, exm_weight(ground, sample->rows[i]) / weights[i]);
        total_add(&total, weights[i]);
    }
    least_ratio = -exm_team_most(ground->team, -least_ratio);
    sample->share = least_ratio * exm_team_sum(ground->team, total) / ground->total_weight;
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
        give_priorities(whole, &search->random, &queue);
        status = join_queues(ground->team, &queue, size + 1);
    }
    if (status == EXEMPLAR_OK) {
        const size_t count = draw(sample, ground, size, &queue, weights);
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
