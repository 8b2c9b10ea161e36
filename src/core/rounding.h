/* The ways to compute a distance, and how wrong each can be. */
#ifndef EXM_ROUNDING_H
#define EXM_ROUNDING_H

#include "exemplar.h"

#include <math.h>
#include <stdbool.h>

/* From the fastest to the most accurate. */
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

/* A ground row v at squared distance `norm` from the centre has its distance m to a member computed
 * to within  of_norm * norm + of_distance * m + 2 e sqrt(m) + e^2,  where e is how far rounding to
 * the working precision moves the two points: e = stored * (2 sqrt(norm) + sqrt(m)) + underflow. */
typedef struct {
    double of_norm, of_distance, stored, underflow;
} exm_rounding;

typedef enum {
    EXM_WORST_CASE, /* a proof: it holds even if every rounding goes the same way */
    EXM_LIKELY      /* for bias of the size that regular data shows, without any cancelling */
} exm_caution;

/* `scale` is the factor from the ground set's units to the device's. */
exm_rounding exm_rounding_of(exm_form form, exemplar_type precision, size_t columns, double scale,
                             exm_caution caution);

/* Concave in both arguments: its value at their means bounds its mean over the rows. */
static inline double exm_distance_error(const exm_rounding *rounding, double norm, double distance)
{
    const double root = sqrt(distance);
    const double moved = rounding->stored * (2 * sqrt(norm) + root) + rounding->underflow;
    return rounding->of_norm * norm + rounding->of_distance * distance + moved * (2 * root + moved);
}

/* The worst relative error of a kernel's sum over ground rows. */
double exm_summing_error(exemplar_type precision);

/* The relative error that distances may have for the precision's promise to hold. */
double exm_tolerance(exemplar_type precision);

/* Whether a loss computed with that rounding keeps the promise. */
bool exm_loss_is_accurate(exm_rounding rounding, exemplar_type precision, double mean_norm,
                          double loss);

/* The largest coordinate, in the device's units, that a form takes without overflow. */
double exm_form_limit(exm_form form, exemplar_type precision);

#endif
