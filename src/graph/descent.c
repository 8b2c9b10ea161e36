/* Searches each row's nearest cell, then its other cells in both directions, and last the lists of
 * its nearest neighbours. One job does all three, so a device hands back only the finished lists.
 * It takes a job for each step where something comes in between: an exchange of the ranks' lists,
 * a file in the work folder, or the next range of rows. */
#include "graph/descent.h"

#include "backend/cpu/merge.h"
#include "base/buckets.h"
#include "base/gather.h"
#include "base/spill.h"
#include "objective/distances/lists.h"

enum { ROWS_PER_EXCHANGE = 4096 };

/* A hasty search ends after so many cells, and a thorough one can go on from there. */
enum { SHARED_ROUNDS = 3 };

/* A descent takes as long as so many rounds. */
enum { DESCENT_ROUNDS = 2 };

/* Each rank has made offers to lists of all ranks, and every rank gets the least of them all. */
static exemplar_status merge_ranks(exm_ranks *ranks, exm_entry *lists, size_t count, size_t length)
{
    size_t all;
    const size_t rank = exm_ranks_before(ranks, 1, &all);
    EXM_SCRATCH(scratch);
    exm_entry *parts = exm_take(&scratch, all * ROWS_PER_EXCHANGE, length * sizeof *parts);
    EXM_TRY(scratch.status);
    for (size_t first = 0; first < count; first += ROWS_PER_EXCHANGE) {
        const size_t rows = min_size(ROWS_PER_EXCHANGE, count - first), entries = rows * length;
        exm_entry *own = lists + first * length;
        memcpy(parts + rank * entries, own, entries * sizeof *own);
        EXM_TRY(exm_ranks_gather(ranks, parts, sizeof *parts, entries));
        for (size_t at = 0; at < all * entries; at++)
            exm_offer_entry(own + at % entries / length * length, length, parts[at]);
    }
    return EXEMPLAR_OK;
}

typedef struct {
    exemplar_problem *problem;
    exm_cells cells;
    exm_sets rows;      /* in their new order */
    exm_entry *nearest; /* EXM_HOMES cells for each */
    exm_list_job job;   /* for this rank's share of them */
    double from, span;  /* of the progress reports */
} descending;

/* In each round, a row searches one more of its cells. All but the first round are mutual. */
typedef struct {
    const descending *work;
    size_t first, end;
    size_t descent; /* which one ends the step, counted from 1; or 0 */
} step;

static exemplar_status run_range(exemplar_problem *problem, exm_list_job *job, const void *context)
{
    const step *own = context;
    const exm_entry *nearest = own->work->nearest + exm_first_list(job) * EXM_HOMES;
    EXM_SCRATCH(scratch);
    EXM_TRY(exm_cells_find_searchers(&own->work->cells, job, nearest + own->first, EXM_HOMES,
                                     own->end - own->first, &scratch));
    job->mutual_rounds = own->end - max_size(own->first, 1);
    job->resumes = own->first > 0;
    job->searched = own->descent ? nearest : NULL;
    return exm_run_lists(problem, job);
}

/* A descent reads the lists as they were before it, so it is never cut into ranges here. */
static exemplar_status run_step(step own)
{
    const descending *work = own.work;
    exm_list_job job = work->job;
    const size_t done = own.end + own.descent * DESCENT_ROUNDS;
    exm_progress_continue(job.progress, work->from + work->span * (double)done);
    return own.descent ? run_range(work->problem, &job, &own)
                       : exm_lists_in_ranges(work->problem, &job, sizeof(exm_entry) * EXM_HOMES,
                                             run_range, &own);
}

static exemplar_status share_lists(const descending *work)
{
    return exm_ranks_gather(work->problem->ground.ranks, work->job.member_lists,
                            work->job.length * sizeof(exm_entry), work->job.queries.count);
}

/* Leaves every rank with all the lists. */
static exemplar_status run_steps(const descending *work, size_t first, size_t end, size_t descents)
{
    exm_ranks *ranks = work->problem->ground.ranks;
    size_t descent = 0;
    if (first == 0 && !ranks && exm_range_bytes() == SIZE_MAX) {
        descent = descents > 0;
        EXM_TRY(run_step((step){work, first, end, descent}));
        first = end;
    } else if (first == 0) {
        first = 1;
        EXM_TRY(run_step((step){work, 0, 1}));
        EXM_TRY(share_lists(work));
    }
    if (first < end) {
        EXM_TRY(run_step((step){work, first, end}));
        EXM_TRY(ranks ? merge_ranks(ranks, work->job.member_lists, work->cells.sets.members.count,
                                    work->job.length)
                      : EXEMPLAR_OK);
    }
    while (descent < descents) {
        EXM_TRY(run_step((step){work, end, end, ++descent}));
        EXM_TRY(descent < descents ? share_lists(work) : EXEMPLAR_OK);
    }
    return share_lists(work);
}

static size_t descents_of(exm_search search, size_t members)
{
    return search.is_hasty ? 0 : members < EXM_MANY_MEMBERS ? 1 : 2;
}

static exemplar_status order_others(const exm_cells *cells, const exm_entry *nearest, size_t first,
                                    size_t end, size_t *order)
{
    EXM_SCRATCH(scratch);
    size_t *starts = exm_buckets_new(cells->sets.count, &scratch);
    EXM_TRY(scratch.status);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = first; i < end; i++) {
            const exm_entry own = nearest[i * EXM_HOMES];
            const size_t cell = own == EXM_NO_ENTRY ? 0 : exm_entry_number(own);
            if (pass == 0)
                exm_buckets_count(starts, cell);
            else
                order[first + exm_buckets_place(starts, cell)] = i;
        }
        if (pass == 0)
            exm_buckets_close(starts, cells->sets.count);
    }
    return EXEMPLAR_OK;
}

static exemplar_status number_by_cell(descending *work, size_t members, size_t size,
                                      exm_search search, exm_random *random, size_t *order,
                                      exm_arena *arena)
{
    const unsigned threads = work->problem->setup.threads;
    exm_sets *rows = &work->rows;
    const size_t count = rows->count, bytes = EXM_HOMES * sizeof(exm_entry);
    const exm_sets first = exm_sets_apart(rows, 0, members),
                   others = exm_sets_apart(rows, members, count - members);
    EXM_SCRATCH(scratch);
    exm_entry *nearest = exm_take(&scratch, count, bytes);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_cells_cut(&work->cells, work->problem, &first, size, nearest, search.work, random,
                          arena));
    EXM_TRY(exm_cells_search(work->cells.centres, &others, EXM_PROBES / 2, EXM_HOMES,
                             nearest + members * EXM_HOMES, search.until / 4));
    for (uint32_t place = 0; place < members; place++) {
        order[place] = work->cells.numbers[place];
        work->cells.numbers[place] = place;
    }
    EXM_TRY(order_others(&work->cells, nearest, members, count, order));
    work->nearest = exm_gather((exm_items){nearest, count, bytes}, order, count, 0, threads, arena);
    rows->members.rows = exm_gather((exm_items){rows->members.rows, count, sizeof(size_t)}, order,
                                    count, 0, threads, arena);
    return arena->status;
}

/* The rows and the cells share one copy of the codes, if they need any. */
static exemplar_status make_job(descending *work, exm_search search, exm_entry *lists,
                                exm_arena *arena)
{
    exm_sets *cells = &work->cells.sets;
    exm_progress *progress = work->problem->progress;
    EXM_TRY(exm_sets_bring_together(&work->rows, work->problem->setup.threads, arena));
    cells->source = work->rows.source;
    cells->members.rows = work->rows.members.rows;
    EXM_TRY(exm_cells_job(&work->cells, &work->rows, search.length, lists, &work->job, arena));
    work->job.member_lists = lists;
    work->job.probes = search.probes;
    exm_progress_aim(progress, search.until);
    work->from = progress->from;
    work->span =
        (progress->to - progress->from) /
        (double)(search.probes + descents_of(search, cells->members.count) * DESCENT_ROUNDS);
    return EXEMPLAR_OK;
}

exemplar_status exm_search_and_descend(exemplar_problem *problem, const exm_sets *rows,
                                       size_t members, size_t size, exm_search search,
                                       exm_random *random, size_t *order, exm_entry *lists)
{
    EXM_SCRATCH(scratch);
    descending work = {problem, .rows = *rows};
    search.probes = min_size(search.probes, EXM_HOMES);
    EXM_TRY(number_by_cell(&work, members, size, search, random, order, &scratch));
    exm_progress_name(problem->progress, "lists");

    const size_t shared = search.work.folder && search.probes >= SHARED_ROUNDS ? SHARED_ROUNDS : 0;
    const size_t entries = rows->count * search.length, shape[] = {members, size, search.length},
                 effort[] = {search.probes, search.is_hasty};
    exm_kept_stage rough = {"rough",
                            {exm_fact_of_rows(work.rows.members),
                             EXM_WHOLE(shape),
                             {random, sizeof *random}},
                            {EXM_ARRAY(lists, entries)}},
                   whole = rough;
    whole.name = "lists";
    whole.facts[3] = (exm_fact)EXM_WHOLE(effort);
    const bool goes_on = search.probes > shared || !search.is_hasty;
    EXM_TRY(goes_on ? exm_work_find(search.work, &whole) : EXEMPLAR_OK);
    EXM_TRY(shared && !whole.is_found ? exm_work_find(search.work, &rough) : EXEMPLAR_OK);
    if (!whole.is_found && (goes_on || !rough.is_found))
        EXM_TRY(make_job(&work, search, lists, &scratch));
    if (shared && !whole.is_found && !rough.is_found) {
        EXM_TRY(run_steps(&work, 0, shared, 0));
        EXM_TRY(exm_work_keep(search.work, &rough));
    }
    if (goes_on && !whole.is_found) {
        EXM_TRY(run_steps(&work, shared, search.probes, descents_of(search, members)));
        EXM_TRY(exm_work_keep(search.work, &whole));
    }
    exm_finish_lists(problem,
                     &(exm_list_job){.queries.count = rows->count, .length = search.length, lists});
    return EXEMPLAR_OK;
}
