/* Makes kernels, sets their arguments, and enqueues them. Its errors tell whether the kernel itself
 * may be too large for the device. */
#include "backend/opencl/state/kernel.h"

#include <float.h>

static exemplar_status refuse_shape(exm_opencl *opencl, const char *lack)
{
    opencl->shape_failed = true;
    return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED, "%s has too %s for a kernel (use another device)",
                    opencl->context->device.name, lack);
}

static exemplar_status read_limits(exm_opencl *opencl, exm_kernel *kernel)
{
    const exm_cl_device *device = &opencl->context->device;
    cl_ulong local = 0;
    cl_int code = clGetKernelWorkGroupInfo(kernel->kernel, device->id, CL_KERNEL_WORK_GROUP_SIZE,
                                           sizeof kernel->most_items, &kernel->most_items, NULL);
    if (code == CL_SUCCESS)
        code = clGetKernelWorkGroupInfo(kernel->kernel, device->id, CL_KERNEL_LOCAL_MEM_SIZE,
                                        sizeof local, &local, NULL);
    EXM_TRY(exm_cl(code, "asking a kernel about itself"));
    kernel->most_items = min_size(kernel->most_items, device->limits.group_size);
    kernel->local_room = minus(device->limits.local_bytes, (size_t)local + EXM_LOCAL_MARGIN);
    return local <= device->limits.local_bytes ? EXEMPLAR_OK
                                               : refuse_shape(opencl, "little local memory");
}

exemplar_status exm_kernel_open(exm_opencl *opencl, const exm_variant *variant, const char *name,
                                exm_kernel *kernel)
{
    cl_program program;
    cl_int code;
    *kernel = (exm_kernel){.purpose = opencl->failed_for = variant->purpose};
    EXM_TRY(exm_context_program(opencl->context, variant, &program, &opencl->shape_failed));
    kernel->kernel = clCreateKernel(program, name, &code);
    opencl->shape_failed = code == CL_OUT_OF_RESOURCES;
    EXM_TRY(exm_cl(code, "making a kernel"));
    return read_limits(opencl, kernel);
}

void exm_kernel_close(exm_kernel *kernel)
{
    if (kernel->kernel)
        clReleaseKernel(kernel->kernel);
    kernel->kernel = NULL;
}

void exm_add_argument(exm_kernel *kernel, size_t bytes, const void *value)
{
    if (kernel->code == CL_SUCCESS)
        kernel->code = clSetKernelArg(kernel->kernel, kernel->index++, bytes, value);
}

void exm_add_buffers(exm_kernel *kernel, const exm_buffer *const *buffers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        exm_add_argument(kernel, sizeof(cl_mem), &buffers[i]->memory);
}

void exm_add_split(exm_kernel *kernel, const exm_split_buffer *buffer)
{
    for (size_t part = 0; part < EXM_PARTS; part++)
        exm_add_argument(kernel, sizeof(cl_mem), &buffer->parts[part].memory);
    exm_add_numbers(kernel, (size_t[]){max_size(buffer->part_items, 1)}, 1);
}

void exm_add_numbers(exm_kernel *kernel, const size_t *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        exm_add_argument(kernel, sizeof(cl_uint), &(cl_uint){(cl_uint)numbers[i]});
}

void exm_add_real(exm_kernel *kernel, exemplar_type precision, double number)
{
    if (precision == EXEMPLAR_FP64)
        exm_add_argument(kernel, sizeof number, &number);
    else
        exm_add_argument(kernel, sizeof(float), &(float){(float)fmin(number, FLT_MAX)});
}

exemplar_status exm_kernel_enqueue(exm_opencl *opencl, exm_kernel *kernel, const size_t grid[2],
                                   const size_t group[2])
{
    const size_t items[2] = {grid[0] * group[0], grid[1] * group[1]};
    const size_t *sides = opencl->context->device.limits.group_sides;
    kernel->index = 0;
    opencl->failed_for = kernel->purpose;
    if (group[0] * group[1] > kernel->most_items || group[0] > sides[0] || group[1] > sides[1])
        return refuse_shape(opencl, "small groups");
    EXM_TRY(exm_cl(kernel->code, "launching a kernel"));
    const cl_int code = clEnqueueNDRangeKernel(opencl->queue, kernel->kernel, 2, NULL, items, group,
                                               0, NULL, exm_next_event(&opencl->events, true));
    /* At a launch, these mean too many registers or too much local memory. */
    opencl->shape_failed = code == CL_OUT_OF_RESOURCES || code == CL_INVALID_WORK_GROUP_SIZE;
    return exm_cl(code, "launching a kernel");
}
