/* The state of one OpenCL back end: its queues, its plan and its buffers. The other files of this
 * folder each work on a part of it. */
#ifndef EXM_BACKEND_OPENCL_STATE_STATE_H
#define EXM_BACKEND_OPENCL_STATE_STATE_H

#include "backend/opencl/driver/context.h"
#include "backend/opencl/driver/events.h"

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

/* Takes in what a launch has read back. */
typedef exemplar_status exm_collector(const void *results);

/* The commands of one launch, and what is to be done when they have ended. */
typedef struct {
    exm_events events;
    exm_collector *collect; /* may be NULL */
    const void *results;
    double work, started; /* its multiply-adds, and the time at which the device was free for it */
} exm_submission;

/* The neighbour lists of cl/scan.cl. */
typedef struct {
    exm_buffer entries, lengths;
    bool *exists; /* for each slot; NULL until lists are first asked for */
    size_t depth, index_bits;
} exm_device_lists;

typedef struct {
    exm_backend base;
    exm_setup setup;
    exm_dimensions size;
    exm_context *context;
    exm_tuning tuning;
    cl_command_queue queue;    /* for kernels and their results */
    cl_command_queue uploads;  /* so that the next chunk arrives while this one computes */
    exm_events events;         /* of the commands in `queue` since the last submission */
    exm_submission earlier;    /* that one, until it has been waited for */
    exemplar_profile unwanted; /* stands in where the setup has none */
    bool keeps_shape;          /* it fails where another would move on to a smaller tile */
    bool shape_failed;         /* the kernel did not build, or the driver would not launch it */
    size_t budget, buffer_limit;
    size_t spare_limit; /* what lists may take beyond the plan; it falls when that fails */
    bool has_borrowed;  /* this attempt has taken some of that */
    double launch_work; /* the multiply-adds that the device does in about a tenth of a second */
    bool knows_speed;   /* that has been measured */

    exm_memory_plan plan;
    exm_slice *slices; /* all of them, or one if they take turns; NULL until there is a plan */
    exm_set_buffer sets[2];
    exm_buffer work, pieces, ones; /* see reduce.h */
    exm_buffer counter;            /* of the tasks of cl/tiled_cpu.cl */
    exm_device_lists lists;
    void *staging; /* host memory on its way to or from the device */
    size_t staging_bytes;
} exm_opencl;

#endif
