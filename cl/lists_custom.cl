/* Finds nearest members by a custom dissimilarity, which no tile can help. A work-item takes one
 * query, and all read the same member. */

LIST_KERNEL search(LIST_ARGUMENTS)
{
    const uint4 task = tasks[first_task + get_group_id(0)];
    for (uint q = get_local_id(0); q < task.s1; q += ITEMS) {
        const uint2 query = pairs[task.s0 + q];
        const list_heap heap = {LIST_AT(query.s1), 0, 0};
        const point own = {(global const real *)ROW_IN_SLOT(query.s0), 1};
        for (uint m = 0; m < task.s3; m++) {
            const uint2 member = pairs[task.s2 + m];
            const real found = dissimilarity(
                own, (point){(global const real *)ROW_IN_SLOT(member.s0), 1}, columns);
            /* A distance that is none enters as 0 and nobody's, which the host refuses. */
            const bool valid = found >= 0 && found < INFINITY;
            const float kept = (float)fmin(fabs(found), (real)(FLT_MAX / 8));
            offer(heap, length, false, valid ? ENTRY_OF(kept, member.s1) : UINT_MAX);
        }
    }
}
