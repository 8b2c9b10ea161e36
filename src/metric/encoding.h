/* Some metrics hold rows in another form than the input's. A place becomes a point in space, in
 * kilometres. Bits are packed into words. A mixed row has its numbers first, each as a share of its
 * range from that range's middle, and then its categories; NaN stays a missing value. */
#ifndef EXM_METRIC_ENCODING_H
#define EXM_METRIC_ENCODING_H

#include "base/memory.h"
#include "base/ranks.h"
#include "data/matrix.h"
#include "metric/metric.h"

/* The columns of an encoded row. Words come in pairs. */
size_t exm_encoded_columns(const exm_metric *metric);

/* Refuses what the metric cannot take. `name` is what the message calls the rows. */
exemplar_status exm_check_input(const exm_metric *metric, const exm_matrix *input, unsigned threads,
                                const char *name);

/* Finds Gower's middles, and the ranges that were not given, from checked rows. It gives the
 * largest difference between two of their encoded numbers, or 1 if that is more. */
exemplar_status exm_learn_ranges(exm_metric *metric, const exm_matrix *input, exm_ranks *ranks,
                                 double *span);

/* Gives checked rows in the metric's form, dense and in the arena. */
exemplar_status exm_encode(const exm_metric *metric, const exm_matrix *input, unsigned threads,
                           exm_arena *arena, exemplar_matrix *encoded);

/* Writes the row of input that stands for the weighted mean of checked rows. It has the mean's
 * direction among places, the majority of each bit, and a category that no row has. `weights` may
 * be NULL. */
exemplar_status exm_mean_input(const exm_metric *metric, const exm_matrix *input,
                               const double *weights, exm_ranks *ranks, double *row);

#endif
