/* Measures what the host does while a GPU selects, and what crosses the bus. The double of NVIDIA's
 * driver stands in front of the real one and does the counting, so no GPU is needed. It writes CSV,
 * and fails unless every answer is that of "cpu".
 *
 *     gzip -dc train-images-idx3-ubyte.gz | bench/offload ROWS [WORK]
 *
 * The host has one thread, and its time is that thread's, beyond what making the problem takes. A
 * pass is the time of n * n * d multiply-adds at the peak. */
#include "../tests/doubles/driver.h"
#include "peak.h"
#include "workload.h"

#include "base/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HEADER_BYTES = 16, COLUMNS = 784, K = 100 };

/* Each returns the loss. */
typedef double work(const exemplar_matrix *ground, const exemplar_options *options);

static double on_problem(const exemplar_matrix *ground, const exemplar_options *options, size_t k,
                         int refine, size_t assigned)
{
    exemplar_problem *problem;
    exemplar_result *result = NULL;
    double loss = 0;
    insist(exemplar_problem_new(&problem, ground, options));
    if (k > 0)
        insist(exemplar_select(
            problem,
            &(exemplar_select_options){sizeof(exemplar_select_options), k, .refine = refine},
            &result));
    else if (assigned > 0)
        insist(exemplar_assign(problem, &(exemplar_sets){assigned}, NULL, NULL, &loss));
    loss = result ? result->loss : loss;
    exemplar_result_free(result);
    exemplar_problem_free(problem);
    return loss;
}

static double nothing(const exemplar_matrix *ground, const exemplar_options *options)
{
    return on_problem(ground, options, 0, 0, 0);
}

static double greedy(const exemplar_matrix *ground, const exemplar_options *options)
{
    return on_problem(ground, options, K, 0, 0);
}

static double refine(const exemplar_matrix *ground, const exemplar_options *options)
{
    return on_problem(ground, options, K, 1, 0);
}

static double assign(const exemplar_matrix *ground, const exemplar_options *options)
{
    return on_problem(ground, options, 0, 0, ground->rows / 10);
}

/* It reads the rows twice, as the command reads a file. */
static double stream(const exemplar_matrix *ground, const exemplar_options *options)
{
    exemplar_options own = *options;
    exemplar_stream *flow;
    exemplar_result *result;
    own.e0 = EXEMPLAR_E0_MEAN;
    insist(exemplar_stream_new(&flow, COLUMNS, &own,
                               &(exemplar_stream_options){sizeof(exemplar_stream_options), K}));
    insist(exemplar_stream_survey(flow, ground, NULL));
    insist(exemplar_stream_push(flow, ground, NULL));
    insist(exemplar_stream_result(flow, &result));
    const double loss = result->loss;
    exemplar_result_free(result);
    exemplar_stream_free(flow);
    return loss;
}

typedef struct {
    double host, whole, loss;
    size_t bytes_read, waits;
} cost;

static cost measure(work *run, const exemplar_matrix *ground)
{
    const exemplar_options options = {sizeof options, "opencl", .threads = 1,
                                      .e0 = EXEMPLAR_E0_NONE, .lend_ground = 1};
    driver_reset();
    const double host = thread_seconds(), start = exm_seconds(), loss = run(ground, &options);
    return (cost){thread_seconds() - host, exm_seconds() - start, loss, driver_seen.bytes_read,
                  driver_seen.waits};
}

static void report(const char *name, work *run, const exemplar_matrix *ground)
{
    const exemplar_options host = {sizeof host, "cpu", .e0 = EXEMPLAR_E0_NONE};
    /* A first run builds the kernels. */
    exemplar_matrix some = *ground;
    some.rows = some.rows < 5000 ? some.rows : 5000;
    measure(run, &some);
    const cost base = measure(nothing, ground), own = measure(run, ground);
    const double pass =
        (double)ground->rows * (double)ground->rows * COLUMNS / measure_peak(EXEMPLAR_FP32);
    printf("%s,%.3f,%.3f,%.1f,%zu,%.2f\n", name, own.host - base.host,
           (own.host - base.host) / pass, (double)own.bytes_read / (1 << 20), own.waits,
           own.whole / pass);
    fflush(stdout);
    if (own.loss != run(ground, &host)) {
        fprintf(stderr, "%s has another loss on \"cpu\"\n", name);
        exit(1);
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        work *run;
    } works[] = {{"greedy", greedy}, {"refine", refine}, {"assign", assign}, {"stream", stream}};
    const size_t rows = argc > 1 ? strtoul(argv[1], NULL, 10) : 0,
                 bytes = HEADER_BYTES + rows * COLUMNS;
    char *file = allocate(bytes, 1);
    const bool is_read = rows >= K && fread(file, 1, bytes, stdin) == bytes;
    use_the_processors_tile();
    const exemplar_matrix ground = {file + HEADER_BYTES, EXEMPLAR_UINT8, rows, COLUMNS};
    if (is_read) {
        measure(nothing, &ground);
        puts("work,host_seconds,host_passes,mebibytes_read,waits,passes");
    }
    for (size_t i = 0; is_read && i < sizeof works / sizeof *works; i++)
        if (argc < 3 || strcmp(argv[2], works[i].name) == 0)
            report(works[i].name, works[i].run, &ground);
    free(file);
    return is_read ? 0 : 2;
}
