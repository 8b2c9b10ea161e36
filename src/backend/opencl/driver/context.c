/* One shared context for each device, and the programs built in it. A context counts its users, and
 * a program is found again by its build options and custom source. */
#include "backend/opencl/driver/context.h"

#include "backend/opencl/driver/clblast_cache.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

struct exm_program {
    exm_program *next;
    cl_program program;
    char options[EXM_OPTIONS_BYTES];
    char custom[]; /* the source of its custom metric, or empty */
};

/* Each of these counts as one of its users. The lock guards those counts too. */
static exm_context *current[EXM_MOST_OPENCL_DEVICES];
static pthread_mutex_t current_lock = PTHREAD_MUTEX_INITIALIZER;

static exemplar_status make_context(const exm_cl_device *device, exm_context **context)
{
    exm_context *made = exm_allocate_zeros(1, sizeof *made);
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    const cl_context_properties properties[] = {CL_CONTEXT_PLATFORM,
                                                (cl_context_properties)device->platform, 0};
    cl_int code;
    made->context = clCreateContext(properties, 1, &device->id, NULL, NULL, &code);
    const exemplar_status status = exm_cl(code, "opening the device");
    if (status != EXEMPLAR_OK) {
        free(made);
        return status;
    }
    made->device = *device;
    made->users = 1;
    pthread_mutex_init(&made->programs_lock, NULL);
    pthread_mutex_init(&made->tunings_lock, NULL);
    *context = made;
    return EXEMPLAR_OK;
}

exemplar_status exm_context_acquire(const exm_cl_device *device, exm_context **context)
{
    pthread_mutex_lock(&current_lock);
    /* A driver that fails to list its devices shifts the numbers, so they cannot be the key. */
    exm_context **slot = NULL;
    for (size_t i = EXM_MOST_OPENCL_DEVICES; i-- > 0;)
        if (current[i] ? current[i]->device.id == device->id : !slot || !*slot)
            slot = &current[i];
    exemplar_status status = EXEMPLAR_OK;
    if (!slot)
        status = EXM_FAIL(EXEMPLAR_ERROR_UNSUPPORTED, "too many OpenCL devices are in use");
    else if (!*slot)
        status = make_context(device, slot);
    if (status == EXEMPLAR_OK) {
        *context = *slot;
        (*context)->users++;
    }
    pthread_mutex_unlock(&current_lock);
    return status;
}

exm_context *exm_context_share(exm_context *context)
{
    pthread_mutex_lock(&current_lock);
    context->users++;
    pthread_mutex_unlock(&current_lock);
    return context;
}

void exm_context_release(exm_context *context)
{
    pthread_mutex_lock(&current_lock);
    const size_t users = --context->users;
    pthread_mutex_unlock(&current_lock);
    if (users > 0)
        return;
    exm_clblast_forget();
    for (exm_program *program = context->programs, *next; program; program = next) {
        next = program->next;
        clReleaseProgram(program->program);
        free(program);
    }
    for (exm_finding *finding = context->findings, *next; finding; finding = next) {
        next = finding->next;
        free(finding);
    }
    clReleaseContext(context->context);
    pthread_mutex_destroy(&context->programs_lock);
    pthread_mutex_destroy(&context->tunings_lock);
    free(context);
}

void exm_context_retire(exm_context *context)
{
    pthread_mutex_lock(&current_lock);
    for (size_t i = 0; i < EXM_MOST_OPENCL_DEVICES; i++)
        if (current[i] == context) {
            current[i] = NULL;
            context->users--; /* the caller is still one */
        }
    pthread_mutex_unlock(&current_lock);
}

static exemplar_status explain_build(const exm_context *context, const exm_program *program)
{
    cl_device_id id = context->device.id;
    size_t bytes = 0;
    clGetProgramBuildInfo(program->program, id, CL_PROGRAM_BUILD_LOG, 0, NULL, &bytes);
    char *log = exm_allocate_zeros(bytes + 1, 1);
    if (log)
        clGetProgramBuildInfo(program->program, id, CL_PROGRAM_BUILD_LOG, bytes, log, NULL);
    const bool custom = strstr(program->options, "-DCUSTOM") != NULL;
    if (custom)
        exm_set_error("the custom dissimilarity does not compile on %s (it must define \"real "
                      "dissimilarity(point v, point s, uint columns)\"); the build log:\n%s",
                      context->device.name, log ? log : "");
    else
        exm_set_error("the driver of %s could not build a kernel with \"%s\" (the device \"cpu\" "
                      "needs no driver); its log:\n%s",
                      context->device.name, program->options, log ? log : "");
    free(log);
    return custom ? EXEMPLAR_ERROR_ARGUMENT : EXEMPLAR_ERROR_DEVICE;
}

static exemplar_status build(const exm_context *context, const exm_variant *variant,
                             exm_program *program, bool *refused)
{
    const char *sources[EXM_MOST_SOURCES];
    const cl_uint count = exm_variant_sources(variant, sources);
    cl_int code;
    program->program = clCreateProgramWithSource(context->context, count, sources, NULL, &code);
    EXM_TRY(exm_cl(code, "loading a kernel"));
    code = clBuildProgram(program->program, 1, &context->device.id, program->options, NULL, NULL);
    *refused = code == CL_BUILD_PROGRAM_FAILURE || code == CL_OUT_OF_RESOURCES;
    const exemplar_status status = code == CL_BUILD_PROGRAM_FAILURE
                                       ? explain_build(context, program)
                                       : exm_cl(code, "building a kernel");
    if (status != EXEMPLAR_OK)
        clReleaseProgram(program->program);
    return status;
}

static exemplar_status find_or_build(exm_context *context, const exm_variant *variant,
                                     cl_program *program, bool *refused)
{
    const char *custom = variant->custom      ? variant->custom
                         : variant->constants ? variant->constants
                                              : "";
    char options[EXM_OPTIONS_BYTES];
    exm_variant_options(variant, options);
    for (const exm_program *known = context->programs; known; known = known->next)
        if (strcmp(known->options, options) == 0 && strcmp(known->custom, custom) == 0) {
            *program = known->program;
            return EXEMPLAR_OK;
        }
    const size_t custom_bytes = strlen(custom) + 1;
    exm_program *retained = exm_allocate(1, sizeof *retained + custom_bytes);
    if (!retained)
        return EXEMPLAR_ERROR_MEMORY;
    memcpy(retained->options, options, sizeof options);
    memcpy(retained->custom, custom, custom_bytes);
    const exemplar_status status = build(context, variant, retained, refused);
    if (status != EXEMPLAR_OK) {
        free(retained);
        return status;
    }
    retained->next = context->programs;
    context->programs = retained;
    *program = retained->program;
    return EXEMPLAR_OK;
}

exemplar_status exm_context_program(exm_context *context, const exm_variant *variant,
                                    cl_program *program, bool *refused)
{
    pthread_mutex_lock(&context->programs_lock);
    const exemplar_status status = find_or_build(context, variant, program, refused);
    pthread_mutex_unlock(&context->programs_lock);
    return status;
}
