/* Asks each command's event how the command ended. Commands are asked in order, so the failure that
 * is reported is the first. */
#include "backend/opencl/driver/events.h"

#include "base/clock.h"

cl_event *exm_next_event(exm_events *events, bool is_kernel)
{
    events->is_kernel[events->count] = is_kernel;
    events->pending[events->count] = NULL;
    return &events->pending[events->count++];
}

static cl_int outcome_of(cl_event event)
{
    cl_int state = CL_COMPLETE;
    const cl_int asked =
        clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof state, &state, NULL);
    return state < 0 ? state : asked;
}

/* A driver that cannot tell is no reason to fail. */
static double seconds_of(cl_event event)
{
    cl_ulong start = 0, end = 0;
    const bool is_known = clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_START, sizeof start,
                                                  &start, NULL) == CL_SUCCESS &&
                          clGetEventProfilingInfo(event, CL_PROFILING_COMMAND_END, sizeof end, &end,
                                                  NULL) == CL_SUCCESS;
    return is_known && end > start ? 1e-9 * (double)(end - start) : 0;
}

exemplar_status exm_events_wait(const exm_events *events, exemplar_profile *profile,
                                double *seconds)
{
    *seconds = 0;
    if (events->count == 0)
        return EXEMPLAR_OK;
    const double start = exm_seconds();
    const cl_int waited = clWaitForEvents((cl_uint)events->count, events->pending);
    profile->wait_seconds += exm_seconds() - start;
    profile->read_waits++;
    cl_int code = CL_SUCCESS;
    for (size_t i = 0; i < events->count && code == CL_SUCCESS; i++) {
        code = outcome_of(events->pending[i]);
        if (events->is_kernel[i])
            *seconds += seconds_of(events->pending[i]);
    }
    profile->kernel_seconds += *seconds;
    return exm_cl(code != CL_SUCCESS ? code : waited, "running a kernel");
}

void exm_events_release(exm_events *events)
{
    for (size_t i = 0; i < events->count; i++)
        if (events->pending[i])
            clReleaseEvent(events->pending[i]);
    events->count = 0;
}
