/* A ground set whose members are more than its rows: given vectors, and a pool to pick from. Those
 * follow the rows, on the last rank, so a member's number and its place are found as ever. */
#ifndef EXM_GROUND_JOIN_H
#define EXM_GROUND_JOIN_H

#include "ground/ground.h"

typedef struct {
    const exemplar_matrix *given, *pool; /* either may be NULL; every rank has all of both */
} exm_more_members;

/* Makes a ground set of another's rows, and then the further members, which have no weight. The
 * other must outlive it. Call exm_ground_free() whether or not this succeeds. */
exemplar_status exm_ground_join(exm_ground *joined, const exm_ground *ground, exm_more_members more,
                                unsigned threads);

/* The rows of the joined set that came from the other, with all its members. It owns nothing. */
exm_ground exm_ground_start_of(const exm_ground *joined, const exm_ground *ground);

#endif
