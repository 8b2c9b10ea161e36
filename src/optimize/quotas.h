/* Shares k out among groups by the largest remainder. What a group cannot take goes to the others,
 * and what it must have comes from them. */
#ifndef EXM_OPTIMIZE_QUOTAS_H
#define EXM_OPTIMIZE_QUOTAS_H

#include "base/error.h"

/* Writes a quota from least[g] to most[g] for each group. They add up to k, unless the limits rule
 * that out. Of equal remainders the first wins. Some weight is above 0. */
exemplar_status exm_share_out(size_t k, size_t count, const double *weights, const double *least,
                              const double *most, size_t *quotas);

/* The same for a budget, which need not be cut into whole parts. The shares add up to no more than
 * it, unless the least do. */
void exm_share_budget(double budget, size_t count, const double *weights, const double *least,
                      const double *most, double *shares);

#endif
