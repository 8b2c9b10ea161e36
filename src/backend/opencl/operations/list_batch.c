/* Fills batches greedily, set after set. A query's first search in a batch goes into the first
 * round of tasks, its second into the second, and so on. */
#include "backend/opencl/operations/list_batch.h"

#include "base/buckets.h"

exemplar_status exm_list_batch_init(exm_list_batch *batch, const exm_list_job *job,
                                    exm_batch_limits limits, exm_arena *arena)
{
    size_t searches = 0, runs = 0;
    for (size_t set = 0; set < job->sets->count; set++) {
        const size_t own = divide_up(exm_set_size(job->sets, set), limits.run);
        searches = plus(searches, times(own, exm_searcher_count(job, set)));
        runs += own;
    }
    limits.queries = min_size(limits.queries, job->queries.count);
    limits.searches = min_size(limits.searches, searches);
    *batch = (exm_list_batch){job, limits};
    batch->queries = exm_take(arena, limits.queries, sizeof(uint32_t));
    batch->runs = exm_take(arena, runs, sizeof(exm_list_run));
    batch->searchers = exm_take(arena, limits.searches, sizeof(uint32_t));
    batch->places = exm_take(arena, job->queries.count, sizeof(uint32_t));
    batch->turns = exm_take(arena, limits.queries, sizeof(uint32_t));
    batch->search_queries = exm_take(arena, limits.searches, sizeof(uint32_t));
    batch->search_rounds = exm_take(arena, limits.searches, sizeof(uint32_t));
    EXM_TRY(arena->status);
    memset(batch->places, 0xff, job->queries.count * sizeof(uint32_t));
    return EXEMPLAR_OK;
}

/* Takes the set's searchers from where the last batch left off. Returns whether all of them fit. */
static bool take_searchers(exm_list_batch *batch)
{
    for (; batch->searcher < exm_searcher_count(batch->job, batch->set); batch->searcher++) {
        const size_t query = exm_searcher(batch->job, batch->set, batch->searcher);
        const bool is_new = batch->places[query] == EXM_NOBODY;
        if (batch->search_count == batch->limits.searches ||
            (is_new && batch->query_count == batch->limits.queries))
            return false;
        if (is_new) {
            batch->turns[batch->query_count] = 0;
            batch->queries[batch->query_count] = (uint32_t)query;
            batch->places[query] = (uint32_t)batch->query_count++;
        }
        const uint32_t place = batch->places[query];
        batch->search_queries[batch->search_count] = place;
        batch->search_rounds[batch->search_count++] = batch->turns[place]++;
        batch->round_count = max_size(batch->round_count, batch->turns[place]);
    }
    batch->searcher = 0;
    return true;
}

static void take_runs(exm_list_batch *batch)
{
    const exm_sets *sets = batch->job->sets;
    for (; batch->set < sets->count; batch->set++, batch->member = 0)
        for (; batch->member < exm_set_size(sets, batch->set); batch->member += batch->limits.run) {
            const size_t count =
                min_size(batch->limits.run, exm_set_size(sets, batch->set) - batch->member);
            const size_t before = batch->search_count;
            if (batch->member_count + count > batch->limits.members)
                return;
            const bool is_whole = take_searchers(batch);
            if (batch->search_count > before) {
                batch->runs[batch->run_count++] =
                    (exm_list_run){exm_set_start(sets, batch->set) + batch->member, count,
                                   batch->member_count, batch->search_count};
                batch->member_count += round_up(count, batch->limits.panel);
            }
            if (!is_whole)
                return;
        }
}

/* Cuts the searches into tasks, once `searchers` has them by round and `runs` has each one's run.
 * Returns how many there are. `tasks` may be NULL. */
static size_t cut_tasks(exm_list_batch *batch, const size_t *starts, const uint32_t *runs,
                        exm_list_task *tasks)
{
    size_t count = 0;
    for (size_t round = 0; round < batch->round_count; round++) {
        for (size_t at = starts[round], end = at; at < starts[round + 1]; at = end, count++) {
            while (end < min_size(at + batch->limits.tile_queries, starts[round + 1]) &&
                   runs[end] == runs[at])
                end++;
            const exm_list_run *run = &batch->runs[runs[at]];
            if (tasks)
                tasks[count] = (exm_list_task){(uint32_t)at, (uint32_t)(end - at),
                                               (uint32_t)run->place, (uint32_t)run->count};
        }
        batch->rounds[round + 1] = count;
    }
    return count;
}

exemplar_status exm_list_batch_next(exm_list_batch *batch)
{
    for (size_t i = 0; i < batch->query_count; i++)
        batch->places[batch->queries[i]] = EXM_NOBODY;
    batch->query_count = batch->member_count = batch->run_count = batch->search_count =
        batch->round_count = 0;
    take_runs(batch);
    EXM_SCRATCH(scratch);
    exm_arena_free(&batch->task_arena);
    size_t *starts = exm_buckets_new(batch->round_count, &scratch);
    uint32_t *runs = exm_take(&scratch, batch->search_count, sizeof *runs);
    batch->rounds = exm_take_zeros(&batch->task_arena, batch->round_count + 1, sizeof(size_t));
    EXM_TRY(batch->rounds ? scratch.status : EXEMPLAR_ERROR_MEMORY);
    for (size_t i = 0; i < batch->search_count; i++)
        exm_buckets_count(starts, batch->search_rounds[i]);
    exm_buckets_close(starts, batch->round_count);
    for (size_t run = 0, i = 0; run < batch->run_count; run++)
        for (; i < batch->runs[run].searches; i++) {
            const size_t at = exm_buckets_place(starts, batch->search_rounds[i]);
            batch->searchers[at] = batch->search_queries[i];
            runs[at] = (uint32_t)run;
        }
    batch->tasks =
        exm_take(&batch->task_arena, cut_tasks(batch, starts, runs, NULL), sizeof(exm_list_task));
    EXM_TRY(batch->task_arena.status);
    batch->task_count = cut_tasks(batch, starts, runs, batch->tasks);
    return EXEMPLAR_OK;
}
