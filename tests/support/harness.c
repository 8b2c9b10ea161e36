/* Runs Check tests over the library's variants. All run in one process, since OpenCL cannot fork.
 */
#include "harness.h"

#include "base/isa.h"
#include "config.h"
#include "context.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VARIANTS = 64, MOST_OWNED = 4096 };

typedef struct {
    const char *device, *isa, *tile;
    exemplar_kernel kernel;
    exemplar_type precision;
    bool half_arithmetic;
    scope from;         /* the narrowest scope that has it */
    const char *absent; /* why it cannot run here, or NULL */
} variant;

static const char *const precision_names[] = {"fp32", "fp64", "fp16"};
static variant current;
static const char *skipped;

static struct {
    void *memory;
    exemplar_problem *problem;
    exemplar_stream *stream;
    exemplar_result *result;
} owned[MOST_OWNED];
static size_t owned_count;

static _Thread_local char notes[8192];

static void keep_note(void *context, const char *text)
{
    (void)context;
    snprintf(notes + strlen(notes), sizeof notes - strlen(notes), "%s\n", text);
}

const char *take_notes(void)
{
    static _Thread_local char taken[sizeof notes];
    memcpy(taken, notes, sizeof notes);
    notes[0] = '\0';
    return taken;
}

void assert_noted(const char *words)
{
    const char *text = take_notes();
    ck_assert_msg(strstr(text, words), "wanted a note with \"%s\", but got \"%.900s\"", words,
                  text);
}

exemplar_options variant_options(void)
{
    return (exemplar_options){sizeof(exemplar_options), current.device, current.precision,
                              .kernel = current.kernel, .note = keep_note};
}

bool variant_is_opencl(void)
{
    return strcmp(current.device, "cpu") != 0;
}

double variant_promise(void)
{
    static const double promises[] = {1e-5, 1e-12, 1e-2};
    return promises[current.precision];
}

void note_skip(const char *reason)
{
    skipped = reason;
}

void assert_refused(exemplar_status found, exemplar_status expected, const char *words)
{
    ck_assert_msg(found == expected && strstr(exemplar_error(), words),
                  "wanted status %d and \"%s\", but got %d and \"%s\"", expected, words, found,
                  exemplar_error());
}

void assert_near(double found, double expected, double allowed, const char *what, size_t index)
{
    if (found != expected && !(isfinite(expected) && fabs(found - expected) <= allowed))
        ck_abort_msg("%s %zu is %.17g, but should be %.17g within %.3g", what, index, found,
                     expected, allowed);
}

void *scratch(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (!memory || owned_count == MOST_OWNED)
        abort();
    return owned[owned_count++].memory = memory;
}

exemplar_problem *new_problem(const exemplar_matrix *ground, const exemplar_options *options)
{
    ck_assert_uint_lt(owned_count, MOST_OWNED);
    ASSERT_OK(exemplar_problem_new(&owned[owned_count].problem, ground, options));
    return owned[owned_count++].problem;
}

exemplar_stream *new_stream(size_t columns, const exemplar_options *options,
                            exemplar_stream_options stream_options)
{
    ck_assert_uint_lt(owned_count, MOST_OWNED);
    stream_options.size = sizeof stream_options;
    ASSERT_OK(exemplar_stream_new(&owned[owned_count].stream, columns, options, &stream_options));
    return owned[owned_count++].stream;
}

const exemplar_result *keep_result(exemplar_result *result)
{
    ck_assert_uint_lt(owned_count, MOST_OWNED);
    return owned[owned_count++].result = result;
}

void release_owned(void)
{
    for (size_t i = 0; i < owned_count; i++) {
        free(owned[i].memory);
        exemplar_problem_free(owned[i].problem);
        exemplar_stream_free(owned[i].stream);
        exemplar_result_free(owned[i].result);
    }
    memset(owned, 0, sizeof owned);
    owned_count = 0;
    take_notes();
}

/* Bit p is set if the best OpenCL device has precision p. */
static unsigned opencl_precisions(void)
{
    exemplar_device_list *list;
    unsigned precisions = 0;
    if (exemplar_device_list_new(&list) != EXEMPLAR_OK)
        abort();
    for (size_t i = 1; i < list->count; i++)
        precisions =
            i == 1 ? list->devices[i]->precisions : precisions & list->devices[i]->precisions;
    exemplar_device_list_free(list);
    return precisions;
}

/* PoCL takes many seconds over each variant of a GPU tile. Outside the long tests, the main tile
 * meets the other precisions only in EVERY_VARIANT, and the other tiles not at all. */
static bool adapt(variant *own, exemplar_type precision)
{
    if (own->tile && getenv("TEST_DRIVER_ONLY"))
        return false;
    if (!own->tile || strncmp(own->tile, "gpu", 3) != 0 || precision == EXEMPLAR_FP32 ||
        getenv("EXEMPLAR_TEST_HUGE"))
        return true;
    const bool is_main = own->from < EVERY_VARIANT;
    own->from = EVERY_VARIANT;
    return is_main;
}

static size_t list_variants(variant *variants)
{
    static const variant on_opencl[] = {
        {"opencl", .from = EACH_DEVICE},
        {"opencl", .kernel = EXEMPLAR_KERNEL_CELL, .from = EACH_KERNEL},
        {"opencl", .tile = "gpu-8x8", .from = EACH_KERNEL},
        {"opencl", .tile = "gpu-8x4", .from = EVERY_VARIANT},
        {"opencl", .tile = "gpu-small", .from = EVERY_VARIANT},
        {"opencl", .tile = "cpu-256", .from = EVERY_VARIANT},
        {"opencl", .tile = "cpu-128", .from = EVERY_VARIANT},
    };
    const bool driver_only = getenv("TEST_DRIVER_ONLY") != NULL;
    const unsigned precisions = opencl_precisions();
    size_t count = 0;
    for (exemplar_type precision = EXEMPLAR_FP32; precision <= EXEMPLAR_FP16; precision++) {
        const size_t first = count;
        for (const exm_isa *isa = exm_isas; isa->name && !driver_only; isa++)
            variants[count++] =
                (variant){"cpu", isa->name, .from = isa == exm_widest_isa() ? ONCE : EVERY_VARIANT,
                          .absent = isa->runs_here() ? NULL : "the processor lacks it"};
        for (size_t i = 0; i < LENGTH(on_opencl); i++) {
            variants[count] = on_opencl[i];
            variants[count].absent = precisions & 1U << precision ? NULL : "no such OpenCL device";
            count += adapt(&variants[count], precision);
        }
        if (precision == EXEMPLAR_FP16 && getenv("TEST_HALF"))
            variants[count++] = (variant){"opencl", .half_arithmetic = true};
        for (size_t i = first; i < count; i++) {
            variants[i].precision = precision;
            if (precision != EXEMPLAR_FP32 && variants[i].from < EACH_PRECISION)
                variants[i].from = EACH_PRECISION;
        }
    }
    return count;
}

static void set_variable(const char *name, const char *value)
{
    if (value)
        setenv(name, value, 1);
    else
        unsetenv(name);
}

static void use_half_arithmetic(bool use)
{
#ifdef HAVE_OPENCL
    if (current.half_arithmetic)
        force_half_arithmetic(use);
#else
    (void)use;
#endif
}

static const char *kernel_name(void)
{
    if (current.isa || current.tile)
        return current.isa ? current.isa : current.tile;
    if (current.half_arithmetic)
        return "half";
    return current.kernel == EXEMPLAR_KERNEL_CELL ? "cell" : "tiled";
}

static bool run_one(const TTest *test, const char *title, size_t number)
{
    set_variable("EXEMPLAR_ISA", current.isa);
    set_variable("EXEMPLAR_TILE", current.tile);
    skipped = current.absent;
    bool passed = true;
    if (!skipped) {
        TCase *one = tcase_create(title);
        Suite *suite = suite_create(title);
        tcase_add_test(one, test);
        suite_add_tcase(suite, one);
        SRunner *runner = srunner_create(suite);
        srunner_set_fork_status(runner, CK_NOFORK);
        use_half_arithmetic(true);
        srunner_run_all(runner, CK_SILENT);
        use_half_arithmetic(false);
        TestResult **results = srunner_results(runner);
        passed = srunner_ntests_failed(runner) == 0;
        if (!passed)
            printf("# %s:%d: %s\n", tr_lfile(results[0]), tr_lno(results[0]), tr_msg(results[0]));
        free((void *)results);
        srunner_free(runner);
        release_owned();
    }
    printf("%s %zu - %s%s%s\n", passed ? "ok" : "not ok", number, title, skipped ? " # SKIP " : "",
           skipped ? skipped : "");
    fflush(stdout);
    return passed;
}

static bool is_within(scope variants)
{
    if (variants == EACH_OWN_KERNEL)
        return !current.tile && current.kernel != EXEMPLAR_KERNEL_CELL;
    if (variants > OPENCL_ONCE)
        return variant_is_opencl() &&
               current.from <= (variants == OPENCL_EACH_KERNEL ? EACH_KERNEL : EACH_PRECISION);
    return variants == OPENCL_ONCE ? current.from == EACH_DEVICE : current.from <= variants;
}

int run_tests(const test_case *cases, size_t count)
{
    variant variants[MOST_VARIANTS];
    const size_t variant_count = list_variants(variants);
    const char *filter = getenv("TEST_FILTER");
    size_t number = 0;
    bool passed = true;
    for (const test_case *own = cases; own < cases + count; own++)
        for (size_t v = 0; v < variant_count; v++) {
            current = variants[v];
            if (!is_within(own->variants))
                continue;
            char title[256];
            snprintf(title, sizeof title, "%s (%s %s %s)", own->test->name, current.device,
                     kernel_name(), precision_names[current.precision]);
            if (!filter || strstr(title, filter))
                passed = run_one(own->test, title, ++number) && passed;
        }
    printf("1..%zu\n", number);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
