/* Keeps one launch queued while the host reads the last. It also learns from their events how much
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

exemplar_status exm_queue_items(exm_opencl *opencl, exm_transfer transfer,
                                const exm_split_buffer *buffer, size_t first, size_t count,
                                void *data)
{
    for (size_t done = 0, own; done < count; done += own) {
        const exm_buffer *part = &buffer->parts[(first + done) / buffer->part_items];
        const size_t place = (first + done) % buffer->part_items;
        own = min_size(count - done, buffer->part_items - place);
        const size_t offset = place * buffer->item_bytes, bytes = own * buffer->item_bytes;
        if (transfer == EXM_FILL) {
            EXM_TRY(exm_queue_fill(opencl, part, data, 8, offset / 8, bytes / 8));
            continue;
        }
        char *host = (char *)data + done * buffer->item_bytes;
        EXM_TRY(transfer == EXM_READ ? exm_queue_read(opencl, part, offset, bytes, host)
                                     : exm_queue_write(opencl, part, offset, bytes, host));
    }
    return EXEMPLAR_OK;
}

size_t exm_launch_groups(const exm_opencl *opencl, double group_work)
{
    return max_size(to_size(opencl->pace->launch_work / group_work), opencl->least_groups);
}

/* A small launch takes mostly overhead, so only a full one raises the estimate. */
static void learn_speed(exm_pace *pace, double work, double seconds)
{
    pace->is_known = pace->is_known || work >= pace->launch_work / 2;
    const double fitting = work * LAUNCH_SECONDS / fmax(seconds, LAUNCH_SECONDS / 8);
    if (seconds > 2 * LAUNCH_SECONDS)
        pace->launch_work = fmin(pace->launch_work, fitting);
    else
        pace->launch_work = fmax(pace->launch_work, fmin(fitting, 8 * pace->launch_work));
}

static void forget_earlier(exm_opencl *opencl)
{
    exm_submission *earlier = &opencl->earlier;
    exm_events_release(&earlier->events);
    exm_staging_reset(opencl, &earlier->staging);
    *earlier = (exm_submission){.staging = earlier->staging};
}

exemplar_status exm_drain(exm_opencl *opencl)
{
    exm_submission *earlier = &opencl->earlier;
    double seconds;
    EXM_TRY(exm_events_wait(&earlier->events, opencl->setup.profile, &seconds));
    /* The host's clock also counts the launch before, and the host's own work. It only stands in
     * where the driver gives no times. */
    if (earlier->work > 0)
        learn_speed(earlier->pace, earlier->work,
                    seconds > 0 ? seconds : exm_seconds() - earlier->started);
    const exemplar_status status =
        earlier->collect ? earlier->collect(earlier->results) : EXEMPLAR_OK;
    forget_earlier(opencl);
    return status;
}

exemplar_status exm_submit(exm_opencl *opencl, double work, exm_collector *collect,
                           const void *results)
{
    const exm_pace *pace = opencl->pace;
    EXM_TRY(exm_cl(clFlush(opencl->queue), "launching a kernel"));
    EXM_TRY(exm_drain(opencl));
    const exm_staging unused = opencl->earlier.staging;
    opencl->earlier = (exm_submission){
        opencl->events, opencl->staging, collect, results, opencl->pace, work, exm_seconds()};
    opencl->events = (exm_events){.count = 0};
    opencl->staging = unused;
    /* Only the first full launch rests on a guess, so the second waits for its time. */
    return !pace->is_known && work >= pace->launch_work / 2 ? exm_drain(opencl) : EXEMPLAR_OK;
}

void exm_abandon(exm_opencl *opencl)
{
    clFinish(opencl->queue);
    clFinish(opencl->uploads);
    exm_events_release(&opencl->events);
    exm_staging_reset(opencl, &opencl->staging);
    exm_staging_reset(opencl, &opencl->upload_staging);
    forget_earlier(opencl);
}
