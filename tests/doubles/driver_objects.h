/* What the double knows of the objects that a program holds. */
#ifndef TEST_DRIVER_OBJECTS_H
#define TEST_DRIVER_OBJECTS_H

#define CL_TARGET_OPENCL_VERSION 120
#include "driver.h"

#include <CL/cl.h>

enum { MOST_ARGUMENTS = 24 };

typedef struct {
    const void *handle;
    long references;
    size_t bytes; /* of a buffer */
    bool resident, is_pinned;
    const char *mapped;             /* where a pinned buffer lies while it is mapped */
    double seconds;                 /* of a kernel's event, simulated */
    cl_int outcome;                 /* of an event whose command has failed */
    bool ours;                      /* a kernel of the library's, not of CLBlast's */
    bool evaluates, searches;       /* it is one of those that take long */
    cl_mem buffers[MOST_ARGUMENTS]; /* a kernel's arguments */
    cl_uint numbers[MOST_ARGUMENTS];
} object;

/* NULL if it is unknown. */
object *driver_object(const void *handle);

/* Takes note of the event, if the call that gave `code` has made one, and returns that code. */
cl_int driver_adopt_event(cl_int code, const cl_event *event, cl_int outcome);

static inline void driver_count_wait(void)
{
    __atomic_add_fetch(&driver_seen.waits, 1, __ATOMIC_RELAXED);
}

/* Makes a buffer resident, or gives CL_MEM_OBJECT_ALLOCATION_FAILURE. */
cl_int driver_touch(cl_mem buffer);

/* Whether the bytes lie in a pinned buffer that is mapped. */
bool driver_is_mapped(const void *start, size_t bytes);

/* Aborts unless the rule holds, since the library might otherwise get by with a second attempt. */
void driver_insist(bool holds, const char *rule);

#endif
