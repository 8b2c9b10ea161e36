/* Finds each coded query's nearest members. A task packs the members of one set, and takes some of
 * its searchers past them a few at a time. Only the distances that are below a list's last are
 * looked at. */
#include "backend/cpu/coded_lists.h"

#include "backend/cpu/byte_kernel.h"
#include "backend/cpu/descent.h"
#include "backend/cpu/list_tasks.h"
#include "backend/cpu/merge.h"

#define PACKED_BYTES (EXM_MIB / 2)

/* More than these are sorted before they enter a list. */
enum { FEW_OFFERS = 8 };

/* One thread's room, for `most_members`. */
typedef struct {
    uint8_t *members;
    float *steps, *squares, *distances;
    float *limits; /* for each member, what a query's distance must be below to enter its list, or
                      more */
    uint32_t *places;
    exm_entry *found;
} room;

typedef struct {
    const exm_list_job *job;
    const exm_byte_kernel *kernel;
    size_t groups, most_members;
    room *rooms;
    atomic_bool *locks;
    bool is_mutual;
} search;

static void pack_members(const search *work, exm_row_list members, const room *own)
{
    const exm_matrix *source = &work->job->sets->source;
    const size_t width = work->kernel->panel_members, groups = work->groups;
    const uint32_t offsets = 0x01010101U * (uint32_t)work->kernel->offset;
    /* The places that fill the last panel repeat the last member. */
    for (size_t m = 0; m < round_up(members.count, width); m++) {
        const size_t last = members.count - 1;
        const exm_coded_row *row =
            exm_coded_row_of(source, exm_listed_row(&members, min_size(m, last)));
        exm_prefetch_coded_row(source, exm_listed_row(&members, min_size(m + 4, last)));
        uint8_t *to = own->members + 4 * (m / width * width * groups + m % width);
        for (size_t group = 0; group < groups; group++, to += 4 * width) {
            uint32_t four;
            memcpy(&four, row->codes + 4 * group, sizeof four);
            /* The highest bit of each byte is added apart, so that no carry reaches the next. */
            four = ((four & 0x7f7f7f7fU) + offsets) ^ (four & 0x80808080U);
            memcpy(to, &four, sizeof four);
        }
        own->steps[m] = row->step;
        own->squares[m] = row->square;
        own->limits[m] = -INFINITY;
    }
}

/* Offers an entry to a member's list, and returns the list's limit. */
static float offer_back(const search *work, size_t member, exm_entry entry)
{
    const size_t length = work->job->length;
    exm_entry *list = work->job->member_lists + member * length;
    exm_touch(list);
    atomic_bool *lock = exm_lock_list(work->locks, member);
    exm_offer_entry(list, length, entry);
    const float limit = exm_entry_limit(list[length - 1]);
    exm_unlock_list(lock);
    return limit;
}

static void offer(const search *work, size_t query, const float *distances, size_t count,
                  const uint32_t *numbers, const room *own)
{
    const exm_list_job *job = work->job;
    const size_t length = job->length, position = exm_first_list(job) + query;
    exm_entry *list = job->lists + query * length;
    atomic_bool *lock = exm_lock_list(work->locks, position);
    const size_t found = work->kernel->find_below(
        distances, count, exm_entry_limit(list[length - 1]), length, own->limits, own->places);
    for (size_t j = 0; j < found; j++) {
        const uint32_t m = own->places[j];
        own->found[j] = exm_entry_of(distances[m] > 0 ? distances[m] : 0, numbers[m]);
    }
    /* Only a pair that is offered both ways can be in the list already. */
    if (found > FEW_OFFERS && !work->is_mutual)
        exm_merge_entries(list, length, own->found, found);
    else
        for (size_t j = 0; j < found; j++)
            exm_offer_entry(list, length, own->found[j]);
    exm_unlock_list(lock);
    for (size_t j = 0; work->is_mutual && position < job->sets->members.count && j < found; j++) {
        const uint32_t m = own->places[j];
        if (distances[m] < own->limits[m])
            own->limits[m] = offer_back(
                work, numbers[m], exm_entry_of(distances[m] > 0 ? distances[m] : 0, position));
    }
}

static void prefetch(const search *work, size_t query)
{
    const exm_list_job *job = work->job;
    exm_prefetch_coded_row(job->matrix, exm_listed_row(&job->queries, query));
    for (size_t j = 0; j < job->length; j += 8)
        __builtin_prefetch(job->lists + (query + 1) * job->length - 1 - j, 1);
}

static void search_members(const search *work, const exm_list_part *part, size_t first_member,
                           size_t count, const room *own)
{
    const exm_list_job *job = work->job;
    const exm_byte_kernel *kernel = work->kernel;
    const uint32_t *numbers = job->numbers + first_member;
    const size_t height = kernel->tile_queries, stride = round_up(count, kernel->panel_members),
                 end = part->first + part->count;
    for (size_t m = 0; work->is_mutual && m < count; m++)
        __builtin_prefetch(job->member_lists + (numbers[m] + 1) * job->length - 1);
    pack_members(work, exm_sets_apart(job->sets, first_member, count).members, own);
    for (size_t m = 0; work->is_mutual && m < count; m++)
        own->limits[m] = offer_back(work, numbers[m], EXM_NO_ENTRY);
    exm_byte_tile tile = {own->members, own->steps,
                          own->squares, stride / kernel->panel_members,
                          work->groups, .distances = own->distances};
    for (size_t first = part->first; first < end; first += height) {
        for (size_t i = 0; i < height; i++) {
            const size_t query = exm_searcher(job, part->set, min_size(first + i, end - 1));
            tile.queries[i] = exm_coded_row_of(job->matrix, exm_listed_row(&job->queries, query));
        }
        kernel->measure(&tile);
        for (size_t i = first; i < min_size(first + height, end); i++) {
            prefetch(work, exm_searcher(job, part->set, min_size(i + 2 * height, end - 1)));
            offer(work, exm_searcher(job, part->set, i), own->distances + (i - first) * stride,
                  count, numbers, own);
        }
    }
}

static bool run_task(void *context, const exm_list_part *part, unsigned thread)
{
    const search *work = context;
    const exm_sets *sets = work->job->sets;
    const size_t start = exm_set_start(sets, part->set), size = exm_set_size(sets, part->set);
    for (size_t first = 0; first < size; first += work->most_members)
        search_members(work, part, start + first, min_size(work->most_members, size - first),
                       &work->rooms[thread]);
    return true;
}

static room room_for(const search *work, exm_arena *arena)
{
    const size_t members = work->most_members;
    return (room){exm_take(arena, members, 4 * work->groups),
                  exm_take(arena, members, sizeof(float)),
                  exm_take(arena, members, sizeof(float)),
                  exm_take(arena, members, EXM_MOST_BYTE_QUERIES * sizeof(float)),
                  exm_take(arena, members, sizeof(float)),
                  exm_take(arena, members, sizeof(uint32_t)),
                  exm_take(arena, members, sizeof(exm_entry))};
}

static exemplar_status search_sets(const exm_list_job *job, bool is_mutual, unsigned threads)
{
    search work = {job, .groups = divide_up(job->matrix->view.columns, 4), .is_mutual = is_mutual};
    EXM_TRY(exm_choose_byte_kernel(&work.kernel));
    const size_t width = work.kernel->panel_members;
    work.most_members =
        round_down(clamp_size(PACKED_BYTES / 4 / work.groups, width, EXM_DENSE_SET), width);
    EXM_SCRATCH(scratch);
    work.locks = exm_take_zeros(&scratch, EXM_LIST_LOCKS, sizeof *work.locks);
    work.rooms = exm_take(&scratch, threads, sizeof *work.rooms);
    for (unsigned t = 0; work.rooms && t < threads; t++)
        work.rooms[t] = room_for(&work, &scratch);
    EXM_TRY(scratch.status);
    return exm_run_list_tasks(
        job, (exm_list_worker){run_task, &work, (double)work.groups + 64, 256}, threads);
}

exemplar_status exm_coded_lists(const exm_list_job *job, unsigned threads)
{
    if (!job->member_lists)
        return search_sets(job, false, threads);
    exm_progress *progress = job->progress;
    const size_t rounds = job->searchers.rounds, one_way = rounds - job->mutual_rounds;
    const double end = progress->to,
                 round = (end - progress->from) / (double)(rounds + (job->searched != NULL));
    exm_list_job part = *job;
    part.searchers = exm_some_rounds(job->searchers, 0, one_way);
    exm_progress_continue(progress, progress->from + round * (double)one_way);
    EXM_TRY(one_way > 0 ? search_sets(&part, false, threads) : EXEMPLAR_OK);
    part.searchers = exm_some_rounds(job->searchers, one_way, job->mutual_rounds);
    exm_progress_continue(progress, progress->to + round * (double)job->mutual_rounds);
    EXM_TRY(job->mutual_rounds > 0 ? search_sets(&part, true, threads) : EXEMPLAR_OK);
    exm_progress_continue(progress, end);
    return job->searched ? exm_host_descend(job, threads) : EXEMPLAR_OK;
}
