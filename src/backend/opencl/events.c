/* Asks each command's event how the command ended. Commands are asked in order, so the failure that
 * is reported is the first. */
#include "backend/opencl/events.h"

cl_event *exm_next_event(exm_events *events)
{
    events->pending[events->count] = NULL;
    return &events->pending[events->count++];
}

static cl_int outcome_of(cl_event event)
{
    const cl_int waited = clWaitForEvents(1, &event);
    cl_int state = CL_COMPLETE;
    const cl_int asked =
        clGetEventInfo(event, CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof state, &state, NULL);
    return state < 0 ? state : waited != CL_SUCCESS ? waited : asked;
}

exemplar_status exm_events_check(exm_events *events)
{
    cl_int code = CL_SUCCESS;
    for (size_t i = 0; i < events->count && code == CL_SUCCESS; i++)
        if (events->pending[i])
            code = outcome_of(events->pending[i]);
    exm_events_release(events);
    return exm_cl(code, "running a kernel");
}

void exm_events_release(exm_events *events)
{
    for (size_t i = 0; i < events->count; i++)
        if (events->pending[i])
            clReleaseEvent(events->pending[i]);
    events->count = 0;
}
