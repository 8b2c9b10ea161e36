/* Shares k out among groups by the largest remainder. What a group cannot take goes to the others,
 * and what it must have comes from them. */
#ifndef EXM_OPTIMIZE_QUOTAS_H
#define EXM_OPTIMIZE_QUOTAS_H

#include "base/error.h"

/* Writes a quota from least[g] to most[g] for each group. They add up to k, unless the limits rule
 * that out. Of equal remainders the first wins. Some weight is above 0. */
exemplar_status exm_share_out(size_t k, size_t count, const double *weights, const size_t *least,
                              const size_t *most, size_t *quotas);

#endif
