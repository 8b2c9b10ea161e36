/* Gives the tasks a small share of the memory. Of the rest, rows and lists each get at least half,
 * or all that they need. */
#include "backend/opencl/plan/list_plan.h"

#include "backend/table/lists.h"

/* More pairs at once would only keep the device waiting for the host. */
enum { MOST_PAIRS = 1 << 20, PAIRS_PER_TASK = 4, LEAST_PAIRS = 4 };
enum { PAIR_BYTES = 8, TASK_BYTES = 16, EARLIER_BYTES = 4 * EXM_DESCENT_ENTRIES };

exm_list_plan exm_plan_lists(exm_list_needs needs, size_t room, size_t buffer_bytes)
{
    const size_t list_bytes = times(needs.length, sizeof(exm_entry));
    const size_t all_rows = times(needs.rows, needs.row_bytes);
    exm_list_plan plan = {0};
    plan.pairs = clamp_size(min_size(needs.pairs, MOST_PAIRS), LEAST_PAIRS,
                            min_size(room / 12, buffer_bytes) / PAIR_BYTES);
    plan.tasks = divide_up(plan.pairs, PAIRS_PER_TASK);
    plan.bytes = plan.pairs * PAIR_BYTES + plan.tasks * TASK_BYTES;

    const size_t rest = minus(room, plan.bytes);
    plan.lists = min_size(max_size(rest / 2, minus(rest, all_rows)) / list_bytes,
                          min_size(needs.lists, exm_most_items(list_bytes, buffer_bytes)));
    plan.bytes += plan.lists * list_bytes;

    const size_t descent = times(needs.members, EARLIER_BYTES + PAIR_BYTES),
                 row_limit = exm_most_items(needs.row_bytes, buffer_bytes);
    plan.descends = needs.members > 0 && plan.lists == needs.lists && needs.rows <= row_limit &&
                    plus(all_rows, descent) <= minus(room, plan.bytes) &&
                    needs.members <= buffer_bytes / PAIR_BYTES &&
                    needs.members <= exm_most_items(EARLIER_BYTES, buffer_bytes);
    plan.bytes += plan.descends ? descent : 0;
    plan.most_rows = min_size(minus(room, plan.bytes) / needs.row_bytes, row_limit);
    plan.rows = min_size(max_size(needs.rows, 2), plan.most_rows);
    return plan.rows >= 2 && plan.lists > 0 ? plan : (exm_list_plan){0};
}
