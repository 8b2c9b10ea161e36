/* The shortcut for rows of few columns. It is a k-d tree, whose nodes stand in for all their
 * rows. */
#ifndef EXM_SHORTCUTS_TREE_H
#define EXM_SHORTCUTS_TREE_H

#include "shortcuts/shortcut.h"

bool exm_tree_suits(const exm_ground *ground);
size_t exm_tree_bytes(const exemplar_problem *problem);
exemplar_status exm_tree_open(exemplar_problem *problem, exm_shortcut **shortcut);

#endif
