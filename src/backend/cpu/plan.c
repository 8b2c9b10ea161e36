/* Sizes the CPU back end's blocks, chunks and launches. A block of ground rows is meant to stay in
 * one core's cache, and the rest follows from the budget. */
#include "backend/cpu/plan.h"

#include "backend/table/backend.h"
#include "base/sizes.h"

/* A block's rows are added up in the working precision, so it has few panels. */
enum { MOST_BLOCK_PANELS = 24, TASKS_PER_THREAD = 16 };

#define BLOCK_BYTES (256 * EXM_KIB)
#define CHUNK_BYTES (8 * EXM_MIB)
#define TASK_WORK 4e8 /* multiply-adds: some milliseconds */

static size_t row_bytes(const exm_cpu_needs *needs)
{
    return needs->columns * exm_type_size(exm_sum_type(needs->precision));
}

/* Its coordinates, its norm, its row number, its set's number and end, and the sums of its set. */
static size_t member_bytes(const exm_cpu_needs *needs, size_t launch_blocks)
{
    return row_bytes(needs) + sizeof(double) + 2 * sizeof(size_t) + 1 +
           launch_blocks * sizeof(exm_sums);
}

size_t exm_cpu_least_budget(const exm_cpu_needs *needs)
{
    return needs->panel_rows * row_bytes(needs) + needs->panel_members * member_bytes(needs, 1);
}

exm_cpu_plan exm_plan_cpu(const exm_cpu_needs *needs)
{
    const size_t least = exm_cpu_least_budget(needs), panel = needs->panel_rows;
    const size_t packed =
        times(round_up(needs->rows, panel), needs->columns * exm_type_size(needs->precision));
    const size_t spare = minus(needs->budget, needs->held);
    const size_t enough = needs->threads * (least + 2 * BLOCK_BYTES);

    exm_cpu_plan plan = {.keep_ground = needs->may_keep && spare >= plus(packed, enough)};
    /* A budget below what is held anyway cannot be met, so it limits the working buffers alone. */
    const size_t room =
        plan.keep_ground ? spare - packed : max_size(spare >= least ? spare : needs->budget, least);
    plan.threads = (unsigned)clamp_size(room / max_size(least, 1), 1, needs->threads);

    const size_t by_cache = min_size(BLOCK_BYTES, room / 2 / plan.threads) / row_bytes(needs);
    const size_t by_balance = needs->rows / max_size(plan.threads, 1) / TASKS_PER_THREAD;
    plan.block_rows = round_down(
        clamp_size(min_size(by_cache, by_balance), panel, MOST_BLOCK_PANELS * panel), panel);

    const size_t for_members = minus(room, plan.threads * plan.block_rows * row_bytes(needs));
    const size_t for_sums = minus(for_members / needs->panel_members, member_bytes(needs, 0));
    const size_t blocks = min_size(divide_up(needs->rows, plan.block_rows),
                                   (size_t)2 * TASKS_PER_THREAD * plan.threads);
    plan.launch_blocks = clamp_size(for_sums / sizeof(exm_sums), 1, blocks);

    const size_t by_memory =
        min_size(for_members, CHUNK_BYTES) / member_bytes(needs, plan.launch_blocks);
    const size_t by_time = to_size(TASK_WORK / (double)plan.block_rows / (double)needs->columns);
    plan.chunk_members = round_down(max_size(min_size(by_memory, by_time), needs->panel_members),
                                    needs->panel_members);
    plan.lasting_bytes =
        plus(plan.keep_ground ? packed : 0, plan.threads * plan.block_rows * row_bytes(needs));
    plan.chunk_bytes = plan.chunk_members * member_bytes(needs, plan.launch_blocks);
    return plan;
}
