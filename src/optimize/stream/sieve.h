/* One solution of a stream, and the rows that it holds. */
#ifndef EXM_SIEVE_H
#define EXM_SIEVE_H

#include "optimize/stream/judge.h"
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
    exm_cover cover;
    double value;
    size_t column; /* of its bounds in this batch; 0 stands for an empty sieve */
    size_t count, room;
    exm_held **members;
} exm_sieve;

/* An empty sieve, or NULL if there is no memory. */
exm_sieve *exm_sieve_new(const exm_judge *judge, exm_place place);
void exm_sieve_free(exm_sieve *sieve);

/* Adds the row of the judge's last exact gain, which was for this sieve. */
exemplar_status exm_sieve_add(exm_sieve *sieve, const exm_judge *judge, exm_held *row, double gain);

#endif
