/* The shapes of the kernels. A shape is plain data, from which a kernel's build options
 * and its grid follow. */
#ifndef EXM_BACKEND_OPENCL_PLAN_SHAPES_H
#define EXM_BACKEND_OPENCL_PLAN_SHAPES_H

#include "metric/metric.h"

typedef enum { EXM_CELL, EXM_TILED_GPU, EXM_TILED_CPU, EXM_PAIRWISE } exm_kernel_kind;

/* The sources in cl/ say what each number means. */
typedef struct {
    const char *name;
    exm_kernel_kind kind;
    unsigned group_lanes, group_rows;
    unsigned item_lanes;
    unsigned item_rows; /* in vectors on a CPU */
    unsigned tile_lanes;
    unsigned stage;        /* GPU only */
    unsigned vector_bytes; /* CPU only */
    /* Whether its registers suffice in double precision, and for what exm_needs_room(). */
    bool fp64, has_room;
} exm_shape;

/* Rows longer than EXM_SPAN take a second sum for each cell, and a formula takes registers too. */
static inline bool exm_needs_room(const exm_traits *traits, bool long_rows)
{
    return long_rows || traits->formula.finish != EXM_AS_IS;
}

static inline bool exm_is_tile(const exm_shape *shape)
{
    return shape->kind == EXM_TILED_GPU || shape->kind == EXM_TILED_CPU;
}

/* The shape of the kernels that follow cl/lists.cl. One of a single work-item is for a processor.
 */
typedef struct {
    const char *name;
    unsigned items, tile_queries;
    unsigned vector; /* in words of 32 bits */
    unsigned item_queries;
    unsigned descent_items;
} exm_list_shape;

/* Each is followed by the one to try if a device cannot run it. The last has no name. */
extern const exm_list_shape exm_list_shapes[];

/* These two go with the shape that a back end evaluates sets with. The second is GROUP of
 * cl/scan.cl. */
const exm_list_shape *exm_list_shape_for(const exm_shape *shape);

static inline unsigned exm_scan_group(const exm_shape *shape)
{
    return shape->kind == EXM_TILED_CPU ? 1 : 64;
}

/* The group to try if a device cannot run scans in that one, or 0. */
static inline unsigned exm_smaller_scan_group(unsigned group)
{
    return group > 16 ? group / 2 : 0;
}

extern const exm_shape exm_cell_shape, exm_pairwise_shape;

/* The tiles. The last has no name. */
extern const exm_shape exm_shapes[];

/* That shape or the first after it that has enough registers; NULL if there is none. */
const exm_shape *exm_shape_from(const exm_shape *shape, exemplar_type precision, bool needs_room);

/* The one to try if a device refuses a tile; NULL if there is none. */
const exm_shape *exm_smaller_shape(const exm_shape *shape, exemplar_type precision,
                                   bool needs_room);

/* NULL if there is none of that name. */
const exm_shape *exm_shape_named(const char *name);

/* The shape for a CPU device with vectors of so many floats. */
const exm_shape *exm_shape_for_cpu(unsigned float_lanes);

/* What is known of one maker's GPUs. */
typedef struct {
    const exm_shape *largest; /* that its compiler fits in registers */
    bool is_best;             /* else a probe chooses among it and the smaller ones */
} exm_gpu_shapes;

enum { EXM_VENDOR_NVIDIA = 0x10de, EXM_VENDOR_INTEL = 0x8086, EXM_VENDOR_AMD = 0x1002 };

/* `vendor` is the maker's PCI id. */
exm_gpu_shapes exm_shapes_for_gpu(unsigned vendor, exemplar_type precision);

#endif
