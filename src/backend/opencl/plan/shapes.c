/* The tables of shapes. They run from the largest down. */
#include "backend/opencl/plan/shapes.h"

#include "base/sizes.h"

#include <limits.h>
#include <string.h>

const exm_shape exm_cell_shape = {"cell", EXM_CELL, .tile_lanes = 1, .fp64 = true};

const exm_shape exm_pairwise_shape = {"pairwise", EXM_PAIRWISE, 1, 64, 1, 16, 1, .fp64 = true};

const exm_shape exm_shapes[] = {
    /* The columns are the fields of exm_shape, in their order. */
    {"cpu-512", EXM_TILED_CPU, 1, 1, 8, 3, 32, 0, 64, true, true},
    {"cpu-256", EXM_TILED_CPU, 1, 1, 4, 3, 32, 0, 32, true, true},
    {"cpu-128", EXM_TILED_CPU, 1, 1, 4, 2, 16, 0, 16, true, true},
    {"gpu-8x8", EXM_TILED_GPU, 16, 16, 8, 8, 128, 8, 0, false, false},
    {"gpu-8x4", EXM_TILED_GPU, 16, 16, 4, 8, 64, 8, 0, false, true},
    {"gpu-4x4", EXM_TILED_GPU, 16, 16, 4, 4, 64, 8, 0, true, true},
    {"gpu-small", EXM_TILED_GPU, 8, 8, 4, 4, 32, 8, 0, true, true},
    {0},
};

const exm_list_shape exm_list_shapes[] = {
    /* The columns are the fields of exm_list_shape, in their order. */
    {"cpu-512", 1, 192, 16, 8, 1}, {"cpu-256", 1, 192, 8, 4, 1}, {"cpu-128", 1, 192, 4, 4, 1},
    {"gpu-64", 256, 64, 4, 4, 64}, {"gpu-32", 64, 32, 4, 4, 32}, {0},
};

static const struct {
    unsigned vendor;
    const char *largest, *largest_fp64;
    bool is_best;
} known_gpus[] = {
    {EXM_VENDOR_NVIDIA, "gpu-8x8", "gpu-4x4", true},
    {EXM_VENDOR_INTEL, "gpu-4x4", "gpu-small", false},
};

const exm_shape *exm_shape_from(const exm_shape *shape, exemplar_type precision, bool needs_room)
{
    while (shape->name &&
           ((precision == EXEMPLAR_FP64 && !shape->fp64) || (needs_room && !shape->has_room)))
        shape++;
    return shape->name ? shape : NULL;
}

/* In single precision, NVIDIA's assembler spills a few registers of gpu-4x4 to fit one more group.
 * A device that refuses gpu-8x4 mostly needs smaller groups anyway. */
const exm_shape *exm_smaller_shape(const exm_shape *shape, exemplar_type precision, bool needs_room)
{
    return exm_shape_from(shape + (shape + 1 == exm_shape_named("gpu-4x4") ? 2 : 1), precision,
                          needs_room);
}

const exm_shape *exm_shape_named(const char *name)
{
    for (const exm_shape *shape = exm_shapes; shape->name; shape++)
        if (strcmp(shape->name, name) == 0)
            return shape;
    return NULL;
}

const exm_shape *exm_shape_for_cpu(unsigned float_lanes)
{
    const exm_shape *shape = exm_shapes;
    while (shape->vector_bytes > float_lanes * sizeof(float) && shape[1].kind == EXM_TILED_CPU)
        shape++;
    return shape;
}

exm_gpu_shapes exm_shapes_for_gpu(unsigned vendor, exemplar_type precision)
{
    for (size_t i = 0; i < EXM_LENGTH(known_gpus); i++)
        if (known_gpus[i].vendor == vendor)
            return (exm_gpu_shapes){exm_shape_named(precision == EXEMPLAR_FP64
                                                        ? known_gpus[i].largest_fp64
                                                        : known_gpus[i].largest),
                                    known_gpus[i].is_best};
    return (exm_gpu_shapes){exm_shape_named("gpu-8x8"), false};
}

const exm_list_shape *exm_list_shape_for(const exm_shape *shape)
{
    const exm_list_shape *own = exm_list_shapes;
    const unsigned items = exm_is_tile(shape) ? shape->group_lanes * shape->group_rows : UINT_MAX;
    while (shape->kind == EXM_TILED_CPU ? 4 * own->vector > shape->vector_bytes
                                        : own->items == 1 || own->items > items)
        own++;
    return own;
}
