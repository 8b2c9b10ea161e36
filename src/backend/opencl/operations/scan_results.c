/* Adds what a launch of cl/scan.cl has read back to the job's answer. Each kind of scan lays its
 * numbers out as its kernel says. */
#include "backend/opencl/operations/scan_results.h"

/* No kernel chains 1,000 additions. */
#define RAISED (1 + 0x1p-14)

static double number(const exm_scan_results *own, size_t at)
{
    return exm_load_real(own->numbers, own->type, at);
}

static void take_bits(const exm_scan_results *own, size_t m)
{
    const size_t words = exm_bit_words(own->rows.count);
    const uint32_t *found = (const uint32_t *)own->numbers + m * words;
    uint32_t *bits = own->job->bits + own->members[m] * exm_bit_words(own->all_rows);
    for (size_t word = 0; word < words; word++)
        for (uint32_t left = found[word]; left; left &= left - 1) {
            const size_t row = own->rows.first + 32 * word + (size_t)__builtin_ctz(left);
            bits[row / 32] |= 1U << row % 32;
        }
}

static void take_sums(const exm_scan_results *own, size_t m)
{
    const exm_scan *job = own->job;
    double *sums = job->sums + own->members[m] * exm_scan_width(job);
    if (job->kind == EXM_SCAN_GAINS) {
        *sums += number(own, 2 * m) * RAISED;
        if (own->has_list && own->is_last)
            own->has_list[job->slots[own->members[m]]] = number(own, 2 * m + 1) == 0;
    } else if (job->kind == EXM_SCAN_SWAPS) {
        *sums += number(own, m) * RAISED + (own->is_last ? number(own, own->count + m) : 0);
    } else if (job->kind == EXM_SCAN_PLACES) {
        sums[job->count] += number(own, m) * RAISED;
        for (size_t place = 0; own->is_last && place < job->count; place++)
            sums[place] =
                own->spared[m * job->count + place] * exm_from_whole(job->removals[place]);
    } else {
        for (size_t sieve = 0; sieve < job->count; sieve++)
            sums[sieve] += number(own, m * job->count + sieve) * RAISED;
    }
}

exemplar_status exm_collect_scan(const void *results)
{
    const exm_scan_results *own = results;
    for (size_t m = 0; m < own->count; m++)
        (own->job->kind == EXM_SCAN_NEAR ? take_bits : take_sums)(own, m);
    return EXEMPLAR_OK;
}
