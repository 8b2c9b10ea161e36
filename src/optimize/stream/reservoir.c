/* A uniform sample of a stream's rows, by Vitter's Algorithm R. */
#include "optimize/stream/reservoir.h"

#include "core/memory.h"
#include "core/sizes.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

exemplar_status exm_reservoir_init(exm_reservoir *reservoir, size_t capacity, size_t columns,
                                   uint64_t seed)
{
    *reservoir = (exm_reservoir){capacity,
                                 columns,
                                 .vectors = exm_allocate(capacity, columns * sizeof(double)),
                                 .weights = exm_allocate(capacity, sizeof(double)),
                                 .positions = exm_allocate(capacity, sizeof(size_t)),
                                 .random = {seed},
                                 .sums = exm_allocate_zeros(columns, sizeof(exm_total))};
    return reservoir->vectors && reservoir->weights && reservoir->positions && reservoir->sums
               ? EXEMPLAR_OK
               : EXEMPLAR_ERROR_MEMORY;
}

void exm_reservoir_free(exm_reservoir *reservoir)
{
    free(reservoir->vectors);
    free(reservoir->weights);
    free(reservoir->positions);
    free(reservoir->sums);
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
    const bool kept = slot < reservoir->capacity;
    total_add(&reservoir->weight, weight);
    double strip[EXM_STRIP];
    for (size_t first = 0; first < reservoir->columns; first += EXM_STRIP) {
        const size_t width = min_size(EXM_STRIP, reservoir->columns - first);
        exm_matrix_read(rows, row, first, width, strip);
        for (size_t c = 0; c < width; c++)
            total_add(&reservoir->sums[first + c], weight * strip[c]);
        if (kept)
            memcpy(reservoir->vectors + slot * reservoir->columns + first, strip,
                   width * sizeof *strip);
    }
    if (kept) {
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
