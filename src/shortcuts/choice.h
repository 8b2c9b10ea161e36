/* Chooses among the shortcuts of this folder. All ranks choose the same one. */
#ifndef EXM_SHORTCUTS_CHOICE_H
#define EXM_SHORTCUTS_CHOICE_H

#include "shortcuts/shortcut.h"

/* Gives the shortcut that suits a search of about so many passes, or NULL if none does. */
exemplar_status exm_shortcut_open(exemplar_problem *problem, const exm_pool *pool, double passes,
                                  exm_shortcut **shortcut);

#endif
