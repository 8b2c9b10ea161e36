/* The sample on a device, against which arriving rows are measured. The device gives a batch's
 * distances once, for all sieves. Those only bound gains; a gain that decides anything is exact. */
#ifndef EXM_JUDGE_H
#define EXM_JUDGE_H

#include "core/table.h"
#include "cpu/kernels.h"

/* What the judge needs of a solution. */
typedef struct {
    double *caps;
    void *limits; /* as the table's numbers: a distance that is no less is not below the cap */
} exm_cover;

typedef struct {
    exemplar_problem *problem;
    exm_table table;
    void *weights; /* as the table's numbers */
    exm_sets batch;
    enum { EXM_TABLED, EXM_UNTABLED, EXM_UNREACHABLE } kind; /* the last two have one row */
    size_t *near, near_count; /* of the last exact gain: the sample's rows that may come nearer */

    /* Exact distances to one row of the batch are kept for its other sieves. They are NaN until
     * they are needed. */
    size_t row;
    double *distances;
    size_t *wanted;
    double *measured;
} exm_judge;

/* Takes over the problem, which has an e0. Call exm_judge_free() whether or not this succeeds. */
exemplar_status exm_judge_init(exm_judge *judge, exemplar_problem *problem);
void exm_judge_free(exm_judge *judge);

/* Starts with e0's caps. Call exm_cover_free() whether or not this succeeds. */
exemplar_status exm_cover_init(exm_cover *cover, const exm_judge *judge);
void exm_cover_free(exm_cover *cover);

/* Makes a batch of the rows from `first` onwards: up to *count, which it lowers to what it took.
 * They must be finite, and stay in place until the next batch. */
exemplar_status exm_judge_load(exm_judge *judge, const exm_matrix *rows, size_t first,
                               size_t *count);

/* Writes, for each of the covers, no less than the gain of that row of the batch. */
void exm_judge_bounds(const exm_judge *judge, size_t row, const exm_cover *const *covers,
                      size_t count, double *bounds);

exemplar_status exm_judge_gain(exm_judge *judge, size_t row, const exm_cover *cover, double *gain);

/* Adds the row of the last exact gain to its cover. */
void exm_judge_accept(const exm_judge *judge, exm_cover *cover);

#endif
