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
    const double *least, *most;
} sharing;

static double weight_of(const sharing *work, size_t group)
{
    return fmax(work->weights[group], LEAST_WEIGHT);
}

static double share_at(const sharing *work, size_t group, double rate)
{
    return fmax(fmin(rate * weight_of(work, group), work->most[group]), work->least[group]);
}

/* The share for each unit of weight at which the shares add up to the whole. It is rounded up or
 * down. */
static double find_rate(const sharing *work, double whole, bool rounds_up)
{
    double low = -64, high = 256;
    for (int step = 0; step < 64; step++) {
        const double middle = (low + high) / 2, rate = whole * exp2(middle);
        double sum = 0;
        for (size_t g = 0; g < work->count; g++)
            sum += share_at(work, g, rate);
        *(sum < whole ? &low : &high) = middle;
    }
    return whole * exp2(rounds_up ? high : low);
}

void exm_share_budget(double budget, size_t count, const double *weights, const double *least,
                      const double *most, double *shares)
{
    const sharing work = {count, weights, least, most};
    const double rate = find_rate(&work, budget, false);
    for (size_t g = 0; g < count; g++)
        shares[g] = share_at(&work, g, rate);
}

exemplar_status exm_share_out(size_t k, size_t count, const double *weights, const double *least,
                              const double *most, size_t *quotas)
{
    const sharing work = {count, weights, least, most};
    const double rate = find_rate(&work, (double)k, true);
    EXM_SCRATCH(scratch);
    exm_heap unbound = {exm_take(&scratch, count, sizeof(exm_candidate))};
    EXM_TRY(scratch.status);
    double weight = 0;
    for (uint32_t g = 0; g < count; g++) {
        const double ideal = rate * weight_of(&work, g);
        const bool is_held = ideal <= least[g] || ideal >= most[g];
        quotas[g] = (size_t)(ideal <= least[g] ? least[g] : most[g]);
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
                                      (size_t)least[own->row], (size_t)most[own->row]);
        left = minus(left, quotas[own->row]);
    }
    for (exm_heap_order(&unbound); left > 0 && unbound.count > 0;) {
        const size_t g = exm_heap_pop(&unbound).row;
        left -= quotas[g] < (size_t)most[g];
        quotas[g] += quotas[g] < (size_t)most[g];
    }
    return EXEMPLAR_OK;
}
