/* Ways to bound a candidate's gain without a pass over the ground set. Like a device, a shortcut
 * only ever supplies upper bounds, so it changes the time of a selection and never its answer. */
#ifndef EXM_NEIGHBOURS_SHORTCUT_H
#define EXM_NEIGHBOURS_SHORTCUT_H

#include "objective/pool.h"
#include "objective/problem.h"

typedef struct exm_shortcut exm_shortcut;

/* As exm_gain_bounds(), for rows of the pool. */
typedef exemplar_status exm_bounder(exm_shortcut *shortcut, const exm_caps *caps,
                                    const size_t *rows, size_t count, double *bounds);

/* Each shortcut's own struct starts with this. */
struct exm_shortcut {
    exm_bounder *loose;
    exm_bounder *tight; /* NULL if only the device can do better */
    /* Lists no fewer than the ground rows that lie within their caps of a candidate, or all rows.
     * The caps have values, and the list lasts until the next call. */
    exm_row_list (*near_rows)(exm_shortcut *shortcut, const exm_caps *caps, size_t candidate);
    bool needs_falling_caps;
    exm_arena arena; /* it holds all the arrays */
};

/* Makes a shortcut's own struct of so many bytes. Whoever asks for a shortcut drops it, whether or
 * not it could be filled. */
static inline exemplar_status exm_shortcut_new(exm_shortcut **shortcut, size_t bytes,
                                               exm_bounder *loose)
{
    *shortcut = exm_allocate_zeros(1, bytes);
    if (!*shortcut)
        return EXEMPLAR_ERROR_MEMORY;
    (*shortcut)->loose = loose;
    return EXEMPLAR_OK;
}

/* Frees it and leaves NULL. Going without a shortcut is no failure. */
static inline exemplar_status exm_shortcut_drop(exm_shortcut **shortcut)
{
    if (*shortcut)
        exm_arena_free(&(*shortcut)->arena);
    free(*shortcut);
    *shortcut = NULL;
    return EXEMPLAR_OK;
}

#endif
