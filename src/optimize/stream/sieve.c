/* One solution of a stream, and the rows that it holds. A row counts its users, and is freed with
 * the last. */
#include "optimize/stream/sieve.h"

#include "base/memory.h"

#include <stdlib.h>

exm_held *exm_held_new(const exm_matrix *rows, size_t row, size_t position)
{
    exm_held *held = exm_allocate(1, sizeof *held + rows->view.columns * sizeof(double));
    if (held) {
        held->users = 1;
        held->position = position;
        exm_matrix_read(rows, row, 0, rows->view.columns, held->vector);
    }
    return held;
}

void exm_held_release(exm_held *held)
{
    if (held && --held->users == 0)
        free(held);
}

exm_sieve *exm_sieve_new(const exm_sample_gains *gains, exm_place place)
{
    exm_sieve *sieve = exm_allocate_zeros(1, sizeof *sieve);
    if (sieve && exm_sieve_caps_init(&sieve->caps, gains, &sieve->arena) == EXEMPLAR_OK) {
        sieve->place = place;
        return sieve;
    }
    exm_sieve_free(sieve);
    return NULL;
}

void exm_sieve_free(exm_sieve *sieve)
{
    if (!sieve)
        return;
    for (size_t j = 0; j < sieve->count; j++)
        exm_held_release(sieve->members[j]);
    exm_arena_free(&sieve->arena);
    free((void *)sieve->members);
    free(sieve);
}

exemplar_status exm_sieve_add(exm_sieve *sieve, const exm_sample_gains *gains, exm_held *row,
                              double gain)
{
    exm_held **members =
        exm_grow((void *)sieve->members, &sieve->room, sieve->count + 1, sizeof(exm_held *));
    if (!members)
        return EXEMPLAR_ERROR_MEMORY;
    sieve->members = members;
    members[sieve->count++] = row;
    row->users++;
    sieve->value += gain;
    exm_sample_gains_accept(gains, &sieve->caps);
    return EXEMPLAR_OK;
}
