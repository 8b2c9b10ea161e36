/* The 40 p-median problems of Beasley's OR-Library, against their proven optima. They lie in pmed/,
 * in the folder that EXEMPLAR_TEST_DATA names. */
#include "support/reference.h"

#include <stdio.h>
#include <stdlib.h>

enum { PROBLEMS = 40, SMALL_PROBLEMS = 10, NO_WAY = 1 << 20 };

static FILE *open_file(const char *name)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/pmed/pmed%s.txt", getenv("EXEMPLAR_TEST_DATA"), name);
    FILE *file = fopen(path, "r");
    ck_assert_msg(file, "cannot open %s", path);
    return file;
}

/* Passes over words that are not numbers. */
static size_t next_number(FILE *file)
{
    for (char word[32], *end;;) {
        ck_assert_int_eq(fscanf(file, "%31s", word), 1);
        const size_t number = strtoul(word, &end, 10);
        if (!*end)
            return number;
    }
}

/* Floyd and Warshall's. */
static void shorten_paths(float *paths, size_t count)
{
    for (size_t via = 0; via < count; via++)
        for (size_t from = 0; from < count; from++) {
            const float *onwards = paths + via * count, there = paths[from * count + via];
            float *own = paths + from * count;
#pragma omp simd
            for (size_t to = 0; to < count; to++)
                own[to] = there + onwards[to] < own[to] ? there + onwards[to] : own[to];
        }
}

static exemplar_matrix read_problem(int number, size_t *k)
{
    char name[16];
    snprintf(name, sizeof name, "%d", number);
    FILE *file = open_file(name);
    const size_t count = next_number(file), edges = next_number(file);
    *k = next_number(file);
    float *paths = scratch(count * count, sizeof *paths);
    for (size_t i = 0; i < count * count; i++)
        paths[i] = i % (count + 1) ? NO_WAY : 0;
    for (size_t edge = 0; edge < edges; edge++) {
        const size_t from = next_number(file) - 1, to = next_number(file) - 1;
        paths[from * count + to] = paths[to * count + from] = (float)next_number(file);
    }
    fclose(file);
    shorten_paths(paths, count);
    return (exemplar_matrix){paths, EXEMPLAR_FP32, count, count};
}

START_TEST(swaps_and_the_bound_close_in_on_the_optimum)
{
    if (!getenv("EXEMPLAR_TEST_DATA"))
        SKIP("EXEMPLAR_TEST_DATA is not set");
    const exemplar_options options = options_for(EXEMPLAR_METRIC_PRECOMPUTED);
    /* On OpenCL, the larger ones are left to the long tests. */
    const int count =
        variant_is_opencl() && !getenv("EXEMPLAR_TEST_HUGE") ? SMALL_PROBLEMS : PROBLEMS;
    FILE *optima = open_file("opt");
    double mean_loss = 0, worst_loss = 0, mean_bound = 0;
    for (int number = 1; number <= count; number++) {
        size_t k;
        const exemplar_matrix ground = read_problem(number, &k);
        const double optimum = (double)next_number(optima) / (double)ground.rows;
        exemplar_problem *problem = new_problem(&ground, &options);
        const exemplar_result *result =
            select_with(problem, (exemplar_select_options){.k = k, .refine = 1, .certify = 1});
        if (number <= SMALL_PROBLEMS) {
            const exemplar_result *closed =
                select_with(problem, (exemplar_select_options){.k = k, .gap = 1e-4});
            assert_near(closed->loss, optimum, 1e-12 * optimum, "loss of problem", (size_t)number);
            ck_assert(closed->loss_bound <= optimum && closed->loss_bound >= 0.99 * optimum);
        }
        ck_assert_double_le(result->loss_bound, optimum);
        ck_assert_double_ge(result->loss, optimum * (1 - 1e-15));
        mean_loss += result->loss / optimum / count;
        worst_loss = fmax(worst_loss, result->loss / optimum);
        mean_bound += result->loss_bound / optimum / count;
    }
    fclose(optima);
    printf("# %d problems, as shares of the optimum: loss %.4f, at worst %.4f; bound %.4f\n", count,
           mean_loss, worst_loss, mean_bound);
    ck_assert_double_le(mean_loss, 1.003);
    ck_assert_double_le(worst_loss, 1.015);
    ck_assert_double_ge(mean_bound, 0.99);
}
END_TEST

int main(void)
{
    const test_case cases[] = {
        {swaps_and_the_bound_close_in_on_the_optimum, EACH_DEVICE},
    };
    return run_tests(cases, LENGTH(cases));
}
