/* What the benchmarks share. */
#include "workload.h"

#include "core/clock.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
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

int on_each_device(exemplar_type precision, bool (*report)(void *, const exemplar_device *),
                   void *context)
{
    exemplar_device_list *list;
    insist(exemplar_device_list_new(&list));
    bool right = true;
    for (size_t i = 0; i < list->count; i++)
        if (list->devices[i]->precisions & 1U << precision) {
            right = report(context, list->devices[i]) && right;
            fflush(stdout);
        }
    exemplar_device_list_free(list);
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}

workload workload_new(workload_size size)
{
    workload work = {size,
                     random_rows(size.rows, size.columns, 0),
                     random_rows(size.sets * size.members, size.columns, 1),
                     allocate(size.sets + 1, sizeof(size_t)),
                     allocate(size.sets, sizeof(double)),
                     allocate(size.sets, sizeof(double))};
    for (size_t j = 0; j <= size.sets; j++)
        work.offsets[j] = j * size.members;
    return work;
}

void workload_free(workload *work)
{
    free((void *)work->ground.data);
    free((void *)work->vectors.data);
    free(work->offsets);
    free(work->values);
    free(work->losses);
}

double workload_work(const workload *work)
{
    return (double)work->ground.rows * (double)work->vectors.rows * (double)work->ground.columns;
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

static bool is_right(const workload *work, const exemplar_options *options, size_t set)
{
    static const double promises[] = {1e-5, 1e-12, 1e-2};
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
    const double rows = (double)work->size.rows, promise = promises[options->precision];
    if (fabsl(work->values[set] * rows - value) <= promise * value &&
        fabsl(work->losses[set] * rows - loss) <= promise * loss)
        return true;
    fprintf(stderr, "%s: set %zu has the value %.17g and loss %.17g, not %.17Lg and %.17Lg\n",
            options->device, set, work->values[set], work->losses[set], value / rows, loss / rows);
    return false;
}

double workload_time(workload *work, const exemplar_options *options)
{
    const size_t count = work->size.sets;
    const exemplar_sets sets = {count, work->offsets, NULL, &work->vectors};
    exemplar_problem *problem;
    const double start = exm_seconds();
    insist(exemplar_problem_new(&problem, &work->ground, options));
    insist(exemplar_evaluate(problem, &sets, work->values, work->losses));
    const double seconds = exm_seconds() - start;
    snprintf(work->kernel, sizeof work->kernel, "%s", exemplar_problem_info(problem)->kernel);
    exemplar_problem_free(problem);
    return is_right(work, options, 0) && is_right(work, options, count / 2) &&
                   is_right(work, options, count - 1)
               ? seconds
               : NAN;
}
