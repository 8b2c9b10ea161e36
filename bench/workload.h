/* What the benchmarks share: seeded data, the paper's evaluation of it, and a loop over devices.
 * Running out of memory, or a failure of the library, ends the program. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include "exemplar.h"

#include <stdbool.h>

void *allocate(size_t count, size_t size);
void insist(exemplar_status status);

/* FP32, uniform from 0 to 1. Free its data. */
exemplar_matrix random_rows(size_t rows, size_t columns, unsigned short seed);

/* Calls `report` for each device that has the precision, and returns main's exit status. */
int on_each_device(exemplar_type precision, bool (*report)(void *, const exemplar_device *),
                   void *context);

/* The paper's N, l, k and d. */
typedef struct {
    size_t rows, sets, members, columns;
} workload_size;

#define BASE_CASE ((workload_size){50000, 5000, 10, 100})

typedef struct {
    workload_size size;
    exemplar_matrix ground, vectors;
    size_t *offsets;
    double *values, *losses;
    char kernel[64]; /* the last one used */
} workload;

workload workload_new(workload_size size);
void workload_free(workload *work);

/* In multiply-adds. */
double workload_work(const workload *work);

/* The seconds for making the problem, both layouts, all transfers and the reduction; or NaN if one
 * of three sets, which are computed again by a plain loop, is wrong. */
double workload_time(workload *work, const exemplar_options *options);

#endif
