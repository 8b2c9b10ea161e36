/* Times evaluation on every device: the paper's base case and some awkward shapes as a share of the
 * multiply-add peak, and FP16, a tight budget and one thread beside the base case. It writes CSV,
 * and fails if any answer is wrong.
 *
 *     bench/targets DIVISOR REPEATS
 *     bench/targets ROWS SETS MEMBERS COLUMNS PRECISION
 *     bench/targets peak
 *
 * The ground rows are divided by DIVISOR. The second form times one shape, and the third prints the
 * FP32 multiply-adds a second. */
#include "peak.h"
#include "workload.h"

#include "base/parallel.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNKS = 20 };

typedef struct {
    const char *name;
    workload work;
    exemplar_type precision;
    size_t repeats;
} trial;

static void print(const char *name, const exemplar_options *options, double seconds,
                  const char *against, double ratio)
{
    printf("%s,%s,%s,%.3f,%s,%.3f\n", name, precision_names[options->precision], options->device,
           seconds, against, ratio);
}

/* The best of the runs against the best of the peaks between them. */
static void report_share(void *context, const exemplar_device *device)
{
    trial *own = context;
    const exemplar_options options = {sizeof options, device->id, own->precision};
    double best = INFINITY, peak = 0;
    workload_run(&own->work, &options, 1);
    for (size_t repeat = 0; repeat < own->repeats; repeat++) {
        peak = fmax(peak, measure_peak(own->precision));
        best = fmin(best, workload_time(&own->work, &options));
    }
    print(own->name, &options, best, "host peak",
          workload_work(&own->work, own->work.size.sets) / best / peak);
}

/* The two take turns, so that both meet the same noise. */
static void compare(trial *own, const char *name, const exemplar_options *options,
                    const char *against, const exemplar_options *other)
{
    double best = INFINITY, others = INFINITY;
    for (size_t repeat = 0; repeat < own->repeats; repeat++) {
        best = fmin(best, workload_time(&own->work, options));
        others = fmin(others, workload_time(&own->work, other));
    }
    print(name, options, best, against, others / best);
}

/* Lowers the budget until it forces that many chunks, and more than there are without one. */
static void compare_chunks(trial *own, const exemplar_options *plain)
{
    workload *work = &own->work;
    exemplar_options tight = *plain;
    workload_time(work, plain);
    const size_t unforced = work->chunks;
    tight.memory_limit = (work->ground.rows + work->vectors.rows) * work->size.columns * 4;
    while (work->chunks < CHUNKS || work->chunks <= unforced) {
        tight.memory_limit = tight.memory_limit / 3 * 2;
        workload_time(work, &tight);
    }
    char name[64];
    snprintf(name, sizeof name, "%zu chunks in %zu KiB", work->chunks, tight.memory_limit >> 10);
    compare(own, name, &tight, "no budget", plain);
}

static void report_ratios(void *context, const exemplar_device *device)
{
    const exemplar_options plain = {sizeof plain, device->id};
    const exemplar_options half = {sizeof half, device->id, EXEMPLAR_FP16};
    workload_run(&((trial *)context)->work, &half, 1);
    compare(context, "base case", &half, "fp32", &plain);
    compare_chunks(context, &plain);
    if (strcmp(device->id, "cpu") == 0 && exm_threads(0) > 1)
        compare(context, "two threads", &(exemplar_options){sizeof plain, "cpu", .threads = 2},
                "one thread", &(exemplar_options){sizeof plain, "cpu", .threads = 1});
}

static void report_all(size_t divisor, size_t repeats)
{
    const struct {
        const char *name;
        workload_size size;
    } shapes[] = {{"base case", BASE_CASE},
                  {"sizes from 1 to 500", {50000, 200, 500, 100, 1}},
                  {"ten sets of 5000", {50000, 10, 5000, 100}},
                  {"one member at d = 784", {50000, 5000, 1, 784}}};
    for (size_t j = 0; j < sizeof shapes / sizeof *shapes; j++) {
        workload_size size = shapes[j].size;
        size.rows /= divisor;
        trial own = {shapes[j].name, workload_new(size), EXEMPLAR_FP32, repeats};
        on_each_device(own.precision, report_share, &own);
        if (j == 0) {
            on_each_device(own.precision = EXEMPLAR_FP64, report_share, &own);
            on_each_device(EXEMPLAR_FP16, report_ratios, &own);
        }
        workload_free(&own.work);
    }
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "peak") == 0) {
        printf("%.0f\n", fmax(measure_peak(EXEMPLAR_FP32), measure_peak(EXEMPLAR_FP32)));
        return 0;
    }
    size_t numbers[4] = {0};
    for (int i = 1; i < argc && i <= 4; i++)
        numbers[i - 1] = strtoul(argv[i], NULL, 10);
    trial own = {"given", .repeats = 3};
    while (argc == 6 && own.precision <= EXEMPLAR_FP16 &&
           strcmp(argv[5], precision_names[own.precision]) != 0)
        own.precision++;
    const bool given = argc == 6 && numbers[2] && numbers[3] && own.precision <= EXEMPLAR_FP16;
    if (!numbers[0] || !numbers[1] || !(given || (argc == 3 && numbers[0] <= 100))) {
        fputs("Usage: targets DIVISOR REPEATS | ROWS SETS MEMBERS COLUMNS PRECISION | peak\n",
              stderr);
        return 2;
    }
    puts("work,precision,device,seconds,against,speed_ratio");
    if (given) {
        own.work = workload_new((workload_size){numbers[0], numbers[1], numbers[2], numbers[3]});
        on_each_device(own.precision, report_share, &own);
        workload_free(&own.work);
    } else {
        report_all(numbers[0], numbers[1]);
    }
    return 0;
}
