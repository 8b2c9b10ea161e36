/* Builds the parts of the JSON that several commands share. Jansson does the escaping. */
#include "cli/write/json.h"

json_t *json_numbers(const double *numbers, size_t count)
{
    json_t *all = json_array();
    for (size_t j = 0; all && j < count; j++)
        json_array_append_new(all, json_number_or_null(numbers[j]));
    return all;
}

json_t *json_profile(const exemplar_profile *profile)
{
    return json_pack("{sf sf sf sI sI sI sI}", "host_seconds", profile->host_seconds,
                     "wait_seconds", profile->wait_seconds, "kernel_seconds",
                     profile->kernel_seconds, "bytes_sent", (json_int_t)profile->bytes_sent,
                     "bytes_read", (json_int_t)profile->bytes_read, "send_waits",
                     (json_int_t)profile->send_waits, "read_waits",
                     (json_int_t)profile->read_waits);
}

bool job_print_json(const job *work, json_t *object, json_arrays arrays)
{
    const exemplar_info *info = work->info;
    const exemplar_options *options = &work->arguments->options;
    json_t *common = json_pack("{sI sI ss ss ss ss ss sf}", "rows", (json_int_t)info->rows,
                               "columns", (json_int_t)info->columns, "device", info->device,
                               "device_name", info->device_name, "kernel", info->kernel,
                               "precision", choice_name(FLAG_PRECISION, options->precision), "e0",
                               choice_name(FLAG_E0, options->e0), "seconds", work->seconds);
    if (common && work->arguments->given[FLAG_PROFILE])
        json_object_set_new(common, "profile", json_profile(&work->profile));
    if (json_object_update(object, common) != 0) {
        json_decref(object);
        object = NULL;
    }
    json_decref(common);
    return print_json(object, arrays);
}

json_t *json_device(const exemplar_device *device)
{
    json_t *precisions = json_array();
    for (const choice *p = flags[FLAG_PRECISION].choices; p->name; p++)
        if (device->precisions & 1U << p->value)
            json_array_append_new(precisions, json_string(p->name));
    return json_pack("{ss ss ss sb si sI sI ss so}", "id", device->id, "name", device->name,
                     "driver", device->driver, "is_gpu", device->is_gpu, "units",
                     (int)device->units, "memory", (json_int_t)device->memory, "free_memory",
                     (json_int_t)device->free_memory, "free_memory_source",
                     device->free_memory_source, "precisions", precisions);
}
