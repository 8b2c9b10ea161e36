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

/* An array of items in several buffers, each of which has room for `part_items`. */
typedef struct {
    exm_buffer parts[EXM_PARTS];
    size_t item_bytes, part_items;
} exm_split_buffer;

/* Mapped memory for transfers; see staging.h. */
typedef struct {
    struct exm_mapped_block *blocks;
    size_t used;            /* bytes */
    exemplar_status status; /* the first failure to get any */
} exm_staging;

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

/* How much work one kind of kernel may take in a launch. */
typedef struct {
    double launch_work; /* the multiply-adds that the device does in about a tenth of a second */
    bool is_known;      /* that has been measured */
} exm_pace;

/* The commands of one launch, and what is to be done when they have ended. */
typedef struct {
    exm_events events;
    exm_staging staging;
    exm_collector *collect; /* may be NULL */
    const void *results;
    exm_pace *pace;
    double work, started; /* its multiply-adds, and the time of its submission */
} exm_submission;

/* The neighbour lists of cl/scan.cl. */
typedef struct {
    exm_split_buffer slots;
    bool *exists; /* for each slot; NULL until lists are first asked for */
    size_t depth, index_bits;
} exm_device_lists;

/* The rows that jobs for `lists` have sent, which stay for later jobs; see lists/row_cache.h. */
typedef struct {
    exm_split_buffer buffer;
    size_t capacity, count; /* in rows */
    uint64_t first;         /* the serial number of the row in slot 0 */
    uint64_t *serials;      /* for each ground row, that which it got when it was last sent */
    exm_arena arena;
} exm_row_cache;

/* Lists are made from the rows as their metric reads them, or from their codes. */
typedef struct {
    exm_variant variant; /* it has no shape if the device can run none */
    bool is_vetted;
    exm_pace search_pace, descent_pace;
    size_t most_bytes; /* that the job under way may take; it falls when that fails */
    exm_row_cache cache;
} exm_list_maker;

typedef struct {
    exm_backend base;
    exm_setup setup;
    exm_dimensions size;
    exm_context *context;
    exm_tuning tuning;
    unsigned scan_group;
    bool scans_are_vetted;
    exm_list_maker makers[2]; /* the second is for codes */
    exm_list_maker *maker;    /* that of the job under way, or NULL if it makes no lists */
    cl_command_queue queue;   /* for kernels and their results */
    cl_command_queue uploads; /* so that the next chunk arrives while this one computes */
    exm_events events;        /* of the commands in `queue` since the last submission */
    exm_staging staging;      /* of those commands */
    exm_staging upload_staging;
    exm_submission earlier;    /* the last submission, until it has been waited for */
    exemplar_profile unwanted; /* stands in where the setup has none */
    bool keeps_shape;          /* it fails where another would move on to a smaller shape */
    bool shape_failed;         /* the kernel did not build, or the driver would not launch it */
    exm_purpose failed_for;    /* that kernel's purpose */
    size_t budget, buffer_limit;
    size_t held;        /* by all its buffers */
    size_t spare_limit; /* what lists may take beyond the plan; it falls when that fails */
    size_t borrowed;    /* what this attempt has taken of that */
    exm_pace sum_pace;  /* of sums and scans */
    exm_pace *pace;     /* of the kernel that is being launched */
    size_t
        least_groups; /* a smaller launch leaves the device idle in part, and takes no less time */

    exm_memory_plan plan;
    exm_slice *slices; /* all of them, or one if they take turns; NULL until there is a plan */
    exm_set_buffer sets[2];
    exm_buffer work, pieces, ones; /* see reduce.h */
    exm_buffer counter;            /* of the tasks of cl/tiled_cpu.cl */
    exm_device_lists lists;
    char *constants; /* the source of the columns' weights, or NULL */
} exm_opencl;

/* Readies the back end for that job or, if it is NULL, for sums and scans. */
static inline void exm_choose_maker(exm_opencl *opencl, const exm_list_job *job)
{
    opencl->maker = job ? &opencl->makers[job->matrix->is_coded] : NULL;
    opencl->pace = job ? &opencl->maker->search_pace : &opencl->sum_pace;
    if (job)
        opencl->maker->most_bytes = SIZE_MAX;
}

/* On a CPU device the cores are busy with the kernel, and idle OpenMP threads would spin on them.
 */
static inline unsigned exm_packing_threads(const exm_opencl *opencl)
{
    return opencl->context->device.is_cpu ? 1 : opencl->setup.threads;
}

static inline bool exm_has_long_rows(const exm_setup *setup)
{
    return setup->ground->columns > EXM_SPAN;
}

static inline bool exm_tile_needs_room(const exm_setup *setup)
{
    return exm_needs_room(setup->scaling.traits, exm_has_long_rows(setup));
}

#endif
