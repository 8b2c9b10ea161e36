/* Runs Check tests over the library's variants, and reports each in the Test Anything Protocol. */
#ifndef TEST_HARNESS_H
#define TEST_HARNESS_H

#include "exemplar.h"

#include <check.h>
#include <math.h>
#include <stdbool.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

/* Which variants a test runs on. Up to EVERY_VARIANT, each includes those before it. */
typedef enum {
    ONCE,        /* cpu in FP32, or no device at all */
    EACH_DEVICE, /* and the OpenCL device's own tiled kernel in FP32 */
    EACH_KERNEL, /* and the cell kernel and the GPU tile */
    EACH_PRECISION,
    EVERY_VARIANT,      /* and every instruction set and tile shape */
    EACH_OWN_KERNEL,    /* only the kernels that devices pick themselves, in each precision */
    OPENCL_ONCE,        /* only the OpenCL device's own tiled kernel in FP32 */
    OPENCL_EACH_KERNEL, /* these two are as above, without cpu */
    OPENCL_EACH_PRECISION,
} scope;

typedef struct {
    const TTest *test;
    scope variants;
} test_case;

/* Returns main's exit status. Only tests whose line holds TEST_FILTER run, if that is set. With
 * TEST_DRIVER_ONLY set, only the variants that an OpenCL driver picks for itself run.
 * TEST_HALF adds a variant with half arithmetic, for a driver that has it. */
int run_tests(const test_case *cases, size_t count);

/* The options of the variant under test. */
exemplar_options variant_options(void);
bool variant_is_opencl(void);

/* The relative error that the variant's precision promises. */
double variant_promise(void);

void note_skip(const char *reason);

#define SKIP(reason)                                                                               \
    do {                                                                                           \
        note_skip(reason);                                                                         \
        return;                                                                                    \
    } while (0)

#define ASSERT_OK(call) ck_assert_msg((call) == EXEMPLAR_OK, "%s: %s", #call, exemplar_error())

/* Asserts the status, and that the message holds `words`. */
void assert_refused(exemplar_status found, exemplar_status expected, const char *words);

/* This thread's notes since it last asked, each on a line. The variant's options collect them. */
const char *take_notes(void);
void assert_noted(const char *words);

/* Asserts that the two are equal, or within `allowed` of each other. */
void assert_near(double found, double expected, double allowed, const char *what, size_t index);

/* Zeros that last until the test ends. */
void *scratch(size_t count, size_t size);

/* A problem that lasts until the test ends. */
exemplar_problem *new_problem(const exemplar_matrix *ground, const exemplar_options *options);

/* The same for a stream. */
exemplar_stream *new_stream(size_t columns, const exemplar_options *options,
                            exemplar_stream_options stream_options);

/* Frees the result when the test ends, and returns it. */
const exemplar_result *keep_result(exemplar_result *result);

/* Frees all those now, for a test that has too many rounds to wait for its end. */
void release_owned(void);

#endif
