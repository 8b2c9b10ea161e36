/* Messages for OpenCL's error codes. */
#include "opencl/status.h"

void exm_cl_explain(cl_int code, const char *doing)
{
    const char *advice =
        "\"exemplar devices --check\" tests the driver; the device \"cpu\" needs none";
    if (code == CL_OUT_OF_RESOURCES || code == CL_INVALID_COMMAND_QUEUE)
        advice =
            "the device ran out of resources or was reset; lower the memory limit, or use a GPU "
            "that drives no display";
    else if (exm_cl_is_shortage(code))
        advice = "memory ran out; close other programs on the device, or lower the memory limit";
    exm_set_error("OpenCL error %d while %s (%s)", code, doing, advice);
}
