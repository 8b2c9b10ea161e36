/* Seeded data for tests. */
#include "data.h"

#include <stdlib.h>

static unsigned short state[3];

void seed_random(unsigned seed)
{
    state[0] = 0x330e;
    state[1] = (unsigned short)seed;
    state[2] = (unsigned short)(seed >> 16);
}

double random_unit(void)
{
    return erand48(state);
}

size_t random_below(size_t limit)
{
    return (size_t)(random_unit() * (double)limit);
}

double *numbers_of(const exemplar_matrix *matrix)
{
    return (double *)matrix->data;
}

exemplar_matrix random_matrix(size_t rows, size_t columns)
{
    double *numbers = scratch(rows * columns, sizeof *numbers);
    for (size_t i = 0; i < rows * columns; i++)
        numbers[i] = random_unit();
    return (exemplar_matrix){numbers, EXEMPLAR_FP64, rows, columns, 0, 0};
}

exemplar_matrix clustered_matrix(size_t rows, size_t columns, size_t clusters, double offset,
                                 double apart, double spread)
{
    const exemplar_matrix centres = random_matrix(clusters, columns),
                          matrix = random_matrix(rows, columns);
    double *x = numbers_of(&matrix);
    for (size_t i = 0; i < rows; i++)
        for (size_t c = 0; c < columns; c++, x++)
            *x = offset + apart * numbers_of(&centres)[i % clusters * columns + c] + spread * *x;
    return matrix;
}

exemplar_matrix integer_matrix(size_t rows, size_t columns, size_t limit)
{
    const exemplar_matrix matrix = random_matrix(rows, columns);
    for (size_t i = 0; i < rows * columns; i++)
        numbers_of(&matrix)[i] = (double)random_below(limit);
    return matrix;
}

exemplar_sets random_sets(size_t count, size_t least, size_t most, size_t rows)
{
    size_t *offsets = scratch(count + 1, sizeof *offsets);
    for (size_t j = 0; j < count; j++)
        offsets[j + 1] = offsets[j] + least + random_below(most - least + 1);
    size_t *members = scratch(offsets[count], sizeof *members);
    for (size_t m = 0; m < offsets[count]; m++)
        members[m] = random_below(rows);
    return (exemplar_sets){count, offsets, members, NULL};
}

double *random_weights(size_t rows)
{
    double *weights = scratch(rows, sizeof *weights);
    for (size_t i = 0; i < rows; i++)
        weights[i] = i % 7 == 3 ? 0 : 3 * random_unit();
    return weights;
}

exemplar_matrix matrix_for(exemplar_metric metric, size_t rows, size_t columns)
{
    const bool has_bits = metric == EXEMPLAR_METRIC_JACCARD || metric == EXEMPLAR_METRIC_HAMMING;
    columns = metric == EXEMPLAR_METRIC_HAVERSINE ? 2 : columns;
    const exemplar_matrix made = clustered_matrix(rows, columns, 9, 0.2, 0.6, 0.2);
    for (size_t at = 0, c = 0; at < rows * columns; at++, c = c + 1 < columns ? c + 1 : 0) {
        double *x = numbers_of(&made) + at;
        if (has_bits)
            *x = *x > 0.6;
        else if (metric == EXEMPLAR_METRIC_HAVERSINE)
            *x = c ? 100 + 200 * *x : 170 * *x - 85;
        else if (metric == EXEMPLAR_METRIC_GOWER)
            *x = random_below(7) == 0 ? NAN
                 : c == 1 || c == 3   ? floor(5 * *x)
                                      : 1e3 * (double)c + *x * (double)(c + 1);
    }
    return made;
}
