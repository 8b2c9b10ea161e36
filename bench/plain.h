/* The paper's baselines: its algorithm as a plain loop, on one thread or with a set for each. */
#ifndef BENCH_PLAIN_H
#define BENCH_PLAIN_H

#include "workload.h"

/* As workload_run(). Processors have no FP16 arithmetic, so that is FP32 here, as in the paper. */
timing plain_run(workload *work, exemplar_type precision, unsigned threads, size_t sets);

#endif
