/* The double's objects: it counts their references, and allocates buffers when they are first used.
 */
#include "driver_objects.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_OBJECTS = 1024 };

static object objects[MOST_OBJECTS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void driver_insist(bool holds, const char *rule)
{
    if (holds)
        return;
    fprintf(stderr, "The driver's rule is broken: %s\n", rule);
    abort();
}

static object *find(const void *handle)
{
    for (object *own = objects; own < objects + MOST_OBJECTS; own++)
        if (own->handle == handle)
            return own;
    return NULL;
}

object *driver_object(const void *handle)
{
    pthread_mutex_lock(&lock);
    object *own = handle ? find(handle) : NULL;
    pthread_mutex_unlock(&lock);
    return own;
}

static void *adopt(void *handle, size_t bytes)
{
    pthread_mutex_lock(&lock);
    object *own = find(NULL);
    driver_insist(own != NULL, "objects are released");
    *own = (object){handle, 1, bytes};
    driver_seen.references += handle != NULL;
    pthread_mutex_unlock(&lock);
    return handle;
}

cl_int driver_adopt_event(cl_int code, const cl_event *event, cl_int outcome)
{
    if (code == CL_SUCCESS && event)
        driver_object(adopt(*event, 0))->outcome = outcome;
    return code;
}

cl_int clGetEventInfo(cl_event event, cl_event_info what, size_t room, void *out, size_t *bytes)
{
    MAY_FAIL();
    const cl_int code = REAL(clGetEventInfo)(event, what, room, out, bytes);
    if (what == CL_EVENT_COMMAND_EXECUTION_STATUS && driver_object(event)->outcome)
        *(cl_int *)out = driver_object(event)->outcome;
    return code;
}

cl_int clGetEventProfilingInfo(cl_event event, cl_profiling_info what, size_t room, void *out,
                               size_t *bytes)
{
    const cl_int code = REAL(clGetEventProfilingInfo)(event, what, room, out, bytes);
    if (code == CL_SUCCESS && driver.simulates_events)
        *(cl_ulong *)out =
            what == CL_PROFILING_COMMAND_END ? (cl_ulong)(1e9 * driver_object(event)->seconds) : 0;
    return code;
}

bool driver_is_mapped(const void *start, size_t bytes)
{
    bool is_mapped = false;
    pthread_mutex_lock(&lock);
    for (const object *own = objects; own < objects + MOST_OBJECTS; own++)
        is_mapped |= own->handle && own->mapped && (const char *)start >= own->mapped &&
                     (const char *)start + bytes <= own->mapped + own->bytes;
    pthread_mutex_unlock(&lock);
    return is_mapped;
}

static void count(const void *handle, long change)
{
    pthread_mutex_lock(&lock);
    object *own = handle ? find(handle) : NULL;
    driver_insist(own != NULL, "only a live object is retained or released");
    driver_seen.references += change;
    own->references += change;
    if (own->references == 0) {
        driver_insist(!own->mapped, "a buffer is unmapped before it is released");
        driver_seen.resident -= own->resident ? own->bytes : 0;
        own->handle = NULL;
    }
    pthread_mutex_unlock(&lock);
}

cl_int driver_touch(cl_mem buffer)
{
    cl_int code = CL_SUCCESS;
    pthread_mutex_lock(&lock);
    object *own = buffer ? find(buffer) : NULL;
    const size_t needed = own && !own->resident ? driver_seen.resident + own->bytes : 0;
    if (needed > driver.free_memory || needed > driver.memory) {
        driver_seen.refusals++;
        code = CL_MEM_OBJECT_ALLOCATION_FAILURE;
    } else if (needed > 0) {
        own->resident = true;
        driver_seen.resident = needed;
        if (needed > driver_seen.most_resident)
            driver_seen.most_resident = needed;
    }
    pthread_mutex_unlock(&lock);
    return code;
}

#define COUNTED(kind, type)                                                                        \
    cl_int clRetain##kind(type handle)                                                             \
    {                                                                                              \
        count(handle, 1);                                                                          \
        return REAL(clRetain##kind)(handle);                                                       \
    }                                                                                              \
    cl_int clRelease##kind(type handle)                                                            \
    {                                                                                              \
        count(handle, -1);                                                                         \
        return REAL(clRelease##kind)(handle);                                                      \
    }

COUNTED(Context, cl_context)
COUNTED(CommandQueue, cl_command_queue)
COUNTED(MemObject, cl_mem)
COUNTED(Program, cl_program)
COUNTED(Kernel, cl_kernel)
COUNTED(Event, cl_event)

static bool refuses(cl_int *code)
{
    const cl_int fault = driver_fault();
    if (fault && code)
        *code = fault;
    return fault != CL_SUCCESS;
}

cl_context clCreateContext(const cl_context_properties *properties, cl_uint devices,
                           const cl_device_id *ids,
                           void(CL_CALLBACK *notify)(const char *, const void *, size_t, void *),
                           void *user, cl_int *code)
{
    if (driver_device_number(ids[0]) < driver.taken_devices) {
        *code = CL_DEVICE_NOT_AVAILABLE;
        return NULL;
    }
    return refuses(code)
               ? NULL
               : adopt(REAL(clCreateContext)(properties, devices, ids, notify, user, code), 0);
}

cl_command_queue clCreateCommandQueue(cl_context context, cl_device_id device,
                                      cl_command_queue_properties properties, cl_int *code)
{
    return refuses(code) ? NULL
                         : adopt(REAL(clCreateCommandQueue)(context, device, properties, code), 0);
}

cl_mem clCreateBuffer(cl_context context, cl_mem_flags flags, size_t bytes, void *host,
                      cl_int *code)
{
    driver_insist(bytes <= driver.buffer_limit, "a buffer is within the limit for one");
    cl_mem buffer = refuses(code)
                        ? NULL
                        : adopt(REAL(clCreateBuffer)(context, flags, bytes, host, code), bytes);
    if (buffer)
        driver_object(buffer)->is_pinned = (flags & CL_MEM_ALLOC_HOST_PTR) != 0;
    return buffer;
}

/* A pinned buffer takes none of the device's memory, as long as no command uses it there. */
void *clEnqueueMapBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocks, cl_map_flags flags,
                         size_t offset, size_t bytes, cl_uint waits, const cl_event *events,
                         cl_event *event, cl_int *code)
{
    object *own = driver_object(buffer);
    driver_insist(own->is_pinned && offset == 0 && bytes == own->bytes,
                  "only a pinned buffer is mapped, and as a whole");
    if (blocks)
        driver_count_wait();
    void *start = refuses(code) ? NULL
                                : REAL(clEnqueueMapBuffer)(queue, buffer, blocks, flags, offset,
                                                           bytes, waits, events, event, code);
    pthread_mutex_lock(&lock);
    own->mapped = start;
    pthread_mutex_unlock(&lock);
    return start;
}

cl_int clEnqueueUnmapMemObject(cl_command_queue queue, cl_mem buffer, void *start, cl_uint waits,
                               const cl_event *events, cl_event *event)
{
    pthread_mutex_lock(&lock);
    find(buffer)->mapped = NULL;
    pthread_mutex_unlock(&lock);
    return REAL(clEnqueueUnmapMemObject)(queue, buffer, start, waits, events, event);
}

cl_program clCreateProgramWithSource(cl_context context, cl_uint parts, const char **sources,
                                     const size_t *lengths, cl_int *code)
{
    return refuses(code)
               ? NULL
               : adopt(REAL(clCreateProgramWithSource)(context, parts, sources, lengths, code), 0);
}

cl_program clCreateProgramWithBinary(cl_context context, cl_uint devices, const cl_device_id *ids,
                                     const size_t *lengths, const unsigned char **binaries,
                                     cl_int *statuses, cl_int *code)
{
    return adopt(
        REAL(clCreateProgramWithBinary)(context, devices, ids, lengths, binaries, statuses, code),
        0);
}

cl_kernel clCreateKernel(cl_program program, const char *name, cl_int *code)
{
    cl_kernel kernel = refuses(code) ? NULL : adopt(REAL(clCreateKernel)(program, name, code), 0);
    if (kernel) {
        object *own = driver_object(kernel);
        own->ours = name[0] != 'X';
        own->evaluates = strcmp(name, "evaluate") == 0;
        own->searches = strcmp(name, "search") == 0;
    }
    return kernel;
}
