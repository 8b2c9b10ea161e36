/* How work is cut to fit a device: ground rows into slices, sets into chunks, and a chunk into
 * groups. These are pure functions of plain numbers, so a test can give them any device's limits.
 */
#ifndef EXM_BACKEND_OPENCL_PLAN_PLAN_H
#define EXM_BACKEND_OPENCL_PLAN_PLAN_H

#include "backend/opencl/plan/shapes.h"
#include "base/sizes.h"

/* The evaluation's kernels and CLBlast index in 32 bits. */
#define EXM_LARGEST_BUFFER ((size_t)2047 << 20)

/* Some drivers add local memory of their own to a kernel's. */
#define EXM_LOCAL_MARGIN ((size_t)256)

enum {
    EXM_DEVICE_PLANES = 5,   /* arrays with a number for each ground row; see cl/common.cl */
    EXM_REDUCED_TERMS = 32,  /* the most numbers that GEMV adds in the working precision */
    EXM_MOST_GROUPS = 65535, /* in dimension 1, on NVIDIA's hardware; OpenCL has no query for it */
};

/* The buffers that a long array may lie in; see PARTS in cl/common.cl. One buffer may take a
 * quarter of a device's memory, so these can fill it. */
enum { EXM_PARTS = 4 };

/* The most items of that size in such an array. */
static inline size_t exm_most_items(size_t item_bytes, size_t buffer_bytes)
{
    return min_size(times(EXM_PARTS, buffer_bytes / item_bytes), UINT32_MAX - 1);
}

typedef struct {
    size_t units;
    size_t buffer_bytes, local_bytes;
    size_t group_size, group_sides[2];
} exm_limits;

typedef struct {
    size_t rows, columns;
    exemplar_type precision;
    bool lookup; /* the ground set is a precomputed matrix, and a member only a column's number */
} exm_dimensions;

static inline size_t exm_member_columns(exm_dimensions size)
{
    return size.lookup ? 1 : size.columns;
}

typedef struct {
    size_t slice_rows;
    bool resident;      /* whether all slices stay on the device, or take turns in one buffer */
    size_t slots;       /* members, with padding, in each of the two evaluation-set buffers */
    size_t work_cells;  /* numbers in the work matrix */
    size_t piece_cells; /* numbers that GEMV writes */
    size_t most_sets;   /* in one chunk, whatever fits */
} exm_memory_plan;

/* The least budget that works: one ground row, and one member in each buffer. */
size_t exm_least_budget(exm_dimensions size);

/* Plans for the least budget if it is given less. */
exm_memory_plan exm_plan_memory(exm_dimensions size, size_t budget, size_t buffer_bytes);

/* The most that the plan's buffers can take together. */
size_t exm_planned_bytes(exm_dimensions size, const exm_memory_plan *plan);

/* `most_sets` for a processor. The more sets are interleaved, the more pages one member lies on,
 * and those must stay within reach of its address cache. */
size_t exm_sets_for_cpu(exm_dimensions size);

typedef struct {
    size_t size, set;
} exm_ranked_set;

/* The modes of cl/common.cl. */
enum { EXM_RESUME = 1, EXM_SUSPEND = 2, EXM_EMIT = 4 };

/* Whole sets, or a run of the members of one set. */
typedef struct {
    size_t first_set, sets; /* positions among the ranked sets */
    size_t first_member;    /* 0 unless it resumes a set */
    size_t pieces, depth;   /* lanes for each set, and members in each lane */
    unsigned carry;
} exm_chunk;

/* The chunk after `previous`, which is all zero at first. The sets are ranked by falling size.
 * After the last chunk comes one of no sets. */
exm_chunk exm_next_chunk(const exm_chunk *previous, const exm_ranked_set *ranked, size_t count,
                         const exm_memory_plan *plan, size_t columns, size_t tile_lanes);

/* How many columns of the work matrix fit, for a chunk of so many sets. */
size_t exm_work_columns(const exm_memory_plan *plan, size_t sets);

typedef struct {
    size_t group[2];      /* work-items */
    size_t block_rows;    /* ground rows of one group */
    size_t column_rows;   /* ground rows of one column of the work matrix */
    size_t stage_columns; /* columns that a group stages at once */
    size_t local_bytes;   /* that the host must supply */
} exm_block;

/* False if the shape does not fit those limits. */
bool exm_plan_block(const exm_shape *shape, const exm_limits *limits, exm_dimensions size,
                    size_t lanes, exm_block *block);

#endif
