/* This machine's multiply-add peak. */
#ifndef BENCH_PEAK_H
#define BENCH_PEAK_H

#include "exemplar.h"

/* Multiply-adds a second on all cores, in registers, with the widest vectors that the processor
 * has. FP16 is computed in FP32, so it has that peak. It takes about a tenth of a second. */
double measure_peak(exemplar_type precision);

#endif
