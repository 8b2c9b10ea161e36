/* All the sieves of a stream, on one sample. */
#ifndef EXM_BANK_H
#define EXM_BANK_H

#include "optimize/stream/sieve.h"

typedef struct {
    exm_rules rules;
    exm_judge judge;
    exm_cover empty;
    exm_held *single;    /* the row of the largest value so far, or NULL */
    double single_value; /* the papers' m */
    exm_sieve **sieves;
    size_t count, room;
    exm_sieve *retired; /* the best of those that were dropped, or NULL */
    exm_grid grid;
    bool grid_is_stale;
    size_t rejections; /* in a row, for ThreeSieves */

    /* For this batch: the covers of the empty sieve and of those not full, and each row's bounds.
     */
    const exm_cover **covers;
    double *bounds;
    size_t columns, covers_room, bounds_room;
} exm_bank;

/* Takes over the problem. If `old` is not NULL, the new bank has its sieves, valued on the new
 * sample. Free *bank whether or not this succeeds. */
exemplar_status exm_bank_new(exm_bank **bank, exemplar_problem *problem, exm_rules rules,
                             const exm_bank *old);
void exm_bank_free(exm_bank *bank);

/* As exm_judge_load(). Then offer each row of the batch, in order. */
exemplar_status exm_bank_load(exm_bank *bank, const exm_matrix *rows, size_t first, size_t *count);
exemplar_status exm_bank_offer(exm_bank *bank, size_t row, size_t position);

/* The sieve of the highest value so far, or NULL if there has been none. */
const exm_sieve *exm_bank_best(const exm_bank *bank);

/* A new array of the rows of all the bank's sieves or, if it is NULL, of that one sieve, which may
 * be NULL too. Each comes once, by position. NULL if there is no memory. */
const exm_held **exm_held_list(const exm_bank *bank, const exm_sieve *sieve, size_t *count);

/* Gives the bank's sieves, which are empty, the rows of those that are in their places in `old`,
 * and values its single row. */
exemplar_status exm_bank_replay(exm_bank *bank, const exm_bank *old);

#endif
