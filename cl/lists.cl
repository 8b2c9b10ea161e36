/* Finds each query's nearest members, without storing their distances. A group takes some queries
 * past the members of one set, a tile at a time. The tile goes to local memory, where one work-item
 * for each query picks out the few that enter its list. Distances are sums of direct differences,
 * or a custom metric's own.
 *
 * queries: one row after another.
 *
 * members: panels of TILE_MEMBERS members, each column-major.
 *
 * plan: four numbers for each task, which are its first searcher and their count, and its first
 * member and their count. From `searchers_at` it has the searchers' rows among the queries, and
 * from `numbers_at` the members' numbers. No two tasks of a launch share a query.
 *
 * heaps: for each query, `length` entries as in src/data/entry.h, in a heap with the farthest on
 * top. */

#ifndef VECTOR
#define VECTOR 4 /* members in one vector */
#endif
#ifndef GROUP_MEMBERS
#define GROUP_MEMBERS 8 /* work-items across members; each takes two vectors */
#endif
#ifndef GROUP_QUERIES
#define GROUP_QUERIES 8 /* work-items across queries */
#endif
#ifndef ITEM_QUERIES
#define ITEM_QUERIES 8 /* queries in the register tile */
#endif
#ifndef TILE_QUERIES
#define TILE_QUERIES 64 /* queries of one task; a multiple of ITEM_QUERIES */
#endif

#define TILE_MEMBERS (2 * GROUP_MEMBERS * VECTOR)
#define OWN_MEMBER(a) ((get_local_id(0) + (a)*GROUP_MEMBERS) * VECTOR)

/* The extra column puts the queries' rows in different banks. */
typedef real tile_row[TILE_MEMBERS + (GROUP_MEMBERS > 1)];

#ifdef CUSTOM
INLINE void measure(global const real *queries, const uint *starts, global const real *panel,
                    uint columns, local tile_row *tile)
{
    for (uint b = 0; b < ITEM_QUERIES; b++)
        for (uint a = 0; a < 2; a++)
            tile[b][OWN_MEMBER(a)] =
                dissimilarity((point){queries + starts[b], 1},
                              (point){panel + OWN_MEMBER(a), TILE_MEMBERS}, columns);
}
#else
typedef PASTE(REAL, VECTOR) reals;

INLINE void measure(global const real *queries, const uint *starts, global const real *panel,
                    uint columns, local tile_row *tile)
{
    global const real *own[ITEM_QUERIES];
    EACH(b, ITEM_QUERIES)
        own[b] = queries + starts[b];
    global const reals *column = (global const reals *)panel + get_local_id(0);
    for (uint first = 0; first < columns; first += SPAN) {
        reals sums[ITEM_QUERIES][2];
        EACH(b, ITEM_QUERIES)
            sums[b][0] = sums[b][1] = 0;
        for (size_t c = first, end = min(first + SPAN, columns); c < end;
             c++, column += 2 * GROUP_MEMBERS) {
            const reals left = column[0], right = column[GROUP_MEMBERS];
            EACH(b, ITEM_QUERIES) {
                const reals query = own[b][c];
                ACCUMULATE(sums[b][0], left, query);
                ACCUMULATE(sums[b][1], right, query);
            }
        }
        EACH(b, ITEM_QUERIES)
            EACH(a, 2) {
                local real *cells = tile[b] + OWN_MEMBER(a);
                if (first > 0)
                    sums[b][a] += PASTE(vload, VECTOR)(0, cells);
                PASTE(vstore, VECTOR)(sums[b][a], 0, cells);
            }
    }
}
#endif

/* Puts the entry in place of the farthest, and returns the new farthest. */
INLINE ulong replace_top(global ulong *heap, uint length, ulong entry)
{
    uint at = 0;
    for (uint child = 1; child < length; at = child, child = 2 * at + 1) {
        const ulong left = heap[child], right = heap[min(child + 1, length - 1)];
        if (max(left, right) < entry)
            break;
        heap[at] = max(left, right);
        child += right > left;
    }
    heap[at] = entry;
    return heap[0];
}

INLINE void offer(local const real *distances, uint count, global const uint *numbers,
                  global ulong *heap, uint length)
{
    ulong farthest = heap[0];
    for (uint m = 0; m < count; m++) {
#ifdef CUSTOM
        /* A distance that is none enters as 0 and nobody's, which the host refuses. */
        const bool valid = distances[m] >= 0 && distances[m] < INFINITY;
        const uint bits = valid ? as_uint((float)fmin(fabs(distances[m]), (real)(FLT_MAX / 8))) : 0;
#else
        const bool valid = true;
        const uint bits = as_uint(distances[m]);
#endif
        if (bits > (uint)(farthest >> 32))
            continue;
        const ulong entry = (ulong)bits << 32 | (valid ? numbers[m] : UINT_MAX);
        if (entry < farthest)
            farthest = replace_top(heap, length, entry);
    }
}

kernel __attribute__((reqd_work_group_size(GROUP_MEMBERS, GROUP_QUERIES, 1))) void
search(global const real *restrict queries, global const real *restrict members,
       global const uint *restrict plan, global ulong *restrict heaps, const uint first_task,
       const uint searchers_at, const uint numbers_at, const uint columns, const uint length)
{
    local tile_row tile[TILE_QUERIES];
    const uint4 task = vload4(first_task + get_group_id(0), plan);
    global const uint *searchers = plan + searchers_at + task.s0;
    const uint item = get_local_id(1) * GROUP_MEMBERS + get_local_id(0), count = task.s1;
    for (uint first = task.s2, end = task.s2 + task.s3; first < end; first += TILE_MEMBERS) {
        for (uint top = get_local_id(1) * ITEM_QUERIES; top < count;
             top += GROUP_QUERIES * ITEM_QUERIES) {
            uint starts[ITEM_QUERIES];
            EACH(b, ITEM_QUERIES)
                starts[b] = searchers[min(top + b, count - 1)] * columns;
            measure(queries, starts, members + first * columns, columns, tile + top);
        }
        barrier(CLK_LOCAL_MEM_FENCE);
        for (uint q = item; q < count; q += GROUP_MEMBERS * GROUP_QUERIES)
            offer(tile[q], min((uint)TILE_MEMBERS, end - first), plan + numbers_at + first,
                  heaps + searchers[q] * length, length);
        barrier(CLK_LOCAL_MEM_FENCE);
    }
}
