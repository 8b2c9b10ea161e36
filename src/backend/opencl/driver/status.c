/* Messages for OpenCL's error codes. The last code is remembered for each thread, so that a retry
 * can tell what failed. */
#include "backend/opencl/driver/status.h"

static _Thread_local cl_int last_failure;

cl_int exm_cl_take_failure(void)
{
    const cl_int code = last_failure;
    last_failure = CL_SUCCESS;
    return code;
}

void exm_cl_explain(cl_int code, const char *doing)
{
    last_failure = code;
    const char *advice =
        "\"exemplar devices --check\" tests the driver; the device \"cpu\" needs none";
    if (code == CL_OUT_OF_RESOURCES || code == CL_INVALID_COMMAND_QUEUE)
        advice =
            "the device ran out of resources or was reset; lower the memory limit, or use a GPU "
            "that drives no display";
    else if (code == CL_DEVICE_NOT_AVAILABLE || code == CL_INVALID_DEVICE)
        advice = "another program may have the device in exclusive use";
    else if (exm_cl_is_shortage(code))
        advice = "memory ran out; close other programs on the device, or lower the memory limit";
    exm_set_error("OpenCL error %d while %s (%s)", code, doing, advice);
}
