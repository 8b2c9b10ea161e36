/* The paper's kernel: one work-item for each cell of the work matrix, a set by a ground row.
 *
 * Dimension 0 runs over sets, so that work-items which run together read neighbouring members.
 * A group stages `stage_columns` columns of its ground rows in local memory. The host defines
 * SLICED when that is less than a row. */

DEFINE_RANK(real)

INLINE void stage_rows(global const STORED *ground, uint rows, uint top, uint first, uint width,
                       local real *stage)
{
    const uint height = get_local_size(1), items = get_local_size(0) * height;
    for (uint at = get_local_id(1) * get_local_size(0) + get_local_id(0); at < width * height;
         at += items)
        stage[at] = LOAD(ground, (first + at / height) * rows + min(top + at % height, rows - 1));
}

/* The sum over the staged columns. `member` is the place of the first of them. */
INLINE real staged_distance(local const real *stage, uint width, global const STORED *members,
                            uint member, uint stride)
{
    const uint height = get_local_size(1);
    real total = 0;
    for (uint first = 0; first < width; first += SPAN) {
        real sum = 0;
        for (uint c = first; c < min(first + SPAN, width); c++) {
            const real s = LOAD(members, member + c * stride);
            ACCUMULATE(sum, stage[c * height + get_local_id(1)], s);
        }
        total += sum;
    }
    return total;
}

kernel void evaluate(KERNEL_ARGUMENTS, local real *stage, const uint stage_columns)
{
    const uint set = get_global_id(0), row = first_row + get_global_id(1);
    const uint top = row - get_local_id(1), stride = depth * lanes;
    const bool inside = set < lanes && row < end_row;
    const uint size = inside ? sizes[set] : 0;
    const real norm = planes[NORMS * rows + min(row, rows - 1)];
    real least = INFINITY;

#ifdef SLICED
    /* Every work-item must reach every barrier, so all go through the largest set's members. */
    for (uint m = 0; m < depth; m++) {
        real distance = 0;
        for (uint first = 0; first < columns; first += stage_columns) {
            const uint width = min(stage_columns, columns - first);
            stage_rows(ground, rows, top, first, width, stage);
            barrier(CLK_LOCAL_MEM_FENCE);
            distance += staged_distance(stage, m < size ? width : 0, members,
                                        first * stride + m * lanes + set, stride);
            barrier(CLK_LOCAL_MEM_FENCE);
        }
        if (m < size) {
            const real rank = RANK(distance, norms[m * lanes + set], norm);
            least = LEAST(least, rank);
        }
    }
#else
    stage_rows(ground, rows, top, 0, columns, stage);
    barrier(CLK_LOCAL_MEM_FENCE);
    for (uint m = 0; m < size; m++) {
        const real distance = staged_distance(stage, columns, members, m * lanes + set, stride);
        const real rank = RANK(distance, norms[m * lanes + set], norm);
        least = LEAST(least, rank);
    }
#endif

    if (!inside)
        return;
    least = carry_over(least, planes, rows, row, mode);
    const real distance = DISTANCE(least, norm);
    if (mode & EMIT) {
        work[set * (end_row - first_row) + row - first_row] = distance;
        return;
    }
    const real weight = planes[WEIGHTS * rows + row], cap = planes[CAPS * rows + row];
    const real distance_error = planes[DISTANCE_ERRORS * rows + row];
    global real *cell = work + get_global_id(1) * 3 * lanes + set;
    cell[0] = weight * GAIN(distance, cap);
    cell[lanes] = weight * distance;
    cell[2 * lanes] = weight * GAIN_ERROR(distance, cap, distance_error);
}
