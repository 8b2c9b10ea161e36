/* A ground set, and what the library knows about it.
 *
 * Its rows are the caller's own if they are lent, and else an exact copy. Only if their squares
 * would overflow or vanish even in double precision are they multiplied by a power of two, and
 * everything inside the library is in those units.
 *
 * With ranks, `rows` and the arrays are those of this rank's slice, which may be empty. Everything
 * else is about the rows of all ranks, and the same on each. */
#ifndef EXM_GROUND_GROUND_H
#define EXM_GROUND_GROUND_H

#include "base/memory.h"
#include "base/ranks.h"
#include "data/matrix.h"
#include "metric/metric.h"

#include <float.h>

typedef struct exm_ground exm_ground;

struct exm_ground {
    size_t rows, columns;
    exm_ranks *ranks;           /* or NULL */
    size_t first_row;           /* of the slice, among all */
    size_t all_rows, most_rows; /* of all slices together, and of the largest */

    exm_matrix matrix; /* dense, and never FP16 */
    void *storage;     /* its numbers, or NULL if they are lent */
    int exponent;      /* the copy is the input times 2^exponent */
    exm_metric metric;
    bool is_callers; /* it is no sample or part of another, and so owns its metric */

    exm_matrix members;  /* what a member's row number refers to */
    exm_length *lengths; /* of the rows, for the cosine */
    bool has_zero_rows;  /* whether the cosine met a zero row */
    bool has_whole_sums; /* it is a precomputed matrix of whole numbers, without weights */

    double *weights;     /* NULL: all 1 */
    int weight_exponent; /* they are the caller's times 2^weight_exponent, and below 2 */
    double total_weight, own_weight; /* of all rows, and of the slice */
    double lightest;                 /* the least weight above 0 */

    double *centre;      /* a point near the mean, or the origin if the metric allows no other */
    double extent;       /* the largest difference from the centre in any one column */
    double *norms;       /* each row's exm_metric_norm() */
    double mean_norm;    /* their weighted mean */
    double largest_norm; /* in the whole ground set */
    /* The same two for all but a few rows that lie very far out, if there are such. They are only
     * estimates, by which a method is chosen. */
    double usual_norm, largest_usual_norm;
    double *squares; /* each row's squared length, if the metric needs it */

    exm_arena arena;
    const exm_ground
        *whole; /* the ground set of which this is a sample or the start, or else itself */
    const size_t *origins; /* in a sample, each row's place in the whole's slice; in a part, its
                              number among all */
};

void exm_ground_free(exm_ground *ground);

static inline bool exm_is_lookup(const exm_ground *ground)
{
    return ground->metric.traits->formula.term == EXM_LOOKED_UP;
}

/* Whether its extent is that of its distances, as for bits, mixed rows and a precomputed matrix. */
static inline bool exm_extent_is_reach(const exm_ground *ground)
{
    return !exm_is_tiled(ground->metric.traits) && !exm_is_custom(ground->metric.traits);
}

/* How many rows a member may be: those of the whole ground set, or a precomputed matrix's columns.
 */
static inline size_t exm_choices(const exm_ground *ground)
{
    return exm_is_lookup(ground) ? ground->columns : ground->whole->all_rows;
}

/* The same rows, or the columns of a precomputed matrix, as the rows of a matrix. */
static inline exm_matrix exm_choice_matrix(const exm_ground *ground)
{
    const exemplar_matrix *view = &ground->matrix.view;
    if (!exm_is_lookup(ground))
        return ground->matrix;
    return (exm_matrix){
        .view = {view->data, view->type, view->columns, view->rows, view->column_stride, 1},
        .factor = 1};
}

static inline size_t exm_row_bytes(const exm_ground *ground)
{
    return ground->matrix.view.columns * exm_type_size(ground->matrix.view.type);
}

/* The numbers that one distance reads of a row. */
static inline size_t exm_pair_columns(const exm_ground *ground)
{
    return exm_is_lookup(ground) ? 1 : ground->columns;
}

/* About how many multiply-adds of a tile take as long as one distance. */
static inline size_t exm_pair_work(const exm_ground *ground)
{
    return exm_pair_columns(ground) * (exm_is_tiled(ground->metric.traits) ? 1 : 16);
}

static inline double exm_weight(const exm_ground *ground, size_t row)
{
    return ground->weights ? ground->weights[row] : 1;
}

/* The weighted mean of one finite number a row. */
double exm_ground_average(const exm_ground *ground, const double *numbers);

/* The weighted mean of what the distances take off the caps. */
double exm_ground_gain(const exm_ground *ground, const double *caps, const double *distances);

/* Writes the weight of the rows that have each of `count` labels, in the caller's units. A row that
 * is unserved or at an infinite distance counts for none. */
exemplar_status exm_ground_weigh_clusters(const exm_ground *ground, const double *distances,
                                          const size_t *labels, size_t count, double *sizes);

/* But for rounding, no distance between rows of the whole ground set is larger. */
double exm_ground_reach(const exm_ground *ground);

/* The same between the usual rows. */
double exm_usual_reach(const exm_ground *ground);

static inline bool exm_has_outliers(const exm_ground *ground)
{
    return ground->largest_usual_norm < ground->largest_norm;
}

/* An entry of a list holds a distance times this power of two, which brings the largest near the
 * top of a float's range. */
double exm_entry_unit(const exm_ground *ground);

/* A distance, loss or gain in the units of the caller's input. It is infinite if a pair that cannot
 * be matched has gone into it. */
double exm_ground_unscale(const exm_ground *ground, double distance);

/* The other way, for a finite distance. No pair that cannot be matched is within it. */
static inline double exm_ground_scale(const exm_ground *ground, double distance)
{
    return fmin(ldexp(distance, ground->metric.exponent),
                fmin(ground->metric.finite_limit, DBL_MAX));
}

/* The bytes that the ground set holds. */
size_t exm_ground_bytes(const exm_ground *ground);

/* Those of them that are the caller's own. */
static inline size_t exm_lent_bytes(const exm_ground *ground)
{
    return ground->storage ? 0 : ground->rows * exm_row_bytes(ground);
}

#endif
