/* Orders a job's searches so that the tasks of a launch have no query in common. It takes a range
 * of sets whose rows fit the device, which is mostly all of them, one round after another.
 *
 * No group writes another's lists, so nothing is offered back to a member. Instead the members of
 * each set search, in one more round, the queries that have come to them in the mutual ones. */
#include "backend/opencl/lists/rounds.h"

static exm_row_span members_of(const exm_list_job *job, size_t set)
{
    return (exm_row_span){true, NULL, exm_set_start(job->sets, set), exm_set_size(job->sets, set)};
}

/* Those that search the set from the first round up to the end. */
static exm_row_span searchers_of(const exm_list_job *job, size_t set, size_t first, size_t end)
{
    const size_t *starts = job->searchers.starts + set * job->searchers.stride;
    return (exm_row_span){false, job->searchers.queries, starts[first], starts[end] - starts[first],
                          exm_uses_member_lists(job) ? exm_first_list(job) : 0};
}

static size_t round_count(const exm_list_job *job)
{
    return job->searchers.rounds + (job->mutual_rounds > 0);
}

typedef struct {
    exm_row_span searching, searched;
} meeting;

static meeting meeting_of(const exm_list_job *job, size_t set, size_t round)
{
    const size_t rounds = job->searchers.rounds;
    return round < rounds
               ? (meeting){searchers_of(job, set, round, round + 1), members_of(job, set)}
               : (meeting){members_of(job, set),
                           searchers_of(job, set, rounds - job->mutual_rounds, rounds)};
}

/* With too few queries to fill the device, each copy takes its own share of the members. */
size_t exm_list_copies(const exm_list_batch *batch)
{
    enum { LEAST_SHARE = 256 };
    const exm_list_job *job = batch->job;
    if (job->searchers.queries)
        return 1;
    return clamp_size(batch->opencl->least_groups /
                          divide_up(job->queries.count, batch->task_queries),
                      1, job->sets->members.count / max_size(LEAST_SHARE, 4 * job->length));
}

size_t exm_pairs_needed(const exm_list_batch *batch)
{
    const exm_list_job *job = batch->job;
    const size_t queries = job->queries.count, members = job->sets->members.count;
    if (!job->searchers.queries)
        return members + times(queries, max_size(divide_up(members, batch->task_members),
                                                 exm_list_copies(batch)));
    return times(queries + members, round_count(job) + (job->searched ? 2 : 0));
}

static exemplar_status search_all_sets(exm_list_batch *batch)
{
    const exm_list_job *job = batch->job;
    const size_t queries = job->queries.count, members = job->sets->members.count,
                 copies = batch->results.all / queries,
                 step = min_size(batch->task_members, divide_up(members, copies));
    const size_t places =
        batch->results.capacity - (batch->results.places ? batch->task_queries : 0);
    /* So many queries stay on the device, with their lists, while all members go past. */
    const size_t range = batch->rows.cache->capacity >= exm_rows_needed(&batch->rows)
                             ? max_size(places / copies, 1)
                             : queries;
    batch->all_searched = (double)queries * (double)members;
    for (size_t first = 0; first < queries; first += range)
        for (size_t run = 0; run * step < members; run++) {
            const exm_row_span searching = {false, NULL, 0, queries, run % copies * queries};
            if (run % copies == 0)
                exm_batch_next_round(batch, false);
            EXM_TRY(exm_batch_add(
                batch, exm_subspan(searching, first, range),
                exm_subspan((exm_row_span){true, NULL, 0, members}, run * step, step)));
        }
    return EXEMPLAR_OK;
}

/* A set that is too large for one task is searched in several launches. */
static exemplar_status search_round(exm_list_batch *batch, size_t first, size_t end, size_t round,
                                    bool may_repeat)
{
    for (size_t done = 0, largest = 1; done < largest; done += batch->task_members) {
        exm_batch_next_round(batch, may_repeat);
        for (size_t set = first; set < end; set++) {
            const meeting own = meeting_of(batch->job, set, round);
            largest = max_size(largest, own.searched.count);
            EXM_TRY(exm_batch_add(batch, own.searching,
                                  exm_subspan(own.searched, done, batch->task_members)));
        }
    }
    return EXEMPLAR_OK;
}

/* Finds the end of the range that starts with that set, and makes room for it. */
static exemplar_status start_range(exm_list_batch *batch, size_t first, size_t *end)
{
    const exm_list_job *job = batch->job;
    const size_t slots = batch->rows.cache->capacity;
    const bool rows_fit = slots >= exm_rows_needed(&batch->rows),
               lists_fit = !batch->results.places;
    size_t rows = 0, lists = 0;
    for (*end = first; *end < job->sets->count; ++*end) {
        const size_t members = exm_set_size(job->sets, *end),
                     searchers = exm_searcher_count(job, *end);
        const size_t more_rows = rows_fit ? 0 : members + searchers,
                     more_lists =
                         lists_fit ? 0 : searchers + (job->mutual_rounds > 0 ? members : 0);
        if (*end > first &&
            (rows + more_rows > slots || lists + more_lists > batch->results.capacity))
            break;
        rows += more_rows;
        lists += more_lists;
    }
    return exm_batch_make_room(batch, rows, lists);
}

static exemplar_status search_some_sets(exm_list_batch *batch)
{
    const exm_list_job *job = batch->job;
    const size_t one_way = job->searchers.rounds - job->mutual_rounds;
    for (size_t set = 0; set < job->sets->count; set++)
        for (size_t round = 0; round < round_count(job); round++) {
            const meeting own = meeting_of(job, set, round);
            batch->all_searched += (double)own.searching.count * (double)own.searched.count;
        }
    for (size_t first = 0, end; first < job->sets->count; first = end) {
        EXM_TRY(start_range(batch, first, &end));
        for (size_t round = 0; round < round_count(job); round++)
            EXM_TRY(search_round(batch, first, end, round,
                                 job->mutual_rounds > 0 && (round >= one_way || first > 0)));
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_run_rounds(exm_list_batch *batch)
{
    EXM_TRY(batch->job->searchers.queries ? search_some_sets(batch) : search_all_sets(batch));
    return exm_batch_flush(batch);
}
