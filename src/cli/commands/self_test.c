/* Evaluates made-up sets on a device, and compares the results with a plain loop. It then times a
 * larger batch. */
#include "cli/commands/self_test.h"

#include "cli/base/progress.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 8191, COLUMNS = 100, CHECKED_SETS = 12, MEMBERS = 10, MOST_SETS = 32768 };

#define ENOUGH_SECONDS 0.1

typedef struct {
    float data[ROWS][COLUMNS];
    size_t offsets[MOST_SETS + 1], rows[MOST_SETS * MEMBERS];
    double values[MOST_SETS], losses[MOST_SETS];
} material;

static void make_material(material *made)
{
    unsigned short seed[3] = {1, 2, 3};
    for (size_t i = 0; i < ROWS; i++)
        for (size_t c = 0; c < COLUMNS; c++)
            made->data[i][c] = (float)erand48(seed);
    for (size_t m = 0; m < (size_t)MOST_SETS * MEMBERS; m++)
        made->rows[m] = (size_t)nrand48(seed) % ROWS;
    /* The sets that are checked differ in size. */
    for (size_t j = 0; j < MOST_SETS; j++)
        made->offsets[j + 1] = made->offsets[j] + (j < CHECKED_SETS ? 1 + j % MEMBERS : MEMBERS);
}

static double distance(const float *a, const float *b)
{
    double sum = 0;
    for (size_t c = 0; c < COLUMNS; c++)
        sum += ((double)a[c] - b[c]) * ((double)a[c] - b[c]);
    return sum;
}

static double error_of_set(const material *made, size_t set)
{
    static const float origin[COLUMNS];
    double value = 0, loss = 0;
    for (size_t i = 0; i < ROWS; i++) {
        double least = INFINITY;
        for (size_t m = made->offsets[set]; m < made->offsets[set + 1]; m++)
            least = fmin(least, distance(made->data[i], made->data[made->rows[m]]));
        value += fmax(distance(made->data[i], origin) - least, 0) / ROWS;
        loss += least / ROWS;
    }
    return fabs(made->values[set] / value - 1) + fabs(made->losses[set] / loss - 1);
}

/* Gives NULL, or what went wrong. */
static const char *test(exemplar_problem *problem, exemplar_type precision, material *made,
                        self_test *result)
{
    static const double promises[] = {
        [EXEMPLAR_FP32] = 1e-5, [EXEMPLAR_FP64] = 1e-12, [EXEMPLAR_FP16] = 1e-2};
    const exemplar_info *info = exemplar_problem_info(problem);
    exemplar_sets sets = {CHECKED_SETS, made->offsets, made->rows, NULL};
    snprintf(result->kernel, sizeof result->kernel, "%s", info->kernel);
    if (exemplar_evaluate(problem, &sets, made->values, made->losses) != EXEMPLAR_OK)
        return exemplar_error();
    for (size_t j = 0; j < CHECKED_SETS; j++) {
        const double error = error_of_set(made, j);
        result->error = error <= result->error ? result->error : error;
        if (!(error <= promises[precision]))
            return "its answers are wrong";
    }
    /* The library computes again what comes back as nonsense, which would hide a broken kernel. */
    if (info->direct_sets + info->host_sets > 0)
        return "its first answers were unusable";

    /* Each size runs twice, since a driver may compile again for a new size. */
    for (double seconds = 0; seconds < ENOUGH_SECONDS && sets.count <= MOST_SETS; sets.count *= 3) {
        seconds = INFINITY;
        for (int repeat = 0; repeat < 2; repeat++) {
            const double start = seconds_now();
            if (exemplar_evaluate(problem, &sets, made->values, made->losses) != EXEMPLAR_OK)
                return exemplar_error();
            seconds = fmin(seconds, seconds_now() - start);
        }
        result->speed = (double)made->offsets[sets.count] * ROWS * COLUMNS / seconds;
    }
    return NULL;
}

self_test run_self_test(const exemplar_options *options)
{
    self_test result = {0};
    const char *trouble = "out of memory";
    material *made = calloc(1, sizeof *made);
    exemplar_problem *problem = NULL;
    if (made) {
        make_material(made);
        const exemplar_matrix ground = {made->data, EXEMPLAR_FP32, ROWS, COLUMNS, 0, 0};
        trouble = exemplar_problem_new(&problem, &ground, options) == EXEMPLAR_OK
                      ? test(problem, options->precision, made, &result)
                      : exemplar_error();
    }
    result.passed = !trouble;
    snprintf(result.trouble, sizeof result.trouble, "%s", trouble ? trouble : "");
    exemplar_problem_free(problem);
    free(made);
    return result;
}
