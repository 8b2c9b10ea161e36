/* The tile shapes of the tiled kernel. A shape is plain data, from which the kernel's build options
 * and its grid follow. */
#ifndef EXM_BACKEND_OPENCL_PLAN_SHAPES_H
#define EXM_BACKEND_OPENCL_PLAN_SHAPES_H

#include "exemplar.h"

#include <stdbool.h>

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
    bool fp64;             /* whether its registers suffice in double precision */
} exm_shape;

static inline bool exm_is_tile(const exm_shape *shape)
{
    return shape->kind == EXM_TILED_GPU || shape->kind == EXM_TILED_CPU;
}

/* The shape of cl/lists.cl. */
typedef struct {
    unsigned vector, group_members, group_queries, item_queries, tile_queries;
} exm_list_shape;

/* These two go with the shape that a back end evaluates sets with. The second is GROUP of
 * cl/scan.cl. */
exm_list_shape exm_list_shape_for(const exm_shape *shape, bool is_custom);

static inline unsigned exm_scan_group(const exm_shape *shape)
{
    return shape->kind == EXM_TILED_CPU ? 1 : 64;
}

extern const exm_shape exm_cell_shape, exm_pairwise_shape;

/* Each is followed by the one to try if a device cannot run it. The last has no name. */
extern const exm_shape exm_shapes[];

/* That shape or the first after it that suits the precision; NULL if there is none. */
const exm_shape *exm_shape_from(const exm_shape *shape, exemplar_type precision);

/* NULL if there is none of that name. */
const exm_shape *exm_shape_named(const char *name);

/* The shape for a CPU device with vectors of so many floats. */
const exm_shape *exm_shape_for_cpu(unsigned float_lanes);

/* The shape for a GPU by its maker's PCI id, or NULL if the table does not know it. */
const exm_shape *exm_shape_for_gpu(unsigned vendor);

#endif
