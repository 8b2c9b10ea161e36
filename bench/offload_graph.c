/* Measures what "graph --refine" leaves to the host of a GPU, for a tenth of some embeddings by the
 * cosine. The double of NVIDIA's driver stands in front of the real one. It writes CSV, and fails
 * unless the exemplars are those of "cpu".
 *
 *     bench/offload_graph FILE.npy DIVISOR
 *
 * The host's time is all that its one thread takes, from making the problem to freeing it. A pass
 * is the time of n * n * d multiply-adds at the peak of one thread. The last columns compare whole
 * runs, in which both devices have every core. Each time is the median of three. */
#include "../tests/doubles/driver.h"
#include "peak.h"
#include "workload.h"

#include "base/clock.h"
#include "base/parallel.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double host, whole;
    exemplar_profile profile;
    size_t waits;
} cost;

/* The first run writes the exemplars that all others must find. */
static cost run(const exemplar_matrix *ground, const char *device, unsigned threads,
                size_t *exemplars, bool is_first)
{
    const exemplar_options options = {sizeof options,
                                      device,
                                      .threads = threads,
                                      .e0 = EXEMPLAR_E0_NONE,
                                      .metric = EXEMPLAR_METRIC_COSINE,
                                      .lend_ground = 1};
    const exemplar_select_options tenth = {sizeof tenth, ground->rows / 10,
                                           EXEMPLAR_OPTIMIZER_GRAPH, .refine = 1};
    exemplar_problem *problem;
    exemplar_result *result;
    driver_reset();
    const double host = thread_seconds(), start = exm_seconds();
    insist(exemplar_problem_new(&problem, ground, &options));
    insist(exemplar_select(problem, &tenth, &result));
    const exemplar_profile profile = *exemplar_problem_info(problem)->profile;
    exemplar_problem_free(problem);
    const cost own = {thread_seconds() - host, exm_seconds() - start, profile, driver_seen.waits};
    if (is_first)
        memcpy(exemplars, result->rows, result->count * sizeof *exemplars);
    if (memcmp(exemplars, result->rows, result->count * sizeof *exemplars) != 0) {
        fprintf(stderr, "\"%s\" has other exemplars than \"cpu\"\n", device);
        exit(1);
    }
    exemplar_result_free(result);
    return own;
}

static double median(const double x[3])
{
    return fmax(fmin(x[0], x[1]), fmin(fmax(x[0], x[1]), x[2]));
}

int main(int argc, char **argv)
{
    const size_t divisor = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
    if (divisor == 0) {
        fputs("usage: offload_graph FILE.npy DIVISOR\n", stderr);
        return 2;
    }
    exemplar_matrix ground = read_npy(argv[1]);
    ground.rows /= divisor;
    const double numbers = (double)ground.rows * (double)ground.columns;
    size_t *exemplars = allocate(ground.rows, sizeof *exemplars);
    use_the_processors_tile();
    run(&ground, "cpu", 0, exemplars, true);
    /* A first run builds the kernels. */
    cost last = run(&ground, "opencl", 0, exemplars, false);
    double seconds[3], passes[3], on_opencl[3], on_cpu[3];
    for (int i = 0; i < 3; i++) {
        const double peak = measure_peak(EXEMPLAR_FP32) / exm_threads(0);
        last = run(&ground, "opencl", 1, exemplars, false);
        seconds[i] = last.host;
        passes[i] = last.host * peak / numbers / (double)ground.rows;
        on_opencl[i] = run(&ground, "opencl", 0, exemplars, false).whole;
        on_cpu[i] = run(&ground, "cpu", 0, exemplars, false).whole;
    }
    puts("rows,host_seconds,host_passes,kernel_seconds,bytes_sent_a_number,bytes_read_a_number,"
         "waits,opencl_seconds,cpu_seconds,ratio");
    printf("%zu,%.3f,%.4f,%.3f,%.2f,%.2f,%zu,%.2f,%.2f,%.2f\n", ground.rows, median(seconds),
           median(passes), last.profile.kernel_seconds, (double)last.profile.bytes_sent / numbers,
           (double)last.profile.bytes_read / numbers, last.waits, median(on_opencl), median(on_cpu),
           median(on_opencl) / median(on_cpu));
    free(exemplars);
    free((void *)ground.data);
    return 0;
}
