/* Ways to bound a candidate's gain without a pass over the ground set. Like a device, a shortcut
 * only ever supplies upper bounds, so it changes the time of a selection and never its answer. */
#ifndef EXM_SHORTCUT_H
#define EXM_SHORTCUT_H

#include "core/problem.h"
#include "optimize/pool.h"

typedef struct exm_shortcut exm_shortcut;

/* As exm_gain_bounds(), for rows of the pool. */
typedef exemplar_status exm_bounder(exm_shortcut *shortcut, const exm_caps *caps,
                                    const size_t *rows, size_t count, double *bounds);

/* Each shortcut's own struct starts with this. */
struct exm_shortcut {
    exm_bounder *rough;
    exm_bounder *close; /* NULL if only the device can do better */
    void (*free)(exm_shortcut *shortcut);
    bool needs_falling_caps;
};

/* Gives the shortcut that suits a search of about so many passes, or NULL if none does. */
exemplar_status exm_shortcut_open(exemplar_problem *problem, const exm_pool *pool, double passes,
                                  exm_shortcut **shortcut);

static inline void exm_shortcut_free(exm_shortcut *shortcut)
{
    if (shortcut)
        shortcut->free(shortcut);
}

#endif
