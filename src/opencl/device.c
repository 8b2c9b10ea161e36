/* Finding OpenCL devices, and what each can do. */
#include "opencl/device.h"

#include "core/memory.h"
#include "core/sizes.h"
#include "opencl/free_memory.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ASKING "asking a device about itself"

enum { MOST_PLATFORMS = 16, NO_PLATFORM = -1001, MOST_DIMENSIONS = 8 };

typedef struct {
    size_t count;
    cl_platform_id platforms[EXM_MOST_OPENCL_DEVICES];
    cl_device_id ids[EXM_MOST_OPENCL_DEVICES];
} census;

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
static cl_int list_devices(census *found)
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

static exemplar_status take_census(census *found)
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

static exemplar_status no_driver(void)
{
    return EXM_FAIL(EXEMPLAR_ERROR_DEVICE,
                    "there is no OpenCL device (install a driver; on Debian: nvidia-opencl-icd for "
                    "NVIDIA, mesa-opencl-icd for AMD, intel-opencl-icd for Intel, or "
                    "pocl-opencl-icd for the CPU)");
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
    enum { NAME, VERSION, DRIVER, EXTENSIONS, TEXTS };
    static const cl_device_info queries[TEXTS] = {CL_DEVICE_NAME, CL_DEVICE_OPENCL_C_VERSION,
                                                  CL_DRIVER_VERSION, CL_DEVICE_EXTENSIONS};
    char *texts[TEXTS] = {NULL};
    exemplar_status status = EXEMPLAR_OK;
    for (size_t i = 0; i < TEXTS && status == EXEMPLAR_OK; i++)
        status = ask_text(device->id, queries[i], &texts[i]);
    if (status == EXEMPLAR_OK) {
        snprintf(device->name, sizeof device->name, "%s", texts[NAME]);
        snprintf(device->driver, sizeof device->driver, "%.60s, driver %.60s", texts[VERSION],
                 texts[DRIVER]);
        device->has_fp64 = strstr(texts[EXTENSIONS], "cl_khr_fp64") != NULL;
        device->has_fp16 = strstr(texts[EXTENSIONS], "cl_khr_fp16") != NULL;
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

static exemplar_status read_device(const census *found, size_t number, exm_cl_device *device)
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

/* A GPU with its own memory beats one without, and that beats anything else. */
static int class_of(const exm_cl_device *device)
{
    return device->is_gpu * (2 - device->shares_host_memory);
}

static bool is_better(const exm_cl_device *a, const exm_cl_device *b)
{
    if (class_of(a) != class_of(b))
        return class_of(a) > class_of(b);
    return a->limits.units * a->clock_mhz > b->limits.units * b->clock_mhz;
}

/* Goes on from the best device through those of its class. Two drivers may list one device, so it
 * keeps to one platform. */
static exemplar_status take_turn(const census *found, size_t turn, exm_cl_device *device)
{
    size_t peers[EXM_MOST_OPENCL_DEVICES] = {device->number}, count = 1;
    for (size_t step = 1; step < found->count; step++) {
        const size_t number = (device->number + step) % found->count;
        exm_cl_device other;
        if (found->platforms[number] == device->platform &&
            read_device(found, number, &other) == EXEMPLAR_OK &&
            class_of(&other) == class_of(device))
            peers[count++] = number;
    }
    return read_device(found, peers[turn % count], device);
}

exemplar_status exm_cl_find(exm_device_request request, exm_cl_device *device)
{
    census found;
    *device = (exm_cl_device){0};
    EXM_TRY(take_census(&found));
    if (found.count == 0)
        return request.kind == EXM_BEST_GPU ? EXEMPLAR_OK : no_driver();
    if (request.kind == EXM_NUMBERED_OPENCL) {
        if (request.number >= found.count)
            return EXM_FAIL(EXEMPLAR_ERROR_DEVICE,
                            "there is no device opencl:%zu, as the last is opencl:%zu (\"exemplar "
                            "devices\" lists them)",
                            request.number, found.count - 1);
        return read_device(&found, request.number, device);
    }
    exemplar_status trouble = EXEMPLAR_OK;
    for (size_t number = 0; number < found.count; number++) {
        exm_cl_device other;
        const exemplar_status status = read_device(&found, number, &other);
        if (status != EXEMPLAR_OK)
            trouble = status;
        else if ((other.is_gpu || request.kind != EXM_BEST_GPU) &&
                 (!device->id || is_better(&other, device)))
            *device = other;
    }
    if (!device->id)
        return trouble;
    return request.number > 0 ? take_turn(&found, request.number, device) : EXEMPLAR_OK;
}

exemplar_status exm_opencl_describe(exm_device_entry entries[EXM_MOST_OPENCL_DEVICES],
                                    size_t *count)
{
    census found;
    *count = 0;
    EXM_TRY(take_census(&found));
    exemplar_status trouble = found.count > 0 ? EXEMPLAR_OK : no_driver();
    for (size_t number = 0; number < found.count; number++) {
        exm_cl_device device;
        const exemplar_status status = read_device(&found, number, &device);
        if (status != EXEMPLAR_OK) {
            trouble = status;
            continue;
        }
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
    return trouble;
}
