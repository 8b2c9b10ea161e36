/* The speed of each built-in metric as a share of squared Euclidean's, on the paper's base case
 * with a fifth of its sets. The metrics take turns, and each has the best of a few runs. */
#include "workload.h"

#include <math.h>
#include <stdio.h>

enum { REPEATS = 4, METRICS = EXEMPLAR_METRIC_POLYNOMIAL + 1 };

static void report(void *context, const exemplar_device *device)
{
    static const char *const names[METRICS] = {"sqeuclidean", "euclidean", "manhattan",
                                               "cosine",      "rbf",       "polynomial"};
    exemplar_options options = {sizeof options, device->id};
    double best[METRICS];
    for (int repeat = 0; repeat < REPEATS; repeat++)
        for (int metric = 0; metric < METRICS; metric++) {
            options.metric = (exemplar_metric)metric;
            const double seconds = workload_time(context, &options);
            best[metric] = repeat ? fmin(best[metric], seconds) : seconds;
        }
    printf("%-9s", device->id);
    for (int metric = 1; metric < METRICS; metric++)
        printf("  %s %.0f%%", names[metric], 100 * best[0] / best[metric]);
    putchar('\n');
}

int main(void)
{
    workload_size size = BASE_CASE;
    size.sets /= 5;
    workload work = workload_new(size);
    puts("Speed as a share of squared Euclidean's");
    on_each_device(EXEMPLAR_FP32, report, &work);
    workload_free(&work);
    return 0;
}
