/* The state of one OpenCL back end: its queues, its plan and its buffers. The other files of this
 * folder each work on a part of it. */
#ifndef EXM_OPENCL_STATE_H
#define EXM_OPENCL_STATE_H

#include "backend/opencl/context.h"
#include "backend/opencl/events.h"

/* Memory that grows when asked for more, and then loses its contents. */
typedef struct {
    cl_mem memory;
    size_t bytes;
} exm_buffer;

typedef struct {
    exm_buffer ground, planes;
    exm_row_list rows; /* those that it holds; none at first */
    uint64_t terms;    /* the key of what the planes hold */
} exm_slice;

/* An evaluation-set buffer. */
typedef struct {
    exm_buffer members, norms, sizes;
} exm_set_buffer;

typedef struct {
    exm_backend base;
    exm_setup setup;
    exm_dimensions size;
    exm_context *context;
    exm_tuning tuning;
    cl_command_queue queue;   /* for kernels and their results */
    cl_command_queue uploads; /* so that the next chunk arrives while this one computes */
    exm_events events;        /* of the commands in `queue` */
    bool keeps_shape;         /* it fails where another would move on to a smaller tile */
    bool shape_failed;        /* the kernel did not build, or the driver would not launch it */
    size_t budget, buffer_limit;
    double launch_work; /* the multiply-adds that the device does in about a tenth of a second */

    exm_memory_plan plan;
    exm_slice *slices; /* all of them, or one if they take turns; NULL until there is a plan */
    exm_set_buffer sets[2];
    exm_buffer work, pieces, ones; /* see reduce.h */
    exm_buffer counter;            /* of the tasks of cl/tiled_cpu.cl */
    void *staging;                 /* host memory on its way to or from the device */
    size_t staging_bytes;
} exm_opencl;

#endif
