/* Asks NVML or AMD's driver how much memory is free, or else makes an assumption. A device that
 * shares the host's memory gets what the host has free. */
#include "backend/opencl/driver/free_memory.h"

#include "backend/opencl/driver/nvidia.h"
#include "base/host_memory.h"
#include "base/memory.h"
#include "base/sizes.h"

#include <stdatomic.h>
#include <stdio.h>

enum {
    QUERY_PCI_ADDRESS = 0x410F, /* cl_khr_pci_bus_info */
    QUERY_NVIDIA_BUS = 0x4008,
    QUERY_NVIDIA_SLOT = 0x4009,
    QUERY_NVIDIA_DOMAIN = 0x400A,
    QUERY_AMD_FREE_KIB = 0x4039,
};

static _Atomic size_t held[EXM_MOST_OPENCL_DEVICES];

void exm_cl_note_held(const exm_cl_device *device, size_t taken, size_t released)
{
    held[device->number] += taken - released;
}

static bool ask(const exm_cl_device *device, cl_device_info what, size_t bytes, void *answer)
{
    return clGetDeviceInfo(device->id, what, bytes, answer, NULL) == CL_SUCCESS;
}

/* NVML and OpenCL number the cards differently, so only the address names the same one in both. */
static bool pci_address(const exm_cl_device *device, char *text, size_t bytes)
{
    struct {
        cl_uint domain, bus, device, function;
    } at = {0};
    if (!device->has_pci_address || !ask(device, QUERY_PCI_ADDRESS, sizeof at, &at)) {
        cl_uint slot;
        if (!device->has_nvidia_queries || !ask(device, QUERY_NVIDIA_BUS, sizeof at.bus, &at.bus) ||
            !ask(device, QUERY_NVIDIA_SLOT, sizeof slot, &slot))
            return false;
        if (!ask(device, QUERY_NVIDIA_DOMAIN, sizeof at.domain, &at.domain))
            at.domain = 0;
        at.device = slot >> 3;
        at.function = slot & 7;
    }
    snprintf(text, bytes, "%08x:%02x:%02x.%x", at.domain, at.bus, at.device, at.function);
    return true;
}

exm_free_memory exm_cl_free_memory(const exm_cl_device *device)
{
    size_t bytes, kib[2] = {0};
    char address[48];
    if (device->vendor == EXM_VENDOR_NVIDIA && pci_address(device, address, sizeof address) &&
        exm_nvidia_free_memory(address, &bytes))
        return (exm_free_memory){min_size(bytes, device->memory), SIZE_MAX, "nvml"};
    if (device->is_gpu && device->has_amd_queries &&
        ask(device, QUERY_AMD_FREE_KIB, sizeof kib, kib))
        return (exm_free_memory){times(kib[0], EXM_KIB), kib[1] ? times(kib[1], EXM_KIB) : SIZE_MAX,
                                 "driver"};
    if (device->shares_host_memory) {
        bytes = min_size(minus(device->memory, held[device->number]), exm_host_free_memory(""));
        return (exm_free_memory){bytes, SIZE_MAX, "host"};
    }
    /* An eighth is left for a display and for other programs. */
    bytes = minus(device->memory - device->memory / 8, held[device->number]);
    return (exm_free_memory){bytes, SIZE_MAX, "assumed"};
}
