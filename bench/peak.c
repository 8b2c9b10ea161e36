/* Measures the multiply-add peak, with no code of the library's in the loop. */
#include "peak.h"

#include "base/clock.h"
#include "base/parallel.h"

/* Enough independent chains to hide the latency of two multiply-add units. */
enum { CHAINS = 12, STEPS = 1 << 20, TASKS_PER_THREAD = 48 };

static volatile double sink = 1;

#define EACH(i, count) _Pragma("GCC unroll 12") for (int i = 0; i < (count); i++)

/* Defines a function that does STEPS multiply-adds on each chain, and returns how many that was. */
#define DEFINE_LOOP(name, real, bytes, isa)                                                        \
    __attribute__((isa)) static double name(void)                                                  \
    {                                                                                              \
        typedef real vector __attribute__((vector_size(bytes)));                                   \
        const vector factor = (vector){0} + (real)(sink / 2), term = factor + 1;                   \
        vector chains[CHAINS], sum = {0};                                                          \
        EACH(i, CHAINS)                                                                            \
            chains[i] = term + (real)i;                                                            \
        for (int step = 0; step < STEPS; step++) {                                                 \
            EACH(i, CHAINS)                                                                        \
                chains[i] = chains[i] * factor + term;                                             \
        }                                                                                          \
        EACH(i, CHAINS)                                                                            \
            sum += chains[i];                                                                      \
        const int lanes = (bytes) / sizeof(real);                                                  \
        for (int i = 0; i < lanes; i++)                                                            \
            if (sum[i] < 0)                                                                        \
                sink = sum[i];                                                                     \
        return (double)STEPS * CHAINS * lanes;                                                     \
    }

DEFINE_LOOP(fp32_128, float, 16, )
DEFINE_LOOP(fp64_128, double, 16, )
#ifdef __x86_64__
DEFINE_LOOP(fp32_256, float, 32, target("avx2,fma"))
DEFINE_LOOP(fp64_256, double, 32, target("avx2,fma"))
DEFINE_LOOP(fp32_512, float, 64, target("avx512f"))
DEFINE_LOOP(fp64_512, double, 64, target("avx512f"))
#endif

typedef struct {
    double (*loop)(void);
    double done[EXM_MOST_THREADS];
} trial;

static void run_loop(void *context, size_t task, unsigned thread)
{
    (void)task;
    trial *work = context;
    work->done[thread] += work->loop();
}

double measure_peak(exemplar_type precision)
{
    const int fp64 = precision == EXEMPLAR_FP64;
    double (*loop)(void) = fp64 ? fp64_128 : fp32_128;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        loop = fp64 ? fp64_256 : fp32_256;
    if (__builtin_cpu_supports("avx512f"))
        loop = fp64 ? fp64_512 : fp32_512;
#endif
    const unsigned threads = exm_threads(0);
    trial work = {.loop = loop};
    const double start = exm_seconds();
    exm_parallel(threads, (size_t)TASKS_PER_THREAD * threads, run_loop, &work);
    const double seconds = exm_seconds() - start;
    double done = 0;
    for (unsigned t = 0; t < threads; t++)
        done += work.done[t];
    return done / seconds;
}
