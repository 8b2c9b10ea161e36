/* The descent of src/backend/cpu/descent.c, on coded rows and sorted lists. A member's list is at
 * the place of its number.
 *
 * earlier: for each member, the numbers of its first ENTRIES entries from before the descent.
 *
 * members: for each, the slot of its row and its set.
 *
 * queries: for each, the slot of its row, its list, and four sets that it has searched. */

#define MOST_TRIED (NEIGHBOURS * ENTRIES)
#define SEEN 512
#define NOBODY UINT_MAX

/* So many work-items share a pair, and read neighbouring vectors of its rows. */
#if DESCENT_ITEMS == 1
#define TEAM 1
#else
#define TEAM 4
#endif

INLINE uint exchange(local uint *place, uint number)
{
#if DESCENT_ITEMS == 1
    const uint old = *place;
    *place = number;
    return old;
#else
    return atomic_xchg(place, number);
#endif
}

INLINE uint count_one_more(local uint *count)
{
    return DESCENT_ITEMS == 1 ? (*count)++ : atomic_inc(count);
}

INLINE int sum_of_lanes(ints lanes)
{
#if VECTOR == 16
    const int4 four = lanes.lo.lo + lanes.lo.hi + lanes.hi.lo + lanes.hi.hi;
#elif VECTOR == 8
    const int4 four = lanes.lo + lanes.hi;
#else
    const int4 four = lanes;
#endif
    return four.s0 + four.s1 + four.s2 + four.s3;
}

/* This work-item's share of the sum. The query's tail is masked, and so cancels the member's. */
INLINE int multiply_rows(global const ints *query, global const ints *member, uint columns)
{
    const int16 numbers = (int16)(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const ints lanes = *(const ints *)&numbers;
    ints sums = 0;
    for (uint at = get_local_id(0) % TEAM; at * VECTOR < columns; at += TEAM)
        sums = add_byte_products(sums, RAISED(member[at]),
                                 query[at] & (lanes < (int)(columns - at * VECTOR)));
    return sum_of_lanes(sums);
}

INLINE void enter_in_order(global ulong *list, uint length, ulong entry)
{
    uint place = length;
    while (place > 0 && list[place - 1] > entry)
        place--;
    if (place == length || (place > 0 && list[place - 1] == entry))
        return;
    for (uint at = length - 1; at > place; at--)
        list[at] = list[at - 1];
    list[place] = entry;
}

/* A group takes `group_lists` of the first `count`. */
LIST_KERNEL note_neighbours(PARTS(lists), PARTS(earlier), const uint count, const uint group_lists,
                            const uint length)
{
    const uint start = get_group_id(0) * group_lists;
    for (uint at = get_local_id(0); at < min(group_lists, count - start) * ENTRIES; at += ITEMS) {
        const uint member = start + at / ENTRIES, j = at % ENTRIES;
        global uint *numbers = item_in_parts(PARTS_OF(earlier), member, ENTRIES);
        numbers[j] = j < length ? (uint)LIST_AT(member)[j] : NOBODY;
    }
}

/* A group takes one query. Leaving out the members that it has met saves work, and changes nothing.
 */
kernel __attribute__((reqd_work_group_size(DESCENT_ITEMS, 1, 1))) void
descend(PARTS(rows), PARTS(lists), PARTS(earlier), global const uint2 *members,
        global const uint *queries, const uint columns, const uint row_words, const uint length)
{
    local uint seen[SEEN], count;
    local uint2 strangers[MOST_TRIED]; /* each one's slot and number */
    local int sums[MOST_TRIED][TEAM];
    local ulong found[MOST_TRIED];

    const uint item = get_local_id(0);
    global const uint *query = queries + 6 * get_group_id(0);
    global const word *row = (global const word *)ROW_IN_SLOT(query[0]);
    global ulong *list = LIST_AT(query[1]);
    const uint4 searched = vload4(0, query + 2);
    for (uint at = item; at < SEEN; at += DESCENT_ITEMS)
        seen[at] = NOBODY;
    if (item == 0)
        count = 0;
    barrier(CLK_LOCAL_MEM_FENCE);

    for (uint at = item; at < min((uint)NEIGHBOURS, length) * ENTRIES; at += DESCENT_ITEMS) {
        const uint neighbour = (uint)list[at / ENTRIES];
        const uint number = neighbour == NOBODY ? NOBODY
                                                : item_in_parts(PARTS_OF(earlier), neighbour,
                                                                ENTRIES)[at % ENTRIES];
        if (number == NOBODY)
            continue;
        const uint2 member = members[number];
        if (!any(searched == member.s1) && exchange(&seen[number % SEEN], number) != number)
            strangers[count_one_more(&count)] = (uint2)(member.s0, number);
    }
    barrier(CLK_LOCAL_MEM_FENCE);

    for (uint j = item / TEAM; j < count; j += DESCENT_ITEMS / TEAM)
        sums[j][item % TEAM] = multiply_rows(
            (global const ints *)row, (global const ints *)ROW_IN_SLOT(strangers[j].s0), columns);
    barrier(CLK_LOCAL_MEM_FENCE);

    for (uint j = item; j < count; j += DESCENT_ITEMS) {
        const row_tail tail = tail_of((global const word *)ROW_IN_SLOT(strangers[j].s0), columns);
        const row_tail own = tail_of(row, columns);
        int sum = -RAISE * own.sum;
        EACH(part, TEAM)
            sum += sums[j][part];
        found[j] = ENTRY_OF(CODED_DISTANCE(float, (float)sum, tail.step, tail.square, own),
                            strangers[j].s1);
    }
    barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE);

    for (uint j = 0; item == 0 && j < count; j++)
        enter_in_order(list, length, found[j]);
}
