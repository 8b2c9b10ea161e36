/* The double's builds, launches and transfers. */
#include "driver_objects.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The positions of `columns` and `depth` among the arguments in cl/common.cl. */
enum { COLUMNS = 7, DEPTH = 11 };

/* That of `columns` in cl/lists.cl. The members of its tasks lie in a buffer, so each task is taken
 * to have this many. */
enum { SEARCHED_COLUMNS = 13, SEARCHED_MEMBERS = 256 };
enum { OPTIONS_BYTES = 1024, LOCAL_BYTES = 49152, DRIVERS_OWN_LOCAL_BYTES = 8 };

/* The real driver has neither dp4a nor cl_khr_integer_dot_product, so macros stand in for them. */
#define PRODUCT(shift) "((int)(a)<<" #shift ">>24)*((int)(b)<<" #shift ">>24)"
#define FOUR_PRODUCTS "(" PRODUCT(0) "+" PRODUCT(8) "+" PRODUCT(16) "+" PRODUCT(24) ")"
#define BYTE_PRODUCTS                                                                              \
    " -D__asm__(...)=sum+=" FOUR_PRODUCTS " -Ddot_4x8packed_ss_int(a,b)=" FOUR_PRODUCTS

/* The state of this thread's queue for kernels. */
static _Thread_local struct {
    cl_command_queue busy;
    cl_event event; /* of the kernel that keeps it so */
    bool killed, wrong;
} pending;

cl_int clBuildProgram(cl_program program, cl_uint devices, const cl_device_id *ids,
                      const char *options, void(CL_CALLBACK *notify)(cl_program, void *),
                      void *user)
{
    MAY_FAIL();
    const char *half = options ? strstr(options, "-DFORM_HALF") : NULL;
    char own[OPTIONS_BYTES];
    if (options && strstr(options, "-DSPAN"))
        driver_insist(strstr(options, "-cl-std=CL1.2") && !strstr(options, "-cl-nv-"),
                      "kernels are plain OpenCL C 1.2");
    /* A real error of syntax leaves a real log. */
    const char *spoilt = getenv("TEST_DRIVER_UNBUILDABLE"), *unbuildable = driver.unbuildable;
    if (spoilt && options && strstr(options, spoilt))
        options = "-D__kernel=@ -Dkernel=@";
    if ((half && !driver.builds_half) || (unbuildable && options && strstr(options, unbuildable)))
        return CL_BUILD_PROGRAM_FAILURE;
    const bool has_products =
        options && (strstr(options, "-DPRODUCTS_DP4A") || strstr(options, "-DPRODUCTS_KHR"));
    if (half)
        snprintf(own, sizeof own, "%.*s-DFORM_DOT -DNO_%s", (int)(half - options), options,
                 half + 2);
    else if (has_products)
        snprintf(own, sizeof own, "%s%s", options, BYTE_PRODUCTS);
    return REAL(clBuildProgram)(program, devices, ids, half || has_products ? own : options, notify,
                                user);
}

static size_t group_limit(cl_kernel kernel)
{
    return driver_object(kernel)->ours ? driver.kernel_group_size : 1024;
}

cl_int clGetKernelWorkGroupInfo(cl_kernel kernel, cl_device_id device,
                                cl_kernel_work_group_info what, size_t room, void *out,
                                size_t *bytes)
{
    MAY_FAIL();
    const cl_int code = REAL(clGetKernelWorkGroupInfo)(kernel, device, what, room, out, bytes);
    if (code == CL_SUCCESS && what == CL_KERNEL_WORK_GROUP_SIZE && out)
        *(size_t *)out = group_limit(kernel);
    return code;
}

cl_int clSetKernelArg(cl_kernel kernel, cl_uint index, size_t bytes, const void *value)
{
    MAY_FAIL();
    object *own = driver_object(kernel);
    if (value && index < MOST_ARGUMENTS && bytes == sizeof(cl_mem))
        memcpy((void *)&own->buffers[index], value, bytes);
    if (value && index < MOST_ARGUMENTS && bytes == sizeof(cl_uint))
        memcpy(&own->numbers[index], value, bytes);
    return REAL(clSetKernelArg)(kernel, index, bytes, value);
}

static double defined_number(const char *options, const char *name)
{
    const char *at = strstr(options, name);
    return at ? strtod(at + strlen(name), NULL) : 1;
}

static cl_program program_of(cl_kernel kernel)
{
    cl_program program;
    clGetKernelInfo(kernel, CL_KERNEL_PROGRAM, sizeof(cl_program), (void *)&program, NULL);
    return program;
}

/* Writes the kernel's build options, and then its name. */
static void describe(cl_command_queue queue, cl_kernel kernel, char text[2 * OPTIONS_BYTES])
{
    cl_device_id device;
    clGetCommandQueueInfo(queue, CL_QUEUE_DEVICE, sizeof(cl_device_id), (void *)&device, NULL);
    clGetProgramBuildInfo(program_of(kernel), device, CL_PROGRAM_BUILD_OPTIONS, OPTIONS_BYTES, text,
                          NULL);
    clGetKernelInfo(kernel, CL_KERNEL_FUNCTION_NAME, OPTIONS_BYTES, text + strlen(text), NULL);
}

/* A compiler may keep what such a pointer leads to in a register, even across a barrier. */
static bool restricts_local_memory(cl_kernel kernel)
{
    static _Thread_local char source[1 << 17];
    clGetProgramInfo(program_of(kernel), CL_PROGRAM_SOURCE, sizeof source, source, NULL);
    for (const char *at = source; (at = strstr(at, "local ")); at++) {
        const char *word = strstr(at, "restrict");
        if (word && word < at + strcspn(at, ",;)\n"))
            return true;
    }
    return false;
}

static cl_int lose(cl_command_queue queue, cl_event *event)
{
    return driver_adopt_event(clEnqueueMarkerWithWaitList(queue, 0, NULL, event), event,
                              driver.lost_code);
}

static void simulate(cl_command_queue queue, cl_kernel kernel, const char *options,
                     const size_t *items, const size_t *group)
{
    const cl_uint *numbers = driver_object(kernel)->numbers;
    const double groups = (double)(items[0] * items[1]) / (double)(group[0] * group[1]);
    const double work = driver_object(kernel)->searches
                            ? groups * defined_number(options, "TILE_QUERIES=") * SEARCHED_MEMBERS *
                                  numbers[SEARCHED_COLUMNS]
                            : (double)items[0] * defined_number(options, "ITEM_LANES=") *
                                  (double)items[1] * defined_number(options, "ITEM_ROWS=") *
                                  numbers[DEPTH] * numbers[COLUMNS];
    const double idle =
        (double)driver.full_launch > groups ? (double)driver.full_launch / groups : 1;
    const double seconds =
        idle * work / driver.speed / (driver.faster && strstr(options, driver.faster) ? 2 : 1);
    driver_seen.launches++;
    driver_seen.seconds += seconds;
    driver_seen.last_launch = seconds;
    pending.busy = queue;
    pending.killed = driver.watchdog > 0 && seconds > driver.watchdog;
}

cl_int clEnqueueNDRangeKernel(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions,
                              const size_t *offsets, const size_t *items, const size_t *group,
                              cl_uint waits, const cl_event *events, cl_event *event)
{
    MAY_FAIL();
    size_t group_size = 1;
    for (cl_uint d = 0; d < dimensions; d++) {
        const size_t groups = items[d] / group[d];
        group_size *= group[d];
        driver_insist(d == 0 || groups <= 65535, "dimensions 1 and 2 have at most 65535 groups");
        if (d > 0 && groups > driver_seen.most_groups)
            driver_seen.most_groups = groups;
    }
    driver_insist(group_size <= group_limit(kernel), "a group is no larger than its kernel allows");
    cl_ulong local = 0;
    REAL(clGetKernelWorkGroupInfo)
    (kernel, NULL, CL_KERNEL_LOCAL_MEM_SIZE, sizeof local, &local, NULL);
    driver_insist(local + DRIVERS_OWN_LOCAL_BYTES <= LOCAL_BYTES,
                  "local memory leaves room for the driver");
    const object *own = driver_object(kernel);
    for (size_t i = 0; i < MOST_ARGUMENTS; i++)
        if (driver_touch(own->buffers[i]) != CL_SUCCESS)
            return CL_MEM_OBJECT_ALLOCATION_FAILURE;
    char text[2 * OPTIONS_BYTES] = "";
    describe(queue, kernel, text);
    driver_insist(!own->ours || group_size == 1 || !restricts_local_memory(kernel),
                  "local memory that work-items share is not restrict");
    if (driver.too_large && strstr(text, driver.too_large))
        return CL_OUT_OF_RESOURCES;
    if (driver.lost && strstr(text, driver.lost))
        return lose(queue, event);
    const bool is_long = own->evaluates || own->searches;
    if (is_long)
        simulate(queue, kernel, text, items, group);
    if (own->ours)
        pending.wrong = driver.wrong && strstr(text, driver.wrong);
    const cl_int code = REAL(clEnqueueNDRangeKernel)(queue, kernel, dimensions, offsets, items,
                                                     group, waits, events, event);
    if (is_long && event)
        pending.event = *event;
    driver_adopt_event(code, event, is_long && pending.killed ? CL_OUT_OF_RESOURCES : CL_SUCCESS);
    if (code == CL_SUCCESS && is_long && event)
        driver_object(*event)->seconds = driver_seen.last_launch;
    return code;
}

cl_int clWaitForEvents(cl_uint count, const cl_event *events)
{
    cl_int code = REAL(clWaitForEvents)(count, events);
    driver_count_wait();
    for (cl_uint i = 0; i < count; i++) {
        pending.busy = events[i] == pending.event ? NULL : pending.busy;
        code =
            driver_object(events[i])->outcome ? CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST : code;
    }
    MAY_FAIL();
    return code;
}

/* What a wait for that queue gives. */
static cl_int settle(cl_command_queue queue, cl_int code)
{
    if (pending.busy != queue)
        return code;
    pending.busy = NULL;
    return pending.killed ? CL_OUT_OF_RESOURCES : code;
}

cl_int clFlush(cl_command_queue queue)
{
    MAY_FAIL();
    return REAL(clFlush)(queue);
}

/* Even a wait that fails leaves nothing running. */
cl_int clFinish(cl_command_queue queue)
{
    const cl_int code = settle(queue, REAL(clFinish)(queue));
    driver_count_wait();
    MAY_FAIL();
    return code;
}

#define MAY_LACK_MEMORY(buffer)                                                                    \
    do {                                                                                           \
        MAY_FAIL();                                                                                \
        if (driver_touch(buffer) != CL_SUCCESS)                                                    \
            return CL_MEM_OBJECT_ALLOCATION_FAILURE;                                               \
    } while (0)

static void check_memory(cl_bool blocks, const void *start, size_t bytes)
{
    driver_insist(blocks || driver_is_mapped(start, bytes),
                  "a transfer that must not block uses mapped memory");
}

/* A transfer that does not block tells of a failed kernel only through the events. */
static cl_int transfer(cl_command_queue queue, cl_bool blocks, cl_int code, const cl_event *event)
{
    if (blocks)
        driver_count_wait();
    driver_adopt_event(code, event, CL_SUCCESS);
    return blocks ? settle(queue, code) : code;
}

cl_int clEnqueueReadBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocks, size_t offset,
                           size_t bytes, void *out, cl_uint waits, const cl_event *events,
                           cl_event *event)
{
    MAY_LACK_MEMORY(buffer);
    check_memory(blocks, out, bytes);
    driver_seen.bytes_read += bytes;
    const cl_int code = REAL(clEnqueueReadBuffer)(queue, buffer, blocks || pending.wrong, offset,
                                                  bytes, out, waits, events, event);
    if (pending.wrong)
        memset(out, 0, bytes / 2);
    return transfer(queue, blocks, code, event);
}

cl_int clEnqueueReadBufferRect(cl_command_queue queue, cl_mem buffer, cl_bool blocks,
                               const size_t *start, const size_t *host_start, const size_t *region,
                               size_t pitch, size_t slice_pitch, size_t host_pitch,
                               size_t host_slice_pitch, void *out, cl_uint waits,
                               const cl_event *events, cl_event *event)
{
    MAY_LACK_MEMORY(buffer);
    check_memory(blocks, out, region[0] * region[1]);
    driver_seen.bytes_read += region[0] * region[1];
    return transfer(queue, blocks,
                    REAL(clEnqueueReadBufferRect)(queue, buffer, blocks, start, host_start, region,
                                                  pitch, slice_pitch, host_pitch, host_slice_pitch,
                                                  out, waits, events, event),
                    event);
}

cl_int clEnqueueWriteBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocks, size_t offset,
                            size_t bytes, const void *data, cl_uint waits, const cl_event *events,
                            cl_event *event)
{
    MAY_LACK_MEMORY(buffer);
    check_memory(blocks, data, bytes);
    driver_seen.bytes_sent += bytes;
    driver_seen.overlapped_uploads += pending.busy && pending.busy != queue;
    return transfer(queue, blocks,
                    REAL(clEnqueueWriteBuffer)(queue, buffer, blocks, offset, bytes, data, waits,
                                               events, event),
                    event);
}

cl_int clEnqueueWriteBufferRect(cl_command_queue queue, cl_mem buffer, cl_bool blocks,
                                const size_t *start, const size_t *host_start, const size_t *region,
                                size_t pitch, size_t slice_pitch, size_t host_pitch,
                                size_t host_slice_pitch, const void *data, cl_uint waits,
                                const cl_event *events, cl_event *event)
{
    MAY_LACK_MEMORY(buffer);
    check_memory(blocks, data, region[0] * region[1]);
    driver_seen.bytes_sent += region[0] * region[1];
    driver_seen.ground_uploads++;
    return transfer(queue, blocks,
                    REAL(clEnqueueWriteBufferRect)(queue, buffer, blocks, start, host_start, region,
                                                   pitch, slice_pitch, host_pitch, host_slice_pitch,
                                                   data, waits, events, event),
                    event);
}

cl_int clEnqueueFillBuffer(cl_command_queue queue, cl_mem buffer, const void *pattern,
                           size_t pattern_bytes, size_t offset, size_t bytes, cl_uint waits,
                           const cl_event *events, cl_event *event)
{
    MAY_LACK_MEMORY(buffer);
    if (driver.lost && strcmp(driver.lost, "fill") == 0)
        return lose(queue, event);
    return driver_adopt_event(REAL(clEnqueueFillBuffer)(queue, buffer, pattern, pattern_bytes,
                                                        offset, bytes, waits, events, event),
                              event, CL_SUCCESS);
}
