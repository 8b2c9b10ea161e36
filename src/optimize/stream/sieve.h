/* One solution of a stream, and the rows that it holds. It accepts a row whose gain reaches its
 * threshold. */
#ifndef EXM_OPTIMIZE_STREAM_SIEVE_H
#define EXM_OPTIMIZE_STREAM_SIEVE_H

#include "objective/sample_gains.h"
#include "optimize/stream/rules.h"

/* A row is held once, by however many sieves. */
typedef struct {
    size_t users, position;
    double vector[];
} exm_held;

/* With one user, or NULL if there is no memory. */
exm_held *exm_held_new(const exm_matrix *rows, size_t row, size_t position);

/* Accepts NULL. */
void exm_held_release(exm_held *held);

typedef struct {
    exm_place place;
    exm_sieve_caps caps;
    double value;
    size_t column; /* of its bounds in this batch; 0 stands for an empty sieve */
    size_t count, room;
    exm_held **members;
    exm_arena arena;
} exm_sieve;

/* An empty sieve, or NULL if there is no memory. */
exm_sieve *exm_sieve_new(const exm_sample_gains *gains, exm_place place);
void exm_sieve_free(exm_sieve *sieve);

/* Adds the row of the last exact gain, which was for this sieve. */
exemplar_status exm_sieve_add(exm_sieve *sieve, const exm_sample_gains *gains, exm_held *row,
                              double gain);

#endif
