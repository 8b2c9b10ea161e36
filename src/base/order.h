/* Order statistics of plain numbers. Finding one takes linear time, where a sort would not. */
#ifndef EXM_BASE_ORDER_H
#define EXM_BASE_ORDER_H

#include <stddef.h>

/* Returns the largest but `rank`, which is below `count`, and moves those that are no less to the
 * front. None is NaN. */
double exm_nth_largest(double *numbers, size_t count, size_t rank);

#endif
