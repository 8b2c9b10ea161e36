/* What the double says about itself, and its faults. */
#define CL_TARGET_OPENCL_VERSION 120
#include "driver.h"

#include <CL/cl.h>
#include <dlfcn.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#define QUADRO                                                                                     \
    {                                                                                              \
        .vendor = VENDOR_NVIDIA, .version = "OpenCL C 1.2 ", .files = "",                          \
        .extensions = "cl_khr_fp64 cl_khr_pci_bus_info cl_nv_device_attribute_query",              \
        .memory = (size_t)(SIZE_MAX >> 34 ? 1ULL << 34 : 1ULL << 31),                              \
        .buffer_limit = (size_t)(SIZE_MAX >> 34 ? 1ULL << 32 : 1ULL << 29),                        \
        .free_memory = SIZE_MAX, .kernel_group_size = 256, .speed = 4e12                           \
    }

driver_settings driver = QUADRO;
driver_record driver_seen;

void driver_reset(void)
{
    driver = (driver_settings)QUADRO;
    driver_seen =
        (driver_record){.references = driver_seen.references, .resident = driver_seen.resident};
}

int driver_fault(void)
{
    const long call = __atomic_add_fetch(&driver_seen.calls, 1, __ATOMIC_RELAXED);
    const bool fails = driver.fail_at > 0 &&
                       (call == driver.fail_at || (driver.keeps_failing && call > driver.fail_at));
    return fails ? driver.fail_code : CL_SUCCESS;
}

void *driver_next(const char *name)
{
    return dlsym(RTLD_NEXT, name);
}

size_t driver_device_number(const void *device)
{
    cl_platform_id platform = NULL;
    cl_device_id ids[8];
    cl_uint count = 0, number = 0;
    REAL(clGetPlatformIDs)(1, &platform, NULL);
    REAL(clGetDeviceIDs)(platform, CL_DEVICE_TYPE_ALL, 8, ids, &count);
    while (number < count && number < 8 && ids[number] != device)
        number++;
    return number;
}

int access(const char *path, int mode)
{
    if (!strstr(path, "/dev/nvidia") && !strstr(path, "/dev/dxg") && !strstr(path, "/wsl/") &&
        !strstr(path, "nvidia.icd"))
        return REAL(access)(path, mode);
    return strstr(driver.files, path) ? 0 : -1;
}

cl_int clGetPlatformIDs(cl_uint room, cl_platform_id *platforms, cl_uint *count)
{
    MAY_FAIL();
    return REAL(clGetPlatformIDs)(room, platforms, count);
}

cl_int clGetDeviceIDs(cl_platform_id platform, cl_device_type type, cl_uint room,
                      cl_device_id *devices, cl_uint *count)
{
    MAY_FAIL();
    return REAL(clGetDeviceIDs)(platform, type, room, devices, count);
}

typedef struct {
    cl_device_info what;
    const void *value;
    size_t bytes;
    const char *extension; /* that it belongs to, or NULL */
} answer;

#define NUMBER(type, ...) (const type[]){__VA_ARGS__}, sizeof((const type[]){__VA_ARGS__})
#define TEXT(text) text, strlen(text) + 1

cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t room, void *out,
                       size_t *bytes)
{
    MAY_FAIL();
    const bool nvidia = driver.vendor == VENDOR_NVIDIA;
    const char *own = "cl_nv_device_attribute_query";
    const size_t free_kib =
        driver_device_number(device) < driver.full_devices
            ? 1024
            : (driver.free_memory < driver.memory ? driver.free_memory : driver.memory) / 1024;
    const answer answers[] = {
        {CL_DEVICE_NAME, TEXT(nvidia ? "Quadro RTX 5000" : "Some GPU")},
        {CL_DEVICE_VENDOR, TEXT(nvidia ? "NVIDIA Corporation" : "Some maker")},
        {CL_DEVICE_OPENCL_C_VERSION, TEXT(driver.version)},
        {CL_DEVICE_EXTENSIONS, TEXT(driver.extensions)},
        {CL_DEVICE_TYPE, NUMBER(cl_device_type, CL_DEVICE_TYPE_GPU)},
        {CL_DEVICE_VENDOR_ID, NUMBER(cl_uint, driver.vendor)},
        {CL_DEVICE_MAX_COMPUTE_UNITS, NUMBER(cl_uint, 48)},
        {CL_DEVICE_NATIVE_VECTOR_WIDTH_FLOAT, NUMBER(cl_uint, 1)},
        {CL_DEVICE_HOST_UNIFIED_MEMORY, NUMBER(cl_bool, CL_FALSE)},
        {CL_DEVICE_MAX_WORK_GROUP_SIZE, NUMBER(size_t, 1024)},
        {CL_DEVICE_MAX_WORK_ITEM_SIZES, NUMBER(size_t, 1024, 1024, 64)},
        {CL_DEVICE_LOCAL_MEM_SIZE, NUMBER(cl_ulong, 49152)},
        {CL_DEVICE_GLOBAL_MEM_SIZE, NUMBER(cl_ulong, driver.memory)},
        {CL_DEVICE_MAX_MEM_ALLOC_SIZE, NUMBER(cl_ulong, driver.buffer_limit)},
        {0x1033, NUMBER(cl_device_fp_config, driver.half_config),
         driver.half_config ? NULL : "none"},
        {0x410F, NUMBER(cl_uint, 0, 0x65, 2, 1), "cl_khr_pci_bus_info"},
        {0x4000, NUMBER(cl_uint, 7), own}, /* the compute capability */
        {0x4001, NUMBER(cl_uint, 5), own},
        {0x4005, NUMBER(cl_bool, driver.watchdog > 0), own},
        {0x4008, NUMBER(cl_uint, 0x65), own},
        {0x4009, NUMBER(cl_uint, 2 << 3 | 1), own},
        {0x4039, NUMBER(size_t, free_kib, free_kib / 8), "cl_amd_device_attribute_query"},
        {0x4038, TEXT("Some board"), "cl_amd_device_attribute_query"},
    };
    for (const answer *found = answers; found < answers + sizeof answers / sizeof *answers; found++)
        if (found->what == what) {
            if ((out && room < found->bytes) ||
                (found->extension && !strstr(driver.extensions, found->extension)))
                return CL_INVALID_VALUE;
            if (out)
                memcpy(out, found->value, found->bytes);
            if (bytes)
                *bytes = found->bytes;
            return CL_SUCCESS;
        }
    return REAL(clGetDeviceInfo)(device, what, room, out, bytes);
}
