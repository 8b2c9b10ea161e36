/* The rows that a selection may pick. No two of them are equal. */
#ifndef EXM_OBJECTIVE_POOL_H
#define EXM_OBJECTIVE_POOL_H

#include "data/ground.h"

typedef struct {
    size_t *rows; /* rising; the initial rows follow the last of them */
    size_t count, initial_count;
} exm_pool;

/* Checks k, the initial rows and the candidates. Takes the first of each group of equal candidates,
 * unless it equals an initial row. The pool lasts as long as the arena. */
exemplar_status exm_pool_init(exm_pool *pool, const exm_ground *ground,
                              const exemplar_select_options *options, unsigned threads,
                              exm_arena *arena);

#endif
