/* The command "devices". It takes the library's list, and prints or tests the devices that --device
 * names. */
#include "cli/base/message.h"
#include "cli/commands/check.h"
#include "cli/commands/commands.h"
#include "cli/write/json.h"

#include <stdlib.h>
#include <string.h>

static void print_devices(const exemplar_device *const *devices, size_t count)
{
    const char *ids[MOST_DEVICES], *types[MOST_DEVICES], *precisions[MOST_DEVICES];
    const char *names[MOST_DEVICES], *drivers[MOST_DEVICES];
    size_t memory[MOST_DEVICES], free_memory[MOST_DEVICES];
    for (size_t i = 0; i < count; i++) {
        ids[i] = devices[i]->id;
        types[i] = devices[i]->is_gpu ? "GPU" : "CPU";
        precisions[i] =
            devices[i]->precisions & 1U << EXEMPLAR_FP64 ? "fp16 fp32 fp64" : "fp16 fp32";
        names[i] = devices[i]->name;
        drivers[i] = devices[i]->driver;
        memory[i] = devices[i]->memory >> 20;
        free_memory[i] = devices[i]->free_memory >> 20;
    }
    const column columns[] = {{"device", .texts = ids},
                              {"type", .texts = types},
                              {"memory_mib", .counts = memory},
                              {"free_mib", .counts = free_memory},
                              {"precisions", .texts = precisions},
                              {"name", .texts = names},
                              {"driver", .texts = drivers}};
    print_columns(columns, LENGTH(columns), count);
}

static int list_devices(const arguments *parsed, const exemplar_device *const *devices,
                        size_t count)
{
    if (!parsed->given[FLAG_JSON]) {
        print_devices(devices, count);
        return EXIT_SUCCESS;
    }
    json_t *items = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(items, json_device(devices[i]));
    return print_json(json_pack("{so}", "devices", items), (json_arrays){0}) ? EXIT_SUCCESS
                                                                             : EXIT_FAILURE;
}

/* Here "opencl" stands for all OpenCL devices, and "auto" for all devices. */
static bool is_wanted(const char *wanted, const char *id)
{
    return !wanted || strcmp(wanted, "auto") == 0 || strcmp(wanted, id) == 0 ||
           (strcmp(wanted, "opencl") == 0 && strcmp(id, "cpu") != 0);
}

int run_devices(job *work)
{
    const arguments *parsed = work->arguments;
    exemplar_device_list *list;
    if (exemplar_device_list_new(&list) != EXEMPLAR_OK) {
        complain("%s", exemplar_error());
        return EXIT_FAILURE;
    }
    const exemplar_device *devices[MOST_DEVICES];
    size_t count = 0;
    for (size_t i = 0; i < list->count && count < MOST_DEVICES; i++)
        if (is_wanted(parsed->options.device, list->devices[i]->id))
            devices[count++] = list->devices[i];
    int status = EXIT_FAILURE;
    if (count == 0)
        complain("there is no device %s (\"exemplar devices\" lists them)", parsed->options.device);
    else if (parsed->given[FLAG_CHECK])
        status = check_devices(parsed, devices, count);
    else
        status = list_devices(parsed, devices, count);
    fflush(results());
    if (list->note)
        note("%s", list->note);
    exemplar_device_list_free(list);
    return status;
}
