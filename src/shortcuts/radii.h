/* Lets swaps use neighbour lists, although a swap may move a row's second exemplar away. The lists
 * are made once, for a radius around each row that holds a few exemplars. A row whose second leaves
 * its radius is open: the lists may miss it, so it counts as near every candidate. */
#ifndef EXM_SHORTCUTS_RADII_H
#define EXM_SHORTCUTS_RADII_H

#include "objective/two_nearest.h"
#include "shortcuts/shortcut.h"

typedef struct {
    exm_caps caps; /* the radii; without values there are no lists, and no row is open */
    bool *is_open;
    size_t *open, count;
} exm_radii;

/* Has the shortcut make its lists, unless they would be too long. They last as long as the arena.
 */
exemplar_status exm_radii_init(exm_radii *radii, const exm_two_nearest *nearest,
                               const exm_pool *pool, exm_shortcut *shortcut, exm_arena *arena);

/* Call it after each swap. */
void exm_radii_update(exm_radii *radii, const exm_two_nearest *nearest);

/* Takes off the cost of giving up each exemplar what a candidate might spare its open rows unseen,
 * and what it might gain on any open row. `unseen` is room for a number more than the exemplars. */
exemplar_status exm_radii_discount(const exm_radii *radii, const exm_two_nearest *nearest,
                                   double *unseen, double *costs);

/* Adds the open rows to so many others, and returns how many they are together. */
size_t exm_radii_add_open(const exm_radii *radii, size_t *rows, size_t count);

#endif
