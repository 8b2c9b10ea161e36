/* Watches the commands that are not waited for one by one. On some drivers a kernel can fail while
 * the blocking read after it succeeds, and only the kernel's own event tells. */
#ifndef EXM_OPENCL_EVENTS_H
#define EXM_OPENCL_EVENTS_H

#include "backend/opencl/status.h"

/* A launch has up to four fills, its kernel and CLBlast's. */
enum { EXM_MOST_EVENTS = 8 };

typedef struct {
    cl_event pending[EXM_MOST_EVENTS];
    size_t count;
} exm_events;

/* The place for the event of the next command. */
cl_event *exm_next_event(exm_events *events);

/* Waits for all the commands, fails if one of them has, and releases their events. */
exemplar_status exm_events_check(exm_events *events);
void exm_events_release(exm_events *events);

#endif
