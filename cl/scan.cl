/* Reduces single members' distances where they lie; src/backend/table/scan.h says what each kernel
 * gives. A group takes one member. Work-item i takes the ground rows i, i + GROUP and so on, so
 * neighbours read neighbouring addresses, and each has its own part of the member's neighbour list.
 *
 * table: the work buffer after EMIT. It is not read if `from_lists` is set.
 *
 * lists: for each slot, depth + 1 words for each work-item. Word i is the length of work-item i's
 * list, which is above `depth` if that did not fit, and its entry j is at (j + 1) * GROUP + i. An
 * entry's low `index_bits` count the work-item's rows, and the others are the leading bits of the
 * distance as a float, which rounds that down. With a depth of 0 there are no lists.
 *
 * given: for swaps, three arrays with a number for each of `count` exemplars. For sieves, `count`
 * arrays of limits for the rows of this launch.
 *
 * out: the results, and from `stride` onwards each member's sums for `count` exemplars. Those are
 * whole numbers, so that atomic additions serve. */

#ifndef GROUP
#define GROUP 64 /* work-items of a group; 1 on a CPU */
#endif

#define RUN 256 /* terms that are added up before they join the rest */

#if GROUP == 1
#define ADD(address, x) (*(address) += (x))
#else
#define ADD(address, x) atomic_add(address, x)
#endif

#define SCAN_KERNEL kernel __attribute__((reqd_work_group_size(GROUP, 1, 1))) void
#define SCAN_ARGUMENTS ARGUMENTS(restrict)
/* Oclgrind cannot run an inlined function whose pointers are restricted. */
#define ARGUMENTS(qualifier)                                                                       \
    global const real *qualifier table, global const real *qualifier planes, PARTS(lists),         \
        global const uint *qualifier slots, global const real *qualifier given, global real *out,  \
        const uint rows, const uint first_row, const uint end_row, const uint from_lists,          \
        const uint depth, const uint index_bits, const uint count, const uint stride,              \
        const real growth
#define SCAN_VALUES                                                                                \
    table, planes, PARTS_OF(lists), slots, given, out, rows, first_row, end_row, from_lists,       \
        depth, index_bits, count, stride, growth

enum { GAINS, NEAR, SWAPS };

/* With pairs, these planes hold other things; see exm_pack_terms() in src/ground/layout.h. */
enum { FIRSTS = CAPS, GAPS = DISTANCE_ERRORS, PLACES = CARRIED };

/* The arrays of `given`, for swaps. */
enum { TO_WHOLE, FROM_WHOLE, COSTS };

/* Only work-item 0 gets the result. */
INLINE real join(real own, bool takes_most, local real *parts)
{
    parts[get_local_id(0)] = own;
    barrier(CLK_LOCAL_MEM_FENCE);
    for (uint i = 1; get_local_id(0) == 0 && i < GROUP; i++)
        own = takes_most ? fmax(own, parts[i]) : own + parts[i];
    barrier(CLK_LOCAL_MEM_FENCE);
    return own;
}

/* Returns this work-item's share of the gain, and gives the new length of its list. */
INLINE real take_rows(const uint kind, const bool reads_list, uint *kept, ARGUMENTS())
{
    const uint member = get_group_id(0), item = get_local_id(0), mask = (1U << index_bits) - 1;
    global uint *list =
        item_in_parts(PARTS_OF(lists), depth > 0 ? slots[member] : 0, (depth + 1) * GROUP);
    const uint height = end_row - first_row, skipped = (item - first_row) % GROUP;
    const uint steps = reads_list ? list[item] : (height + GROUP - 1 - skipped) / GROUP;
    uint length = kind == GAINS && depth > 0 && first_row > 0 ? list[item] : 0;
    real gain = 0;
    for (uint done = get_group_id(1) * RUN; done < steps; done += get_num_groups(1) * RUN) {
        real part = 0;
        for (uint j = done; j < min(steps, done + RUN); j++) {
            uint entry, row;
            real x;
            if (reads_list) {
                entry = list[(j + 1) * GROUP + item];
                row = (entry & mask) * GROUP + item;
                x = as_float((entry & ~mask) >> 1);
            } else {
                row = first_row + skipped + j * GROUP;
                x = table[member * height + row - first_row];
                entry = (as_uint((float)x * (PRECISION == 64 ? 1 - 0x1p-22f : 1)) << 1 & ~mask) |
                        row / GROUP;
            }
            const real limit =
                (planes[CAPS * rows + row] + planes[DISTANCE_ERRORS * rows + row]) * growth;
            if (kind == GAINS) {
                part += planes[WEIGHTS * rows + row] * fmax(limit - x, (real)0);
                /* A CPU would rather store too often than take a branch. */
                if (length < depth && (GROUP == 1 || x < limit))
                    list[(length + 1) * GROUP + item] = entry;
                length += x < limit;
            } else if (kind == NEAR && x < limit) {
                ADD((global uint *)out + member * stride + (row - first_row) / 32,
                    1U << (row - first_row) % 32);
            } else if (kind == SWAPS && x < limit) {
                const real weight = planes[WEIGHTS * rows + row];
                const uint place = *(global const uint *)(planes + PLACES * rows + row);
                const real spared = weight * LEAST(limit - x, planes[GAPS * rows + row]);
                ADD((global uint *)(out + stride) + member * count + place,
                    (uint)(spared * given[TO_WHOLE * count + place]) + 1);
                part += weight * fmax(planes[FIRSTS * rows + row] * growth - x, (real)0);
            }
        }
        gain += part;
    }
    *kept = length;
    if (kind == GAINS && depth > 0)
        list[item] = length;
    return gain;
}

#define TAKE_ROWS(kind, kept)                                                                      \
    (from_lists ? take_rows(kind, true, kept, SCAN_VALUES)                                         \
                : take_rows(kind, false, kept, SCAN_VALUES))

/* Writes each member's gain, and after it 1 if its list has overflowed. */
SCAN_KERNEL gains(SCAN_ARGUMENTS)
{
    local real parts[GROUP];
    uint length;
    const real gain = join(TAKE_ROWS(GAINS, &length), false, parts);
    const real overflow = join(length > depth, true, parts);
    if (get_local_id(0) == 0)
        vstore2((PASTE(REAL, 2))(gain, overflow), get_group_id(0), out);
}

/* Sets bits in `stride` words for each member, which start as zeros. Groups along dimension 1 share
 * a member's rows. */
SCAN_KERNEL near_rows(SCAN_ARGUMENTS)
{
    uint length;
    TAKE_ROWS(NEAR, &length);
}

/* Writes each member's gain, and adds to its sums for the exemplars. */
SCAN_KERNEL swap_sums(SCAN_ARGUMENTS)
{
    local real parts[GROUP];
    uint length;
    const real gain = join(TAKE_ROWS(SWAPS, &length), false, parts);
    if (get_local_id(0) == 0)
        out[get_group_id(0)] = gain;
}

/* Writes, after the gains, the most that a member saves beyond an exemplar's cost. */
SCAN_KERNEL best_swaps(SCAN_ARGUMENTS)
{
    local real parts[GROUP];
    global const uint *spared = (global const uint *)(out + stride) + get_group_id(0) * count;
    real best = -INFINITY;
    for (uint place = get_local_id(0); place < count; place += GROUP) {
        const real net =
            spared[place] * given[FROM_WHOLE * count + place] - given[COSTS * count + place];
        best = net > best ? net : best;
    }
    best = join(best, true, parts);
    if (get_local_id(0) == 0)
        out[get_num_groups(0) + get_group_id(0)] = best;
}

/* Writes `count` gains for each member. */
SCAN_KERNEL sieve_gains(SCAN_ARGUMENTS)
{
    local real parts[GROUP];
    const uint height = end_row - first_row, item = get_local_id(0);
    global const real *distances = table + get_group_id(0) * height;
    global const real *weights = planes + WEIGHTS * rows + first_row;
    for (uint sieve = 0; sieve < count; sieve++, given += height) {
        real gain = 0;
        for (uint done = 0; done < height / 4; done += RUN * GROUP) {
            PASTE(REAL, 4) part = 0;
            for (uint j = done + item; j < min(height / 4, done + RUN * GROUP); j += GROUP) {
                const PASTE(REAL, 4) lower = vload4(j, given) - vload4(j, distances);
                part += vload4(j, weights) * POSITIVE(lower);
            }
            gain += dot(part, (PASTE(REAL, 4))1);
        }
        for (uint i = height / 4 * 4 + item; i < height; i += GROUP)
            gain += weights[i] * fmax(given[i] - distances[i], (real)0);
        gain = join(gain, false, parts);
        if (item == 0)
            out[get_group_id(0) * count + sieve] = gain;
    }
}

/* Brings `count` rows' new terms into the planes from WEIGHTS onwards. `news` holds so many arrays
 * of them, and then the rows' numbers. They are copied as words, since one plane holds integers. */
SCAN_KERNEL lower(global uint *restrict planes, global const uint *restrict news, const uint rows,
                  const uint count, const uint arrays)
{
    const uint words = sizeof(real) / sizeof(uint), i = get_global_id(0);
    if (i >= count)
        return;
    const uint row = news[arrays * count * words + i];
    for (uint plane = 0; plane < arrays; plane++)
        for (uint word = 0; word < words; word++)
            planes[((WEIGHTS + plane) * rows + row) * words + word] =
                news[(plane * count + i) * words + word];
}
