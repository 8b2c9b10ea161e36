/* The shortcut for a GPU. The device keeps each candidate's near rows as a neighbour list in its
 * own memory, and hands back only gains, and the rows of the few candidates that the host settles.
 */
#ifndef EXM_SHORTCUTS_DEVICE_LISTS_H
#define EXM_SHORTCUTS_DEVICE_LISTS_H

#include "shortcuts/shortcut.h"

exemplar_status exm_device_lists_open(exemplar_problem *problem, const exm_pool *pool,
                                      exm_shortcut **shortcut);

/* Runs a scan on some candidates. It reads the lists of the shortcut, which is NULL or one of
 * these, and then takes their form in place of the job's. */
exemplar_status exm_scan_candidates(exemplar_problem *problem, const exm_shortcut *shortcut,
                                    const exm_caps *caps, const size_t *rows, size_t count,
                                    exm_scan job);

#endif
