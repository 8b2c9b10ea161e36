/* Sets a kernel's arguments and its grid, and enqueues it on one chunk. The grid follows from the
 * tile shape and the limits of the built kernel. */
#include "backend/opencl/operations/launch.h"

#include "backend/opencl/state/buffers.h"
#include "backend/opencl/state/queue.h"
#include "base/sizes.h"

enum { CPU_TASKS_PER_UNIT = 32, CPU_GROUPS_PER_UNIT = 64 };

static exemplar_status plan_block(exm_opencl *opencl, const exm_limits *limits,
                                  const exm_chunk *chunk, exm_block *block)
{
    if (exm_plan_block(opencl->tuning.shape, limits, opencl->size, chunk->sets * chunk->pieces,
                       block))
        return EXEMPLAR_OK;
    opencl->shape_failed = true;
    opencl->failed_for = EXM_FOR_SUMS;
    return EXM_FAIL(
        EXEMPLAR_ERROR_UNSUPPORTED,
        "%s has too little local memory, or too small groups, for the kernel \"%s\" (use "
        "another device)",
        opencl->context->device.name, opencl->tuning.shape->name);
}

exemplar_status exm_launcher_open(exm_opencl *opencl, const exm_job *job, bool emits,
                                  const exm_chunk *chunk, exm_launcher *launcher)
{
    const exm_cl_device *device = &opencl->context->device;
    *launcher = (exm_launcher){.job = job, .emits = emits, chunk->sets * chunk->pieces};
    EXM_TRY(plan_block(opencl, &device->limits, chunk, &launcher->block));
    const exm_variant variant = {
        .shape = opencl->tuning.shape,
        .precision = opencl->size.precision,
        .form = job->form,
        .long_rows = exm_has_long_rows(&opencl->setup) && job->form != EXM_FORM_HALF,
        .pieces = chunk->pieces > 1 || chunk->carry != 0,
        .sliced = launcher->block.stage_columns < opencl->size.columns,
        .emits = emits,
        .metric = opencl->setup.ground->metric.kind,
        .degree = opencl->setup.scaling.degree,
        .custom = opencl->setup.ground->metric.source,
        .constants = opencl->constants,
    };
    EXM_TRY(exm_kernel_open(opencl, &variant, "evaluate", &launcher->kernel));

    /* A built kernel may allow smaller groups than its device does. */
    exm_limits limits = device->limits;
    limits.group_size = launcher->kernel.most_items;
    return plan_block(opencl, &limits, chunk, &launcher->block);
}

void exm_launcher_close(exm_launcher *launcher)
{
    exm_kernel_close(&launcher->kernel);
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
    return exm_queue_fill(opencl, &opencl->counter, &zero, sizeof zero, 0, 1);
}

static size_t groups_across(const exm_opencl *opencl, const exm_launcher *launcher)
{
    const exm_shape *shape = opencl->tuning.shape;
    return divide_up(launcher->lanes,
                     shape->kind == EXM_CELL ? launcher->block.group[0] : shape->tile_lanes);
}

exemplar_status exm_launch(exm_opencl *opencl, const exm_launcher *launcher, const exm_slice *slice,
                           exm_row_list rows, const exm_chunk *chunk, const exm_set_buffer *sets)
{
    const exm_block *block = &launcher->block;
    const exm_shape *shape = opencl->tuning.shape;
    const size_t lanes = launcher->lanes, blocks = divide_up(rows.count, block->block_rows);
    const exm_job *job = launcher->job;
    const size_t mode = launcher->emits ? EXM_EMIT : chunk->carry;
    const size_t numbers[] = {
        slice->rows.count, opencl->size.columns, rows.first, rows.first + rows.count, lanes,
        chunk->depth,      chunk->pieces,        mode};
    const double reals[] = {opencl->setup.scaling.gamma, opencl->setup.scaling.coef0,
                            job->terms.error_bound.of_distance};
    const exm_buffer *const buffers[] = {&slice->ground, &slice->planes, &sets->members,
                                         &sets->norms,   &sets->sizes,   &opencl->work};
    exm_kernel kernel = launcher->kernel;
    exm_add_buffers(&kernel, buffers, sizeof buffers / sizeof(const exm_buffer *));
    exm_add_numbers(&kernel, numbers, EXM_LENGTH(numbers));
    for (size_t i = 0; i < EXM_LENGTH(reals); i++)
        exm_add_real(&kernel, opencl->size.precision, reals[i]);
    if (shape->kind == EXM_CELL || shape->kind == EXM_TILED_CPU) {
        exm_add_argument(&kernel, block->local_bytes, NULL);
        exm_add_numbers(&kernel, &block->stage_columns, 1);
    }
    size_t grid[2] = {groups_across(opencl, launcher), blocks};
    if (shape->kind == EXM_TILED_CPU) {
        EXM_TRY(reset_counter(opencl));
        exm_add_numbers(&kernel, (size_t[]){block->block_rows, count_runs(opencl, lanes, blocks)},
                        2);
        exm_add_buffers(&kernel, &(const exm_buffer *){&opencl->counter}, 1);
        /* Enough that every thread of the driver gets one. */
        grid[0] = CPU_GROUPS_PER_UNIT * opencl->context->device.limits.units;
        grid[1] = 1;
    }
    return exm_kernel_enqueue(opencl, &kernel, grid, block->group);
}

size_t exm_launch_rows(const exm_opencl *opencl, const exm_launcher *launcher, size_t by_memory,
                       size_t rows_left, double row_work)
{
    const exm_block *block = &launcher->block;
    const size_t unit = min_size(block->column_rows, by_memory);
    const size_t least_blocks = divide_up(opencl->least_groups, groups_across(opencl, launcher));
    const size_t by_time =
        max_size(to_size(opencl->pace->launch_work / row_work), least_blocks * block->block_rows);
    const size_t by_grid = EXM_MOST_GROUPS * block->block_rows;
    const size_t most =
        max_size(round_down(min_size(by_time, min_size(by_grid, by_memory)), unit), 1);
    return min_size(round_up(divide_up(rows_left, divide_up(rows_left, most)), unit), rows_left);
}
