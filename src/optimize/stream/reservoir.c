/* A uniform sample of a stream's rows, by Vitter's Algorithm R. It also adds up every row that is
 * offered, for the mean. */
#include "optimize/stream/reservoir.h"

#include "base/sizes.h"

#include <stdbool.h>
#include <string.h>

exemplar_status exm_reservoir_init(exm_reservoir *reservoir, size_t capacity, size_t columns,
                                   uint64_t seed)
{
    *reservoir = (exm_reservoir){capacity, columns, .random = {seed}};
    reservoir->vectors = exm_take(&reservoir->arena, capacity, columns * sizeof(double));
    reservoir->weights = exm_take(&reservoir->arena, capacity, sizeof(double));
    reservoir->positions = exm_take(&reservoir->arena, capacity, sizeof(size_t));
    reservoir->sums = exm_take_zeros(&reservoir->arena, columns, sizeof(exm_total));
    return reservoir->arena.status;
}

void exm_reservoir_offer(exm_reservoir *reservoir, const exm_matrix *rows, size_t row,
                         size_t position, double weight)
{
    if (weight == 0)
        return;
    reservoir->offered++;
    const uint64_t slot = reservoir->count < reservoir->capacity
                              ? reservoir->count++
                              : exm_random_below(&reservoir->random, reservoir->offered);
    const bool retained = slot < reservoir->capacity;
    total_add(&reservoir->weight, weight);
    double strip[EXM_STRIP];
    for (size_t first = 0; first < reservoir->columns; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, reservoir->columns - first);
        exm_matrix_read(rows, row, first, width, strip);
        for (size_t c = 0; c < width; c++)
            total_add(&reservoir->sums[first + c], weight * strip[c]);
        if (retained)
            memcpy(reservoir->vectors + slot * reservoir->columns + first, strip,
                   width * sizeof *strip);
    }
    if (retained) {
        reservoir->weights[slot] = weight;
        reservoir->positions[slot] = position;
    }
}

exemplar_matrix exm_reservoir_matrix(const exm_reservoir *reservoir)
{
    return (exemplar_matrix){
        reservoir->vectors, EXEMPLAR_FP64, reservoir->count, reservoir->columns, 0, 0};
}

void exm_reservoir_mean(const exm_reservoir *reservoir, double *mean)
{
    for (size_t c = 0; c < reservoir->columns; c++)
        mean[c] = total_value(reservoir->sums[c]) / total_value(reservoir->weight);
}
