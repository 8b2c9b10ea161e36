/* Distances in double precision, from direct differences of the input, added in a fixed order.
 * The results are the same to the bit on every processor and with any number of threads. */
#ifndef EXM_EXACT_H
#define EXM_EXACT_H

#include "core/progress.h"
#include "core/sets.h"

/* Writes each ground row's distance to one vector. */
void exm_exact_distances(const exm_ground *ground, unsigned threads, const double *vector,
                         double *distances);

typedef struct {
    double *distances; /* for each ground row, to the nearest member so far */
    size_t *labels;    /* that member's number; may be NULL */
    size_t members;    /* how many there are so far */
} exm_nearest;

/* Takes in every member of `sets`. Of equally near members the earlier one stays. It can be
 * cancelled only between members. */
exemplar_status exm_exact_nearest(const exm_ground *ground, unsigned threads, const exm_sets *sets,
                                  exm_progress *progress, exm_nearest *nearest);

enum { EXM_EXACT_BATCH = 16 };

/* Writes the gains of up to EXM_EXACT_BATCH ground rows, given a finite cap for each row. */
exemplar_status exm_exact_gains(const exm_ground *ground, unsigned threads, const double *caps,
                                const size_t *rows, size_t count, double *gains);

#endif
