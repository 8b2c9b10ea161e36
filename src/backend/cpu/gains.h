/* Gains from distances that are known, for the sieves of a stream. One member's distances are read
 * once for several sets of caps. */
#ifndef EXM_BACKEND_CPU_GAINS_H
#define EXM_BACKEND_CPU_GAINS_H

#include "backend/cpu/micro_kernel.h"
#include "base/simd.h"

static void add_gains(exm_gain_task *task)
{
    /* A run is added up in the working precision, so it is short. */
    enum { RUN = 256 * LANES };
    const real *distances = task->distances, *weights = task->weights, *caps[EXM_CAP_SETS];
    const size_t whole = task->rows - task->rows % LANES;
    EACH(set, EXM_CAP_SETS) {
        caps[set] = task->caps[set];
        task->gains[set] = 0;
    }
    for (size_t first = 0; first < whole; first += RUN) {
        const size_t end = first + RUN < whole ? first + RUN : whole;
        vector sums[EXM_CAP_SETS] = {{0}};
        for (size_t i = first; i < end; i += LANES) {
            const vector distance = vector_load(distances + i), weight = vector_load(weights + i);
            EACH(set, EXM_CAP_SETS)
                sums[set] = vector_fma(
                    weight, vector_positive(vector_load(caps[set] + i) - distance), sums[set]);
        }
        EACH(set, EXM_CAP_SETS)
            task->gains[set] += vector_sum(sums[set]);
    }
    for (size_t i = whole; i < task->rows; i++)
        for (int set = 0; set < EXM_CAP_SETS; set++)
            if (distances[i] < caps[set][i])
                task->gains[set] += weights[i] * (caps[set][i] - distances[i]);
}

#endif
