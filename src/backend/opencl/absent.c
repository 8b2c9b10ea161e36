/* Takes the OpenCL back end's place in a build without OpenCL. It finds no GPU, and refuses any
 * request that names OpenCL. */
#include "backend/opencl/driver/opencl.h"

static exemplar_status refuse(void)
{
    return EXM_FAIL(
        EXEMPLAR_ERROR_UNSUPPORTED,
        "this libexemplar was built without OpenCL (use the device \"cpu\", or build it "
        "again without --without-opencl)");
}

exemplar_status exm_opencl_open(exm_device_request request, const exm_setup *setup,
                                exm_backend **backend, char reasons[EXM_MESSAGE_BYTES])
{
    (void)reasons;
    (void)setup;
    (void)backend;
    return request.kind == EXM_BEST_GPU ? EXEMPLAR_OK : refuse();
}

exemplar_status exm_opencl_describe(exm_device_entry entries[EXM_MOST_OPENCL_DEVICES],
                                    size_t *count)
{
    (void)entries;
    *count = 0;
    return refuse();
}
