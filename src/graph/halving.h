/* An order for a few points in which near ones mostly lie near. */
#ifndef EXM_GRAPH_HALVING_H
#define EXM_GRAPH_HALVING_H

#include "base/error.h"

/* Reorders so many dense rows in place. */
exemplar_status exm_order_by_halving(double *points, size_t count, size_t columns);

#endif
