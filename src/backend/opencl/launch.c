/* Sets a kernel's arguments and its grid, and enqueues it on one chunk. The grid follows from the
 * tile shape and the limits of the built kernel. */
#include "backend/opencl/launch.h"

#include "backend/opencl/buffers.h"
#include "base/sizes.h"

#include <float.h>

#define LAUNCHING "launching a kernel"

enum { CPU_TASKS_PER_UNIT = 32, CPU_GROUPS_PER_UNIT = 64 };

static exemplar_status plan_block(exm_opencl *opencl, const exm_limits *limits,
                                  const exm_chunk *chunk, exm_block *block)
{
    if (exm_plan_block(opencl->tuning.shape, limits, opencl->size, chunk->sets * chunk->pieces,
                       block))
        return EXEMPLAR_OK;
    opencl->shape_failed = true;
    return EXM_FAIL(
        EXEMPLAR_ERROR_UNSUPPORTED,
        "%s has too little local memory, or too small groups, for the kernel \"%s\" (use "
        "another device)",
        opencl->context->device.name, opencl->tuning.shape->name);
}

exemplar_status exm_launcher_open(exm_opencl *opencl, const exm_job *job, const exm_chunk *chunk,
                                  exm_launcher *launcher)
{
    const exm_cl_device *device = &opencl->context->device;
    *launcher = (exm_launcher){.job = job};
    EXM_TRY(plan_block(opencl, &device->limits, chunk, &launcher->block));
    const exm_variant variant = {
        .shape = opencl->tuning.shape,
        .precision = opencl->size.precision,
        .form = job->form,
        .long_rows = opencl->size.columns > EXM_SPAN && job->form != EXM_FORM_HALF,
        .pieces = chunk->pieces > 1 || chunk->carry != 0,
        .sliced = launcher->block.stage_columns < opencl->size.columns,
        .emits = job->distances != NULL,
        .metric = opencl->setup.ground->metric.kind,
        .degree = opencl->setup.scaling.degree,
        .custom = opencl->setup.ground->metric.source,
    };
    cl_program program;
    EXM_TRY(exm_context_program(opencl->context, &variant, &program, &opencl->shape_failed));
    cl_int code;
    launcher->kernel = clCreateKernel(program, "evaluate", &code);
    opencl->shape_failed = code == CL_OUT_OF_RESOURCES;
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

typedef struct {
    cl_kernel kernel;
    cl_uint index;
    cl_int code; /* the first failure */
} argument_list;

static void add_argument(argument_list *list, size_t bytes, const void *value)
{
    if (list->code == CL_SUCCESS)
        list->code = clSetKernelArg(list->kernel, list->index++, bytes, value);
}

static void add_buffer(argument_list *list, const exm_buffer *buffer)
{
    add_argument(list, sizeof(cl_mem), &buffer->memory);
}

static void add_number(argument_list *list, size_t number)
{
    add_argument(list, sizeof(cl_uint), &(cl_uint){(cl_uint)number});
}

static void add_real(argument_list *list, exemplar_type precision, double number)
{
    if (precision == EXEMPLAR_FP64)
        add_argument(list, sizeof number, &number);
    else
        add_argument(list, sizeof(float), &(float){(float)fmin(number, FLT_MAX)});
}

/* Into how many tasks the CPU kernel cuts a block. Each may stage the block anew, so there are only
 * enough of them to share the cores out. */
static size_t count_runs(const exm_opencl *opencl, size_t lanes, size_t blocks)
{
    return min_size(divide_up(CPU_TASKS_PER_UNIT * opencl->context->device.limits.units, blocks),
                    divide_up(lanes, opencl->tuning.shape->tile_lanes));
}

static exemplar_status reset_counter(exm_opencl *opencl)
{
    const cl_uint zero = 0;
    EXM_TRY(exm_reserve(opencl, &opencl->counter, sizeof zero));
    return exm_cl(clEnqueueFillBuffer(opencl->queue, opencl->counter.memory, &zero, sizeof zero, 0,
                                      sizeof zero, 0, NULL, exm_next_event(&opencl->events)),
                  LAUNCHING);
}

exemplar_status exm_launch(exm_opencl *opencl, const exm_launcher *launcher, const exm_slice *slice,
                           exm_row_list rows, const exm_chunk *chunk, const exm_set_buffer *sets)
{
    const exm_block *block = &launcher->block;
    const exm_shape *shape = opencl->tuning.shape;
    const size_t lanes = chunk->sets * chunk->pieces,
                 blocks = divide_up(rows.count, block->block_rows);
    const exm_job *job = launcher->job;
    const size_t mode = job->distances ? EXM_EMIT : chunk->carry;
    const size_t numbers[] = {
        slice->rows.count, opencl->size.columns, rows.first, rows.first + rows.count, lanes,
        chunk->depth,      chunk->pieces,        mode};
    const double reals[] = {opencl->setup.scaling.gamma, opencl->setup.scaling.coef0,
                            job->terms.error_bound.of_distance};
    argument_list list = {.kernel = launcher->kernel};
    add_buffer(&list, &slice->ground);
    add_buffer(&list, &slice->planes);
    add_buffer(&list, &sets->members);
    add_buffer(&list, &sets->norms);
    add_buffer(&list, &sets->sizes);
    add_buffer(&list, &opencl->work);
    for (size_t i = 0; i < EXM_LENGTH(numbers); i++)
        add_number(&list, numbers[i]);
    for (size_t i = 0; i < EXM_LENGTH(reals); i++)
        add_real(&list, opencl->size.precision, reals[i]);
    if (shape->kind == EXM_CELL || shape->kind == EXM_TILED_CPU) {
        add_argument(&list, block->local_bytes, NULL);
        add_number(&list, block->stage_columns);
    }
    const size_t across =
        divide_up(lanes, shape->kind == EXM_CELL ? block->group[0] : shape->tile_lanes);
    size_t items[2] = {across * block->group[0], blocks * block->group[1]};
    if (shape->kind == EXM_TILED_CPU) {
        EXM_TRY(reset_counter(opencl));
        add_number(&list, block->block_rows);
        add_number(&list, count_runs(opencl, lanes, blocks));
        add_buffer(&list, &opencl->counter);
        /* Enough that every thread of the driver gets one. */
        const size_t units = opencl->context->device.limits.units;
        items[0] = CPU_GROUPS_PER_UNIT * units;
        items[1] = 1;
    }
    EXM_TRY(exm_cl(list.code, LAUNCHING));
    const cl_int code =
        clEnqueueNDRangeKernel(opencl->queue, launcher->kernel, 2, NULL, items, block->group, 0,
                               NULL, exm_next_event(&opencl->events));
    /* At a launch, these mean too many registers or too much local memory. */
    opencl->shape_failed = code == CL_OUT_OF_RESOURCES || code == CL_INVALID_WORK_GROUP_SIZE;
    return exm_cl(code, LAUNCHING);
}
