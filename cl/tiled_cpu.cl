/* The tiled kernel for CPU devices. A group is one work-item, which takes a block of ground rows
 * through a run of tiles of lanes. Local memory is its second-level cache: the block is staged
 * there once, and the tiles one member at a time. Vectors run across ground rows, and members are
 * broadcast. */

#ifndef VECTOR
#define VECTOR 16 /* numbers in one vector */
#endif
#ifndef ITEM_VECTORS
#define ITEM_VECTORS 3 /* vectors of ground rows in the register tile */
#endif
#ifndef ITEM_LANES
#define ITEM_LANES 8 /* lanes in the register tile: 4 or 8 */
#endif
#ifndef TILE_LANES
#define TILE_LANES 32 /* lanes that are staged together */
#endif

#define EACH_CELL(b, a)                                                                            \
    EACH(b, ITEM_LANES)                                                                            \
        EACH(a, ITEM_VECTORS)

#if PRECISION == 16
#define LOAD_MANY(count, address) PASTE(vload_half, count)(0, address)
#else
#define LOAD_MANY(count, address) PASTE(vload, count)(0, address)
#endif

/* AVX-512 can broadcast within a multiply-add, which takes a load for each use but no slot in the
 * pipeline. A core that shares its pipeline is short of both, so two members of eight go that way.
 */
#if ITEM_LANES == 8 && !defined(FORM_DIRECT) && !defined(MANHATTAN)
#define MEMBER(s, b) ((b) % 4 == 1 ? ((local const volatile real *)(s))[b] : (s)[b])
#else
#define MEMBER(s, b) (s)[b]
#endif

#define ADD_COLUMN(sums, v, s)                                                                     \
    do {                                                                                           \
        EACH_CELL(b, a) {                                                                          \
            const reals member = MEMBER(s, b);                                                     \
            ACCUMULATE(sums[b][a], v[a], member);                                                  \
        }                                                                                          \
        v += ITEM_VECTORS;                                                                         \
        s += ITEM_LANES;                                                                           \
    } while (0)

typedef PASTE(REAL, VECTOR) reals;
typedef PASTE(REAL, ITEM_LANES) lane_reals;

DEFINE_RANK(reals)

/* One vector of a column from row `at` onwards, with zeros beyond `rows`. */
INLINE reals load_rows(global const STORED *column, uint at, uint rows)
{
    if (at + VECTOR <= rows)
        return LOAD_MANY(VECTOR, column + at);
    real some[VECTOR];
    for (uint i = 0; i < VECTOR; i++)
        some[i] = at + i < rows ? LOAD(column, at + i) : 0;
    return PASTE(vload, VECTOR)(0, some);
}

/* Panels of ITEM_VECTORS vectors, each column-major. */
INLINE void stage_ground(global const STORED *ground, uint rows, uint top, uint vectors, uint width,
                         local reals *stage)
{
    for (uint c = 0; c < width; c++, ground += rows)
        for (uint v = 0; v < vectors; v += ITEM_VECTORS)
            EACH(a, ITEM_VECTORS)
                stage[v * width + c * ITEM_VECTORS + a] =
                    load_rows(ground, top + (v + a) * VECTOR, rows);
}

/* Panels of ITEM_LANES lanes, each column-major. Lanes beyond `count` repeat the last. */
INLINE void stage_members(global const STORED *members, uint stride, uint count, uint width,
                          local lane_reals *stage)
{
    /* With no branch between them, the loads of many columns wait for memory together. */
    if (count == TILE_LANES) {
        for (uint c = 0; c < width; c++, members += stride)
            EACH(panel, TILE_LANES / ITEM_LANES)
                stage[panel * width + c] = LOAD_MANY(ITEM_LANES, members + panel * ITEM_LANES);
        return;
    }
    for (uint c = 0; c < width; c++, members += stride)
        for (uint lane = 0; lane < count; lane += ITEM_LANES) {
            local lane_reals *to = stage + lane / ITEM_LANES * width + c;
            if (lane + ITEM_LANES <= count)
                *to = LOAD_MANY(ITEM_LANES, members + lane);
            else
                for (uint b = 0; b < ITEM_LANES; b++)
                    ((local real *)to)[b] = LOAD(members, min(lane + b, count - 1));
        }
}

/* Asks for some columns of the members that are staged next. Each lies in a page of its own, where
 * no hardware prefetcher looks. OpenCL's own prefetch() does nothing on these devices. */
INLINE void fetch_ahead(global const STORED *members, uint stride, uint first, uint end)
{
#if defined(__clang__) && (defined(__x86_64__) || defined(__aarch64__))
    for (uint c = first; c < end; c++)
        EACH(line, TILE_LANES * sizeof(STORED) / 64 + 1)
            __builtin_prefetch((const void *)((size_t)(members + c * stride) + 64 * line), 0, 2);
#endif
}

/* One register tile over the staged columns, which start at column `first` of a row. Until the row
 * ends its sums wait in `totals`; then they lower `least`. */
INLINE void multiply(local const reals *v, local const real *s, uint first, uint width,
                     uint columns, const real *member_norms, local const reals *terms,
                     local reals *totals, local reals *least, FORMULA_ARGUMENTS)
{
    for (uint done = 0; done < width; done += SPAN) {
        reals sums[ITEM_LANES][ITEM_VECTORS];
        EACH_CELL(b, a)
            sums[b][a] = 0;
        const uint span = min((uint)SPAN, width - done);
        local const real *end = s + span * ITEM_LANES;
        /* On a core that shares its pipeline, counting takes slots from the multiply-adds. */
        for (local const real *last = end - span % 2 * ITEM_LANES; s < last;)
            EACH(c, 2)
                ADD_COLUMN(sums, v, s);
        if (s < end)
            ADD_COLUMN(sums, v, s);
        if (first + done > 0)
            EACH_CELL(b, a)
                sums[b][a] += totals[b * ITEM_VECTORS + a];
        if (first + done + span < columns)
            EACH_CELL(b, a)
                totals[b * ITEM_VECTORS + a] = sums[b][a];
        else
            EACH_CELL(b, a) {
                const reals rank =
                    RANK(sums[b][a], (reals)(member_norms[b]), terms[a * CARRIED + NORMS]);
                least[b * ITEM_VECTORS + a] = LEAST(least[b * ITEM_VECTORS + a], rank);
            }
    }
}

/* Where a lane's vector of rows lies in `least`, which holds one register tile after another. */
INLINE uint cell_of(uint lane, uint v, uint vectors)
{
    return lane / ITEM_LANES * ITEM_LANES * vectors + v / ITEM_VECTORS * ITEM_VECTORS * ITEM_LANES +
           lane % ITEM_LANES * ITEM_VECTORS + v % ITEM_VECTORS;
}

INLINE real add_lanes(reals x)
{
#if VECTOR == 16
    const PASTE(REAL, 8) eight = x.lo + x.hi;
    const PASTE(REAL, 4) four = eight.lo + eight.hi;
#elif VECTOR == 8
    const PASTE(REAL, 4) four = x.lo + x.hi;
#elif VECTOR == 4
    const reals four = x;
#else
    const PASTE(REAL, 4) four = (PASTE(REAL, 4))(x, 0, 0);
#endif
    return (four.s0 + four.s2) + (four.s1 + four.s3);
}

/* Writes the three sums, `sets` apart, of the set whose minima are in the given lane. */
INLINE void close_set(local const reals *least, local const reals *terms, uint lane, uint vectors,
                      global real *cell, uint sets, FORMULA_ARGUMENTS)
{
    reals gain = 0, loss = 0, gain_error = 0;
    least += cell_of(lane, 0, vectors);
    for (uint v = 0; v < vectors; v += ITEM_VECTORS, least += ITEM_VECTORS * ITEM_LANES)
        EACH(a, ITEM_VECTORS) {
            local const reals *row = terms + (v + a) * CARRIED;
            const reals distance = DISTANCE(least[a], row[NORMS]);
            gain += row[WEIGHTS] * GAIN(distance, row[CAPS]);
            loss += row[WEIGHTS] * distance;
            const reals error = ERROR(distance, row[DISTANCE_ERRORS]);
            gain_error += row[WEIGHTS] * GAIN_ERROR(distance, row[CAPS], error);
        }
    cell[0] = add_lanes(gain);
    cell[sets] = add_lanes(loss);
    cell[2 * sets] = add_lanes(gain_error);
}

/* Writes the distances to the one member in the given lane. */
INLINE void emit(local const reals *least, local const reals *terms, uint lane, uint vectors,
                 uint height, global real *out, FORMULA_ARGUMENTS)
{
    for (uint v = 0, at = 0; at < height; v++, at += VECTOR) {
        const reals distance =
            DISTANCE(least[cell_of(lane, v, vectors)], terms[v * CARRIED + NORMS]);
        if (at + VECTOR <= height) {
            PASTE(vstore, VECTOR)(distance, 0, out + at);
        } else {
            real some[VECTOR];
            PASTE(vstore, VECTOR)(distance, 0, some);
            for (uint i = 0; at + i < height; i++)
                out[at + i] = some[i];
        }
    }
}

INLINE void stage_terms(global const real *planes, uint rows, uint top, uint height, uint vectors,
                        local reals *terms)
{
    for (uint plane = 0; plane < CARRIED; plane++)
        for (uint i = 0; i < vectors * VECTOR; i++)
            ((local real *)(terms + i / VECTOR * CARRIED + plane))[i % VECTOR] =
                i < height ? planes[plane * rows + top + i] : 0;
}

/* The first lane of a set takes the minimum over its pieces. */
INLINE void join_pieces(local reals *least, uint lane, uint pieces, uint vectors)
{
    for (uint piece = 1; piece < pieces; piece++)
        for (uint v = 0; v < vectors; v++) {
            local reals *own = least + cell_of(lane, v, vectors);
            *own = LEAST(*own, least[cell_of(lane + piece, v, vectors)]);
        }
}

/* A task is one block of rows against every `runs`-th tile, so that each gets sets of all sizes.
 * Groups take tasks from a counter, since drivers share groups out in a few large portions.
 * The host sizes `scratch` for the five arrays below. `stage_columns` is all the columns or a
 * multiple of SPAN. */
kernel __attribute__((reqd_work_group_size(1, 1, 1))) void
evaluate(KERNEL_ARGUMENTS, local reals *restrict scratch, const uint stage_columns,
         const uint block_rows, const uint runs, volatile global uint *counter)
{
    const uint sets = lanes / pieces, leap = runs * TILE_LANES, panel = ITEM_VECTORS * VECTOR;
    const uint tasks = (end_row - first_row + block_rows - 1) / block_rows * runs;
    const bool sliced = stage_columns < columns;
    uint staged_block = UINT_MAX;

    for (uint task = atomic_inc(counter); task < tasks; task = atomic_inc(counter)) {
        const uint block = task / runs, top = first_row + block * block_rows;
        const uint height = min(block_rows, end_row - top);
        const uint vectors = (height + panel - 1) / panel * ITEM_VECTORS;
        const uint share =
            sliced ? 0 : columns / (vectors / ITEM_VECTORS * TILE_LANES / ITEM_LANES) + 1;
        local reals *terms = scratch, *least = terms + CARRIED * vectors;
        local reals *ground_stage = least + TILE_LANES * vectors;
        local reals *member_stage = ground_stage + stage_columns * vectors;
        local reals *totals = member_stage + stage_columns * (TILE_LANES / VECTOR);
        if (block != staged_block)
            stage_terms(planes, rows, top, height, vectors, terms);

        for (uint left = task % runs * TILE_LANES; left < lanes; left += leap) {
            const uint count = min((uint)TILE_LANES, lanes - left), tile_depth = sizes[left];
            for (uint i = 0; i < TILE_LANES * vectors; i++)
                least[i] = INFINITY;

            for (uint m = 0; m < tile_depth; m++) {
                const uint next = m + 1 < tile_depth ? (m + 1) * lanes + left : left + leap;
                real member_norms[TILE_LANES];
                for (uint b = 0; b < TILE_LANES; b++)
                    member_norms[b] = norms[m * lanes + left + min(b, count - 1)];
                for (uint first = 0; first < columns; first += stage_columns) {
                    const uint width = min(stage_columns, columns - first);
                    if (sliced || block != staged_block)
                        stage_ground(ground + first * rows, rows, top, vectors, width,
                                     ground_stage);
                    staged_block = block;
                    stage_members(members + (first * depth + m) * lanes + left, depth * lanes,
                                  count, width, (local lane_reals *)member_stage);
                    for (uint lane = 0, asked = 0; lane < count; lane += ITEM_LANES)
                        for (uint v = 0; v < vectors; v += ITEM_VECTORS, asked += share) {
                            const uint cell = lane * vectors + v * ITEM_LANES;
                            fetch_ahead(members + next, depth * lanes, asked,
                                        min(asked + share, columns));
                            multiply(ground_stage + v * width,
                                     (local real *)member_stage + lane * width, first, width,
                                     columns, member_norms + lane, terms + v * CARRIED,
                                     totals + (sliced ? cell : 0), least + cell, FORMULA);
                        }
                }
            }

            for (uint lane = 0; lane < count; lane += pieces) {
                join_pieces(least, lane, pieces, vectors);
                for (uint i = 0; mode & (RESUME | SUSPEND) && i < height; i++) {
                    local real *own =
                        (local real *)(least + cell_of(0, i / VECTOR, vectors)) + i % VECTOR;
                    *own = carry_over(*own, planes, rows, top + i, mode);
                }
                const uint set = (left + lane) / pieces;
                if (mode & EMIT)
                    emit(least, terms, lane, vectors, height,
                         work + set * (end_row - first_row) + top - first_row, FORMULA);
                else
                    close_set(least, terms, lane, vectors, work + block * 3 * sets + set, sets,
                              FORMULA);
            }
        }
    }
}
