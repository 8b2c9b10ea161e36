/* Makes up rows for each kind of metric, selects among them on a device and on "cpu", and compares
 * the answers with each other and with a plain loop. */
#include "cli/commands/job_test.h"

#include "cli/base/progress.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* With fewer rows, a graph would have neither cells nor codes, and greedy no scans. */
enum { GRAPH_ROWS = 4099, GREEDY_ROWS = 2048, COLUMNS = 100, GRAPH_PICKS = 200, GREEDY_PICKS = 32 };

static const struct job {
    const char *name;
    exemplar_metric metric;
    bool is_graph;
} jobs[JOB_TESTS] = {{"selection with swaps", EXEMPLAR_METRIC_SQEUCLIDEAN},
                     {"graph", EXEMPLAR_METRIC_SQEUCLIDEAN, true},
                     {"selection of bits", EXEMPLAR_METRIC_JACCARD},
                     {"graph of bits", EXEMPLAR_METRIC_JACCARD, true},
                     {"selection in a table", EXEMPLAR_METRIC_GOWER},
                     {"graph of a table", EXEMPLAR_METRIC_GOWER, true},
                     {"custom selection", EXEMPLAR_METRIC_CUSTOM},
                     {"custom graph", EXEMPLAR_METRIC_CUSTOM, true},
                     {"selection in a matrix", EXEMPLAR_METRIC_PRECOMPUTED}};

/* Few columns keep it quick. Its sums of whole numbers are exact in any precision. */
enum { CUSTOM_COLUMNS = 6 };
static const char custom_source[] = "real dissimilarity(point v, point s, uint columns) {"
                                    "    real sum = 0;"
                                    "    for (uint c = 0; c < columns; c++)"
                                    "        sum += fabs(at(v, c) - at(s, c));"
                                    "    return sum;"
                                    "}";

static double custom_function(void *context, const double *v, const double *s, size_t columns)
{
    (void)context;
    double sum = 0;
    for (size_t c = 0; c < columns; c++)
        sum += fabs(v[c] - s[c]);
    return sum;
}

/* Every column of a table has the range 1. */
static double plain_distance(exemplar_metric metric, const exemplar_matrix *ground, size_t row,
                             size_t member)
{
    const double *v = (const double *)ground->data + row * ground->columns,
                 *s = (const double *)ground->data + member * ground->columns;
    double squares = 0, either = 0;
    if (metric == EXEMPLAR_METRIC_PRECOMPUTED)
        return v[member];
    for (size_t c = 0; c < ground->columns; c++) {
        squares += (v[c] - s[c]) * (v[c] - s[c]);
        either += fmax(v[c], s[c]);
    }
    if (metric == EXEMPLAR_METRIC_SQEUCLIDEAN || metric == EXEMPLAR_METRIC_JACCARD)
        return metric == EXEMPLAR_METRIC_JACCARD ? squares / either : squares;
    return custom_function(NULL, v, s, ground->columns) /
           (metric == EXEMPLAR_METRIC_GOWER ? (double)ground->columns : 1);
}

static exemplar_matrix make_rows(const struct job *job, double *numbers)
{
    const bool is_custom = job->metric == EXEMPLAR_METRIC_CUSTOM;
    const exemplar_matrix ground = {numbers, EXEMPLAR_FP64,
                                    job->is_graph ? GRAPH_ROWS : GREEDY_ROWS,
                                    is_custom ? CUSTOM_COLUMNS : COLUMNS};
    unsigned short seed[3] = {1, 2, 3};
    /* The first two rows hold the ends of each column's range. */
    for (size_t i = 0; i < ground.rows * ground.columns; i++) {
        const double x =
            i < 2 * ground.columns ? (double)((i + i / ground.columns) % 2) : erand48(seed);
        numbers[i] = job->metric == EXEMPLAR_METRIC_JACCARD ? round(x)
                     : is_custom                            ? round(999 * x)
                                                            : x;
    }
    return ground;
}

static void keep_note(void *test, const char *text)
{
    job_test *own = test;
    snprintf(own->note, sizeof own->note, "%s", text);
}

/* Gives NULL on failure. */
static exemplar_result *select_on(const struct job *job, const exemplar_matrix *ground,
                                  const exemplar_options *options, job_test *test)
{
    const exemplar_select_options choice = {
        sizeof choice, job->is_graph ? GRAPH_PICKS : GREEDY_PICKS,
        job->is_graph ? EXEMPLAR_OPTIMIZER_GRAPH : EXEMPLAR_OPTIMIZER_GREEDY, .refine = 1};
    exemplar_problem *problem;
    exemplar_result *result = NULL;
    const double start = seconds_now();
    if (exemplar_problem_new(&problem, ground, options) == EXEMPLAR_OK &&
        exemplar_select(problem, &choice, &result) == EXEMPLAR_OK) {
        const exemplar_info *info = exemplar_problem_info(problem);
        const bool has_both = !job->is_graph && *info->other_kernels;
        test->seconds = seconds_now() - start;
        test->profile = *info->profile;
        snprintf(test->kernels, sizeof test->kernels, "%s%s%s",
                 has_both || !*info->other_kernels ? info->kernel : "", has_both ? ", " : "",
                 info->other_kernels);
    }
    exemplar_problem_free(problem);
    return result;
}

/* Gives NULL, or what is wrong. */
static const char *judge(const struct job *job, const exemplar_matrix *ground,
                         const exemplar_result *found, const exemplar_result *expected)
{
    double loss = 0;
    if (found->count != expected->count ||
        memcmp(found->rows, expected->rows, found->count * sizeof *found->rows) != 0)
        return "its exemplars are wrong";
    if (memcmp(found->labels, expected->labels, ground->rows * sizeof *found->labels) != 0)
        return "its labels are wrong";
    for (size_t i = 0; i < ground->rows; i++)
        loss += plain_distance(job->metric, ground, i, found->rows[found->labels[i]]);
    return fabs(found->loss * (double)ground->rows / loss - 1) < 1e-6 ? NULL : "its loss is wrong";
}

static const char *compare(size_t number, const exemplar_device *device, unsigned threads,
                           double *numbers, job_test *test)
{
    const struct job *job = &jobs[number];
    const exemplar_matrix ground = make_rows(job, numbers);
    const bool is_custom = job->metric == EXEMPLAR_METRIC_CUSTOM;
    exemplar_options options = {.size = sizeof options,
                                .device = "cpu",
                                .precision = job->is_graph ? EXEMPLAR_FP32 : EXEMPLAR_FP64,
                                .threads = threads,
                                .e0 = EXEMPLAR_E0_NONE,
                                .metric = job->metric,
                                .source = is_custom ? custom_source : NULL,
                                .dissimilarity = is_custom ? custom_function : NULL};
    exemplar_result *expected = select_on(job, &ground, &options, test), *found = NULL;
    options.device = device->id;
    options.precision = EXEMPLAR_FP32;
    options.note = keep_note;
    options.note_context = test;
    /* The first run also compiles the kernels. */
    for (int run = 0; expected && run < 2 && (run == 0 || found); run++) {
        exemplar_result_free(found);
        found = select_on(job, &ground, &options, test);
    }
    const char *trouble = found ? judge(job, &ground, found, expected) : exemplar_error();
    exemplar_result_free(found);
    exemplar_result_free(expected);
    /* The host takes over from kernels that fail their probe, which must not hide them here. */
    const bool needs_lists =
        job->is_graph && strcmp(device->id, "cpu") != 0 &&
        (job->metric != EXEMPLAR_METRIC_GOWER || device->precisions & 1U << EXEMPLAR_FP64);
    const char *lists = job->metric == EXEMPLAR_METRIC_SQEUCLIDEAN ? "coded lists" : "lists";
    return trouble || !needs_lists || strstr(test->kernels, lists) ? trouble
                                                                   : "the host made its lists";
}

job_test run_job_test(size_t number, const exemplar_device *device, unsigned threads)
{
    job_test test = {jobs[number].name};
    double *numbers = calloc(GRAPH_ROWS, COLUMNS * sizeof *numbers);
    const char *trouble =
        numbers ? compare(number, device, threads, numbers, &test) : "out of memory";
    test.passed = !trouble;
    snprintf(test.trouble, sizeof test.trouble, "%s", trouble ? trouble : "");
    free(numbers);
    return test;
}
