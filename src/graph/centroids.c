/* Adds up each cluster's rows, relative to the centre of the ground set. */
#include "graph/centroids.h"

/* A cluster's last sum is its weight. The sums keep their rounding, so the ranks' slices do not
 * matter. */
exemplar_status exm_find_centroids(const exm_ground *ground, const exm_graph *sample, double *means)
{
    const size_t columns = ground->columns, width = columns + 1;
    EXM_SCRATCH(scratch);
    exm_total *sums = exm_take_zeros(&scratch, sample->count, width * sizeof *sums);
    double *row = exm_take(&scratch, width, sizeof *row);
    EXM_TRY(scratch.status);
    row[columns] = 1;
    for (size_t i = 0; i < sample->row_count; i++) {
        if (sample->rows[i] - ground->first_row >= ground->rows || sample->lists[i].length == 0)
            continue;
        exm_total *own = sums + exm_entry_number(*sample->lists[i].entries) * width;
        exm_matrix_read(&ground->matrix, sample->rows[i] - ground->first_row, 0, columns, row);
        for (size_t c = 0; c < width; c++)
            total_add(&own[c],
                      sample->weights[i] * (row[c] - (c < columns ? ground->centre[c] : 0)));
    }
    EXM_TRY(exm_ranks_add_totals(ground->ranks, sums, sample->count * width));
    for (size_t j = 0; j < sample->count; j++)
        for (size_t c = 0; c < columns; c++)
            means[j * columns + c] =
                ground->centre[c] + total_value(sums[j * width + c]) /
                                        fmax(total_value(sums[j * width + columns]), DBL_MIN);
    return EXEMPLAR_OK;
}
