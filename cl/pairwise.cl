/* The kernel for a precomputed matrix, mixed rows, bits or a custom dissimilarity, which no
 * register tile can help. A group takes one set and a block of ground rows. Its work-items run
 * across the rows, so they read neighbouring addresses of the ground buffer, and all read the same
 * member. */

#ifndef GROUP_ROWS
#define GROUP_ROWS 64 /* work-items of a group */
#endif
#ifndef ITEM_ROWS
#define ITEM_ROWS 16 /* ground rows of one work-item */
#endif

#ifdef PRECOMPUTED
/* A member is the number of a column, and comes in place of its norm. */
#define MEASURE(row, slot) LOAD(ground, (uint)norms[slot] * rows + (row))
#elif defined(GOWER)
#define MEASURE(row, slot)                                                                         \
    gower(ground + (row), rows, members + (slot), depth * lanes, columns, (uint)gamma)

/* Where the columns have weights, the host puts them before this file. */
#ifdef COLUMN_WEIGHTS
constant real column_weights[] = COLUMN_WEIGHTS;
#define WEIGHT_OF(column) column_weights[column]
#else
#define WEIGHT_OF(column) 1
#endif

/* The first columns are numbers, and the rest categories. A missing value is NaN. */
INLINE real gower(global const real *v, uint v_stride, global const real *s, uint s_stride,
                  uint columns, uint numbers)
{
    real sum = 0, shared = 0;
    for (uint c = 0; c < columns; c++) {
        const real difference = fabs(v[c * v_stride] - s[c * s_stride]);
        const real known = isnan(difference) ? 0 : difference;
        sum += WEIGHT_OF(c) * (c < numbers ? known : LEAST(known, 1));
        shared += isnan(difference) ? 0 : WEIGHT_OF(c);
    }
    return shared > 0 ? sum / shared : 1;
}
#elif defined(CUSTOM)
#define MEASURE(row, slot)                                                                         \
    dissimilarity((point){ground + (row), rows}, (point){members + (slot), depth * lanes}, columns)
#endif

#ifndef RUN
#define RUN 1

INLINE void find_least(real *least, uint row, uint count, uint set, PAIR_ARGUMENTS)
{
    *least = INFINITY;
    for (uint m = 0; m < sizes[set]; m++) {
        const real found = MEASURE(row, m * lanes + set);
        /* A distance that is none spoils the loss, and the host then looks for it. */
        const bool valid = found >= 0 && found < INFINITY;
        *least = mode & EMIT ? found : valid ? LEAST(*least, found) : -INFINITY;
    }
}
#endif

kernel __attribute__((reqd_work_group_size(GROUP_ROWS, 1, 1))) void evaluate(KERNEL_ARGUMENTS)
{
    local real parts[3][GROUP_ROWS];
    const uint set = get_group_id(0), item = get_local_id(0);
    const uint top = first_row + get_group_id(1) * GROUP_ROWS * ITEM_ROWS;
    const uint end = min(top + GROUP_ROWS * ITEM_ROWS, end_row);
    real gain = 0, loss = 0, gain_error = 0;

    for (uint start = top + item * RUN; start < end; start += GROUP_ROWS * RUN) {
        real found[RUN];
        find_least(found, start, end - start, set, ground, planes, members, norms, sizes, rows,
                   columns, lanes, depth, mode, gamma);
        for (uint row = start; row < min(start + RUN, end); row++) {
            const real least = carry_over(found[row - start], planes, rows, row, mode);
            if (mode & EMIT)
                work[set * (end_row - first_row) + row - first_row] = least;
            const real weight = planes[WEIGHTS * rows + row], cap = planes[CAPS * rows + row];
            const real distance_error = planes[DISTANCE_ERRORS * rows + row];
            gain += weight * GAIN(least, cap);
            loss += weight * least;
            gain_error += weight * GAIN_ERROR(least, cap, distance_error);
        }
    }

    parts[0][item] = gain;
    parts[1][item] = loss;
    parts[2][item] = gain_error;
    barrier(CLK_LOCAL_MEM_FENCE);
    if (item < 3 && !(mode & EMIT)) {
        real sum = 0;
        for (uint i = 0; i < GROUP_ROWS; i++)
            sum += parts[item][i];
        work[(get_group_id(1) * 3 + item) * lanes + set] = sum;
    }
}
