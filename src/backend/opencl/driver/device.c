/* Asks the OpenCL drivers for their devices, and reads each one's properties. Devices are then
 * ordered from the best GPU down. */
#include "backend/opencl/driver/device.h"

#include "backend/opencl/driver/free_memory.h"
#include "backend/opencl/driver/nvidia.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ASKING "asking a device about itself"

enum { MOST_PLATFORMS = 16, NO_PLATFORM = -1001, MOST_DIMENSIONS = 8, LEAST_VERSION = 12 };
enum { QUERY_HALF_CONFIG = 0x1033 }; /* CL_DEVICE_HALF_FP_CONFIG, of cl_khr_fp16 */

typedef struct {
    size_t count;
    cl_platform_id platforms[EXM_MOST_OPENCL_DEVICES];
    cl_device_id ids[EXM_MOST_OPENCL_DEVICES];
} device_ids;

static _Atomic pid_t started_in;

bool exm_cl_forked(void)
{
    const pid_t process = started_in;
    return process != 0 && process != getpid();
}

exemplar_status exm_cl_refuse_fork(void)
{
    if (!exm_cl_forked())
        return EXEMPLAR_OK;
    return EXM_FAIL(EXEMPLAR_ERROR_DEVICE,
                    "OpenCL does not work in a process that was forked after OpenCL had started "
                    "(use the device \"cpu\" here, or start the process with exec or \"spawn\")");
}

/* A platform that fails is passed over, so that one broken driver does not hide the others. */
static cl_int list_devices(device_ids *found)
{
    cl_platform_id platforms[MOST_PLATFORMS];
    cl_uint platform_count = 0;
    cl_int trouble = clGetPlatformIDs(MOST_PLATFORMS, platforms, &platform_count);
    if (trouble != CL_SUCCESS)
        return trouble == NO_PLATFORM ? CL_SUCCESS : trouble;
    for (cl_uint p = 0; p < min_size(platform_count, MOST_PLATFORMS); p++) {
        const cl_uint room = (cl_uint)(EXM_MOST_OPENCL_DEVICES - found->count);
        cl_uint count = 0;
        const cl_int code = clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, room,
                                           found->ids + found->count, &count);
        for (cl_uint i = 0; code == CL_SUCCESS && i < min_size(count, room); i++)
            found->platforms[found->count++] = platforms[p];
        if (code != CL_SUCCESS && code != CL_DEVICE_NOT_FOUND)
            trouble = code;
    }
    return found->count > 0 ? CL_SUCCESS : trouble;
}

static exemplar_status find_device_ids(device_ids *found)
{
    /* Not every driver starts safely from two threads at once. */
    static pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
    found->count = 0;
    EXM_TRY(exm_cl_refuse_fork());
    started_in = getpid();
    pthread_mutex_lock(&starting);
    const cl_int code = list_devices(found);
    pthread_mutex_unlock(&starting);
    return exm_cl(code, "listing the devices");
}

#define AMD_DRIVERS "ROCm's OpenCL, or the Rusticl of Mesa 23.1 or later"

static exemplar_status no_driver(void)
{
    const char *nvidia = exm_nvidia_without_opencl();
    return EXM_FAIL(
        EXEMPLAR_ERROR_DEVICE,
        "there is no OpenCL device (install a driver: on Debian, nvidia-opencl-icd for "
        "NVIDIA, intel-opencl-icd for Intel, or pocl-opencl-icd for the CPU; for AMD, " AMD_DRIVERS
        ")%s%s",
        nvidia ? "; " : "", nvidia ? nvidia : "");
}

exemplar_status exm_cl_check_version(const exm_cl_device *device)
{
    if (device->version >= LEAST_VERSION)
        return EXEMPLAR_OK;
    return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                    "the driver of %s offers OpenCL C %u.%u, but the kernels need 1.2 (update it; "
                    "for AMD, install " AMD_DRIVERS ")",
                    device->name, device->version / 10, device->version % 10);
}

/* The text is like "OpenCL C 1.2 and more". One that is not is taken to be new enough. */
static unsigned parse_version(const char *text)
{
    char *end;
    const unsigned long major = strtoul(text + strcspn(text, "0123456789"), &end, 10);
    return *end == '.' ? (unsigned)(10 * major + strtoul(end + 1, NULL, 10)) : LEAST_VERSION;
}

/* The error bounds need both traits. NVIDIA's driver neither lists cl_khr_fp16 nor answers, but may
 * compile half operators all the same, and its instruction set defines them that way. */
static bool has_sound_halves(const exm_cl_device *device, const char *extensions)
{
    const cl_device_fp_config needed = CL_FP_ROUND_TO_NEAREST | CL_FP_DENORM;
    const bool is_listed = strstr(extensions, "cl_khr_fp16") != NULL;
    cl_device_fp_config config = 0;
    if (!is_listed && device->vendor != EXM_VENDOR_NVIDIA)
        return false;
    clGetDeviceInfo(device->id, QUERY_HALF_CONFIG, sizeof config, &config, NULL);
    return (config & needed) == needed || (!is_listed && config == 0);
}

/* Makes a new string, of any length. */
static exemplar_status ask_text(cl_device_id id, cl_device_info what, char **text)
{
    size_t bytes = 0;
    EXM_TRY(exm_cl(clGetDeviceInfo(id, what, 0, NULL, &bytes), ASKING));
    *text = exm_allocate_zeros(bytes + 1, 1);
    if (!*text)
        return EXEMPLAR_ERROR_MEMORY;
    return exm_cl(clGetDeviceInfo(id, what, bytes, *text, NULL), ASKING);
}

static exemplar_status read_texts(exm_cl_device *device)
{
    enum { NAME, LANGUAGE, DRIVER, EXTENSIONS, TEXTS };
    static const cl_device_info queries[TEXTS] = {CL_DEVICE_NAME, CL_DEVICE_OPENCL_C_VERSION,
                                                  CL_DRIVER_VERSION, CL_DEVICE_EXTENSIONS};
    char *texts[TEXTS] = {NULL};
    exemplar_status status = EXEMPLAR_OK;
    for (size_t i = 0; i < TEXTS && status == EXEMPLAR_OK; i++)
        status = ask_text(device->id, queries[i], &texts[i]);
    if (status == EXEMPLAR_OK) {
        snprintf(device->name, sizeof device->name, "%s", texts[NAME]);
        snprintf(device->driver, sizeof device->driver, "%.60s, driver %.60s", texts[LANGUAGE],
                 texts[DRIVER]);
        device->has_fp64 = strstr(texts[EXTENSIONS], "cl_khr_fp64") != NULL;
        device->has_byte_products = strstr(texts[EXTENSIONS], "cl_khr_integer_dot_product") != NULL;
        device->version = parse_version(texts[LANGUAGE]);
        device->has_sound_halves = has_sound_halves(device, texts[EXTENSIONS]);
        device->has_pci_address = strstr(texts[EXTENSIONS], "cl_khr_pci_bus_info") != NULL;
        device->has_nvidia_queries =
            strstr(texts[EXTENSIONS], "cl_nv_device_attribute_query") != NULL;
        device->has_amd_queries =
            strstr(texts[EXTENSIONS], "cl_amd_device_attribute_query") != NULL;
    }
    for (size_t i = 0; i < TEXTS; i++)
        free(texts[i]);
    return status;
}

static exemplar_status read_device(const device_ids *found, size_t number, exm_cl_device *device)
{
    *device = (exm_cl_device){found->platforms[number], found->ids[number], .number = number};
    cl_device_type type = 0;
    cl_ulong memory = 0, buffer = 0, local = 0;
    cl_uint units = 0;
    cl_bool unified = CL_FALSE;
    size_t sides[MOST_DIMENSIONS] = {0};
    const struct {
        cl_device_info what;
        size_t bytes;
        void *to;
    } queries[] = {
        {CL_DEVICE_TYPE, sizeof type, &type},
        {CL_DEVICE_VENDOR_ID, sizeof(cl_uint), &device->vendor},
        {CL_DEVICE_MAX_CLOCK_FREQUENCY, sizeof(cl_uint), &device->clock_mhz},
        {CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT, sizeof(cl_uint), &device->float_lanes},
        {CL_DEVICE_MAX_COMPUTE_UNITS, sizeof units, &units},
        {CL_DEVICE_HOST_UNIFIED_MEMORY, sizeof unified, &unified},
        {CL_DEVICE_GLOBAL_MEM_SIZE, sizeof memory, &memory},
        {CL_DEVICE_MAX_MEM_ALLOC_SIZE, sizeof buffer, &buffer},
        {CL_DEVICE_LOCAL_MEM_SIZE, sizeof local, &local},
        {CL_DEVICE_MAX_WORK_GROUP_SIZE, sizeof(size_t), &device->limits.group_size},
        {CL_DEVICE_MAX_WORK_ITEM_SIZES, sizeof sides, sides},
    };
    for (size_t i = 0; i < EXM_LENGTH(queries); i++)
        EXM_TRY(exm_cl(
            clGetDeviceInfo(device->id, queries[i].what, queries[i].bytes, queries[i].to, NULL),
            ASKING));
    device->is_gpu = (type & CL_DEVICE_TYPE_GPU) != 0;
    device->is_cpu = !device->is_gpu && (type & CL_DEVICE_TYPE_CPU) != 0;
    device->shares_host_memory = device->is_cpu || unified;
    device->memory = to_size((double)memory);
    device->limits.units = max_size(units, 1);
    device->limits.buffer_bytes = to_size((double)buffer);
    device->limits.local_bytes = to_size((double)local);
    device->limits.group_sides[0] = sides[0];
    device->limits.group_sides[1] = sides[1];
    return read_texts(device);
}

/* A GPU with its own memory beats one without, and that beats anything else that is new enough. */
static int class_of(const exm_cl_device *device)
{
    return device->version < LEAST_VERSION ? -1 : device->is_gpu * (2 - device->shares_host_memory);
}

static bool is_better(const exm_cl_device *a, const exm_cl_device *b)
{
    if (class_of(a) != class_of(b))
        return class_of(a) > class_of(b);
    return a->limits.units * a->clock_mhz > b->limits.units * b->clock_mhz;
}

static void insert(exm_cl_devices *found, const exm_cl_device *device)
{
    size_t at = found->count++;
    for (; at > 0 && is_better(device, &found->devices[at - 1]); at--)
        found->devices[at] = found->devices[at - 1];
    found->devices[at] = *device;
}

/* Counts round the devices of the best one's class, and puts the one that it reaches first. Two
 * drivers may list one device, so it keeps to one platform. */
static void start_from_peer(exm_cl_devices *found, size_t steps)
{
    const exm_cl_device best = found->devices[0];
    size_t at = 0;
    while (steps > 0) {
        at = (at + 1) % found->count;
        if (found->devices[at].platform == best.platform &&
            class_of(&found->devices[at]) == class_of(&best))
            steps--;
    }
    found->devices[0] = found->devices[at];
    found->devices[at] = best;
}

exemplar_status exm_cl_find(exm_device_request request, exm_cl_devices *found)
{
    device_ids all;
    found->count = 0;
    found->has_nvidia = false;
    EXM_TRY(find_device_ids(&all));
    if (all.count == 0)
        return request.kind == EXM_BEST_GPU ? EXEMPLAR_OK : no_driver();
    if (request.kind == EXM_NUMBERED_OPENCL) {
        if (request.number >= all.count)
            return EXM_FAIL(EXEMPLAR_ERROR_DEVICE,
                            "there is no device opencl:%zu, as the last is opencl:%zu (\"exemplar "
                            "devices\" lists them)",
                            request.number, all.count - 1);
        return read_device(&all, request.number, &found->devices[found->count++]);
    }
    exemplar_status trouble = EXEMPLAR_OK;
    for (size_t number = 0; number < all.count; number++) {
        exm_cl_device device;
        const exemplar_status status = read_device(&all, number, &device);
        found->has_nvidia = found->has_nvidia || device.vendor == EXM_VENDOR_NVIDIA;
        if (status != EXEMPLAR_OK)
            trouble = status;
        else if (device.is_gpu || request.kind != EXM_BEST_GPU)
            insert(found, &device);
    }
    if (found->count == 0)
        return trouble;
    start_from_peer(found, request.number);
    return EXEMPLAR_OK;
}

exemplar_status exm_opencl_describe(exm_device_entry entries[EXM_MOST_OPENCL_DEVICES],
                                    size_t *count)
{
    device_ids found;
    *count = 0;
    EXM_TRY(find_device_ids(&found));
    exemplar_status trouble = found.count > 0 ? EXEMPLAR_OK : no_driver();
    bool has_nvidia = false;
    for (size_t number = 0; number < found.count; number++) {
        exm_cl_device device;
        const exemplar_status status = read_device(&found, number, &device);
        has_nvidia = has_nvidia || device.vendor == EXM_VENDOR_NVIDIA;
        if (status != EXEMPLAR_OK) {
            trouble = status;
            continue;
        }
        if (exm_cl_check_version(&device) != EXEMPLAR_OK)
            trouble = EXEMPLAR_ERROR_UNSUPPORTED;
        exm_device_entry *entry = &entries[(*count)++];
        snprintf(entry->id, sizeof entry->id, "opencl:%u", (unsigned)number);
        memcpy(entry->name, device.name, sizeof entry->name);
        memcpy(entry->driver, device.driver, sizeof entry->driver);
        const exm_free_memory free_memory = exm_cl_free_memory(&device);
        entry->device = (exemplar_device){
            .is_gpu = device.is_gpu,
            .units = (unsigned)device.limits.units,
            .precisions = 1U << EXEMPLAR_FP32 | 1U << EXEMPLAR_FP16 |
                          (unsigned)device.has_fp64 << EXEMPLAR_FP64,
            .memory = device.memory,
            .free_memory = free_memory.bytes,
            .free_memory_source = free_memory.source,
        };
    }
    const char *missing =
        trouble == EXEMPLAR_OK && !has_nvidia ? exm_nvidia_without_opencl() : NULL;
    if (missing)
        return EXM_FAIL(EXEMPLAR_ERROR_DEVICE, "%s", missing);
    return trouble;
}
