/* One kernel of a built program, and its arguments. A failure to set one is kept until the kernel
 * is enqueued, so that one check serves them all. */
#ifndef EXM_BACKEND_OPENCL_STATE_KERNEL_H
#define EXM_BACKEND_OPENCL_STATE_KERNEL_H

#include "backend/opencl/state/state.h"

typedef struct {
    cl_kernel kernel;
    cl_uint index; /* of the next argument */
    cl_int code;   /* the first failure */
    exm_purpose purpose;
    size_t most_items; /* of a group, which may be fewer than its device allows */
    size_t local_room; /* the bytes of local memory that its arguments may take */
} exm_kernel;

/* This and exm_kernel_enqueue() set opencl->shape_failed where a smaller shape may work. Call
 * exm_kernel_close() whether or not this succeeds. */
exemplar_status exm_kernel_open(exm_opencl *opencl, const exm_variant *variant, const char *name,
                                exm_kernel *kernel);
void exm_kernel_close(exm_kernel *kernel);

/* Declares a kernel that is closed on every way out of its block. */
#define EXM_KERNEL(name) __attribute__((cleanup(exm_kernel_close))) exm_kernel name = {0}

void exm_add_argument(exm_kernel *kernel, size_t bytes, const void *value);
void exm_add_buffers(exm_kernel *kernel, const exm_buffer *const *buffers, size_t count);
void exm_add_split(exm_kernel *kernel, const exm_split_buffer *buffer);
void exm_add_numbers(exm_kernel *kernel, const size_t *numbers, size_t count);
void exm_add_real(exm_kernel *kernel, exemplar_type precision, double number);

/* It refuses a group that is too large for the built kernel. The grid is in groups. The next
 * argument is then the first again. */
exemplar_status exm_kernel_enqueue(exm_opencl *opencl, exm_kernel *kernel, const size_t grid[2],
                                   const size_t group[2]);

/* The program of cl/scan.cl for this back end. */
static inline exm_variant exm_scan_variant(const exm_opencl *opencl)
{
    return (exm_variant){NULL, exm_sum_type(opencl->size.precision), EXM_FORM_DIRECT,
                         .purpose = EXM_FOR_SCANS, opencl->scan_group};
}

#endif
