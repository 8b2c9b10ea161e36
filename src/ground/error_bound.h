/* The ways to compute a distance, and how wrong each can be. The layers above use these bounds to
 * choose a form, and to prove what a fast result rules out. */
#ifndef EXM_GROUND_ERROR_BOUND_H
#define EXM_GROUND_ERROR_BOUND_H

#include "ground/scaling.h"

/* From the fastest to the most accurate. For Manhattan, min(v, s) stands in for the product and the
 * sum of a row for its squared length, since |v - s| = v + s - 2 min(v, s). */
typedef enum {
    EXM_FORM_HALF,   /* EXM_FORM_DOT, with its products taken in half precision */
    EXM_FORM_DOT,    /* |v|^2 + |s|^2 - 2 v.s: one multiply-add a column */
    EXM_FORM_DIRECT, /* |v - s|^2 */
    EXM_FORM_HOST    /* the same on the host, in double precision, from the input as it is */
} exm_form;

/* Up to this many columns, direct differences cost no more than a dot product and its norms. */
enum { EXM_NARROW = 4 };

/* Every kernel adds up this many columns at a time, and then those sums, which keeps the error of a
 * long row close to that of a short one. */
#define EXM_SPAN 128

typedef enum {
    EXM_LAW_SQUARE, /* the distance is a squared length, if only in a Mercer kernel's own space */
    EXM_LAW_LENGTH, /* it grows in proportion to the coordinates */
    EXM_LAW_ROOT    /* it is the root of a dot form, whose error is largest near 0 */
} exm_law;

/* The terms of exm_distance_error(). `stored` and `underflow` say how far rounding to the working
 * precision moves a point. */
typedef struct {
    double of_norm, of_distance, stored, underflow;
    exm_law law;
} exm_error_bound;

typedef enum {
    EXM_WORST_CASE, /* a proof: it holds even if every rounding goes the same way */
    EXM_LIKELY      /* for bias of the size that regular data shows, without any cancelling */
} exm_caution;

exm_error_bound exm_error_bound_of(const exm_ground *ground, const exm_scaling *scaling,
                                   exm_form form, exm_caution caution);

/* How far off a distance from a ground row of that norm can be. Except under EXM_LAW_ROOT, it rises
 * with both arguments and is concave: its value at their means bounds its mean over the rows. */
static inline double exm_distance_error(const exm_error_bound *bound, double norm, double distance)
{
    if (bound->law == EXM_LAW_ROOT) {
        const double square = bound->of_norm * norm * norm + bound->underflow * bound->underflow;
        return square / fmax(distance, sqrt(square)) + bound->of_distance * distance;
    }
    const double summed = bound->of_norm * norm + bound->of_distance * distance;
    if (bound->law == EXM_LAW_LENGTH)
        return summed + bound->stored * (2 * norm + distance) + bound->underflow;
    const double root = sqrt(distance);
    const double moved = bound->stored * (2 * sqrt(norm) + root) + bound->underflow;
    return summed + moved * (2 * root + moved);
}

/* A distance that is truly no more than the given one is computed as no more than this. */
static inline double exm_distance_limit(const exm_error_bound *bound, double norm, double distance)
{
    if (bound->law != EXM_LAW_ROOT)
        return distance + exm_distance_error(bound, norm, distance);
    return distance + exm_distance_error(bound, norm, 0) + bound->of_distance * distance;
}

/* The worst relative error of a kernel's sum over ground rows. */
double exm_summing_error(exemplar_type precision);

/* The relative error that distances may have for the precision's promise to hold. */
double exm_tolerance(exemplar_type precision);

/* The rounding by which a loss is held to the promise. */
exm_error_bound exm_loss_error_bound(exm_error_bound bound, exemplar_type precision);

/* The largest coordinate, in the device's units, that a form takes without overflow. */
double exm_form_limit(exm_form form, exemplar_type precision);

#endif
