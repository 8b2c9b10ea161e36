/* Makes and frees results. The loss of one is added up afresh over all rows, in double precision.
 */
#include "objective/result.h"

#include "ground/precomputed.h"

#include <string.h>

exemplar_status exm_result_new(exemplar_result **result, size_t count, size_t rows)
{
    exemplar_result *made = *result = exm_allocate(1, sizeof *made);
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    *made = (exemplar_result){.rows = exm_allocate(count, sizeof(size_t)),
                              .gains = exm_allocate(count, sizeof(double)),
                              .sizes = exm_allocate(count, sizeof(double)),
                              .labels = exm_allocate(rows, sizeof(size_t)),
                              .losses = exm_allocate(count, sizeof(double))};
    if (made->rows && made->gains && made->sizes && made->labels && made->losses)
        return EXEMPLAR_OK;
    exemplar_result_free(made);
    *result = NULL;
    return EXEMPLAR_ERROR_MEMORY;
}

exemplar_status exm_result_add_cover(exemplar_result *result, size_t count, size_t rows,
                                     size_t uncoverable)
{
    result->coverage = exm_allocate(count, sizeof(double));

    result->neighbour_distances = exm_allocate(rows, sizeof(double));
    result->uncoverable = exm_allocate(uncoverable, sizeof(size_t));
    return result->coverage && result->neighbour_distances && result->uncoverable
               ? EXEMPLAR_OK
               : EXEMPLAR_ERROR_MEMORY;
}

exemplar_status exm_result_add_distances(exemplar_result *result, const exm_solution *solution)
{
    const exm_ground *ground = &solution->problem->ground;
    double *distances = exm_allocate(ground->rows, sizeof *distances);
    for (size_t i = 0; distances && i < ground->rows; i++)
        distances[i] = solution->nearest.labels[i] == EXEMPLAR_UNSERVED
                           ? INFINITY
                           : exm_ground_unscale(ground, solution->nearest.distances[i]);
    result->distances = distances;
    return distances ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
}

static exemplar_status describe(const exm_solution *solution, exemplar_result *made)
{
    const exm_ground *ground = &solution->problem->ground;
    const double *distances = solution->nearest.distances, *e0 = solution->e0;
    const size_t count = made->count = solution->nearest.members;
    const double loss = count > 0 ? exm_ground_average(ground, distances) : INFINITY;
    size_t *labels = (size_t *)made->labels;
    EXM_TRY(exm_ground_weigh_clusters(ground, distances, solution->nearest.labels, count,
                                      (double *)made->sizes));
    for (size_t j = 0; j < count; j++) {
        ((size_t *)made->rows)[j] = solution->rows[j];
        ((double *)made->gains)[j] = exm_ground_unscale(ground, solution->gains[j]);
        ((double *)made->losses)[j] =
            exm_ground_unscale(ground, j + 1 < count ? solution->losses[j] : loss);
    }
    for (size_t i = 0; count > 0 && i < ground->rows; i++) {
        labels[i] = solution->nearest.labels[i];
        made->unserved += labels[i] == EXEMPLAR_UNSERVED;
    }
    made->value =
        exm_ground_unscale(ground, e0 ? exm_ground_gain(ground, e0, distances) : 0 - loss);
    made->loss = exm_ground_unscale(ground, loss);
    made->loss_bound = fmin(exm_ground_unscale(ground, solution->bound), DBL_MAX);
    made->gap = loss > solution->bound ? 1 - solution->bound / loss : 0;
    made->labels_exact = !solution->has_approximate_labels;
    made->unserved += exm_mark_unserved(ground, &solution->problem->setup.notes, distances, labels);
    return EXEMPLAR_OK;
}

exemplar_status exm_result_of(const exm_solution *solution, exemplar_result **result)
{
    EXM_TRY(exm_result_new(result, solution->nearest.members, solution->problem->ground.rows));
    const exemplar_status status = describe(solution, *result);
    if (status != EXEMPLAR_OK) {
        exemplar_result_free(*result);
        *result = NULL;
    }
    return status;
}

void exemplar_result_free(exemplar_result *result)
{
    if (!result)
        return;
    free((void *)result->rows);
    free((void *)result->gains);
    free((void *)result->losses);
    free((void *)result->sizes);
    free((void *)result->labels);
    free((void *)result->vectors.data);
    free((void *)result->e0.data);
    free((void *)result->choices);
    free((void *)result->coverage);
    free((void *)result->distances);
    free((void *)result->neighbour_distances);
    free((void *)result->uncoverable);
    free((void *)result->loads);
    free((void *)result->group_rows);
    free(result);
}
