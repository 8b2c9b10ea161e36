/* How fast a stream computes its dissimilarities, as a share of the speed of evaluation on the same
 * sample and rows. Both times cover everything from making the handle to the last row; the stream's
 * final answer is timed apart. Each is the better of two runs. */
#include "base/clock.h"
#include "workload.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 40000, COLUMNS = 784, SAMPLE = 4096, K = 100, BATCH = 2000, GROUPS = 300 };

/* In groups, so that the sieves have something to find. */
static exemplar_matrix make_rows(void)
{
    const exemplar_matrix rows = random_rows(ROWS, COLUMNS, 0),
                          centres = random_rows(GROUPS, COLUMNS, 1);
    for (size_t i = 0; i < (size_t)ROWS * COLUMNS; i++)
        ((float *)rows.data)[i] += ((const float *)centres.data)[i % ((size_t)GROUPS * COLUMNS)];
    free((void *)centres.data);
    return rows;
}

static double time_evaluation(const exemplar_matrix *rows, const exemplar_options *options)
{
    static double losses[ROWS];
    exemplar_matrix sample = *rows;
    sample.rows = SAMPLE;
    exemplar_problem *problem;
    const double start = exm_seconds();
    insist(exemplar_problem_new(&problem, &sample, options));
    insist(exemplar_evaluate(problem, &(exemplar_sets){ROWS, .vectors = rows}, NULL, losses));
    exemplar_problem_free(problem);
    return exm_seconds() - start;
}

static double time_stream(const exemplar_matrix *rows, const exemplar_options *options,
                          exemplar_stream_optimizer optimizer, double *answering)
{
    const exemplar_stream_options own = {sizeof own, K, optimizer, .length = ROWS};
    exemplar_stream *stream;
    exemplar_result *result;
    const double start = exm_seconds();
    insist(exemplar_stream_new(&stream, COLUMNS, options, &own));
    for (size_t first = 0; first < ROWS; first += BATCH)
        insist(exemplar_stream_push(stream,
                                    &(exemplar_matrix){(const float *)rows->data + first * COLUMNS,
                                                       EXEMPLAR_FP32, BATCH, COLUMNS},
                                    NULL));
    const double pushed = exm_seconds();
    insist(exemplar_stream_result(stream, &result));
    *answering = exm_seconds() - pushed;
    exemplar_result_free(result);
    exemplar_stream_free(stream);
    return pushed - start;
}

static void report(void *context, const exemplar_device *device)
{
    static const char *const names[] = {"default", "sieve", "sieve++", "threesieves", "salsa"};
    const exemplar_options options = {sizeof options, device->id, .e0 = EXEMPLAR_E0_MEAN};
    const double first = time_evaluation(context, &options);
    const double evaluating = fmin(first, time_evaluation(context, &options));
    printf("%-9s evaluate    %6.2f s\n", device->id, evaluating);
    for (exemplar_stream_optimizer own = 0; own <= EXEMPLAR_STREAM_SALSA; own++) {
        double answering;
        const double once = time_stream(context, &options, own, &answering);
        const double seconds = fmin(once, time_stream(context, &options, own, &answering));
        printf("%-9s %-11s %6.2f s, %3.0f%% of its speed; the answer takes %.2f s\n", device->id,
               names[own], seconds, 100 * evaluating / seconds, answering);
    }
}

int main(void)
{
    exemplar_matrix rows = make_rows();
    printf("A stream of %d rows of %d columns, with k = %d\n", ROWS, COLUMNS, K);
    on_each_device(EXEMPLAR_FP32, report, &rows);
    free((void *)rows.data);
    return 0;
}
