/* How a job for `lists` shares a device's memory out among rows, lists and tasks. It is a pure
 * function of plain numbers, so a test can give it any device's limits. */
#ifndef EXM_BACKEND_OPENCL_PLAN_LIST_PLAN_H
#define EXM_BACKEND_OPENCL_PLAN_LIST_PLAN_H

#include "backend/opencl/plan/plan.h"

typedef struct {
    size_t rows, lists, pairs; /* as in cl/lists.cl, for the whole job */
    size_t members;            /* of a descent, or 0 */
    size_t row_bytes, length;
} exm_list_needs;

typedef struct {
    size_t rows, lists, pairs, tasks; /* on the device at once; none if nothing fits */
    size_t most_rows;                 /* there is room for so many, should they serve later jobs */
    bool descends;                    /* all rows and lists fit, and the descent beside them */
    size_t bytes;                     /* of all but the rows */
} exm_list_plan;

/* What cl/descent.cl is told of a query. It lies in the buffer of the pairs. */
enum { EXM_DESCENT_QUERY_WORDS = 6 };

exm_list_plan exm_plan_lists(exm_list_needs needs, size_t room, size_t buffer_bytes);

#endif
