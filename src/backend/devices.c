/* Lists the devices of all back ends, and opens the one that a name stands for. For "auto" it tries
 * the GPUs first, and falls back on the CPU with a note. */
#include "backend/devices.h"

#include "backend/cpu/cpu.h"
#include "backend/opencl/driver/opencl.h"
#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

exemplar_status exm_device_parse(const char *name, exm_device_request *request)
{
    const char *origin = "";
    if (!name || strcmp(name, "auto") == 0) {
        name = getenv("EXEMPLAR_DEVICE");
        origin = " in EXEMPLAR_DEVICE";
        if (!name || !*name)
            name = "auto";
    }
    static const char prefix[] = "opencl:";
    const char *digits = strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : "";
    if (strcmp(name, "auto") == 0)
        *request = (exm_device_request){.kind = EXM_BEST_GPU, .is_auto = true};
    else if (strcmp(name, "cpu") == 0)
        *request = (exm_device_request){.kind = EXM_CPU};
    else if (strcmp(name, "opencl") == 0)
        *request = (exm_device_request){.kind = EXM_BEST_OPENCL};
    else if (*digits && digits[strspn(digits, "0123456789")] == '\0')
        *request = (exm_device_request){EXM_NUMBERED_OPENCL, strtoul(digits, NULL, 10)};
    else
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "\"%.100s\"%s is not a device (use auto, cpu, opencl or opencl:N)", name,
                        origin);
    return EXEMPLAR_OK;
}

/* A custom metric that comes in one version only leaves "auto" no choice. */
static exemplar_status fit_to_metric(exm_device_request *request, const exm_metric *metric)
{
    if (!exm_is_custom(metric->traits) || (metric->source && metric->function))
        return EXEMPLAR_OK;
    if (request->kind == EXM_BEST_GPU)
        request->kind = metric->source ? EXM_BEST_OPENCL : EXM_CPU;
    if (metric->source && request->kind == EXM_CPU)
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "the device \"cpu\" cannot run a dissimilarity in OpenCL C (use the device "
                        "\"opencl\", which runs on a CPU with a driver such as PoCL)");
    if (metric->function && request->kind != EXM_CPU)
        return EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED,
                        "an OpenCL device cannot call a dissimilarity in C (use the device "
                        "\"cpu\", or give its OpenCL source too)");
    return EXEMPLAR_OK;
}

exemplar_status exm_device_open(exm_device_request request, const exm_setup *setup,
                                exm_backend **backend, char note[EXM_MESSAGE_BYTES])
{
    EXM_TRY(fit_to_metric(&request, &setup->ground->metric));
    char reasons[EXM_MESSAGE_BYTES] = "";
    if (request.kind != EXM_CPU) {
        const exemplar_status status = exm_opencl_open(request, setup, backend, reasons);
        if (status != EXEMPLAR_OK &&
            (request.kind != EXM_BEST_GPU || status == EXEMPLAR_ERROR_ARGUMENT))
            return status;
    }
    if (*reasons)
        snprintf(note, EXM_MESSAGE_BYTES, "using %s, because %.2000s",
                 *backend ? (*backend)->id : "the CPU", reasons);
    return *backend ? EXEMPLAR_OK : exm_cpu_open(setup, EXM_KEEP_GROUND, backend);
}

exemplar_status exm_device_open_exact(const char *id, const exm_setup *setup, exm_backend **backend)
{
    exm_setup exact = *setup;
    exact.scaling = exm_exact_scaling(setup->ground);
    if (!setup->ground->metric.source)
        return exm_cpu_open(&exact, EXM_STREAM_GROUND, backend);
    exm_device_request request;
    EXM_TRY(exm_device_parse(id, &request));
    exact.memory_limit -= exm_fp32_share(setup->memory_limit);
    return exm_opencl_open(request, &exact, backend, (char[EXM_MESSAGE_BYTES]){""});
}

typedef struct {
    exemplar_device_list list;
    exm_device_entry entries[1 + EXM_MOST_OPENCL_DEVICES];
    const exemplar_device *devices[1 + EXM_MOST_OPENCL_DEVICES];
    char note[EXM_MESSAGE_BYTES];
} owned_list;

exemplar_status exemplar_device_list_new(exemplar_device_list **list)
{
    if (!list)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the new list is NULL");
    *list = NULL;
    owned_list *own = exm_allocate_zeros(1, sizeof *own);
    if (!own)
        return EXEMPLAR_ERROR_MEMORY;
    size_t found = 0;
    exm_cpu_describe(&own->entries[0]);
    if (exm_opencl_describe(&own->entries[1], &found) != EXEMPLAR_OK) {
        snprintf(own->note, sizeof own->note, "%s", exemplar_error());
        own->list.note = own->note;
    }
    own->list.count = 1 + found;
    own->list.devices = own->devices;
    for (size_t i = 0; i < own->list.count; i++) {
        exm_device_entry *entry = &own->entries[i];
        entry->device.id = entry->id;
        entry->device.name = entry->name;
        entry->device.driver = entry->driver;
        own->devices[i] = &entry->device;
    }
    *list = &own->list;
    return EXEMPLAR_OK;
}

void exemplar_device_list_free(exemplar_device_list *list)
{
    free(list);
}
