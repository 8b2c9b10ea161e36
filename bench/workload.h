/* What the benchmarks share: seeded data, the paper's evaluation of it, and a loop over devices.
 * Running out of memory, a failure of the library or a wrong answer ends the program. */
#ifndef BENCH_WORKLOAD_H
#define BENCH_WORKLOAD_H

#include "exemplar.h"

#include <stdbool.h>

void *allocate(size_t count, size_t size);
void insist(exemplar_status status);

/* FP32, uniform from 0 to 1. Free its data. */
exemplar_matrix random_rows(size_t rows, size_t columns, unsigned short seed);

/* Reads a .npy file of FP32 rows. Free its data. */
exemplar_matrix read_npy(const char *path);

/* The processor time of the calling thread. */
double thread_seconds(void);

/* Behind the driver's double the kernels really run on this processor, which would crawl through a
 * GPU's tile. */
void use_the_processors_tile(void);

/* Calls `report` for each device that has the precision. */
void on_each_device(exemplar_type precision, void (*report)(void *, const exemplar_device *),
                    void *context);

extern const char *const precision_names[];

/* The paper's N, l, k and d. Unless `fewest` is 0, sizes are spread evenly from it to k. */
typedef struct {
    size_t rows, sets, members, columns, fewest;
} workload_size;

#define BASE_CASE ((workload_size){50000, 5000, 10, 100})

typedef struct {
    workload_size size;
    exemplar_matrix ground, vectors;
    size_t *offsets;
    double *values, *losses;           /* of the last run */
    double *true_values, *true_losses; /* see workload_check() */
    exemplar_metric true_metric;
    char kernel[64]; /* of the last run */
    size_t chunks;   /* likewise */
} workload;

workload workload_new(workload_size size);
void workload_free(workload *work);

/* The multiply-adds for the first so many sets. */
double workload_work(const workload *work, size_t sets);

typedef struct {
    double making;     /* the problem, with the ground set's layout and transfer */
    double evaluating; /* the sets' layout and transfer, the kernels and the reduction */
} timing;

/* Evaluates the first so many sets. */
timing workload_run(workload *work, const exemplar_options *options, size_t sets);

/* Ends the program unless each of the first so many answers is right. The truth is the answer of
 * "cpu" in FP64, of which a plain loop computes up to three sets again. */
void workload_check(workload *work, const exemplar_options *options, size_t sets);

/* The seconds of a whole run, which is checked. */
double workload_time(workload *work, const exemplar_options *options);

#endif
