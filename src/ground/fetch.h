/* Brings members that are ground rows to every rank, from the ranks that hold them. Without ranks
 * it changes nothing. */
#ifndef EXM_GROUND_FETCH_H
#define EXM_GROUND_FETCH_H

#include "base/memory.h"
#include "ground/sets.h"

/* How many of the sets' members to fetch at a time; all, if they are here already. */
size_t exm_fetch_batch(const exm_ground *ground, const exm_sets *sets);

/* Changes the sets so that their members can be read here, for as long as the arena lasts. */
exemplar_status exm_fetch(exm_sets *sets, const exm_ground *ground, exm_arena *arena);

#endif
