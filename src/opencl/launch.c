/* Launching a kernel on one chunk. */
#include "opencl/launch.h"

#include "core/sizes.h"

enum { CPU_GROUPS_PER_UNIT = 8 };

static exemplar_status plan_block(const exm_opencl *opencl, const exm_limits *limits,
                                  const exm_chunk *chunk, exm_block *block)
{
    if (exm_plan_block(opencl->tuning.shape, limits, opencl->size, chunk->sets * chunk->pieces, block))
        return EXEMPLAR_OK;
    return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                    "%s has too little local memory, or too small groups, for the kernel \"%s\" (use "
                    "another device)",
                    opencl->context->device.name, opencl->tuning.shape->name);
}

exemplar_status exm_launcher_open(const exm_opencl *opencl, exm_form form, const exm_chunk *chunk,
                                  exm_launcher *launcher)
{
    const exm_cl_device *device = &opencl->context->device;
    *launcher = (exm_launcher){0};
    EXM_TRY(plan_block(opencl, &device->limits, chunk, &launcher->block));
    const exm_variant variant = {
        .shape = opencl->tuning.shape,
        .precision = opencl->size.precision,
        .form = form,
        .long_rows = opencl->size.columns > EXM_SPAN && form != EXM_FORM_HALF,
        .pieces = chunk->pieces > 1 || chunk->carry != 0,
        .sliced = launcher->block.stage_columns < opencl->size.columns,
    };
    cl_program program;
    EXM_TRY(exm_context_program(opencl->context, &variant, &program));
    cl_int code;
    launcher->kernel = clCreateKernel(program, "evaluate", &code);
    EXM_TRY(exm_cl(code, "making a kernel"));

    /* A built kernel may allow smaller groups than its device does. */
    exm_limits limits = device->limits;
    EXM_TRY(exm_cl(clGetKernelWorkGroupInfo(launcher->kernel, device->id, CL_KERNEL_WORK_GROUP_SIZE,
                                            sizeof limits.group_size, &limits.group_size, NULL),
                   "asking a kernel about itself"));
    limits.group_size = min_size(limits.group_size, device->limits.group_size);
    return plan_block(opencl, &limits, chunk, &launcher->block);
}

void exm_launcher_close(exm_launcher *launcher)
{
    if (launcher->kernel)
        clReleaseKernel(launcher->kernel);
    launcher->kernel = NULL;
}

static size_t groups_across(const exm_opencl *opencl, const exm_block *block, size_t lanes,
                            size_t blocks)
{
    const exm_shape *shape = opencl->tuning.shape;
    if (shape->kind == EXM_CELL)
        return divide_up(lanes, block->group[0]);
    const size_t tiles = divide_up(lanes, shape->tile_lanes);
    if (shape->kind == EXM_TILED_GPU)
        return tiles;
    /* Each group stages its block anew, so there are only enough of them to share the cores out. */
    const size_t units = opencl->context->device.limits.units;
    size_t across = divide_up(CPU_GROUPS_PER_UNIT * units, blocks);
    while (across * blocks < (size_t)4 * CPU_GROUPS_PER_UNIT * units && across * blocks % units != 0)
        across++;
    return min_size(across, tiles);
}

exemplar_status exm_launch(const exm_opencl *opencl, const exm_launcher *launcher,
                           const exm_slice *slice, exm_row_list rows, const exm_chunk *chunk,
                           const exm_set_buffer *sets)
{
    const exm_block *block = &launcher->block;
    const exm_kernel_kind kind = opencl->tuning.shape->kind;
    const size_t lanes = chunk->sets * chunk->pieces;
    const cl_mem buffers[] = {slice->ground.memory, slice->planes.memory, sets->members.memory,
                              sets->norms.memory,   sets->sizes.memory,   opencl->work.memory};
    const size_t numbers[] = {slice->rows.count, opencl->size.columns, rows.first,  lanes,
                              chunk->depth,      chunk->pieces,        chunk->carry};
    const cl_uint staging[] = {(cl_uint)(kind == EXM_CELL ? rows.first + rows.count : block->block_rows),
                               (cl_uint)block->stage_columns};
    cl_uint index = 0;
    cl_int code = CL_SUCCESS;
    for (size_t i = 0; i < EXM_LENGTH(buffers) && code == CL_SUCCESS; i++)
        code = clSetKernelArg(launcher->kernel, index++, sizeof(cl_mem), &buffers[i]);
    for (size_t i = 0; i < EXM_LENGTH(numbers) && code == CL_SUCCESS; i++)
        code = clSetKernelArg(launcher->kernel, index++, sizeof(cl_uint), &(cl_uint){(cl_uint)numbers[i]});
    if (kind != EXM_TILED_GPU && code == CL_SUCCESS) {
        code = clSetKernelArg(launcher->kernel, index++, block->local_bytes, NULL);
        for (size_t i = 0; i < EXM_LENGTH(staging) && code == CL_SUCCESS; i++)
            code = clSetKernelArg(launcher->kernel, index++, sizeof(cl_uint), &staging[i]);
    }
    EXM_TRY(exm_cl(code, "setting a kernel's arguments"));

    const size_t blocks = divide_up(rows.count, block->block_rows);
    const size_t items[2] = {groups_across(opencl, block, lanes, blocks) * block->group[0],
                             blocks * block->group[1]};
    return exm_cl(clEnqueueNDRangeKernel(opencl->queue, launcher->kernel, 2, NULL, items, block->group,
                                         0, NULL, NULL),
                  "launching a kernel");
}
