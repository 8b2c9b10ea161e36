/* Rules out, from a device's rough distances, the candidates that no swap can use. */
#ifndef EXM_SCREEN_H
#define EXM_SCREEN_H

#include "optimize/neighbours.h"
#include "optimize/shortcut/kept.h"

/* The most candidates in one call. */
enum { EXM_MOST_SCREENED = 128 };

typedef struct {
    const exm_neighbours *neighbours;
    const exm_table *table;
    size_t fixed;     /* the exemplars before this place stay */
    double *limits;   /* for each ground row, in the table's units: no farther member matters */
    double *removals; /* for each exemplar, what the summed loss rises by without it */
    double
        *spared; /* room for as many numbers and a gain: for each thread or, in a team, candidate */

    const exm_kept *kept; /* NULL, or what is read in place of the table */
    float *code_limits;   /* `limits` for its codes */
    uint32_t *found;      /* room for a number for each ground row, for each thread */
} exm_screen;

/* Call exm_screen_free() whether or not this succeeds. */
exemplar_status exm_screen_init(exm_screen *screen, const exm_neighbours *neighbours,
                                const exm_table *table, const exm_kept *kept, size_t fixed);
void exm_screen_free(exm_screen *screen);

/* Call at first, and whenever the neighbours change. Returns the summed loss. */
double exm_screen_update(exm_screen *screen);

/* Writes, for some of the table's members, no less than their best swap would take off
 * the summed loss. */
exemplar_status exm_screen_members(const exm_screen *screen, size_t first, size_t count,
                                   double *hopes);

/* The same for candidates whose codes are kept. */
exemplar_status exm_screen_kept(const exm_screen *screen, const size_t *rows, size_t count,
                                double *hopes);

#endif
