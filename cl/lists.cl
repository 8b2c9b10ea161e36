/* What the kernels that find each query's nearest members share. A group does one task, in which
 * some queries search some members. No two tasks of a launch have a query in common.
 *
 * rows: those of the queries and the members, each in a slot of `row_words`.
 *
 * lists: `length` entries each, as in src/data/entry.h. Until sort_lists() has run, a list is a
 * heap with the farthest on top.
 *
 * tasks: its first query and their count, and its first member and their count, among the pairs.
 *
 * pairs: the slot of a row, and then for a query its list, and for a member its number.
 *
 * `may_repeat` says that a list may already hold an entry that it is offered. */

#define LIST_KERNEL kernel __attribute__((reqd_work_group_size(ITEMS, 1, 1))) void
#define LIST_ARGUMENTS                                                                             \
    PARTS(rows), PARTS(lists), global const uint4 *tasks, global const uint2 *pairs,               \
        const uint first_task, const uint columns, const uint row_words, const uint length,        \
        const uint may_repeat, const real gamma, const real unit

#define ROW_IN_SLOT(slot) item_in_parts(PARTS_OF(rows), slot, row_words)
#define LIST_AT(place) ((global ulong *)item_in_parts(PARTS_OF(lists), place, 2 * (size_t)length))

#define ENTRY_OF(distance, number) ((ulong)as_uint(distance) << 32 | (number))
#define DISTANCE_OF(entry) as_float((uint)((entry) >> 32))

/* A heap lies in global memory or, with a `step` above 0, in local memory between others. */
typedef struct {
    global ulong *far;
    local ulong *near;
    uint step;
} list_heap;

INLINE ulong heap_entry(list_heap heap, uint at)
{
    return heap.step > 0 ? heap.near[at * heap.step] : heap.far[at];
}

INLINE void set_heap_entry(list_heap heap, uint at, ulong entry)
{
    if (heap.step > 0)
        heap.near[at * heap.step] = entry;
    else
        heap.far[at] = entry;
}

/* Puts the entry in place of the farthest. */
INLINE void replace_top(list_heap heap, uint length, ulong entry)
{
    uint at = 0;
    for (uint child = 1; child < length; at = child, child = 2 * at + 1) {
        const ulong left = heap_entry(heap, child),
                    right = heap_entry(heap, min(child + 1, length - 1));
        if (max(left, right) < entry)
            break;
        set_heap_entry(heap, at, max(left, right));
        child += right > left;
    }
    set_heap_entry(heap, at, entry);
}

INLINE void offer(list_heap heap, uint length, bool may_repeat, ulong entry)
{
    bool enters = entry < heap_entry(heap, 0);
    for (uint at = 1; may_repeat && enters && at < length; at++)
        enters = heap_entry(heap, at) != entry;
    if (enters)
        replace_top(heap, length, entry);
}

/* The number of the lowest bit that is set. */
#define LOWEST_BIT(bits) (31 - clz((bits) & -(bits)))

/* Turns the heaps from the first up to the end into rising lists. A group takes `group_lists`. */
LIST_KERNEL sort_lists(PARTS(lists), const uint first, const uint end, const uint group_lists,
                       const uint length)
{
    const uint start = first + get_group_id(0) * group_lists;
    for (uint place = start + get_local_id(0); place < min(start + group_lists, end);
         place += ITEMS) {
        global ulong *list = LIST_AT(place);
        for (uint last = length - 1; last > 0; last--) {
            const ulong moved = list[last];
            list[last] = list[0];
            replace_top((list_heap){list, 0, 0}, last, moved);
        }
    }
}
