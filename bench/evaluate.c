/* Times the paper's evaluation on every device, as a share of the multiply-add peak that the same
 * run measures.
 *
 *     bench/evaluate [ROWS SETS MEMBERS COLUMNS [fp32|fp64|fp16]]
 *
 * Without arguments it runs the paper's base case. It fails if an answer is wrong. */
#include "peak.h"
#include "workload.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { REPEATS = 5 };

static const char *const precision_names[] = {"fp32", "fp64", "fp16"};

typedef struct {
    workload work;
    exemplar_type precision;
} trial;

/* The best of a few runs against the best of the peaks between them. The first run compiles. */
static bool report(void *context, const exemplar_device *device)
{
    trial *own = context;
    const exemplar_options options = {sizeof options, device->id, own->precision};
    double best = INFINITY, peak = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        peak = fmax(peak, measure_peak(own->precision));
        const double seconds = workload_time(&own->work, &options);
        if (isnan(seconds))
            return false;
        best = fmin(best, seconds);
    }
    const double speed = workload_work(&own->work) / best;
    printf("%-9s %-16s %8.3f %10.1f %10.1f %6.1f%%  %s\n", device->id, own->work.kernel, best,
           speed / 1e9, peak / 1e9, 100 * speed / peak, device->name);
    return true;
}

static bool parse(int argc, char **argv, workload_size *size, exemplar_type *precision)
{
    size_t *const sizes[] = {&size->rows, &size->sets, &size->members, &size->columns};
    for (int i = 1; i < argc && i <= 4; i++)
        *sizes[i - 1] = strtoul(argv[i], NULL, 10);
    while (argc == 6 && *precision <= EXEMPLAR_FP16 &&
           strcmp(argv[5], precision_names[*precision]) != 0)
        ++*precision;
    return (argc == 1 || argc == 5 || argc == 6) && *precision <= EXEMPLAR_FP16 && size->rows &&
           size->sets && size->members && size->columns;
}

int main(int argc, char **argv)
{
    workload_size size = BASE_CASE;
    trial own = {.precision = EXEMPLAR_FP32};
    if (!parse(argc, argv, &size, &own.precision)) {
        fputs("Usage: evaluate [ROWS SETS MEMBERS COLUMNS [fp32|fp64|fp16]]\n", stderr);
        return 2;
    }
    own.work = workload_new(size);
    printf("N = %zu, l = %zu, k = %zu, d = %zu, %s; speeds in 10^9 multiply-adds a second\n",
           size.rows, size.sets, size.members, size.columns, precision_names[own.precision]);
    printf("%-9s %-16s %8s %10s %10s %7s\n", "device", "kernel", "seconds", "speed", "host peak",
           "share");
    const int status = on_each_device(own.precision, report, &own);
    workload_free(&own.work);
    return status;
}
