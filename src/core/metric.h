/* The dissimilarity: its parameters, its units, and its formula in double precision. Inside the
 * library, any dissimilarity is called a distance.
 *
 * Every built-in one but Manhattan is a function of the squared Euclidean distance. For the cosine
 * that is the distance between directions, which is twice the dissimilarity. */
#ifndef EXM_METRIC_H
#define EXM_METRIC_H

#include "exemplar.h"

#include <stdbool.h>

enum { EXM_MOST_DEGREE = 32 };

typedef struct {
    exemplar_metric kind;
    unsigned degree;
    double gamma, coef0;
    int exponent;        /* a distance is the caller's dissimilarity times 2^exponent */
    bool may_cancel;     /* an even polynomial may take opposite rows for near ones */
    double finite_limit; /* a larger distance or mean of distances stands for infinity */
    char *source;
    exemplar_dissimilarity function;
    void *context;
} exm_metric;

/* Checks the options and fills in their defaults. Free `source` whether or not this succeeds. */
exemplar_status exm_metric_init(exm_metric *metric, const exemplar_options *options,
                                size_t columns);

/* Adapts it to rows that were multiplied by 2^exponent. `largest_square` is the largest squared
 * distance from one of them to the centre. */
void exm_metric_scale(exm_metric *metric, int exponent, double largest_square);

/* Whether it is built in and works on vectors, and thus runs on the tiled kernels. */
static inline bool exm_is_tiled(exemplar_metric kind)
{
    return kind < EXEMPLAR_METRIC_PRECOMPUTED;
}

/* Whether rows may be moved to a centre without changing it. */
static inline bool exm_is_centred(exemplar_metric kind)
{
    return kind < EXEMPLAR_METRIC_POLYNOMIAL;
}

/* Turns squared distances into distances. Only the polynomial reads the squared lengths of the rows
 * and of the member. */
void exm_metric_finish(const exm_metric *metric, size_t count, const double *squares,
                       double member_square, double *distances);

/* A row's norm, on which rounding errors depend, from its squared or Manhattan distance to the
 * centre. */
double exm_metric_norm(const exm_metric *metric, double from_centre);

/* No distance between rows of these two norms is larger. It may be infinite. */
double exm_metric_reach(const exm_metric *metric, double norm, double other_norm);

/* The largest coordinate of a member for which a polynomial stays below 2^bits. For any other
 * metric it is infinite. */
double exm_metric_extent(const exm_metric *metric, size_t columns, int bits);

#endif
