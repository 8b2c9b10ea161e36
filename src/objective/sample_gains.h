/* A stream's sample, against which arriving rows are measured. A back end gives a batch's
 * distances once, for all sieves. Those only bound gains; a gain that decides anything is exact. */
#ifndef EXM_OBJECTIVE_SAMPLE_GAINS_H
#define EXM_OBJECTIVE_SAMPLE_GAINS_H

#include "objective/distances/distance_table.h"

enum { EXM_BATCH_ROWS = 512 };

/* A sieve's cap for each row of the sample. */
typedef struct {
    double *values;
    void *limits; /* as the table's numbers: a distance that is no less is not below the cap */
} exm_sieve_caps;

typedef struct {
    exemplar_problem *problem;
    exm_distance_table table;
    void *weights; /* as the table's numbers */
    exm_sets batch;
    exemplar_matrix given;                                   /* the batch before any encoding */
    enum { EXM_TABLED, EXM_UNTABLED, EXM_UNREACHABLE } kind; /* the last two have one row */
    /* Where the device bounds the gains, the table holds only the rows that have been fetched. */
    bool scans;
    size_t places[EXM_BATCH_ROWS], fetched;
    size_t *near, near_count; /* of the last exact gain: the sample's rows that may come nearer */

    /* Exact distances to one row of the batch are kept for its other sieves. They are NaN until
     * they are needed. */
    size_t row;
    double *distances;
    size_t *wanted;
    double *measured;
    exm_arena arena, batch_arena;
} exm_sample_gains;

/* Takes over the problem, which has an e0. Call exm_sample_gains_free() whether or not this
 * succeeds. */
exemplar_status exm_sample_gains_init(exm_sample_gains *gains, exemplar_problem *problem);
void exm_sample_gains_free(exm_sample_gains *gains);

/* Starts with e0's caps, in the arena. */
exemplar_status exm_sieve_caps_init(exm_sieve_caps *caps, const exm_sample_gains *gains,
                                    exm_arena *arena);

/* Makes a batch of the rows from `first` onwards: up to *count, which it lowers to what it took.
 * They must be finite, and stay in place until the next batch. */
exemplar_status exm_sample_gains_load(exm_sample_gains *gains, const exm_matrix *rows, size_t first,
                                      size_t *count);

/* Writes, for each row of the batch and each set of caps, no less than the gain. */
exemplar_status exm_sample_gains_bound_batch(exm_sample_gains *gains,
                                             const exm_sieve_caps *const *all_caps, size_t count,
                                             double *bounds);

/* Brings the distances of the wanted rows of the batch, or with NULL of all, to the host. The next
 * two functions need those of their row. */
exemplar_status exm_sample_gains_fetch(exm_sample_gains *gains, const bool *wanted);

static inline bool exm_is_fetched(const exm_sample_gains *gains, size_t row)
{
    return gains->kind != EXM_TABLED || gains->places[row] != SIZE_MAX;
}

/* Writes, for each set of caps, no less than the gain of that row of the batch. */
void exm_sample_gains_bounds(const exm_sample_gains *gains, size_t row,
                             const exm_sieve_caps *const *all_caps, size_t count, double *bounds);

exemplar_status exm_sample_gains_exact(exm_sample_gains *gains, size_t row,
                                       const exm_sieve_caps *caps, double *gain);

/* Adds the row of the last exact gain to the caps that it was taken over. */
void exm_sample_gains_accept(const exm_sample_gains *gains, exm_sieve_caps *caps);

#endif
