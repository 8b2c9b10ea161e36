/* Brings members that are ground rows to every rank, from the ranks that hold them. */
#ifndef EXM_FETCH_H
#define EXM_FETCH_H

#include "core/sets.h"

typedef struct {
    exm_sets sets;     /* the same sets, with members that can be read here */
    exm_matrix matrix; /* sets.source, laid out as the ground set's own matrix is */
    size_t *distinct, *places;
    void *storage;
    exm_length *lengths;
} exm_fetched;

/* How many of the sets' members to fetch at a time; all, if they are here already. */
size_t exm_fetch_batch(const exm_ground *ground, const exm_sets *sets);

/* Call exm_fetched_free() whether or not this succeeds. */
exemplar_status exm_fetch(exm_fetched *fetched, const exm_ground *ground, const exm_sets *sets);
void exm_fetched_free(exm_fetched *fetched);

#endif
