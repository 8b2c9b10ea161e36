/* Chooses a shortcut, by the shape of the data and the memory that the budget leaves. Where one
 * would help but does not fit, a note names the budget that would allow it. */
#include "shortcuts/choice.h"

#include "base/host_memory.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "shortcuts/device_lists.h"
#include "shortcuts/distance_cache.h"
#include "shortcuts/neighbour_lists.h"
#include "shortcuts/tree.h"

/* Below these, computing a distance again costs no more than the bookkeeping. */
enum { LEAST_PASSES = 3, TREE_ROWS = 4096, CACHE_ROWS = 1024, CACHE_COLUMNS = 32 };
enum { LIST_ENTRY_SHARE = 256, SLICE_ROWS = 64 };

/* With fewer columns, lists help only a large k, and their lack is not worth a note. */
enum { NOTED_COLUMNS = 128 };

/* The tree's time grows about as n and a GPU's as n^2. Where they meet is an estimate. */
enum { TREE_ROWS_ON_GPU = 1 << 21 };

/* Without a budget, a shortcut takes no more than this. */
#define DEFAULT_ROOM (1024 * EXM_MIB)

/* A shortcut is filled through a table of distances, which must not become too small to keep the
 * device busy. */
enum { TABLE_MEMBERS = 128 };

static size_t find_room(const exemplar_problem *problem)
{
    const size_t room = exm_problem_room(problem);
    const size_t table =
        min_size(problem->ground.most_rows * TABLE_MEMBERS * sizeof(float), 32 * EXM_MIB);
    const size_t left = room - min_size(table, room / 4);
    return problem->setup.ledger->limit ? left : min_size(left / 3, DEFAULT_ROOM);
}

typedef struct {
    const char *name; /* NULL if none has gone without */
    size_t bytes;
} shortage;

static bool fits(exemplar_problem *problem, const char *name, size_t bytes, size_t room,
                 shortage *last)
{
    *last = (shortage){name, to_size(exm_ranks_max(problem->ground.ranks, (double)bytes))};
    return exm_ranks_all(problem->ground.ranks, bytes <= room);
}

static void note_shortage(const exemplar_problem *problem, shortage lacking, size_t room)
{
    /* With a larger budget the back end takes more too: its packed rows, and its buffers. */
    const double limit =
        (double)lacking.bytes + (double)problem->setup.ledger->used +
        (double)problem->backend->reserved +
        (double)exm_choices(&problem->ground) * EXM_BOOKKEEPING_BYTES +
        (double)problem->ground.rows * (double)problem->ground.columns * sizeof(double) +
        128.0 * EXM_MIB;
    if (lacking.bytes <= room)
        exm_note(&problem->setup.notes,
                 "the host has no room for %s of %s, so the selection is slower (free some memory, "
                 "or give with --memory what there really is)",
                 lacking.name, exm_bytes((double)lacking.bytes).text);
    else
        exm_note(&problem->setup.notes,
                 "%s would make the selection faster, but would take %s where there is room for %s "
                 "(--memory %.0fM allows it, if that much is free)",
                 lacking.name, exm_bytes((double)lacking.bytes).text, exm_bytes((double)room).text,
                 ceil(limit / (double)EXM_MIB));
}

exemplar_status exm_shortcut_open(exemplar_problem *problem, const exm_pool *pool, double passes,
                                  exm_shortcut **shortcut)
{
    const exm_ground *ground = &problem->ground;
    *shortcut = NULL;
    if (exm_is_custom(ground->metric.traits) || ground->all_rows < CACHE_ROWS ||
        passes < LEAST_PASSES || exm_ranks_any(ground->ranks, ground->rows < SLICE_ROWS))
        return EXEMPLAR_OK;
    EXM_TRY(exm_problem_reopen(problem));
    const bool on_host = problem->backend->on_host;
    const size_t room = find_room(problem);
    shortage lacking = {0}, lists = {0};
    if (ground->all_rows >= (on_host ? TREE_ROWS : TREE_ROWS_ON_GPU) && pool->count >= CACHE_ROWS &&
        exm_tree_suits(ground) &&
        fits(problem, "a k-d tree", exm_tree_bytes(problem), room, &lacking))
        return exm_tree_open(problem, shortcut);
    if (!on_host)
        return problem->setup.common.room.places > 0
                   ? exm_device_lists_open(problem, pool, shortcut)
                   : EXEMPLAR_OK;
    if (!exm_is_lookup(ground) && exm_pair_work(ground) >= CACHE_COLUMNS &&
        fits(problem, "a distance cache", exm_cache_bytes(ground, pool), room, &lacking))
        EXM_TRY(exm_cache_open(problem, pool, shortcut));
    if (*shortcut)
        return EXEMPLAR_OK;
    const size_t pairs = times(pool->count, ground->rows) / LIST_ENTRY_SHARE;
    if (fits(problem, "neighbour lists", exm_lists_bytes(ground, pairs), room, &lists))
        EXM_TRY(exm_lists_open(problem, pool, room, shortcut));
    if (lists.name && !*shortcut && exm_pair_columns(ground) >= NOTED_COLUMNS)
        lacking = lists;
    /* Beside the lists, a cache that no budget could hold is not worth a word. */
    if (lacking.name && (!*shortcut || lacking.bytes < exm_host_memory()))
        note_shortage(problem, lacking, room);
    return EXEMPLAR_OK;
}
