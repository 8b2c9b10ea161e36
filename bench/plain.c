/* The paper's baselines. As there, the sum over the columns is left to OpenMP's vectoriser. */
#include "plain.h"

#include "base/clock.h"
#include "base/parallel.h"

#include <math.h>
#include <stdlib.h>

#if defined(__x86_64__) && defined(__GLIBC__)
#define WIDEST __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDEST
#endif

typedef struct {
    workload *work;
    const void *ground, *members;
} arrays;

#define DEFINE_LOOP(name, real)                                                                    \
    static inline real name##_distance(const real *v, const real *s, real factor, size_t columns)  \
    {                                                                                              \
        real sum = 0;                                                                              \
        _Pragma("omp simd reduction(+ : sum)") for (size_t c = 0; c < columns; c++) sum +=         \
            (v[c] - factor * s[c]) * (v[c] - factor * s[c]);                                       \
        return sum;                                                                                \
    }                                                                                              \
                                                                                                   \
    WIDEST static void name(void *context, size_t set, unsigned thread)                            \
    {                                                                                              \
        (void)thread;                                                                              \
        const arrays *own = context;                                                               \
        const workload *work = own->work;                                                          \
        const size_t rows = work->size.rows, columns = work->size.columns;                         \
        const real *v = own->ground, *members = own->members;                                      \
        double value = 0, loss = 0;                                                                \
        for (size_t i = 0; i < rows; i++, v += columns) {                                          \
            real least = INFINITY;                                                                 \
            for (size_t m = work->offsets[set]; m < work->offsets[set + 1]; m++) {                 \
                const real distance = name##_distance(v, members + m * columns, 1, columns);       \
                least = distance < least ? distance : least;                                       \
            }                                                                                      \
            value += fmax(name##_distance(v, v, 0, columns) - least, 0);                           \
            loss += least;                                                                         \
        }                                                                                          \
        work->values[set] = value / (double)rows;                                                  \
        work->losses[set] = loss / (double)rows;                                                   \
    }

DEFINE_LOOP(in_fp32, float)
DEFINE_LOOP(in_fp64, double)

static double *widen(const exemplar_matrix *matrix, size_t rows)
{
    double *wide = allocate(rows, matrix->columns * sizeof *wide);
    for (size_t i = 0; i < rows * matrix->columns; i++)
        wide[i] = ((const float *)matrix->data)[i];
    return wide;
}

timing plain_run(workload *work, exemplar_type precision, unsigned threads, size_t sets)
{
    const bool fp64 = precision == EXEMPLAR_FP64;
    double *ground = fp64 ? widen(&work->ground, work->size.rows) : NULL;
    double *members = fp64 ? widen(&work->vectors, work->offsets[sets]) : NULL;
    arrays own = {work, fp64 ? ground : work->ground.data, fp64 ? members : work->vectors.data};
    const double start = exm_seconds();
    exm_parallel(exm_threads(threads), sets, fp64 ? in_fp64 : in_fp32, &own);
    const timing taken = {.evaluating = exm_seconds() - start};
    free(ground);
    free(members);
    return taken;
}
