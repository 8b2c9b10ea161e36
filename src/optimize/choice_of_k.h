/* Tries each count of exemplars in a range, and keeps the answer with the best medoid silhouette
 * (Lenssen and Schubert, 2024). It leaves each count's figures in the search. */
#ifndef EXM_OPTIMIZE_CHOICE_OF_K_H
#define EXM_OPTIMIZE_CHOICE_OF_K_H

#include "optimize/solve.h"

exm_solver exm_choose_k;

#endif
