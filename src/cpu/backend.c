/* Opens the CPU back end, and packs the ground set for it. */
#include "cpu/backend.h"

#include "core/memory.h"
#include "core/parallel.h"
#include "core/sizes.h"
#include "cpu/cpu.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH = 64 };

void exm_processor_name(char name[EXM_NAME_BYTES])
{
    snprintf(name, EXM_NAME_BYTES, "CPU");
    FILE *file = fopen("/proc/cpuinfo", "re");
    if (!file)
        return;
    char line[EXM_NAME_BYTES];
    while (fgets(line, sizeof line, file)) {
        const char *value = strstr(line, ": ");
        if (value && strncmp(line, "model name", strlen("model name")) == 0) {
            snprintf(name, EXM_NAME_BYTES, "%.*s", (int)strcspn(value + 2, "\n"), value + 2);
            break;
        }
    }
    fclose(file);
}

void exm_cpu_describe(exm_device_entry *entry)
{
    snprintf(entry->id, sizeof entry->id, "cpu");
    exm_processor_name(entry->name);
    snprintf(entry->driver, sizeof entry->driver, "%s", exm_widest_isa()->name);
    entry->device = (exemplar_device){
        .units = exm_threads(0),
        .precisions = 1U << EXEMPLAR_FP32 | 1U << EXEMPLAR_FP64 | 1U << EXEMPLAR_FP16,
        .memory = exm_host_memory(),
        .free_memory = exm_host_free_memory(""),
        .free_memory_source = "host",
    };
}

void exm_cpu_pack_block(const exm_cpu *cpu, size_t block, exemplar_type type, char *panels)
{
    const exm_ground *ground = cpu->setup.ground;
    const size_t height = cpu->kernel->panel_rows;
    const size_t panel_bytes = height * ground->columns * exm_type_size(type);
    const size_t end = min_size((block + 1) * cpu->plan.block_rows, ground->rows);
    for (size_t top = block * cpu->plan.block_rows; top < end;
         top += height, panels += panel_bytes) {
        if (end - top < height)
            memset(panels, 0, panel_bytes);
        exm_pack(&cpu->setup.frame, &ground->matrix,
                 (exm_row_list){NULL, top, min_size(height, end - top)},
                 (exm_packed){panels, type, height, cpu->planes + top * cpu->real_bytes});
    }
}

static void keep_block(void *context, size_t block, unsigned thread)
{
    (void)thread;
    const exm_cpu *cpu = context;
    const exemplar_type type = cpu->setup.frame.precision;
    const size_t row_bytes = cpu->setup.ground->columns * exm_type_size(type);
    exm_cpu_pack_block(cpu, block, type, cpu->ground + block * cpu->plan.block_rows * row_bytes);
}

static exemplar_status make_plan(exm_cpu *cpu, exm_cpu_role role)
{
    const exm_setup *setup = &cpu->setup;
    const size_t held =
        plus(exm_ground_bytes(setup->ground),
             times(cpu->padded_rows, (EXM_PLANES + 1) * cpu->real_bytes + EXM_BOOKKEEPING_BYTES));
    /* The copy of the input is no longer free, but the budget counts it. */
    const size_t free_bytes = plus(exm_host_free_memory(""), exm_ground_bytes(setup->ground));
    const exm_cpu_needs needs = {.rows = setup->ground->rows,
                                 .columns = setup->ground->columns,
                                 .precision = setup->frame.precision,
                                 .panel_rows = cpu->kernel->panel_rows,
                                 .panel_members = cpu->kernel->panel_members,
                                 .threads = setup->threads,
                                 .budget = exm_budget(setup->memory_limit, free_bytes),
                                 .held = held,
                                 .may_keep = role == EXM_KEEP_GROUND};
    const size_t least = exm_cpu_least_budget(&needs);
    if (role == EXM_KEEP_GROUND && needs.budget < least)
        return EXM_FAIL(EXEMPLAR_ERROR_MEMORY,
                        "rows of %zu columns need %s on the CPU, but the budget is %s (raise the "
                        "memory limit)",
                        needs.columns, exm_bytes((double)least).text,
                        exm_bytes((double)needs.budget).text);
    cpu->plan = exm_plan_cpu(&needs);
    cpu->base.bytes = cpu->plan.bytes;
    return EXEMPLAR_OK;
}

static exemplar_status prepare(exm_cpu *cpu, exm_cpu_role role)
{
    const exm_ground *ground = cpu->setup.ground;
    const exemplar_type precision = cpu->setup.frame.precision;
    EXM_TRY(exm_choose_isa(&cpu->isa));
    cpu->kernel = precision == EXEMPLAR_FP64 ? cpu->isa->fp64 : cpu->isa->fp32;
    cpu->real_bytes = exm_type_size(exm_sum_type(precision));
    cpu->padded_rows = round_up(ground->rows, cpu->kernel->panel_rows);
    EXM_TRY(make_plan(cpu, role));
    snprintf(cpu->base.id, sizeof cpu->base.id, "cpu");
    exm_processor_name(cpu->base.name);
    snprintf(cpu->base.kernel, sizeof cpu->base.kernel, "%s", cpu->isa->name);

    /* The rows that fill the last panel keep a weight of zero. */
    cpu->planes = exm_allocate_zeros(cpu->padded_rows, (EXM_PLANES + 1) * cpu->real_bytes);
    if (!cpu->planes)
        return EXEMPLAR_ERROR_MEMORY;
    if (!cpu->plan.keep_ground || precision == EXEMPLAR_FP16) {
        cpu->blocks = exm_allocate(cpu->plan.threads * cpu->plan.block_rows,
                                   ground->columns * cpu->real_bytes);
        if (!cpu->blocks)
            return EXEMPLAR_ERROR_MEMORY;
    }
    if (cpu->plan.keep_ground) {
        cpu->ground = exm_allocate(cpu->padded_rows, ground->columns * exm_type_size(precision));
        if (!cpu->ground)
            return EXEMPLAR_ERROR_MEMORY;
        exm_parallel(cpu->plan.threads, divide_up(ground->rows, cpu->plan.block_rows), keep_block,
                     cpu);
    }
    return EXEMPLAR_OK;
}

static void free_cpu(exm_backend *backend)
{
    exm_cpu *cpu = (exm_cpu *)backend;
    free(cpu->ground);
    free(cpu->blocks);
    free(cpu->planes);
    free(cpu);
}

exemplar_status exm_cpu_open(const exm_setup *setup, exm_cpu_role role, exm_backend **backend)
{
    if (!exm_is_tiled(setup->frame.metric))
        return exm_pairwise_open(setup, backend);
    exm_cpu *cpu = exm_allocate_zeros(1, sizeof *cpu);
    if (!cpu)
        return EXEMPLAR_ERROR_MEMORY;
    cpu->base = (exm_backend){exm_cpu_run,       free_cpu,       EXM_FORM_DOT,
                              &cpu->setup.frame, .batch = BATCH, .on_host = true};
    cpu->setup = *setup;
    const exemplar_status status = prepare(cpu, role);
    if (status == EXEMPLAR_OK)
        *backend = &cpu->base;
    else
        free_cpu(&cpu->base);
    return status;
}
