/* Finds nearest members on a GPU. The group takes its queries past the members a square tile at a
 * time. It stages a few columns of both in local memory, and each work-item keeps the sums of four
 * queries by four members in registers. The few distances that are below a list's last are marked,
 * and one work-item for each query enters those.
 *
 * The heaps stay in `near_lists` for the whole task, with entry j of query q at j * near_step + q.
 * Only lists that are too long for that have a `near_step` of 0, and stay where they are. */

#define SIDE (TILE_QUERIES / 4) /* work-items along each side of the tile */
#define STAGE 16                /* columns between two barriers; divides SPAN */
#define LOADS (4 * TILE_QUERIES / ITEMS)
#define MARK_WORDS ((TILE_QUERIES + 31) / 32)

/* A stage has a line for each column, and the tile one for each query. The extra vector spreads
 * them over the banks. */
typedef union {
    words stages[2][STAGE][SIDE + 1];
    floats tile[TILE_QUERIES][SIDE + 1];
} shared_room;

enum { OF_QUERIES, OF_MEMBERS };

/* Four neighbouring work-items read the next STAGE columns of one row. */
INLINE void stage_row(global const word *row, uint first, uint columns, uint at, bool is_member,
                      local words stage[STAGE][SIDE + 1])
{
    const uint column = at % 4 * 4;
    words four =
        first + column < columns ? *(global const words *)(row + first + column) : (words)0;
    four = is_member ? STAGED_WORD(four) : four;
    ((local word *)stage[column])[at / 4] = four.s0;
    ((local word *)stage[column + 1])[at / 4] = four.s1;
    ((local word *)stage[column + 2])[at / 4] = four.s2;
    ((local word *)stage[column + 3])[at / 4] = four.s3;
}

INLINE void multiply_stage(local shared_room *room, uint first, uint width, real gamma,
                           running_sums sums[4])
{
    /* The others take more instructions for a column, and have no registers to spare. */
#if defined(PRODUCTS_DP4A) || defined(PRODUCTS_KHR) || defined(BITS)
#pragma unroll 4
#else
#pragma unroll 1
#endif
    for (uint c = 0; c < width; c++) {
        const words queries = room->stages[OF_QUERIES][c][get_local_id(0) / SIDE],
                    members = room->stages[OF_MEMBERS][c][get_local_id(0) % SIDE];
        sums[0] = add_column(sums[0], members, queries.s0, first + c, gamma);
        sums[1] = add_column(sums[1], members, queries.s1, first + c, gamma);
        sums[2] = add_column(sums[2], members, queries.s2, first + c, gamma);
        sums[3] = add_column(sums[3], members, queries.s3, first + c, gamma);
    }
}

LIST_KERNEL search(LIST_ARGUMENTS, local ulong *near_lists, const uint near_step)
{
    local shared_room room;
    local floats steps[SIDE], squares[SIDE];
    local row_tail tails[TILE_QUERIES];
    local float limits[TILE_QUERIES];
    local uint numbers[TILE_QUERIES], marks[MARK_WORDS][TILE_QUERIES];

    const uint4 task = tasks[first_task + get_group_id(0)];
    const uint item = get_local_id(0), count = task.s1, top = item / SIDE * 4, left = item % SIDE;
    global const uint2 *queries = pairs + task.s0;
    global const word *query_rows[LOADS], *member_rows[LOADS];
    EACH(i, LOADS)
        query_rows[i] =
            (global const word *)ROW_IN_SLOT(queries[min((item + i * ITEMS) / 4, count - 1)].s0);
    for (uint at = item; near_step > 0 && at < count * length; at += ITEMS)
        near_lists[at % length * near_step + at / length] =
            LIST_AT(queries[at / length].s1)[at % length];
    barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);
    const uint2 own = queries[min(item, count - 1)];
    const list_heap heap = {LIST_AT(own.s1), near_lists + (near_step > 0 ? item : 0), near_step};
    if (item < count)
        tails[item] = tail_of((global const word *)ROW_IN_SLOT(own.s0), columns);

    for (uint done = 0; done < task.s3; done += TILE_QUERIES) {
        global const uint2 *members = pairs + task.s2 + done;
        const uint size = min(task.s3 - done, (uint)TILE_QUERIES);
        EACH(i, LOADS)
            member_rows[i] =
                (global const word *)ROW_IN_SLOT(members[min((item + i * ITEMS) / 4, size - 1)].s0);
        if (item < TILE_QUERIES) {
            const uint2 member = members[min(item, size - 1)];
            const row_tail tail = tail_of((global const word *)ROW_IN_SLOT(member.s0), columns);
            ((local float *)steps)[item] = tail.step;
            ((local float *)squares)[item] = tail.square;
            numbers[item] = member.s1;
        }
        if (item < count) {
            limits[item] = DISTANCE_OF(heap_entry(heap, 0));
            EACH(w, MARK_WORDS)
                marks[w][item] = 0;
        }

        running_sums totals[4] = {NO_SUMS, NO_SUMS, NO_SUMS, NO_SUMS};
        for (uint span = 0; span < columns; span += SPAN) {
            running_sums sums[4];
            EACH(b, 4)
                sums[b] = START_SPAN(totals[b]);
            for (uint first = span; first < min(span + SPAN, columns); first += STAGE) {
                EACH(i, LOADS) {
                    stage_row(query_rows[i], first, columns, item + i * ITEMS, false,
                              room.stages[OF_QUERIES]);
                    stage_row(member_rows[i], first, columns, item + i * ITEMS, true,
                              room.stages[OF_MEMBERS]);
                }
                barrier(CLK_LOCAL_MEM_FENCE);
                multiply_stage(&room, first, top < count ? min(columns - first, (uint)STAGE) : 0,
                               gamma, sums);
                barrier(CLK_LOCAL_MEM_FENCE);
            }
            EACH(b, 4)
                totals[b] = END_SPAN(totals[b], sums[b]);
        }

        EACH(b, 4)
            if (top + b < count) {
                const floats distances = distances_of(totals[b], steps[left], squares[left],
                                                      tails[top + b], gamma, unit);
                const uint marked = lanes_that_hold((distances <= limits[top + b]) &
                                                    ((uint4)(0, 1, 2, 3) + 4 * left < size));
                room.tile[top + b][left] = distances;
                if (marked)
                    atomic_or(&marks[left / 8][top + b], marked << left % 8 * 4);
            }
        barrier(CLK_LOCAL_MEM_FENCE);
        for (uint w = 0; item < count && w < MARK_WORDS; w++)
            for (uint marked = marks[w][item]; marked; marked &= marked - 1) {
                const uint m = 32 * w + LOWEST_BIT(marked);
                offer(heap, length, may_repeat,
                      ENTRY_OF(((local float *)room.tile[item])[m], numbers[m]));
            }
        barrier(CLK_LOCAL_MEM_FENCE);
    }
    for (uint at = item; near_step > 0 && at < count * length; at += ITEMS) {
        global ulong *list = LIST_AT(queries[at / length].s1);
        list[at % length] = near_lists[at % length * near_step + at / length];
    }
}
