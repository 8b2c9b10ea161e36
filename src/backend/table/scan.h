/* The operation `scan`. A device computes the distances from all ground rows to single members,
 * reduces them where they lie, and hands back only a few numbers. A back end on the host's own
 * cores has no need of it, since its distances can be read as they are.
 *
 * A row is near a member if their distance may be below the row's cap, or below its second nearest
 * where the terms have pairs. Every sum is an upper bound, in the units of the scaling. */
#ifndef EXM_BACKEND_TABLE_SCAN_H
#define EXM_BACKEND_TABLE_SCAN_H

#include "base/progress.h"
#include "ground/layout.h"
#include "ground/sets.h"

typedef enum {
    /* Gives each member's gain. A member with a slot keeps its near rows on the device as a
     * neighbour list, if they fit. Later scans read that in place of the ground set, and so miss
     * the rows that were not near at the last scan of this kind. */
    EXM_SCAN_GAINS,
    EXM_SCAN_NEAR,   /* sets the bits of each member's near rows */
    EXM_SCAN_SWAPS,  /* gives what each member's best swap takes off the loss */
    EXM_SCAN_PLACES, /* gives the parts of that, as EXM_SWAP_SUMS does, for ranks to add up */
    EXM_SCAN_SIEVES, /* gives each member's gain over each array of `limits` */
    EXM_SCAN_FORGET  /* frees the neighbour lists, and takes no other argument */
} exm_scan_kind;

/* What a device's budget leaves for scans. It is all zero where there are none. */
typedef struct {
    size_t places;  /* the most exemplars of a scan for swaps */
    size_t entries; /* of all neighbour lists together */
} exm_scan_room;

typedef struct {
    exm_scan_kind kind;
    exm_form form;
    exm_terms terms;
    const exm_sets *members; /* each is a set of its own */
    exm_progress *progress;
    const uint32_t *slots; /* for each member, one of `slot_count`; NULL: no list is made or read */
    size_t slot_count;
    size_t count;               /* of the exemplars, or of the arrays of limits */
    const double *removals;     /* for each exemplar, the sum of w * (second - first) */
    const double *costs;        /* what giving it up costs at the least; infinite if it stays */
    const float *const *limits; /* caps that are raised by their errors */
    double *sums;               /* out: exm_scan_width() for each member */
    uint32_t *bits;             /* out: exm_bit_words() for each member */
} exm_scan;

static inline size_t exm_scan_width(const exm_scan *job)
{
    if (job->kind == EXM_SCAN_PLACES || job->kind == EXM_SCAN_SIEVES)
        return job->count + (job->kind == EXM_SCAN_PLACES);
    return job->kind != EXM_SCAN_NEAR;
}

/* Row i has bit i % 32 of word i / 32. */
static inline size_t exm_bit_words(size_t rows)
{
    return (rows + 31) / 32;
}

#endif
