/* Times the paper's evaluation on every device, as a share of the multiply-add peak that the same
 * run measures. The time covers making the problem, both layouts, all transfers and the reduction.
 *
 *     bench/evaluate [ROWS SETS MEMBERS COLUMNS [fp32|fp64|fp16]]
 *
 * Without arguments it runs the paper's base case. It fails if an answer is wrong. */
#include "core/clock.h"
#include "exemplar.h"
#include "peak.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REPEATS = 5, CHECKED_SETS = 3 };

static const char *const precision_names[] = {"fp32", "fp64", "fp16"};
static const double promises[] = {1e-5, 1e-12, 1e-2};

typedef struct {
    size_t rows, sets, members, columns;
    exemplar_type precision;
    float *ground, *vectors;
    size_t *offsets;
    double *values, expected[CHECKED_SETS];
} workload;

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory) {
        fputs("out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

static float *random_rows(size_t rows, size_t columns, unsigned short seed[3])
{
    float *data = allocate(rows, columns * sizeof *data);
    for (size_t i = 0; i < rows * columns; i++)
        data[i] = (float)erand48(seed);
    return data;
}

/* The first, the middle and the last. */
static size_t checked_set(const workload *work, size_t i)
{
    return (work->sets - 1) * i / (CHECKED_SETS - 1);
}

static double plain_value(const workload *work, size_t set)
{
    long double value = 0;
    for (const float *v = work->ground; v < work->ground + work->rows * work->columns;
         v += work->columns) {
        double cap = 0;
        for (size_t c = 0; c < work->columns; c++)
            cap += (double)v[c] * v[c];
        double least = cap;
        for (size_t m = work->offsets[set]; m < work->offsets[set + 1]; m++) {
            double distance = 0;
            for (size_t c = 0; c < work->columns; c++) {
                const double difference = (double)v[c] - work->vectors[m * work->columns + c];
                distance += difference * difference;
            }
            least = fmin(least, distance);
        }
        value += cap - least;
    }
    return (double)(value / (long double)work->rows);
}

static void make_workload(workload *work)
{
    unsigned short seed[3] = {2, 0, 21};
    work->ground = random_rows(work->rows, work->columns, seed);
    work->vectors = random_rows(work->sets * work->members, work->columns, seed);
    work->offsets = allocate(work->sets + 1, sizeof *work->offsets);
    work->values = allocate(work->sets, sizeof *work->values);
    for (size_t j = 0; j <= work->sets; j++)
        work->offsets[j] = j * work->members;
    for (size_t i = 0; i < CHECKED_SETS; i++)
        work->expected[i] = plain_value(work, checked_set(work, i));
}

/* Returns the seconds that it took, or NaN after a failure. */
static double time_once(const workload *work, const char *device, char *kernel, size_t kernel_bytes)
{
    const exemplar_matrix ground = {work->ground, EXEMPLAR_FP32, work->rows, work->columns, 0, 0};
    const exemplar_matrix vectors = {
        work->vectors, EXEMPLAR_FP32, work->sets * work->members, work->columns, 0, 0};
    const exemplar_sets sets = {work->sets, work->offsets, NULL, &vectors};
    const exemplar_options options = {sizeof options, device, work->precision};
    exemplar_problem *problem;
    const double start = exm_seconds();
    const bool done = exemplar_problem_new(&problem, &ground, &options) == EXEMPLAR_OK &&
                      exemplar_evaluate(problem, &sets, work->values, NULL) == EXEMPLAR_OK;
    double seconds = done ? exm_seconds() - start : NAN;
    if (done)
        snprintf(kernel, kernel_bytes, "%s", exemplar_problem_info(problem)->kernel);
    else
        fprintf(stderr, "%s: %s\n", device, exemplar_error());
    exemplar_problem_free(problem);
    for (size_t i = 0; done && i < CHECKED_SETS; i++) {
        const double value = work->values[checked_set(work, i)], expected = work->expected[i];
        if (!(fabs(value - expected) <= promises[work->precision] * expected)) {
            fprintf(stderr, "%s: a value is %.17g, but should be %.17g\n", device, value, expected);
            seconds = NAN;
        }
    }
    return seconds;
}

/* The best of a few runs against the best of the peaks between them. The first run compiles. */
static bool report_device(const workload *work, const exemplar_device *device)
{
    char kernel[64] = "";
    double best = INFINITY, peak = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        peak = fmax(peak, measure_peak(work->precision));
        const double seconds = time_once(work, device->id, kernel, sizeof kernel);
        if (isnan(seconds))
            return false;
        best = fmin(best, seconds);
    }
    const double speed =
        (double)work->rows * (double)(work->sets * work->members) * (double)work->columns / best;
    printf("%-9s %-16s %8.3f %10.1f %10.1f %6.1f%%  %s\n", device->id, kernel, best, speed / 1e9,
           peak / 1e9, 100 * speed / peak, device->name);
    fflush(stdout);
    return true;
}

static bool parse(int argc, char **argv, workload *work)
{
    size_t *const sizes[] = {&work->rows, &work->sets, &work->members, &work->columns};
    for (int i = 1; i < argc && i <= 4; i++)
        *sizes[i - 1] = strtoul(argv[i], NULL, 10);
    while (argc == 6 && work->precision <= EXEMPLAR_FP16 &&
           strcmp(argv[5], precision_names[work->precision]) != 0)
        work->precision++;
    return (argc == 1 || argc == 5 || argc == 6) && work->precision <= EXEMPLAR_FP16 &&
           work->rows && work->sets && work->members && work->columns;
}

int main(int argc, char **argv)
{
    workload work = {.rows = 50000, .sets = 5000, .members = 10, .columns = 100};
    if (!parse(argc, argv, &work)) {
        fputs("Usage: evaluate [ROWS SETS MEMBERS COLUMNS [fp32|fp64|fp16]]\n", stderr);
        return 2;
    }
    exemplar_device_list *list;
    if (exemplar_device_list_new(&list) != EXEMPLAR_OK) {
        fprintf(stderr, "%s\n", exemplar_error());
        return EXIT_FAILURE;
    }
    make_workload(&work);
    printf("N = %zu, l = %zu, k = %zu, d = %zu, %s; speeds in 10^9 multiply-adds a second\n",
           work.rows, work.sets, work.members, work.columns, precision_names[work.precision]);
    printf("%-9s %-16s %8s %10s %10s %7s\n", "device", "kernel", "seconds", "speed", "host peak",
           "share");
    bool right = true;
    for (size_t i = 0; i < list->count; i++)
        if (list->devices[i]->precisions & 1U << work.precision)
            right = report_device(&work, list->devices[i]) && right;
    exemplar_device_list_free(list);
    free(work.ground);
    free(work.vectors);
    free(work.offsets);
    free(work.values);
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
