/* Finds the candidates nearest to the means of a few clusters. A shortlist favours rows that have
 * many others close by. But where a large cluster has heavy tails, its best exemplar lies near its
 * mean, in a place that may be nearly empty. */
#ifndef EXM_OPTIMIZE_GRAPH_MEANS_H
#define EXM_OPTIMIZE_GRAPH_MEANS_H

#include "optimize/search/selection.h"

enum { EXM_NEAR_EACH_MEAN = 4 };

/* The clusters are those of the proposal. It writes up to EXM_NEAR_EACH_MEAN rows for each, and
 * their count. */
exemplar_status exm_rows_near_means(exm_selection *selection, size_t *rows, size_t *count);

#endif
