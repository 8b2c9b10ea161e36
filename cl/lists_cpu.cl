/* Finds nearest members on a processor, in groups of one. It turns a panel of members round, SPAN
 * columns at a time, and takes all the task's queries past that, a few at once. The heaps stay
 * where they are, since a processor's local memory is only its cache. */

#define PANEL (2 * VECTOR)

/* The places that fill the panel repeat its last member. */
INLINE void stage_panel(global const word *const rows[PANEL], uint first, uint width, words *stage)
{
    for (uint m = 0; m < PANEL; m++)
        for (uint c = 0; c < width; c++)
            ((word *)stage)[c * PANEL + m] = STAGED_WORD(rows[m][first + c]);
}

INLINE void multiply_panel(const words *stage, global const word *const *queries, uint first,
                           uint width, real gamma, running_sums (*totals)[2])
{
    running_sums sums[ITEM_QUERIES][2];
    EACH(b, ITEM_QUERIES)
        EACH(a, 2)
            sums[b][a] = START_SPAN(first > 0 ? totals[b][a] : NO_SUMS);
    for (size_t c = first, end = first + width; c < end; c++, stage += 2)
        EACH(b, ITEM_QUERIES)
            EACH(a, 2)
                sums[b][a] = add_column(sums[b][a], stage[a], queries[b][c], c, gamma);
    EACH(b, ITEM_QUERIES)
        EACH(a, 2)
            totals[b][a] = first > 0 ? END_SPAN(totals[b][a], sums[b][a]) : sums[b][a];
}

LIST_KERNEL search(LIST_ARGUMENTS)
{
    const uint4 task = tasks[first_task + get_group_id(0)];
    const uint count = task.s1;
    global const word *query_rows[TILE_QUERIES], *member_rows[PANEL];
    global ulong *heaps[TILE_QUERIES];
    row_tail tails[TILE_QUERIES];
    float limits[TILE_QUERIES];
    running_sums totals[TILE_QUERIES][2];
    words stage[2 * SPAN];
    floats steps[2], squares[2], distances[2];

    for (uint q = 0; q < min(count + ITEM_QUERIES, (uint)TILE_QUERIES); q++) {
        const uint2 query = pairs[task.s0 + min(q, count - 1)];
        query_rows[q] = (global const word *)ROW_IN_SLOT(query.s0);
        heaps[q] = LIST_AT(query.s1);
        tails[q] = tail_of(query_rows[q], columns);
        limits[q] = DISTANCE_OF(heaps[q][0]);
    }
    for (uint done = 0; done < task.s3; done += PANEL) {
        global const uint2 *members = pairs + task.s2 + done;
        const uint size = min(task.s3 - done, (uint)PANEL);
        for (uint m = 0; m < PANEL; m++) {
            member_rows[m] = (global const word *)ROW_IN_SLOT(members[min(m, size - 1)].s0);
            const row_tail tail = tail_of(member_rows[m], columns);
            ((float *)steps)[m] = tail.step;
            ((float *)squares)[m] = tail.square;
        }
        for (uint first = 0; first < columns; first += SPAN) {
            const uint width = min(columns - first, (uint)SPAN);
            stage_panel(member_rows, first, width, stage);
            for (uint top = 0; top < count; top += ITEM_QUERIES)
                multiply_panel(stage, query_rows + top, first, width, gamma, totals + top);
        }
        for (uint q = 0; q < count; q++) {
            uint marked = 0;
            EACH(a, 2) {
                distances[a] =
                    distances_of(totals[q][a], steps[a], squares[a], tails[q], gamma, unit);
                marked |= lanes_that_hold(distances[a] <= limits[q]) << a * VECTOR;
            }
            for (marked &= UINT_MAX >> (32 - size); marked; marked &= marked - 1) {
                const uint m = LOWEST_BIT(marked);
                offer((list_heap){heaps[q], 0, 0}, length, may_repeat,
                      ENTRY_OF(((float *)distances)[m], members[m].s1));
                limits[q] = DISTANCE_OF(heaps[q][0]);
            }
        }
    }
}
