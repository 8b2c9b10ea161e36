/* The table of tile shapes. They run from the largest down, so the next line is the one to try when
 * a device refuses a shape. */
#include "backend/opencl/plan/shapes.h"

#include "base/sizes.h"

#include <string.h>

const exm_shape exm_cell_shape = {"cell", EXM_CELL, .tile_lanes = 1, .fp64 = true};

const exm_shape exm_pairwise_shape = {"pairwise", EXM_PAIRWISE, 1, 64, 1, 16, 1, .fp64 = true};

const exm_shape exm_shapes[] = {
    /* name, kind, group lanes and rows, item lanes and rows, tile lanes, stage, vector, fp64 */
    {"cpu-512", EXM_TILED_CPU, 1, 1, 8, 3, 32, 0, 64, true},
    {"cpu-256", EXM_TILED_CPU, 1, 1, 4, 3, 32, 0, 32, true},
    {"cpu-128", EXM_TILED_CPU, 1, 1, 4, 2, 16, 0, 16, true},
    {"gpu-8x8", EXM_TILED_GPU, 16, 16, 8, 8, 128, 8, 0, false},
    {"gpu-8x4", EXM_TILED_GPU, 16, 16, 4, 8, 64, 8, 0, false},
    {"gpu-4x4", EXM_TILED_GPU, 16, 16, 4, 4, 64, 8, 0, true},
    {"gpu-small", EXM_TILED_GPU, 8, 8, 4, 4, 32, 8, 0, true},
    {0},
};

static const struct {
    unsigned vendor;
    const char *shape;
} known_gpus[] = {
    {0x10de, "gpu-8x8"}, /* NVIDIA: the largest that its assembler fits in registers */
};

const exm_shape *exm_shape_from(const exm_shape *shape, exemplar_type precision)
{
    while (shape->name && precision == EXEMPLAR_FP64 && !shape->fp64)
        shape++;
    return shape->name ? shape : NULL;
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

const exm_shape *exm_shape_for_gpu(unsigned vendor)
{
    for (size_t i = 0; i < EXM_LENGTH(known_gpus); i++)
        if (known_gpus[i].vendor == vendor)
            return exm_shape_named(known_gpus[i].shape);
    return NULL;
}

exm_list_shape exm_list_shape_for(const exm_shape *shape, bool is_custom)
{
    if (shape->kind == EXM_TILED_CPU)
        return (exm_list_shape){shape->vector_bytes / (unsigned)sizeof(float), 1, 1, 6, 48};
    return (exm_list_shape){is_custom ? 1 : 4, 8, 8, 8, 64};
}
