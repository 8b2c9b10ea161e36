/* Adds up each cluster's rows, relative to the centre of the ground set. */
#include "graph/centroids.h"
#include "base/parallel.h"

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

typedef struct {
    const exm_ground *ground;
    const uint32_t *labels;
    const double *means;
    double *distances;
} measuring;

static void measure_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const measuring *work = context;
    const exm_ground *ground = work->ground;
    for (size_t i = first; i < end; i++) {
        const double *mean = work->means + work->labels[ground->first_row + i] * ground->columns;
        double strip[EXM_STRIP], sum = 0;
        for (size_t column = 0; column < ground->columns; column += EXM_STRIP) {
            const size_t width = min_size(EXM_STRIP, ground->columns - column);
            exm_matrix_read(&ground->matrix, i, column, width, strip);
#pragma omp simd reduction(+ : sum)
            for (size_t c = 0; c < width; c++)
                sum += (strip[c] - mean[column + c]) * (strip[c] - mean[column + c]);
        }
        work->distances[ground->first_row + i] = sum;
    }
}

exemplar_status exm_measure_from_centroids(const exm_ground *ground, const uint32_t *labels,
                                           size_t count, unsigned threads, double *distances)
{
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, ground->rows, sizeof *rows);
    exm_entry *entries = exm_take(&scratch, ground->rows, sizeof *entries);
    double *means = exm_take(&scratch, count, ground->columns * sizeof *means);
    const exm_graph own = {ground->rows, rows, exm_take(&scratch, ground->rows, sizeof(float)),
                           exm_take(&scratch, ground->rows, sizeof(exm_list)), count};
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < ground->rows; i++) {
        rows[i] = ground->first_row + i;
        entries[i] = exm_entry_of(0, labels[rows[i]]);
        own.weights[i] = (float)exm_weight(ground, i);
        own.lists[i] = (exm_list){&entries[i], 1};
    }
    EXM_TRY(exm_find_centroids(ground, &own, means));
    exm_in_parts(threads, ground->rows, exm_rows_per_task(ground->columns), measure_some,
                 &(measuring){ground, labels, means, distances});
    return exm_ranks_gather(ground->ranks, distances, sizeof *distances, ground->rows);
}
