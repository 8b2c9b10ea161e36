/* Passes over the ground set with exact distances: those of core/measure.h or, for a metric that is
 * OpenCL source, the device's own in its widest precision. */
#ifndef EXM_EXACT_H
#define EXM_EXACT_H

#include "core/problem.h"

/* A block of ground rows against one member. */
typedef struct {
    size_t block, member;
    exm_row_list rows;
    const double *distances;
} exm_visit;

/* Blocks are visited at once, and each block's members in order. */
typedef void exm_visitor(void *context, const exm_visit *visit);

/* Shows the visitor the distances from the listed rows to every member of the sets. It refuses one
 * that is negative or not finite, and can be cancelled only between members. */
exemplar_status exm_exact_visit(exemplar_problem *problem, const exm_sets *sets, exm_row_list rows,
                                exm_visitor *visitor, void *context);

/* Writes the distance from each listed row to the sets' one member. The list starts at 0. */
exemplar_status exm_exact_distances(exemplar_problem *problem, const exm_sets *sets,
                                    exm_row_list rows, double *distances);

typedef struct {
    double *distances; /* for each ground row, to the nearest member so far */
    size_t *labels;    /* that member's number; may be NULL */
    size_t members;    /* how many there are so far */
} exm_nearest;

/* Takes in every member of `sets`. Of equally near members the earlier one stays. */
exemplar_status exm_exact_nearest(exemplar_problem *problem, const exm_sets *sets,
                                  exm_nearest *nearest);

enum { EXM_EXACT_BATCH = 16 };

/* Writes the gains of up to EXM_EXACT_BATCH rows, given a finite cap for each ground row. If `caps`
 * is NULL, a gain is minus the loss. */
exemplar_status exm_exact_gains(exemplar_problem *problem, const double *caps, const size_t *rows,
                                size_t count, double *gains);

#endif
