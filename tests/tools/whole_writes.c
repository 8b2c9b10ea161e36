/* Oclgrind 21.10 loses track of which bytes of a buffer are initialised unless the host writes all
 * of it at once. So the linker sends the library's writes here, where each becomes a whole one. New
 * buffers hold NaN, which shows in the sums if a kernel uses what nothing wrote. */
#include "backend/opencl/driver/status.h"

#include <stdlib.h>
#include <string.h>

// NOLINTBEGIN(*-reserved-identifier)
__typeof__(clCreateBuffer) __real_clCreateBuffer, __wrap_clCreateBuffer;
__typeof__(clEnqueueWriteBuffer) __real_clEnqueueWriteBuffer, __wrap_clEnqueueWriteBuffer;
__typeof__(clEnqueueWriteBufferRect) __wrap_clEnqueueWriteBufferRect;
__typeof__(clEnqueueFillBuffer) __wrap_clEnqueueFillBuffer;

static char *allocate(size_t bytes)
{
    char *memory = malloc(bytes);
    if (!memory)
        abort();
    return memory;
}

cl_mem __wrap_clCreateBuffer(cl_context context, cl_mem_flags flags, size_t bytes, void *host,
                             cl_int *code)
{
    (void)host;
    char *poison = memset(allocate(bytes), 0xff, bytes);
    cl_mem buffer =
        __real_clCreateBuffer(context, flags | CL_MEM_COPY_HOST_PTR, bytes, poison, code);
    free(poison);
    return buffer;
}

/* `count` runs of `bytes`, each `step` further on in the buffer and `data_step` in the data. */
typedef struct {
    size_t offset, bytes, count, step, data_step;
} runs;

static cl_int patch(cl_command_queue queue, cl_mem buffer, const char *data, runs where,
                    cl_event *event)
{
    size_t size = 0;
    clGetMemObjectInfo(buffer, CL_MEM_SIZE, sizeof size, &size, NULL);
    if (where.offset + (where.count - 1) * where.step + where.bytes > size)
        return CL_INVALID_VALUE;
    char *whole = allocate(size);
    clEnqueueReadBuffer(queue, buffer, CL_TRUE, 0, size, whole, 0, NULL, NULL);
    for (size_t i = 0; i < where.count; i++)
        memcpy(whole + where.offset + i * where.step, data + i * where.data_step, where.bytes);
    const cl_int code =
        __real_clEnqueueWriteBuffer(queue, buffer, CL_TRUE, 0, size, whole, 0, NULL, event);
    free(whole);
    return code;
}

#define UNUSED __attribute__((unused))
#define EVENTS UNUSED cl_uint waits, UNUSED const cl_event *events, cl_event *event

cl_int __wrap_clEnqueueWriteBuffer(cl_command_queue queue, cl_mem buffer, UNUSED cl_bool blocks,
                                   size_t offset, size_t bytes, const void *data, EVENTS)
{
    return patch(queue, buffer, data, (runs){offset, bytes, 1}, event);
}

cl_int __wrap_clEnqueueWriteBufferRect(cl_command_queue queue, cl_mem buffer, UNUSED cl_bool blocks,
                                       const size_t *start, UNUSED const size_t *host_start,
                                       const size_t *region, size_t pitch,
                                       UNUSED size_t slice_pitch, size_t host_pitch,
                                       UNUSED size_t host_slice_pitch, const void *data, EVENTS)
{
    return patch(queue, buffer, data, (runs){start[0], region[0], region[1], pitch, host_pitch},
                 event);
}

cl_int __wrap_clEnqueueFillBuffer(cl_command_queue queue, cl_mem buffer, const void *pattern,
                                  size_t pattern_bytes, size_t offset, size_t bytes, EVENTS)
{
    return patch(queue, buffer, pattern,
                 (runs){offset, pattern_bytes, bytes / pattern_bytes, pattern_bytes, 0}, event);
}
// NOLINTEND(*-reserved-identifier)
