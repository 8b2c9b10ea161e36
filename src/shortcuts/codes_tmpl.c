/* Writes and reads the 16-bit codes of distances. A code is a part of a float's bits, so a shift
 * and an addition decode a whole vector. */
#define REAL_BITS 32
#include "base/simd.h"
#include "shortcuts/codes.h"

typedef uint16_t vector_codes __attribute__((vector_size(VECTOR_BYTES / 2)));

ALWAYS_INLINE vector load_codes(const uint16_t *codes)
{
    return (vector)((vector_from_shorts(codes) << EXM_CODE_SHIFT) + EXM_CODE_ONE);
}

ALWAYS_INLINE void code_some(const exm_coding_task *task, bool doubles, size_t at, size_t count)
{
    vector y = {0}, distance_error = {0};
    memcpy(&distance_error, task->distance_errors + at, count * sizeof(float));
    if (doubles) {
        for (size_t i = 0; i < count; i++)
            y[i] = (float)(((const double *)task->distances)[at + i] * task->scale);
    } else {
        memcpy(&y, (const float *)task->distances + at, count * sizeof(float));
        y *= (float)task->scale;
    }
    if (task->rooted)
        distance_error = vector_min(distance_error / y * distance_error, distance_error);
    const vector least = y - vector_fma(y,
                                        vector_fma(distance_error, vector_all(task->growth),
                                                   vector_all(task->relative_error)),
                                        distance_error);
    const vector number = vector_min(vector_where(least > 0, least) + 1, vector_all(0x1.ffep31F));
    const vector_codes codes = __builtin_convertvector(
        ((vector_bits)number - EXM_CODE_ONE) >> EXM_CODE_SHIFT, vector_codes);
    memcpy(task->codes + at, &codes, count * sizeof(uint16_t));
}

ALWAYS_INLINE void code_all(exm_coding_task task, bool doubles)
{
    const size_t whole = task.count - task.count % LANES;
    for (size_t at = 0; at < whole; at += LANES)
        code_some(&task, doubles, at, LANES);
    code_some(&task, doubles, whole, task.count % LANES);
}

static void code_floats(const exm_coding_task *task)
{
    code_all(*task, false);
}

static void code_doubles(const exm_coding_task *task)
{
    code_all(*task, true);
}

static exm_code_sums add_codes(const uint16_t *codes, const float *limits, const float *weights,
                               size_t count)
{
    /* A run is added up in single precision, so it is short. */
    enum { RUN = 256 * LANES };
    const size_t whole = count - count % LANES;
    exm_code_sums sums = {0};
    for (size_t first = 0; first < whole; first += RUN) {
        const size_t end = first + RUN < whole ? first + RUN : whole;
        vector gain = {0}, loss = {0};
        for (size_t i = first; i < end; i += LANES) {
            const vector code = load_codes(codes + i), weight = vector_load(weights + i);
            gain = vector_fma(weight, vector_positive(vector_load(limits + i) - code), gain);
            loss = vector_fma(weight, code, loss);
        }
        sums.gain += vector_sum(gain);
        sums.loss += vector_sum(loss);
    }
    for (size_t i = whole; i < count; i++) {
        const double code = exm_decode(codes[i]);
        sums.gain += code < limits[i] ? weights[i] * (limits[i] - code) : 0;
        sums.loss += weights[i] * code;
    }
    return sums;
}

static size_t find_codes(const uint16_t *codes, const float *limits, size_t count, uint32_t *places)
{
    const size_t whole = count - count % LANES;
    size_t found = 0;
    for (size_t i = 0; i < whole; i += LANES)
        found += vector_list_below(load_codes(codes + i), vector_load(limits + i), (uint32_t)i,
                                   places + found);
    for (size_t i = whole; i < count; i++)
        if (exm_decode(codes[i]) < limits[i])
            places[found++] = (uint32_t)i;
    return found;
}

const exm_code_kernels EXM_FOR_ISA(exm_codes) = {code_floats, code_doubles, add_codes, find_codes};
