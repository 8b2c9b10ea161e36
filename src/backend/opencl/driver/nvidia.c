/* Asks NVML about NVIDIA's GPUs, and looks for the files of their driver. NVML is loaded at run
 * time, so the library needs it neither to build nor to run. */
#include "backend/opencl/driver/nvidia.h"

#include "base/sizes.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define UNLISTED "this machine seems to have an NVIDIA GPU, which no OpenCL platform lists "

/* A driver's library stays mapped, since it may have started threads or registered exit handlers.
 */
#define LOADING (RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE)

typedef struct {
    void *library;
    int (*stop)(void);
} nvml;

/* ISO C has no cast from dlsym's pointer to a function's. */
static bool look_up(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

/* Call nvml_close() if this succeeds. */
static bool nvml_open(nvml *own)
{
    int (*start)(void);
    own->library = dlopen("libnvidia-ml.so.1", LOADING);
    if (!own->library)
        return false;
    if (look_up(own->library, "nvmlInit_v2", &start) &&
        look_up(own->library, "nvmlShutdown", &own->stop) && start() == 0)
        return true;
    dlclose(own->library);
    return false;
}

static void nvml_close(const nvml *own)
{
    own->stop();
    dlclose(own->library);
}

bool exm_nvidia_free_memory(const char *address, size_t *bytes)
{
    nvml own;
    if (!nvml_open(&own))
        return false;
    struct nvml_memory {
        unsigned long long total, free, used;
    } memory = {0};
    int (*find)(const char *, void **), (*measure)(void *, struct nvml_memory *);
    void *card;
    const bool known = look_up(own.library, "nvmlDeviceGetHandleByPciBusId_v2", &find) &&
                       look_up(own.library, "nvmlDeviceGetMemoryInfo", &measure) &&
                       find(address, &card) == 0 && measure(card, &memory) == 0;
    nvml_close(&own);
    *bytes = to_size((double)memory.free);
    return known;
}

static bool nvml_has_a_card(void)
{
    nvml own;
    if (!nvml_open(&own))
        return false;
    int (*count)(unsigned *);
    unsigned cards = 0;
    const bool known = look_up(own.library, "nvmlDeviceGetCount_v2", &count) && count(&cards) == 0;
    nvml_close(&own);
    return known && cards > 0;
}

static bool has_opencl_library(void)
{
    void *library = dlopen("libnvidia-opencl.so.1", LOADING);
    return library && dlclose(library) == 0;
}

static bool exists(const char *path)
{
    return access(path, F_OK) == 0;
}

const char *exm_nvidia_without_opencl(void)
{
    if (exists("/dev/dxg") && exists("/usr/lib/wsl/lib/libcuda.so.1"))
        return UNLISTED "(WSL2 has no OpenCL from NVIDIA; use Linux itself to reach the GPU)";
    const bool has_library = has_opencl_library();
    if (!has_library && !exists("/dev/nvidiactl") && !nvml_has_a_card())
        return NULL;
    const char *visible = getenv("CUDA_VISIBLE_DEVICES");
    if (visible && (!*visible || *visible == '-'))
        return UNLISTED "(CUDA_VISIBLE_DEVICES hides it)";
    if (!has_library)
        return UNLISTED "(install the driver's OpenCL library: on Debian, nvidia-opencl-icd; for a "
                        "container, put compute in NVIDIA_DRIVER_CAPABILITIES, and write "
                        "libnvidia-opencl.so.1 into /etc/OpenCL/vendors/nvidia.icd)";
    if (!exists("/etc/OpenCL/vendors/nvidia.icd"))
        return UNLISTED "(its library is there but not registered, as in many containers; run: "
                        "mkdir -p /etc/OpenCL/vendors && echo libnvidia-opencl.so.1 > "
                        "/etc/OpenCL/vendors/nvidia.icd)";
    return UNLISTED "(see whether nvidia-smi works, and whether OCL_ICD_VENDORS leaves out "
                    "/etc/OpenCL/vendors/nvidia.icd)";
}
