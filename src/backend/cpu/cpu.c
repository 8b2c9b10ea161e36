/* Opens the CPU back end, and packs the ground set for it. The packed copy is made once if the
 * budget has room, and else block by block in each call. */
#include "backend/cpu/cpu.h"

#include "backend/cpu/exact.h"
#include "backend/cpu/pairwise.h"
#include "backend/cpu/sums.h"
#include "base/host_memory.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/sizes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH = 64 };

static void name_processor(char name[EXM_NAME_BYTES])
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
    name_processor(entry->name);
    snprintf(entry->driver, sizeof entry->driver, "%s", exm_widest_isa()->name);
    entry->device = (exemplar_device){
        .units = exm_threads(0),
        .precisions = 1U << EXEMPLAR_FP32 | 1U << EXEMPLAR_FP64 | 1U << EXEMPLAR_FP16,
        .memory = exm_host_memory(),
        .free_memory = exm_host_free_memory(""),
        .free_memory_source = "host",
    };
}

static void keep_block(void *context, size_t block, unsigned thread)
{
    (void)thread;
    const exm_cpu *cpu = context;
    const exemplar_type type = cpu->setup.scaling.precision;
    const size_t row_bytes = cpu->setup.ground->columns * exm_type_size(type);
    exm_cpu_pack_block(cpu, block, type, cpu->ground + block * cpu->plan.block_rows * row_bytes);
}

static exemplar_status make_plan(exm_cpu *cpu)
{
    const exm_setup *setup = &cpu->setup;
    const size_t budget = exm_ledger_budget(setup->ledger),
                 planes = times(cpu->padded_rows, (EXM_PLANES + 1) * cpu->real_bytes);
    const exm_cpu_needs needs = {.rows = setup->ground->rows,
                                 .columns = setup->ground->columns,
                                 .precision = setup->scaling.precision,
                                 .panel_rows = cpu->kernel->panel_rows,
                                 .panel_members = cpu->kernel->panel_members,
                                 .threads = setup->threads,
                                 .budget = budget,
                                 .held = plus(budget - exm_spare_bytes(setup), planes),
                                 .may_keep = cpu->may_keep};
    const size_t least = exm_cpu_least_budget(&needs);
    if (cpu->may_keep && needs.budget < least)
        return EXM_FAIL(EXEMPLAR_ERROR_MEMORY,
                        "rows of %zu columns need %s on the CPU, but the budget is %s (raise the "
                        "memory limit)",
                        needs.columns, exm_bytes((double)least).text,
                        exm_bytes((double)needs.budget).text);
    cpu->plan = exm_plan_cpu(&needs);
    cpu->base.reserved = planes + cpu->plan.lasting_bytes + cpu->plan.chunk_bytes;
    return EXEMPLAR_OK;
}

static exemplar_status choose_kernel(exm_cpu *cpu)
{
    const exm_ground *ground = cpu->setup.ground;
    const exemplar_type precision = cpu->setup.scaling.precision;
    const exm_isa *isa;
    EXM_TRY(exm_choose_isa(&isa));
    cpu->kernel = precision == EXEMPLAR_FP64 ? exm_fp64_kernel(isa) : exm_fp32_kernel(isa);
    cpu->real_bytes = exm_type_size(exm_sum_type(precision));
    cpu->padded_rows = round_up(ground->rows, cpu->kernel->panel_rows);
    EXM_TRY(make_plan(cpu));
    snprintf(cpu->base.kernel, sizeof cpu->base.kernel, "%s", isa->name);
    return EXEMPLAR_OK;
}

static exemplar_status prepare(exm_cpu *cpu)
{
    const exm_ground *ground = cpu->setup.ground;
    const exemplar_type precision = cpu->setup.scaling.precision;
    exm_arena *arena = &cpu->base.arena;
    const exm_cpu_plan *plan = &cpu->plan;
    exm_arena_free(arena);
    if (!plan->keep_ground || precision == EXEMPLAR_FP16)
        cpu->blocks =
            exm_take(arena, plan->threads * plan->block_rows, ground->columns * cpu->real_bytes);
    if (plan->keep_ground)
        cpu->ground = exm_take(arena, cpu->padded_rows, ground->columns * exm_type_size(precision));
    EXM_TRY(arena->status);
    /* The rows that fill the last panel keep a weight of zero. */
    cpu->planes = exm_take_zeros(arena, cpu->padded_rows, (EXM_PLANES + 1) * cpu->real_bytes);
    EXM_TRY(arena->status);
    cpu->base.reserved = plan->chunk_bytes;
    if (plan->keep_ground)
        exm_parallel(plan->threads, divide_up(ground->rows, plan->block_rows), keep_block, cpu);
    return EXEMPLAR_OK;
}

/* The other operations need no packed rows, so it takes its memory only when it is first asked for
 * sums, and plans again for what is left by then. */
static exemplar_status take_sums(exm_backend *backend, exm_job *job)
{
    exm_cpu *cpu = (exm_cpu *)backend;
    if (!cpu->planes) {
        EXM_TRY(choose_kernel(cpu));
        EXM_TRY(prepare(cpu));
    }
    return exm_cpu_sums(cpu, job);
}

static exemplar_status open_tiled(const exm_setup *setup, bool may_keep, exm_backend **backend)
{
    static const exm_operations operations = {take_sums, exm_host_lists, EXM_HOST_EXACT};
    exm_cpu *cpu = exm_allocate(1, sizeof *cpu);
    if (!cpu)
        return EXEMPLAR_ERROR_MEMORY;
    *cpu = (exm_cpu){
        {&operations, &cpu->setup, EXM_FORM_DOT, BATCH, "cpu", .on_host = true}, *setup, may_keep};
    const exemplar_status status = may_keep ? choose_kernel(cpu) : EXEMPLAR_OK;
    if (status == EXEMPLAR_OK)
        *backend = &cpu->base;
    else
        exm_backend_free(&cpu->base);
    return status;
}

exemplar_status exm_cpu_open(const exm_setup *setup, exm_cpu_role role, exm_backend **backend)
{
    EXM_TRY(exm_is_tiled(setup->scaling.traits)
                ? open_tiled(setup, role == EXM_KEEP_GROUND, backend)
                : exm_pairwise_open(setup, backend));
    if (role == EXM_KEEP_GROUND && setup->ground->is_callers)
        name_processor((*backend)->name);
    return EXEMPLAR_OK;
}
