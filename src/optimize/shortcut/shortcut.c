/* Chooses a shortcut, by the shape of the data and the memory that the budget leaves. */
#include "optimize/shortcut/shortcut.h"

#include "core/memory.h"
#include "core/sizes.h"
#include "optimize/shortcut/kept.h"
#include "optimize/shortcut/nearby.h"
#include "optimize/shortcut/tree.h"

/* Below these, computing a distance again costs no more than the bookkeeping. */
enum { LEAST_PASSES = 3, TREE_ROWS = 4096, KEPT_ROWS = 1024, KEPT_COLUMNS = 32 };
enum { NEARBY_COLUMNS = 128, NEARBY_ENTRY_SHARE = 256, SLICE_ROWS = 64 };

/* The tree's time grows about as n and a GPU's as n^2. Where they meet is an estimate. */
enum { TREE_ROWS_ON_GPU = 1 << 21 };

#define DEFAULT_ROOM (1024 * EXM_MIB)

/* A quarter stays free for the tables, the driver and the allocator. */
static size_t find_room(const exemplar_problem *problem)
{
    const size_t limit = problem->setup.memory_limit;
    const size_t free_bytes =
        exm_host_free_memory("") / exm_team_link(problem->ground.team)->neighbours;
    if (!limit)
        return min_size(free_bytes / 4, DEFAULT_ROOM);
    return min_size(minus(limit, problem->backend->bytes), free_bytes) / 4 * 3;
}

exemplar_status exm_shortcut_open(exemplar_problem *problem, const exm_pool *pool, double passes,
                                  exm_shortcut **shortcut)
{
    const exm_ground *ground = &problem->ground;
    exm_team *team = ground->team;
    *shortcut = NULL;
    if (!exm_is_tiled(ground->metric.kind) || ground->all_rows < KEPT_ROWS ||
        passes < LEAST_PASSES || exm_team_any(team, ground->rows < SLICE_ROWS))
        return EXEMPLAR_OK;
    EXM_TRY(exm_problem_wake(problem));
    const bool on_host = problem->backend->on_host;
    const size_t room = find_room(problem);
    if (ground->all_rows >= (on_host ? TREE_ROWS : TREE_ROWS_ON_GPU) && pool->count >= KEPT_ROWS &&
        exm_tree_suits(ground) && exm_team_all(team, exm_tree_bytes(problem) <= room))
        return exm_tree_open(problem, shortcut);
    /* A GPU computes a distance sooner than it hands one back. */
    if (!on_host)
        return EXEMPLAR_OK;
    if (ground->columns >= KEPT_COLUMNS && exm_team_all(team, exm_kept_bytes(ground, pool) <= room))
        return exm_kept_open(problem, pool, shortcut);
    const size_t pairs = times(pool->count, ground->rows) / NEARBY_ENTRY_SHARE;
    if (ground->columns >= NEARBY_COLUMNS &&
        exm_team_all(team, exm_nearby_bytes(ground, pairs) <= room))
        return exm_nearby_open(problem, pool, room, shortcut);
    return EXEMPLAR_OK;
}
