/* Cuts work to fit a device's memory and limits. It makes no OpenCL call, so a test can give it any
 * device. */
#include "backend/opencl/plan/plan.h"

#include "backend/table/backend.h"
#include "base/sizes.h"

/* Larger chunks and work matrices gain nothing, and smaller ones upload while others compute. */
#define AMPLE_BYTES (32 * EXM_MIB)
#define CPU_MEMBER_BYTES (2 * EXM_MIB)
#define LEAST_WORK_BYTES ((size_t)512)

enum {
    FIXED_CELLS = EXM_REDUCED_TERMS + 1, /* the vector of ones, and a counter */
    LARGEST_TILE = 128,
    LANE_WORK = 1 << 17,    /* multiply-adds of a cell in one launch: no group runs for long */
    FREE_PADDING = 1 << 18, /* coordinates that take less time to upload than a launch takes */
    MEMBER_COST = 4,        /* what a kernel spends on a member beside its columns, in columns */
    TILE_COST = 16,         /* the same for ending a tile, and again for joining pieces */
    CPU_BLOCK_VECTORS = 64,
};

static size_t real_bytes(exm_dimensions size)
{
    return exm_type_size(exm_sum_type(size.precision));
}

static size_t coordinate_bytes(exm_dimensions size)
{
    return size.columns * exm_type_size(size.precision);
}

static size_t row_bytes(exm_dimensions size)
{
    return coordinate_bytes(size) + EXM_DEVICE_PLANES * real_bytes(size);
}

static size_t slot_bytes(exm_dimensions size)
{
    return exm_member_columns(size) * exm_type_size(size.precision) + real_bytes(size) +
           sizeof(uint32_t);
}

size_t exm_least_budget(exm_dimensions size)
{
    return row_bytes(size) + 2 * slot_bytes(size) + LEAST_WORK_BYTES;
}

exm_memory_plan exm_plan_memory(exm_dimensions size, size_t budget, size_t buffer_bytes)
{
    const size_t buffer = min_size(buffer_bytes, EXM_LARGEST_BUFFER), real = real_bytes(size);
    const size_t for_sets = exm_least_budget(size) - row_bytes(size);
    budget = max_size(budget, exm_least_budget(size));

    const size_t whole = times(size.rows, row_bytes(size));
    exm_memory_plan plan = {.resident = whole <= budget - max_size(for_sets, budget / 16),
                            .most_sets = SIZE_MAX};
    const size_t by_buffer = buffer / max_size(coordinate_bytes(size), EXM_DEVICE_PLANES * real);
    const size_t by_budget =
        plan.resident ? size.rows : min_size(budget / 2, budget - for_sets) / row_bytes(size);
    const size_t slices = divide_up(size.rows, max_size(min_size(by_buffer, by_budget), 1));
    plan.slice_rows = divide_up(size.rows, slices);

    const size_t rest = budget - (plan.resident ? whole : plan.slice_rows * row_bytes(size));
    const size_t work = clamp_size(min_size(rest / 4, rest - 2 * slot_bytes(size)),
                                   LEAST_WORK_BYTES, min_size(AMPLE_BYTES, buffer));
    const size_t cells = work / real - FIXED_CELLS;
    plan.piece_cells = cells / 9;
    plan.work_cells = cells - plan.piece_cells;

    const size_t ample = max_size(AMPLE_BYTES, LARGEST_TILE * slot_bytes(size));
    plan.slots =
        max_size(min_size((rest - work) / 2, min_size(ample, buffer)) / slot_bytes(size), 1);
    return plan;
}

size_t exm_sets_for_cpu(exm_dimensions size)
{
    const size_t bytes = exm_member_columns(size) * real_bytes(size);
    return round_up(max_size(CPU_MEMBER_BYTES / bytes, 1), LARGEST_TILE);
}

size_t exm_planned_bytes(exm_dimensions size, const exm_memory_plan *plan)
{
    const size_t cells = plan->work_cells + plan->piece_cells + FIXED_CELLS;
    return (plan->resident ? size.rows : plan->slice_rows) * row_bytes(size) +
           2 * plan->slots * slot_bytes(size) + cells * real_bytes(size);
}

typedef struct {
    const exm_ranked_set *ranked; /* from the chunk's first set onwards */
    size_t count;
    size_t slots, most_depth, columns, tile_lanes;
} choice;

/* How many sets go with the first: those that fit, until padding would be half of the buffer. */
static size_t count_companions(const choice *from, size_t pieces, size_t depth)
{
    const size_t fit = min_size(from->count, from->slots / (pieces * depth));
    size_t sets = 0;
    for (size_t members = 0; sets < fit; sets++) {
        members += from->ranked[sets].size;
        if ((sets + 1) * from->ranked[0].size > 2 * members + FREE_PADDING / from->columns)
            break;
    }
    /* Whatever is left over fills a tile of the next chunk. */
    const size_t per_tile = max_size(from->tile_lanes / pieces, 1);
    return sets > per_tile && sets < from->count ? round_down(sets, per_tile) : sets;
}

/* Members for each unit of time. A tile runs for as long as its first set needs. */
static double efficiency(const choice *from, size_t pieces, size_t sets)
{
    double members = 0, cost = 0;
    for (size_t j = 0; j < sets; j++)
        members += (double)from->ranked[j].size;
    for (size_t j = 0; j < sets; j += from->tile_lanes / pieces)
        cost += (double)(divide_up(from->ranked[j].size, pieces) * (from->columns + MEMBER_COST) +
                         (pieces > 1 ? 2 : 1) * (size_t)TILE_COST);
    return members / cost;
}

/* Few large sets fill a tile only when dealt out to many lanes. Leaves `chunk` if no way fits. */
static void take_whole_sets(const choice *from, exm_chunk *chunk)
{
    const size_t largest = from->ranked[0].size;
    double best = 0;
    for (size_t pieces = 1; pieces <= from->tile_lanes && pieces / 2 < largest; pieces *= 2) {
        const size_t depth = divide_up(largest, pieces);
        if (depth > from->most_depth || depth * pieces > from->slots)
            continue;
        const size_t sets = count_companions(from, pieces, depth);
        const double speed = efficiency(from, pieces, sets);
        if (speed > 1.02 * best) {
            best = speed;
            *chunk = (exm_chunk){chunk->first_set, sets, 0, pieces, depth, 0};
        }
    }
}

static void take_part_of_set(const choice *from, exm_chunk *chunk)
{
    const size_t left = from->ranked[0].size - chunk->first_member;
    chunk->sets = chunk->pieces = 1;
    while (2 * chunk->pieces <= min_size(from->tile_lanes, from->slots))
        chunk->pieces *= 2;
    chunk->depth = min_size(min_size(from->most_depth, from->slots / chunk->pieces),
                            divide_up(left, chunk->pieces));
    chunk->carry = (chunk->first_member > 0 ? EXM_RESUME : 0U) |
                   (chunk->pieces * chunk->depth < left ? EXM_SUSPEND : 0U);
}

exm_chunk exm_next_chunk(const exm_chunk *previous, const exm_ranked_set *ranked, size_t count,
                         const exm_memory_plan *plan, size_t columns, size_t tile_lanes)
{
    exm_chunk chunk = {.first_set = previous->first_set};
    if (previous->carry & EXM_SUSPEND)
        chunk.first_member = previous->first_member + previous->pieces * previous->depth;
    else
        chunk.first_set += previous->sets;
    if (chunk.first_set == count)
        return chunk;
    const choice from = {.ranked = ranked + chunk.first_set,
                         .count = min_size(min_size(count - chunk.first_set, plan->most_sets),
                                           plan->piece_cells / EXM_SUMS),
                         .slots = plan->slots,
                         .most_depth = max_size(LANE_WORK / (columns + MEMBER_COST), 1),
                         .columns = columns,
                         .tile_lanes = tile_lanes};
    if (chunk.first_member == 0)
        take_whole_sets(&from, &chunk);
    if (chunk.sets == 0)
        take_part_of_set(&from, &chunk);
    return chunk;
}

size_t exm_work_columns(const exm_memory_plan *plan, size_t sets)
{
    /* The reduction pads the columns to a multiple of their pieces, at most this far. */
    const size_t columns = plan->work_cells / (EXM_SUMS * sets);
    return columns > EXM_REDUCED_TERMS ? round_down(columns, EXM_REDUCED_TERMS) : columns;
}

/* The paper's block: as many sets as fit, then as many rows as work-items and local memory allow.
 */
static bool plan_cell_block(const exm_limits *limits, exm_dimensions size, size_t lanes,
                            exm_block *block)
{
    const size_t room = minus(limits->local_bytes, EXM_LOCAL_MARGIN) / real_bytes(size);
    const size_t columns = size.columns <= room ? size.columns : round_down(room, EXM_SPAN);
    const size_t sets = min_size(min_size(limits->group_size, limits->group_sides[0]), lanes);
    if (columns == 0 || sets == 0)
        return false;
    const size_t rows =
        clamp_size(min_size(limits->group_size / sets, room / columns), 1, limits->group_sides[1]);
    *block = (exm_block){{sets, rows}, rows, 1, columns, rows * columns * real_bytes(size)};
    return true;
}

/* The size of the `scratch` of cl/tiled_cpu.cl. */
static size_t scratch_bytes(const exm_shape *shape, exm_dimensions size, size_t vectors,
                            size_t columns)
{
    const size_t totals = columns < size.columns ? shape->tile_lanes * vectors
                                                 : (size_t)shape->item_lanes * shape->item_rows;
    return ((EXM_PLANES + shape->tile_lanes + columns) * vectors + totals) * shape->vector_bytes +
           columns * shape->tile_lanes * real_bytes(size);
}

static bool plan_cpu_block(const exm_shape *shape, const exm_limits *limits, exm_dimensions size,
                           exm_block *block)
{
    /* Local memory is a cache that the global buffers pass through too. */
    const size_t room = min_size(limits->local_bytes, EXM_MIB) / 4 * 3, step = shape->item_rows;
    const size_t lanes = shape->vector_bytes / real_bytes(size);
    const size_t columns = scratch_bytes(shape, size, step, size.columns) <= room
                               ? size.columns
                               : min_size(EXM_SPAN, size.columns);
    size_t vectors = round_down(CPU_BLOCK_VECTORS, step);
    while (vectors > 0 && scratch_bytes(shape, size, vectors, columns) > room)
        vectors -= step;
    *block = (exm_block){{1, 1},
                         vectors * lanes,
                         vectors * lanes,
                         columns,
                         scratch_bytes(shape, size, vectors, columns)};
    return vectors > 0;
}

bool exm_plan_block(const exm_shape *shape, const exm_limits *limits, exm_dimensions size,
                    size_t lanes, exm_block *block)
{
    if (shape->kind == EXM_CELL)
        return plan_cell_block(limits, size, lanes, block);
    if (shape->kind == EXM_TILED_CPU)
        return plan_cpu_block(shape, limits, size, block);
    const size_t rows = (size_t)shape->group_rows * shape->item_rows;
    if (shape->kind == EXM_PAIRWISE) {
        *block = (exm_block){{shape->group_rows, 1}, rows, rows, size.columns, 0};
        return shape->group_rows <= min_size(limits->group_size, limits->group_sides[0]);
    }
    const size_t local = ((shape->stage + EXM_PLANES) * rows +
                          (size_t)(shape->stage + shape->group_rows + 1) * shape->tile_lanes) *
                         real_bytes(size);
    *block = (exm_block){{shape->group_lanes, shape->group_rows}, rows, rows, shape->stage, 0};
    return block->group[0] * block->group[1] <= limits->group_size &&
           block->group[0] <= limits->group_sides[0] && block->group[1] <= limits->group_sides[1] &&
           local + EXM_LOCAL_MARGIN <= limits->local_bytes;
}
