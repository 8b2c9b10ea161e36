/* The CPU back end's loops. The members of all sets form one stream, which is cut into chunks at
 * any point. Each task takes a block of ground rows through a chunk, and writes one column of the
 * work matrix; the columns are then added in order, so timing never changes a result. */
#include "backend/cpu/sums.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/sizes.h"

#include <string.h>

enum { PANELS_PER_TASK = 16 };

typedef struct {
    const exm_cpu *cpu;
    exm_job *job;
    size_t next_set, next_member; /* where the next chunk starts */

    size_t panels, ended; /* in this chunk: panels of members, and sets that end */
    size_t *rows;         /* each member's row in the sets' matrix */
    size_t *ended_sets;
    unsigned char *closing; /* exm_tile.closing for each panel */
    char *members, *norms;

    size_t first_block; /* of this launch */
    exm_sums *work;     /* for each of its blocks, the sums of the ended sets */
} sweep;

/* Returns how many members the chunk has. */
static size_t take_chunk(sweep *chunk, size_t capacity)
{
    const exm_job *job = chunk->job;
    const size_t width = chunk->cpu->kernel->panel_members;
    size_t count = 0;
    chunk->ended = 0;
    memset(chunk->closing, 0, capacity / width);
    for (; count < capacity && chunk->next_set < job->count; count++) {
        const size_t set = exm_chosen(job, chunk->next_set);
        chunk->rows[count] = exm_set_row(job->sets, set, chunk->next_member++);
        if (chunk->next_member == exm_set_size(job->sets, set)) {
            chunk->closing[count / width] |= (unsigned char)(1U << count % width);
            chunk->ended_sets[chunk->ended++] = set;
            chunk->next_set++;
            chunk->next_member = 0;
        }
    }
    /* Only the last chunk ends within a panel, and what fills that belongs to no set. */
    chunk->panels = divide_up(count, width);
    for (size_t m = count; m < chunk->panels * width; m++)
        chunk->rows[m] = chunk->rows[count - 1];
    return count;
}

static void pack_members(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const sweep *chunk = context;
    const exm_cpu *cpu = chunk->cpu;
    const size_t width = cpu->kernel->panel_members, columns = cpu->setup.ground->columns;
    const exemplar_type type = exm_sum_type(cpu->setup.scaling.precision);
    for (size_t panel = task * PANELS_PER_TASK;
         panel < min_size((task + 1) * PANELS_PER_TASK, chunk->panels); panel++) {
        const size_t offset = panel * width * cpu->real_bytes;
        exm_packer(exm_widest_isa())(
            &cpu->setup.scaling, &chunk->job->sets->source,
            (exm_row_list){chunk->rows, panel * width, width},
            (exm_packed){chunk->members + offset * columns, type, width, chunk->norms + offset});
    }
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
        exm_packer(exm_widest_isa())(
            &cpu->setup.scaling, &ground->matrix,
            (exm_row_list){NULL, top, min_size(height, end - top)},
            (exm_packed){panels, type, height, cpu->planes + top * cpu->real_bytes});
    }
}

/* The block's panels, as the micro-kernel reads them. */
static const void *fetch_block(const exm_cpu *cpu, size_t block, size_t rows, unsigned thread)
{
    const exemplar_type precision = cpu->setup.scaling.precision;
    const size_t columns = cpu->setup.ground->columns, elements = cpu->plan.block_rows * columns;
    if (!cpu->blocks)
        return cpu->ground + block * elements * cpu->real_bytes;
    void *own = cpu->blocks + thread * elements * cpu->real_bytes;
    if (cpu->ground)
        cpu->kernel->widen((const uint16_t *)cpu->ground + block * elements, rows * columns, own);
    else
        exm_cpu_pack_block(cpu, block, exm_sum_type(precision), own);
    return own;
}

static void run_block(void *context, size_t task, unsigned thread)
{
    const sweep *chunk = context;
    const exm_cpu *cpu = chunk->cpu;
    const size_t block = chunk->first_block + task, top = block * cpu->plan.block_rows;
    const size_t rows = min_size(cpu->plan.block_rows, cpu->padded_rows - top);
    const size_t panel_bytes = cpu->kernel->panel_members * cpu->real_bytes;
    const exm_job *job = chunk->job;
    exm_tile tile = {.ground = fetch_block(cpu, block, rows, thread),
                     .panels = rows / cpu->kernel->panel_rows,
                     .columns = cpu->setup.ground->columns,
                     .planes = cpu->planes + top * cpu->real_bytes,
                     .stride = cpu->padded_rows,
                     .nearest =
                         cpu->planes + (EXM_PLANES * cpu->padded_rows + top) * cpu->real_bytes,
                     .sums = chunk->work + task * chunk->ended,
                     .scaling = &cpu->setup.scaling,
                     .direct = job->form >= EXM_FORM_DIRECT,
                     .relative_error = job->terms.error_bound.of_distance,
                     .rows = cpu->setup.ground->rows - top,
                     .distance_stride = cpu->setup.ground->rows};
    for (size_t panel = 0; panel < chunk->panels; panel++) {
        tile.members = chunk->members + panel * panel_bytes * tile.columns;
        tile.member_norms = chunk->norms + panel * panel_bytes;
        tile.closing = chunk->closing[panel];
        if (job->distances) {
            const size_t set = chunk->ended_sets[panel * cpu->kernel->panel_members];
            tile.distances =
                (char *)job->distances + (set * tile.distance_stride + top) * cpu->real_bytes;
        }
        cpu->kernel->run(&tile);
        tile.sums += __builtin_popcount(tile.closing);
    }
}

static void reduce(const sweep *chunk, size_t blocks)
{
    for (size_t block = 0; block < blocks; block++)
        for (size_t j = 0; j < chunk->ended; j++) {
            const exm_sums *cell = &chunk->work[block * chunk->ended + j];
            exm_sums *sums = &chunk->job->sums[chunk->ended_sets[j]];
            sums->gain += cell->gain;
            sums->loss += cell->loss;
            sums->gain_error += cell->gain_error;
        }
}

static exemplar_status run_chunks(sweep *chunk, size_t capacity, size_t members)
{
    const exm_cpu_plan *plan = &chunk->cpu->plan;
    const size_t blocks = divide_up(chunk->cpu->padded_rows, plan->block_rows);
    for (size_t done = 0, count; done < members; done += count) {
        count = take_chunk(chunk, capacity);
        chunk->job->chunks++;
        exm_parallel(plan->threads, divide_up(chunk->panels, PANELS_PER_TASK), pack_members, chunk);
        for (size_t first = chunk->job->first_row / plan->block_rows; first < blocks;
             first += plan->launch_blocks) {
            const double share = (double)count * (double)first / (double)blocks;
            EXM_TRY(exm_progress_report(chunk->job->progress,
                                        ((double)done + share) / (double)members));
            const size_t launched = min_size(plan->launch_blocks, blocks - first);
            chunk->first_block = first;
            exm_parallel(plan->threads, launched, run_block, chunk);
            if (!chunk->job->distances)
                reduce(chunk, launched);
        }
    }
    return EXEMPLAR_OK;
}

static void ready_planes(exm_cpu *cpu, const exm_terms *terms)
{
    const size_t rows = cpu->padded_rows;
    const exm_setup *setup = &cpu->setup;
    char *planes = cpu->planes + EXM_WEIGHTS * rows * cpu->real_bytes;
    if (exm_terms_follow(terms, cpu->terms, setup->ground->rows / 4))
        for (size_t j = 0; j < terms->changed.count; j++) {
            const size_t row = exm_listed_row(&terms->changed, j);
            exm_pack_terms(&setup->scaling, setup->ground, terms, (exm_row_list){NULL, row, 1}, 1,
                           planes + row * cpu->real_bytes, rows);
        }
    else if (cpu->terms != terms->key)
        exm_pack_terms(&setup->scaling, setup->ground, terms,
                       (exm_row_list){.count = setup->ground->rows}, cpu->plan.threads, planes,
                       rows);
    cpu->terms = terms->key;
    for (size_t i = 0; i < rows; i++)
        exm_store_real(cpu->planes, exm_sum_type(cpu->setup.scaling.precision),
                       EXM_PLANES * rows + i, INFINITY);
}

exemplar_status exm_cpu_sums(exm_cpu *cpu, exm_job *job)
{
    const size_t members = exm_job_start(job), width = cpu->kernel->panel_members;
    const size_t capacity = round_up(min_size(members, cpu->plan.chunk_members), width);
    const size_t sets = min_size(capacity, job->count);
    EXM_SCRATCH(scratch);
    sweep chunk = {
        .cpu = cpu,
        .job = job,
        .rows = exm_take(&scratch, capacity, sizeof(size_t)),
        .ended_sets = exm_take(&scratch, sets, sizeof(size_t)),
        .closing = exm_take(&scratch, capacity / width, 1),
        .members = exm_take(&scratch, capacity, cpu->setup.ground->columns * cpu->real_bytes),
        .norms = exm_take(&scratch, capacity, cpu->real_bytes),
        .work = exm_take(&scratch, sets, cpu->plan.launch_blocks * sizeof(exm_sums)),
    };
    EXM_TRY(scratch.status);
    ready_planes(cpu, &job->terms);
    return run_chunks(&chunk, capacity, members);
}
