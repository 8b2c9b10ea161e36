/* The paper's three sweeps, in each precision, for its baselines and for every kernel and device.
 * It writes CSV, and fails if any answer is wrong.
 *
 *     bench/sweeps DIVISOR POINTS SECONDS [PRECISION]
 *
 * The paper's sizes are divided by DIVISOR, and each sweep has so many POINTS: 1 and 15 in the
 * paper. Unless SECONDS is 0, a baseline or the cell kernel takes only the first sets, as many as
 * fit in about that time. Its time for all is then worked out, and `sets_timed` tells so. */
#include "peak.h"
#include "plain.h"

#include "base/parallel.h"
#include "base/sizes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Shorter runs are repeated, and the best counts. */
#define LONG_ENOUGH 0.5
#define DWARFS_COMPILING 5.0

enum { MOST_REPEATS = 5, FEWEST_SETS = 8 };

typedef struct {
    const char *name;
    size_t field, least, most;
} sweep;

static const sweep sweeps[] = {{"N", offsetof(workload_size, rows), 1000, 400000},
                               {"l", offsetof(workload_size, sets), 1000, 40000},
                               {"k", offsetof(workload_size, members), 10, 500}};

typedef struct {
    const sweep *along;
    workload work;
    exemplar_type precision;
    double patience, peak;
} point;

typedef struct {
    const char *name;
    exemplar_options options;
    bool plain, slow;
} contender;

static timing run(point *at, const contender *who, size_t sets)
{
    const timing taken = who->plain
                             ? plain_run(&at->work, at->precision, who->options.threads, sets)
                             : workload_run(&at->work, &who->options, sets);
    workload_check(&at->work, &who->options, sets);
    return taken;
}

/* A driver may compile the cell kernel anew for each number of sets, so only a few numbers are
 * used, and a first run with one counts only if it is long. */
static timing run_warm(point *at, const contender *who, size_t sets)
{
    const timing first = run(at, who, sets);
    return who->plain || first.evaluating > DWARFS_COMPILING ? first : run(at, who, sets);
}

static void report(point *at, const contender *who)
{
    const workload_size size = at->work.size;
    const bool shortened = who->slow && at->patience > 0;
    size_t sets = min_size(who->plain ? exm_threads(0) : FEWEST_SETS, size.sets);
    timing taken = run_warm(at, who, sets);
    const double wanted = shortened ? (double)sets * at->patience / taken.evaluating : INFINITY;
    const size_t tried = sets;
    while (sets < size.sets && 2 * (double)sets <= wanted)
        sets = min_size(2 * sets, size.sets);
    if (sets != tried)
        taken = who->slow ? run_warm(at, who, sets) : run(at, who, sets);
    double best = taken.making + taken.evaluating * (double)size.sets / (double)sets;
    for (int repeat = 1; sets == size.sets && repeat < MOST_REPEATS && repeat * best < LONG_ENOUGH;
         repeat++) {
        taken = run(at, who, sets);
        best = fmin(best, taken.making + taken.evaluating);
    }
    printf("%s,%zu,%zu,%zu,%zu,%s,%s,%s,%zu,%.6g,%.4f\n", at->along->name, size.rows, size.sets,
           size.members, size.columns, precision_names[at->precision], who->options.device,
           who->name, sets, best, workload_work(&at->work, size.sets) / best / at->peak);
}

static void report_device(void *context, const exemplar_device *device)
{
    point *at = context;
    const exemplar_options options = {sizeof options, device->id, at->precision};
    contender other = {.options = options, .slow = true};
    report(at, &(contender){"tiled", options});
    if (strcmp(device->id, "cpu") != 0) {
        other.name = "cell";
        other.options.kernel = EXEMPLAR_KERNEL_CELL;
        report(at, &other);
        return;
    }
    other.plain = true;
    other.name = "plain OpenMP";
    report(at, &other);
    other.name = "plain";
    other.options.threads = 1;
    report(at, &other);
}

static workload_size size_at(const sweep *along, size_t divisor, double share)
{
    workload_size size = BASE_CASE;
    size.rows /= divisor;
    size.sets /= divisor;
    const size_t most = max_size(along->most / divisor, along->least);
    *(size_t *)((char *)&size + along->field) =
        along->least + to_size(share * (double)(most - along->least));
    return size;
}

int main(int argc, char **argv)
{
    const size_t divisor = argc > 3 ? strtoul(argv[1], NULL, 10) : 0;
    const size_t points = argc > 3 ? strtoul(argv[2], NULL, 10) : 0;
    if (divisor < 1 || divisor > BASE_CASE.sets || points < 2) {
        fputs("Usage: sweeps DIVISOR POINTS SECONDS [fp32|fp64|fp16]\n", stderr);
        return 2;
    }
    puts("sweep,N,l,k,d,precision,device,kernel,sets_timed,seconds,share_of_host_peak");
    /* The highest so far counts, since a reading on a busy machine would flatter its point. */
    double peaks[EXEMPLAR_FP16 + 1] = {0};
    for (size_t j = 0; j < EXM_LENGTH(sweeps) * points; j++) {
        point at = {&sweeps[j / points], .patience = strtod(argv[3], NULL)};
        at.work =
            workload_new(size_at(at.along, divisor, (double)(j % points) / (double)(points - 1)));
        for (at.precision = 0; at.precision <= EXEMPLAR_FP16; at.precision++)
            if (argc == 4 || strcmp(argv[4], precision_names[at.precision]) == 0) {
                at.peak = fmax(peaks[at.precision], measure_peak(at.precision));
                peaks[at.precision] = at.peak;
                on_each_device(at.precision, report_device, &at);
            }
        workload_free(&at.work);
    }
    return 0;
}
