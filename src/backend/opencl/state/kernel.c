/* Makes kernels, sets their arguments, and enqueues them. Its errors tell whether the kernel itself
 * may be too large for the device. */
#include "backend/opencl/state/kernel.h"

#include <float.h>

exemplar_status exm_kernel_open(exm_opencl *opencl, const exm_variant *variant, const char *name,
                                exm_kernel *kernel)
{
    cl_program program;
    cl_int code;
    *kernel = (exm_kernel){0};
    EXM_TRY(exm_context_program(opencl->context, variant, &program, &opencl->shape_failed));
    kernel->kernel = clCreateKernel(program, name, &code);
    opencl->shape_failed = code == CL_OUT_OF_RESOURCES;
    return exm_cl(code, "making a kernel");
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
    kernel->index = 0;
    EXM_TRY(exm_cl(kernel->code, "launching a kernel"));
    const cl_int code = clEnqueueNDRangeKernel(opencl->queue, kernel->kernel, 2, NULL, items, group,
                                               0, NULL, exm_next_event(&opencl->events, true));
    /* At a launch, these mean too many registers or too much local memory. */
    opencl->shape_failed = code == CL_OUT_OF_RESOURCES || code == CL_INVALID_WORK_GROUP_SIZE;
    return exm_cl(code, "launching a kernel");
}
