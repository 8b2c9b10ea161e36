/* Finds by bisection which groups are held at a limit. The others then share the rest in
 * proportion.
 */
#include "optimize/quotas.h"

#include "base/heap.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <math.h>
#include <stdbool.h>

/* A group without weight gets more than it must only when all others are full. */
#define LEAST_WEIGHT 0x1p-200

typedef struct {
    size_t count;
    const double *weights;
    const size_t *least, *most;
} sharing;

static double weight_of(const sharing *work, size_t group)
{
    return fmax(work->weights[group], LEAST_WEIGHT);
}

/* The exemplars for each unit of weight at which the quotas add up to k. */
static double find_rate(const sharing *work, size_t k)
{
    double low = -64, high = 256;
    for (int step = 0; step < 64; step++) {
        const double middle = (low + high) / 2, rate = exp2(middle);
        double sum = 0;
        for (size_t g = 0; g < work->count; g++)
            sum += fmin(fmax(rate * weight_of(work, g), (double)work->least[g]),
                        (double)work->most[g]);
        *(sum < (double)k ? &low : &high) = middle;
    }
    return exp2(high);
}

exemplar_status exm_share_out(size_t k, size_t count, const double *weights, const size_t *least,
                              const size_t *most, size_t *quotas)
{
    const sharing work = {count, weights, least, most};
    const double rate = find_rate(&work, k);
    EXM_SCRATCH(scratch);
    exm_heap unbound = {exm_take(&scratch, count, sizeof(exm_candidate))};
    EXM_TRY(scratch.status);
    double weight = 0;
    for (uint32_t g = 0; g < count; g++) {
        const double ideal = rate * weight_of(&work, g);
        const bool is_held = ideal <= (double)least[g] || ideal >= (double)most[g];
        quotas[g] = ideal <= (double)least[g] ? least[g] : most[g];
        k = minus(k, is_held ? quotas[g] : 0);
        weight += is_held ? 0 : weight_of(&work, g);
        if (!is_held)
            unbound.heap[unbound.count++] = (exm_candidate){.row = g};
    }
    size_t left = k;
    /* For whole weights the remainders are exact, and so are their ties. */
    for (exm_candidate *own = unbound.heap; own < unbound.heap + unbound.count; own++) {
        const double product = (double)k * weight_of(&work, own->row);
        own->bound = fmod(product, weight);
        quotas[own->row] = clamp_size(to_size(round((product - own->bound) / weight)),
                                      least[own->row], most[own->row]);
        left = minus(left, quotas[own->row]);
    }
    for (exm_heap_order(&unbound); left > 0 && unbound.count > 0;) {
        const size_t g = exm_heap_pop(&unbound).row;
        left -= quotas[g] < most[g];
        quotas[g] += quotas[g] < most[g];
    }
    return EXEMPLAR_OK;
}
