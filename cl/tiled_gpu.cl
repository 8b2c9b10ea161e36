/* The tiled kernel for GPUs. A group takes a tile of lanes (dimension 0) and a block of ground rows
 * (dimension 1). It stages a few columns of both in local memory at a time, and each work-item
 * keeps a tile of cells in registers, as in a matrix product. The group's cells are added up, so
 * the work matrix has one column for each block.
 *
 * The host defines LONG_ROWS when there are more than SPAN columns, PIECES when a set takes
 * several lanes or chunks, and EMITS when the mode is EMIT. */

#ifndef GROUP_LANES
#define GROUP_LANES 16 /* work-items across lanes */
#endif
#ifndef GROUP_ROWS
#define GROUP_ROWS 16 /* work-items across ground rows */
#endif
#ifndef ITEM_LANES
#define ITEM_LANES 8 /* lanes of one work-item; a multiple of 4 */
#endif
#ifndef ITEM_ROWS
#define ITEM_ROWS 8 /* ground rows of one work-item; a multiple of 4 */
#endif
#ifndef STAGE
#define STAGE 8 /* columns between two barriers; divides SPAN, and is at most 16 */
#endif

#define ITEMS (GROUP_LANES * GROUP_ROWS)
#define TILE_LANES (GROUP_LANES * ITEM_LANES)
#define TILE_ROWS (GROUP_ROWS * ITEM_ROWS)
#define LANE_LOADS (STAGE * TILE_LANES / ITEMS)
#define ROW_LOADS (STAGE * TILE_ROWS / ITEMS)

/* A work-item's lanes and rows come in fours, so that it reads local memory 128 bits at a time, and
 * its neighbours take the next fours, so that their reads fall in different banks. */
#define OWN_LANE(b) (4 * (get_local_id(0) + (b) / 4 * GROUP_LANES) + (b) % 4)
#define OWN_ROW(a) (4 * (get_local_id(1) + (a) / 4 * GROUP_ROWS) + (a) % 4)

#define EACH_CELL(a, b)                                                                            \
    EACH(a, ITEM_ROWS)                                                                             \
        EACH(b, ITEM_LANES)

#ifdef EMITS
#define PLANES_READ (NORMS + 1)
#else
#define PLANES_READ CARRIED
#endif

#ifdef FORM_HALF
#pragma OPENCL EXTENSION cl_khr_fp16 : enable
#define STAGED half
#define FETCH(buffer, index) ((buffer)[index])
#else
#define STAGED REAL
#define FETCH LOAD
#endif

typedef STAGED staged;
typedef PASTE(STAGED, 4) staged4;
typedef real cells[ITEM_ROWS][ITEM_LANES];

DEFINE_RANK(real)

/* This work-item's share of a stage, `width` lanes or rows across. Neighbouring work-items read
 * neighbouring addresses. Those beyond `last` repeat it, and so do columns beyond the row's last.
 * Its columns follow each other, so that they need few registers for their addresses. */
INLINE void fetch(global const STORED *buffer, uint start, uint last, uint stride, uint first,
                  uint columns, uint width, uint loads, staged *fetched)
{
    const uint item = get_local_id(1) * GROUP_LANES + get_local_id(0);
    const uint at = min(start + item % width, last);
    EACH(i, loads)
        fetched[i] =
            FETCH(buffer, min(first + item / width * loads + i, columns - 1) * stride + at);
}

INLINE void put_fetched(const staged *fetched, uint width, uint loads, local staged4 *stage)
{
    const uint item = get_local_id(1) * GROUP_LANES + get_local_id(0);
    EACH(i, loads)
        ((local staged *)stage)[(item / width * loads + i) * width + item % width] = fetched[i];
}

INLINE void read_own(local const staged4 *column, uint id, uint group, uint count, staged *own)
{
    EACH(i, count / 4) {
        const staged4 four = column[id + i * group];
        own[4 * i] = four.s0;
        own[4 * i + 1] = four.s1;
        own[4 * i + 2] = four.s2;
        own[4 * i + 3] = four.s3;
    }
}

INLINE void multiply_stage(local const staged4 *ground_stage, local const staged4 *member_stage,
                           uint width, cells sums)
{
#ifdef FORM_HALF
    half2 pairs[ITEM_ROWS][ITEM_LANES / 2];
    EACH(a, ITEM_ROWS)
        EACH(b, ITEM_LANES / 2)
            pairs[a][b] = (half2)((half)0);
#endif
    for (uint c = 0; c < width; c++) {
        staged v[ITEM_ROWS], s[ITEM_LANES];
        read_own(ground_stage + c * TILE_ROWS / 4, get_local_id(1), GROUP_ROWS, ITEM_ROWS, v);
        read_own(member_stage + c * TILE_LANES / 4, get_local_id(0), GROUP_LANES, ITEM_LANES, s);
#ifdef FORM_HALF
        EACH(a, ITEM_ROWS)
            EACH(b, ITEM_LANES / 2)
                ACCUMULATE(pairs[a][b], (half2)(v[a]), (half2)(s[2 * b], s[2 * b + 1]));
#else
        EACH_CELL(a, b)
            ACCUMULATE(sums[a][b], v[a], s[b]);
#endif
    }
#ifdef FORM_HALF
    EACH(a, ITEM_ROWS)
        EACH(b, ITEM_LANES / 2) {
            sums[a][2 * b] += (real)pairs[a][b].s0;
            sums[a][2 * b + 1] += (real)pairs[a][b].s1;
        }
#endif
}

kernel __attribute__((reqd_work_group_size(GROUP_LANES, GROUP_ROWS, 1))) void
evaluate(KERNEL_ARGUMENTS)
{
    local staged4 ground_stage[STAGE * TILE_ROWS / 4], member_stage[STAGE * TILE_LANES / 4];
    local real exchange[GROUP_ROWS][TILE_LANES];
    local real row_terms[PLANES_READ][TILE_ROWS], lane_norms[TILE_LANES];

    const uint item = get_local_id(1) * GROUP_LANES + get_local_id(0);
    const uint top = first_row + get_group_id(1) * TILE_ROWS, left = get_group_id(0) * TILE_LANES;
    const uint tile_depth = sizes[left], stride = depth * lanes;

    if (item < TILE_ROWS)
        EACH(plane, PLANES_READ)
            row_terms[plane][item] = top + item < rows ? planes[plane * rows + top + item] : 0;

    cells least;
    EACH_CELL(a, b)
        least[a][b] = INFINITY;
    staged next_ground[ROW_LOADS], next_members[LANE_LOADS];
    fetch(ground, top, rows - 1, rows, 0, columns, TILE_ROWS, ROW_LOADS, next_ground);
    fetch(members, left, lanes - 1, stride, 0, columns, TILE_LANES, LANE_LOADS, next_members);

    for (uint m = 0; m < tile_depth; m++) {
        cells sums;
        EACH_CELL(a, b)
            sums[a][b] = 0;
#ifdef LONG_ROWS
        cells totals;
        EACH_CELL(a, b)
            totals[a][b] = 0;
#endif
        for (uint first = 0; first < columns; first += STAGE) {
            barrier(CLK_LOCAL_MEM_FENCE);
            put_fetched(next_ground, TILE_ROWS, ROW_LOADS, ground_stage);
            put_fetched(next_members, TILE_LANES, LANE_LOADS, member_stage);
            if (first == 0 && item < TILE_LANES)
                lane_norms[item] = norms[m * lanes + min(left + item, lanes - 1)];
            barrier(CLK_LOCAL_MEM_FENCE);

            /* The next stage, of this member or the next, is on its way during the arithmetic. */
            const bool ends = first + STAGE >= columns;
            const uint next = ends ? 0 : first + STAGE;
            const uint start = min(ends ? m + 1 : m, tile_depth - 1) * lanes;
            fetch(ground, top, rows - 1, rows, next, columns, TILE_ROWS, ROW_LOADS, next_ground);
            fetch(members, start + left, start + lanes - 1, stride, next, columns, TILE_LANES,
                  LANE_LOADS, next_members);
            multiply_stage(ground_stage, member_stage, min(columns - first, (uint)STAGE), sums);
#ifdef LONG_ROWS
            if (next % SPAN == 0)
                EACH_CELL(a, b) {
                    totals[a][b] += sums[a][b];
                    sums[a][b] = 0;
                }
#endif
        }
#ifdef LONG_ROWS
        EACH_CELL(a, b)
            sums[a][b] = totals[a][b];
#endif
        EACH_CELL(a, b) {
            const real rank =
                RANK(sums[a][b], lane_norms[OWN_LANE(b)], row_terms[NORMS][OWN_ROW(a)]);
            least[a][b] = LEAST(least[a][b], rank);
        }
    }

#ifdef PIECES
    /* Each lane takes the minimum over its set's pieces, a power of two. The rows pass through
     * the top of the tile in turn: registers have no index, and unrolled barriers compile slowly.
     */
    local real *own = exchange[get_local_id(1)];
    ROLLED
    for (uint step = 0; step < ITEM_ROWS; step++) {
        real joined[ITEM_LANES];
        EACH(b, ITEM_LANES)
            own[OWN_LANE(b)] = joined[b] = least[0][b];
        barrier(CLK_LOCAL_MEM_FENCE);
        ROLLED
        for (uint piece = 1; piece < pieces; piece++)
            EACH(b, ITEM_LANES)
                joined[b] = LEAST(joined[b], own[OWN_LANE(b) ^ piece]);
        if (get_local_id(0) == 0 && top + OWN_ROW(step) < rows)
            joined[0] = carry_over(joined[0], planes, rows, top + OWN_ROW(step), mode);
        EACH(a, ITEM_ROWS - 1)
            EACH(b, ITEM_LANES)
                least[a][b] = least[a + 1][b];
        EACH(b, ITEM_LANES)
            least[ITEM_ROWS - 1][b] = joined[b];
        barrier(CLK_LOCAL_MEM_FENCE);
    }
#endif

#ifdef EMITS
    EACH_CELL(a, b) {
        const uint lane = left + OWN_LANE(b), row = top + OWN_ROW(a);
        if (lane < lanes && row < end_row)
            work[lane * (end_row - first_row) + row - first_row] =
                DISTANCE(least[a][b], row_terms[NORMS][OWN_ROW(a)]);
    }
#else
    real sums[3][ITEM_LANES];
    EACH(b, ITEM_LANES)
        sums[0][b] = sums[1][b] = sums[2][b] = 0;
    EACH_CELL(a, b) {
        const real weight = row_terms[WEIGHTS][OWN_ROW(a)], cap = row_terms[CAPS][OWN_ROW(a)];
        const real distance = DISTANCE(least[a][b], row_terms[NORMS][OWN_ROW(a)]);
        sums[0][b] += weight * GAIN(distance, cap);
        sums[1][b] += weight * distance;
        const real error = ERROR(distance, row_terms[DISTANCE_ERRORS][OWN_ROW(a)]);
        sums[2][b] += weight * GAIN_ERROR(distance, cap, error);
    }

    const uint sets = lanes / pieces, set = left / pieces + item;
    ROLLED
    for (uint kind = 0; kind < 3; kind++) {
        EACH(b, ITEM_LANES)
            exchange[get_local_id(1)][OWN_LANE(b)] = kind == 0 ? sums[0][b]
                                                     : kind == 1 ? sums[1][b]
                                                                 : sums[2][b];
        barrier(CLK_LOCAL_MEM_FENCE);
        if (item < TILE_LANES / pieces && set < sets) {
            real sum = 0;
            EACH(y, GROUP_ROWS)
                sum += exchange[y][item * pieces];
            work[(get_group_id(1) * 3 + kind) * sets + set] = sum;
        }
        barrier(CLK_LOCAL_MEM_FENCE);
    }
#endif
}
