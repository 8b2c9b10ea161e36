/* A rank's slice of DATA. All ranks call each function together, and all get the same truth value.
 * Only the leader's job describes the whole. */
#ifndef CLI_MPI_SLICE_H
#define CLI_MPI_SLICE_H

#include "cli/job/job.h"
#include "cli/job/preview.h"

typedef struct {
    dataset data;
    size_t first;     /* the library's number for its first row */
    bool was_dealt;   /* by the leader, which has all the names and records */
    array weights;    /* once they are dealt */
    array all_labels; /* these three are on the leader, once they are collected */
    array all_neighbours, all_distances;
} slice;

/* Call slice_free() whether or not this succeeds. */
bool slice_read(slice *own, job *work);
void slice_free(slice *own);

bool slice_weigh(slice *own, const job *work);
bool slice_standardize(slice *own, job *work);

/* These bring the leader what it needs of the exemplars' rows, which all ranks know. */
bool slice_hand_in_records(const slice *own, job *work, const size_t *exemplars, size_t count);
bool slice_hand_in_preview(const slice *own, preview *some);

#endif
