/* The library's own copy of a ground set, and what it knows about it.
 *
 * The copy is exact. Only if its squares would overflow or vanish even in double precision is it
 * multiplied by a power of two. Everything inside the library is in the units of the copy. */
#ifndef EXM_GROUND_H
#define EXM_GROUND_H

#include "core/matrix.h"

#include <stdbool.h>

typedef struct {
    size_t rows, columns;
    exm_matrix matrix; /* dense, never FP16, and without negative zeros */
    void *storage;
    int exponent; /* the copy is the input times 2^exponent */

    double *weights;     /* NULL: all 1 */
    int weight_exponent; /* they are the caller's times 2^weight_exponent, and below 2 */
    double total_weight;
    double lightest; /* the least weight above 0 */

    double *centre;   /* a point near the mean */
    double extent;    /* the largest difference from the centre in any one column */
    double *norms;    /* each row's squared distance to the centre */
    double mean_norm; /* their weighted mean */
} exm_ground;

/* Call exm_ground_free() whether or not this succeeds. */
exemplar_status exm_ground_init(exm_ground *ground, const exemplar_matrix *input,
                                const double *weights, unsigned threads);
void exm_ground_free(exm_ground *ground);

static inline double exm_weight(const exm_ground *ground, size_t row)
{
    return ground->weights ? ground->weights[row] : 1;
}

/* The weighted mean of one finite number a row. */
double exm_ground_average(const exm_ground *ground, const double *numbers);

/* Writes the weighted mean of the rows. */
void exm_ground_mean(const exm_ground *ground, unsigned threads, double *mean);

/* A distance, loss or gain in the units of the caller's input. */
double exm_ground_unscale(const exm_ground *ground, double distance);

/* The bytes that the ground set holds. */
size_t exm_ground_bytes(const exm_ground *ground);

#endif
