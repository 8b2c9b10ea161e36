/* How the time of a selection on a sample grows from 100,000 rows to a million. */
#include "base/clock.h"
#include "workload.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MANY = 1000000, FEW = MANY / 10, COLUMNS = 16, K = 100, SAMPLE = 4096 };

static double time_selection(exemplar_matrix ground, size_t rows, const char *device)
{
    const exemplar_options options = {sizeof options, device, .e0 = EXEMPLAR_E0_NONE};
    const exemplar_select_options selection = {sizeof selection, K, .sample = SAMPLE};
    exemplar_problem *problem;
    exemplar_result *result;
    ground.rows = rows;
    const double start = exm_seconds();
    insist(exemplar_problem_new(&problem, &ground, &options));
    insist(exemplar_select(problem, &selection, &result));
    const double seconds = exm_seconds() - start;
    exemplar_result_free(result);
    exemplar_problem_free(problem);
    return seconds;
}

static void report(void *context, const exemplar_device *device)
{
    const exemplar_matrix *ground = context;
    /* The first run may compile. */
    const double first = time_selection(*ground, FEW, device->id);
    const double many = time_selection(*ground, MANY, device->id);
    const double few = fmin(first, time_selection(*ground, FEW, device->id));
    printf("%-9s %.2f s and %.2f s: %.1f times as long\n", device->id, few, many, many / few);
}

int main(void)
{
    exemplar_matrix ground = random_rows(MANY, COLUMNS, 0);
    printf("k = %d on a sample of %d, from %d and from %d uniform rows of %d columns\n", K, SAMPLE,
           FEW, MANY, COLUMNS);
    on_each_device(EXEMPLAR_FP32, report, &ground);
    free((void *)ground.data);
    return 0;
}
