/* Keeps one launch queued while the host reads the last. It also learns from their times how much
 * work a launch may take. */
#include "backend/opencl/state/queue.h"

#include "base/clock.h"

/* Well within a display's watchdog, and often enough for progress and cancelling. */
#define LAUNCH_SECONDS 0.1

exemplar_status exm_queue_write(exm_opencl *opencl, const exm_buffer *buffer, size_t offset,
                                size_t bytes, const void *data)
{
    opencl->setup.profile->bytes_sent += bytes;
    return exm_cl(clEnqueueWriteBuffer(opencl->queue, buffer->memory, CL_FALSE, offset, bytes, data,
                                       0, NULL, exm_next_event(&opencl->events, false)),
                  "uploading");
}

exemplar_status exm_queue_read(exm_opencl *opencl, const exm_buffer *buffer, size_t offset,
                               size_t bytes, void *data)
{
    opencl->setup.profile->bytes_read += bytes;
    return exm_cl(clEnqueueReadBuffer(opencl->queue, buffer->memory, CL_FALSE, offset, bytes, data,
                                      0, NULL, exm_next_event(&opencl->events, false)),
                  "waiting for a kernel's results");
}

exemplar_status exm_queue_fill(exm_opencl *opencl, const exm_buffer *buffer, const void *pattern,
                               size_t size, size_t first, size_t count)
{
    if (count == 0)
        return EXEMPLAR_OK;
    return exm_cl(clEnqueueFillBuffer(opencl->queue, buffer->memory, pattern, size, first * size,
                                      count * size, 0, NULL,
                                      exm_next_event(&opencl->events, false)),
                  "filling a buffer");
}

/* A small launch takes mostly overhead, so only a full one raises the estimate. */
static void learn_speed(exm_opencl *opencl, double work, double seconds)
{
    opencl->knows_speed = opencl->knows_speed || work >= opencl->launch_work / 2;
    const double fitting = work * LAUNCH_SECONDS / fmax(seconds, LAUNCH_SECONDS / 8);
    if (seconds > 2 * LAUNCH_SECONDS)
        opencl->launch_work = fmin(opencl->launch_work, fitting);
    else
        opencl->launch_work = fmax(opencl->launch_work, fmin(fitting, 8 * opencl->launch_work));
}

exemplar_status exm_drain(exm_opencl *opencl)
{
    exm_submission *earlier = &opencl->earlier;
    EXM_TRY(exm_events_wait(&earlier->events, opencl->setup.profile));
    if (earlier->work > 0)
        learn_speed(opencl, earlier->work, exm_seconds() - earlier->started);
    const exemplar_status status =
        earlier->collect ? earlier->collect(earlier->results) : EXEMPLAR_OK;
    exm_events_release(&earlier->events);
    *earlier = (exm_submission){.work = 0};
    return status;
}

exemplar_status exm_submit(exm_opencl *opencl, double work, exm_collector *collect,
                           const void *results)
{
    const bool is_idle = opencl->earlier.work == 0;
    const double started = is_idle ? opencl->events.started : exm_seconds();
    const double waited = opencl->setup.profile->wait_seconds;
    EXM_TRY(exm_cl(clFlush(opencl->queue), "launching a kernel"));
    EXM_TRY(exm_drain(opencl));
    opencl->earlier = (exm_submission){opencl->events, collect, results, work,
                                       started + (opencl->setup.profile->wait_seconds - waited)};
    opencl->events = (exm_events){.count = 0};
    /* Only the first full launch rests on a guess, so the second waits for its time. */
    return !opencl->knows_speed && work >= opencl->launch_work / 2 ? exm_drain(opencl)
                                                                   : EXEMPLAR_OK;
}

void exm_abandon(exm_opencl *opencl)
{
    clFinish(opencl->queue);
    clFinish(opencl->uploads);
    exm_events_release(&opencl->events);
    exm_events_release(&opencl->earlier.events);
    opencl->earlier = (exm_submission){.work = 0};
}
