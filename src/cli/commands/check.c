/* The command "devices --check". It runs the self-test in each precision and some small selections,
 * and prints a page that can be pasted whole into a bug report. */
#include "cli/commands/check.h"
#include "cli/base/message.h"
#include "cli/base/profile.h"
#include "cli/commands/job_test.h"
#include "cli/commands/self_test.h"
#include "cli/write/json.h"

#include <stdlib.h>
#include <string.h>

static void print_heading(const exemplar_device *device)
{
    fprintf(results(), "\n%s: %s\n  %s; %u units; %zu MiB, of which %zu are free (%s)\n",
            device->id, device->name, device->driver, device->units, device->memory >> 20,
            device->free_memory >> 20, device->free_memory_source);
}

/* Prints it, or adds it to `checks` if that is not NULL. */
static void report(const self_test *result, const char *precision, json_t *checks)
{
    if (checks)
        json_array_append_new(checks,
                              json_pack("{ss ss sb so so ss?}", "precision", precision, "kernel",
                                        result->kernel, "passed", result->passed, "error",
                                        json_number_or_null(result->error), "speed",
                                        json_number_or_null(result->speed), "trouble",
                                        result->passed ? NULL : result->trouble));
    else if (result->passed)
        fprintf(results(), "  %s  ok  error %.1e  %8.2f G multiply-adds/s  %s\n", precision,
                result->error, result->speed / 1e9, result->kernel);
    else
        fprintf(results(), "  %s  FAILED  %s: %s\n", precision, result->kernel, result->trouble);
    fflush(results());
}

static bool check_device(const exemplar_device *device, unsigned threads, json_t *checks)
{
    static const struct {
        exemplar_type precision;
        exemplar_kernel kernel;
    } cases[] = {{EXEMPLAR_FP32, EXEMPLAR_KERNEL_TILED},
                 {EXEMPLAR_FP64, EXEMPLAR_KERNEL_TILED},
                 {EXEMPLAR_FP16, EXEMPLAR_KERNEL_TILED},
                 {EXEMPLAR_FP32, EXEMPLAR_KERNEL_CELL}};
    bool passed = true;
    for (size_t i = 0; i < LENGTH(cases); i++) {
        if (!(device->precisions & 1U << cases[i].precision) ||
            (cases[i].kernel == EXEMPLAR_KERNEL_CELL && strcmp(device->id, "cpu") == 0))
            continue;
        const self_test result = run_self_test(&(exemplar_options){.size = sizeof(exemplar_options),
                                                                   .device = device->id,
                                                                   .precision = cases[i].precision,
                                                                   .threads = threads,
                                                                   .kernel = cases[i].kernel});
        report(&result, choice_name(FLAG_PRECISION, cases[i].precision), checks);
        passed = passed && result.passed;
    }
    return passed;
}

static void print_job(const job_test *test, bool with_profile)
{
    if (test->passed)
        fprintf(results(), "  %-21s  ok  %6.3f s  %s\n", test->name, test->seconds, test->kernels);
    else
        fprintf(results(), "  %-21s  FAILED  %s\n", test->name, test->trouble);
    if (*test->note)
        fprintf(results(), "    note: %s\n", test->note);
    if (test->passed && with_profile)
        profile_print(results(), "    ", &test->profile);
    fflush(results());
}

static json_t *json_job(const job_test *test)
{
    return json_pack("{ss sb sf ss so ss? ss?}", "name", test->name, "passed", test->passed,
                     "seconds", test->seconds, "kernels", test->kernels, "profile",
                     json_profile(&test->profile), "note", *test->note ? test->note : NULL,
                     "trouble", test->passed ? NULL : test->trouble);
}

/* Prints the outcomes, or adds them to `item` if that is not NULL. */
static bool check_jobs(const exemplar_device *device, unsigned threads, json_t *item)
{
    json_t *all = item ? json_array() : NULL;
    bool passed = true;
    for (size_t number = 0; number < JOB_TESTS; number++) {
        const job_test test = run_job_test(number, device, threads);
        if (item)
            json_array_append_new(all, json_job(&test));
        else
            print_job(&test, number < PROFILED_JOBS && strcmp(device->id, "cpu") != 0);
        passed = passed && test.passed;
    }
    if (item) {
        json_object_set(item, "selection", json_array_get(all, 0));
        json_object_set_new(item, "jobs", all);
    }
    return passed;
}

int check_devices(const arguments *parsed, const exemplar_device *const *devices, size_t count)
{
    json_t *items = parsed->given[FLAG_JSON] ? json_array() : NULL;
    bool passed = true;
    if (!items)
        fprintf(results(), "exemplar %s\n", exemplar_version());
    for (size_t i = 0; i < count; i++) {
        json_t *checks = items ? json_array() : NULL;
        if (!items)
            print_heading(devices[i]);
        passed = check_device(devices[i], parsed->options.threads, checks) && passed;
        json_t *item = items ? json_device(devices[i]) : NULL;
        passed = check_jobs(devices[i], parsed->options.threads, item) && passed;
        if (items) {
            json_object_set_new(item, "checks", checks);
            json_array_append_new(items, item);
        }
    }
    if (items && !print_json(json_pack("{ss so}", "version", exemplar_version(), "devices", items),
                             (json_arrays){0}))
        return EXIT_FAILURE;
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
