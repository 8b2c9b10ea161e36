/* What the benchmarks share. */
#include "workload.h"

#include "base/clock.h"
#include "base/isa.h"
#include "base/sizes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FEW_SETS = 100 };

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size);
    if (!memory) {
        fputs("out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

void insist(exemplar_status status)
{
    if (status == EXEMPLAR_OK)
        return;
    fprintf(stderr, "%s\n", exemplar_error());
    exit(EXIT_FAILURE);
}

exemplar_matrix random_rows(size_t rows, size_t columns, unsigned short seed)
{
    unsigned short state[3] = {2, seed, 21};
    float *data = allocate(rows, columns * sizeof *data);
    for (size_t i = 0; i < rows * columns; i++)
        data[i] = (float)erand48(state);
    return (exemplar_matrix){data, EXEMPLAR_FP32, rows, columns, 0, 0};
}

exemplar_matrix read_npy(const char *path)
{
    enum { TEXT_AT = 10 };
    static const char layout[] = "'<f4', 'fortran_order': False, 'shape': (";
    char header[128] = "", *end = NULL;
    FILE *file = fopen(path, "rb");
    const bool has_header = file && fread(header, 1, sizeof header - 1, file) > TEXT_AT;
    const char *shape = has_header ? strstr(header + TEXT_AT, layout) : NULL;
    const size_t rows = shape ? strtoul(shape + strlen(layout), &end, 10) : 0,
                 columns = shape ? strtoul(end + 1, NULL, 10) : 0;
    float *data = allocate(rows * columns, sizeof *data);
    if (rows * columns == 0 || fseek(file, -(long)(rows * columns * sizeof *data), SEEK_END) != 0 ||
        fread(data, columns * sizeof *data, rows, file) != rows) {
        fprintf(stderr, "%s is no .npy file of FP32 rows\n", path);
        exit(EXIT_FAILURE);
    }
    fclose(file);
    return (exemplar_matrix){data, EXEMPLAR_FP32, rows, columns};
}

double thread_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void use_the_processors_tile(void)
{
    setenv("EXEMPLAR_TILE", strcmp(exm_widest_isa()->name, "avx512") == 0 ? "cpu-512" : "cpu-256",
           0);
}

void on_each_device(exemplar_type precision, void (*report)(void *, const exemplar_device *),
                    void *context)
{
    exemplar_device_list *list;
    insist(exemplar_device_list_new(&list));
    for (size_t i = 0; i < list->count; i++)
        if (list->devices[i]->precisions & 1U << precision) {
            report(context, list->devices[i]);
            fflush(stdout);
        }
    exemplar_device_list_free(list);
}

const char *const precision_names[] = {"fp32", "fp64", "fp16"};

workload workload_new(workload_size size)
{
    /* Steps of the golden ratio fill a range evenly, and in no order. */
    const double step = (sqrt(5) - 1) / 2;
    const size_t fewest = size.fewest ? size.fewest : size.members;
    size_t *offsets = allocate(size.sets + 1, sizeof(size_t));
    for (size_t j = 0; j < size.sets; j++)
        offsets[j + 1] = offsets[j] + fewest +
                         (size_t)(fmod((double)j * step, 1) * (double)(size.members - fewest + 1));
    return (workload){size,
                      random_rows(size.rows, size.columns, 0),
                      random_rows(offsets[size.sets], size.columns, 1),
                      offsets,
                      allocate(size.sets, sizeof(double)),
                      allocate(size.sets, sizeof(double))};
}

void workload_free(workload *work)
{
    free((void *)work->ground.data);
    free((void *)work->vectors.data);
    free(work->offsets);
    free(work->values);
    free(work->losses);
    free(work->true_values);
    free(work->true_losses);
}

double workload_work(const workload *work, size_t sets)
{
    return (double)work->ground.rows * (double)work->offsets[sets] * (double)work->ground.columns;
}

timing workload_run(workload *work, const exemplar_options *options, size_t sets)
{
    exemplar_matrix vectors = work->vectors;
    vectors.rows = work->offsets[sets];
    exemplar_problem *problem;
    const double start = exm_seconds();
    insist(exemplar_problem_new(&problem, &work->ground, options));
    const double made = exm_seconds();
    insist(exemplar_evaluate(problem, &(exemplar_sets){sets, work->offsets, NULL, &vectors},
                             work->values, work->losses));
    const timing taken = {made - start, exm_seconds() - made};
    snprintf(work->kernel, sizeof work->kernel, "%s", exemplar_problem_info(problem)->kernel);
    work->chunks = exemplar_problem_info(problem)->chunks;
    exemplar_problem_free(problem);
    return taken;
}

/* A member that is NULL is the origin. */
static double plain_distance(exemplar_metric metric, const float *v, const float *s, size_t columns)
{
    double square = 0, sum = 0, vs = 0, vv = 0, ss = 0;
    for (size_t c = 0; c < columns; c++) {
        const double x = v[c], y = s ? s[c] : 0;
        square += (x - y) * (x - y);
        sum += fabs(x - y);
        vs += x * y;
        vv += x * x;
        ss += y * y;
    }
    const double gamma = 1 / (double)columns;
    switch (metric) {
    case EXEMPLAR_METRIC_EUCLIDEAN:
        return sqrt(square);
    case EXEMPLAR_METRIC_MANHATTAN:
        return sum;
    case EXEMPLAR_METRIC_COSINE:
        return s ? 1 - vs / sqrt(vv * ss) : 1;
    case EXEMPLAR_METRIC_RBF:
        return -2 * expm1(-gamma * square);
    case EXEMPLAR_METRIC_POLYNOMIAL:
        return pow(gamma * vv + 1, 3) + pow(gamma * ss + 1, 3) - 2 * pow(gamma * vs + 1, 3);
    default:
        return square;
    }
}

static void insist_on(const workload *work, const exemplar_options *options, size_t set,
                      double value, double loss)
{
    static const double promises[] = {1e-5, 1e-12, 1e-2};
    const double promise = promises[options->precision];
    if (fabs(work->values[set] - value) <= promise * value &&
        fabs(work->losses[set] - loss) <= promise * loss)
        return;
    fprintf(stderr, "%s in %s: set %zu has the value %.17g and loss %.17g, not %.17g and %.17g\n",
            options->device, precision_names[options->precision], set, work->values[set],
            work->losses[set], value, loss);
    exit(EXIT_FAILURE);
}

static void check_plainly(const workload *work, const exemplar_options *options, size_t set)
{
    const size_t columns = work->size.columns;
    const float *v = work->ground.data, *vectors = work->vectors.data;
    long double value = 0, loss = 0;
    for (size_t i = 0; i < work->size.rows; i++, v += columns) {
        double least = INFINITY;
        for (size_t m = work->offsets[set]; m < work->offsets[set + 1]; m++)
            least = fmin(least, plain_distance(options->metric, v, vectors + m * columns, columns));
        value += fmax(plain_distance(options->metric, v, NULL, columns) - least, 0);
        loss += least;
    }
    insist_on(work, options, set, (double)(value / work->size.rows),
              (double)(loss / work->size.rows));
}

static void find_truth(workload *work, exemplar_metric metric)
{
    const size_t sets = work->size.sets;
    const exemplar_options options = {sizeof options, "cpu", EXEMPLAR_FP64, .metric = metric};
    workload own = *work;
    own.values = allocate(sets, sizeof(double));
    own.losses = allocate(sets, sizeof(double));
    workload_run(&own, &options, sets);
    /* With few sets, three would take longer than all the runs. */
    for (size_t set = 0; set < sets; set += max_size((sets - 1) / 2, FEW_SETS))
        check_plainly(&own, &options, set);
    free(work->true_values);
    free(work->true_losses);
    work->true_values = own.values;
    work->true_losses = own.losses;
    work->true_metric = metric;
}

void workload_check(workload *work, const exemplar_options *options, size_t sets)
{
    if (!work->true_values || work->true_metric != options->metric)
        find_truth(work, options->metric);
    for (size_t set = 0; set < sets; set++)
        insist_on(work, options, set, work->true_values[set], work->true_losses[set]);
}

double workload_time(workload *work, const exemplar_options *options)
{
    const timing taken = workload_run(work, options, work->size.sets);
    workload_check(work, options, work->size.sets);
    return taken.making + taken.evaluating;
}
