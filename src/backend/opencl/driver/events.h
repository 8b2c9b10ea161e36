/* Watches the commands that are not waited for one by one. On some drivers a kernel can fail while
 * the blocking read after it succeeds, and only the kernel's own event tells. */
#ifndef EXM_BACKEND_OPENCL_DRIVER_EVENTS_H
#define EXM_BACKEND_OPENCL_DRIVER_EVENTS_H

#include "backend/opencl/driver/status.h"

#include <stdbool.h>

/* No launch has more uploads, fills, kernels and reads. */
enum { EXM_MOST_EVENTS = 24 };

typedef struct {
    cl_event pending[EXM_MOST_EVENTS];
    bool is_kernel[EXM_MOST_EVENTS];
    size_t count;
} exm_events;

/* The place for the event of the next command. */
cl_event *exm_next_event(exm_events *events, bool is_kernel);

/* Waits for all the commands, fails if one of them has, and adds their time to the profile.
 * It gives the device's own *seconds for the kernels, which are 0 if its driver cannot tell. */
exemplar_status exm_events_wait(const exm_events *events, exemplar_profile *profile,
                                double *seconds);

/* The commands must have ended. */
void exm_events_release(exm_events *events);

#endif
