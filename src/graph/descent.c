/* Numbers the rows by their cells, and takes them through those steps of the search that the work
 * folder does not have. */
#include "graph/descent.h"

#include "base/buckets.h"
#include "base/gather.h"
#include "graph/steps.h"
#include "objective/distances/lists.h"

/* A hasty search ends after so many cells, and a thorough one can go on from there. */
enum { SHARED_ROUNDS = 3 };

typedef struct {
    exemplar_problem *problem;
    exm_sets rows; /* in their new order */
    exm_steps steps;
} descending;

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

/* Of the cells, only their sizes are left afterwards. */
static exemplar_status number_by_cell(descending *work, size_t *rows, size_t members, size_t size,
                                      exm_search search, exm_random *random, size_t *order,
                                      exm_arena *arena)
{
    const unsigned threads = work->problem->setup.threads;
    const size_t count = work->rows.count, bytes = EXM_HOMES * sizeof(exm_entry);
    const exm_sets first = exm_sets_apart(&work->rows, 0, members),
                   others = exm_sets_apart(&work->rows, members, count - members);
    EXM_SCRATCH(scratch);
    exm_entry *nearest = exm_take(&scratch, count, bytes);
    EXM_TRY(scratch.status);
    exm_cells cut, *cells = &work->steps.cells;
    EXM_TRY(
        exm_cells_cut(&cut, work->problem, &first, size, nearest, search.work, random, &scratch));
    EXM_TRY(exm_cells_search(cut.centres, &others, EXM_PROBES / 2, EXM_HOMES,
                             nearest + members * EXM_HOMES, search.until / 4));
    *cells = (exm_cells){work->problem, cut.sets, exm_take(arena, members, sizeof(uint32_t))};
    size_t *offsets = exm_take(arena, cut.sets.count + 1, sizeof *offsets);
    EXM_TRY(arena->status);
    cells->sets.offsets = memcpy(offsets, cut.sets.offsets, (cut.sets.count + 1) * sizeof *offsets);
    for (uint32_t place = 0; place < members; place++) {
        order[place] = cut.numbers[place];
        cells->numbers[place] = place;
    }
    EXM_TRY(order_others(cells, nearest, members, count, order));
    const size_t *ordered =
        exm_gather((exm_items){rows, count, sizeof *rows}, order, count, 0, threads, &scratch);
    EXM_TRY(scratch.status);
    memcpy(rows, ordered, count * sizeof *rows);
    work->steps.nearest =
        exm_gather((exm_items){nearest, count, bytes}, order, count, 0, threads, arena);
    return arena->status;
}

/* The rows and the cells share one copy of the codes, if they need any. */
static exemplar_status make_job(descending *work, exm_search search, exm_entry *lists,
                                exm_arena *arena)
{
    exm_sets *cells = &work->steps.cells.sets;
    exm_progress *progress = work->problem->progress;
    EXM_TRY(exm_sets_bring_together(&work->rows, work->problem->setup.threads, arena));
    cells->source = work->rows.source;
    cells->members.rows = work->rows.members.rows;
    EXM_TRY(exm_cells_job(&work->steps.cells, &work->rows, search.length, lists, &work->steps.job,
                          arena));
    work->steps.first = exm_own_queries(&work->problem->ground, &work->rows).first;
    work->steps.job.member_lists = lists;
    work->steps.job.probes = search.probes;
    exm_progress_aim(progress, search.until);
    work->steps.from = progress->from;
    work->steps.span =
        (progress->to - progress->from) /
        (double)(search.probes + descents_of(search, cells->members.count) * EXM_DESCENT_ROUNDS);
    return EXEMPLAR_OK;
}

exemplar_status exm_search_and_descend(exemplar_problem *problem, size_t *rows, size_t count,
                                       size_t members, size_t size, exm_search search,
                                       exm_random *random, size_t *order, exm_entry *lists)
{
    EXM_SCRATCH(scratch);
    descending work = {problem, {count, .members = {rows, 0, count}, .source = problem->codes}};
    search.probes = min_size(search.probes, EXM_HOMES);
    EXM_TRY(number_by_cell(&work, rows, members, size, search, random, order, &scratch));
    exm_progress_name(problem->progress, "lists");

    const bool is_alone = exm_ranks_link(problem->ground.ranks)->size == 1;
    const size_t shared =
        search.work.folder && is_alone && search.probes >= SHARED_ROUNDS ? SHARED_ROUNDS : 0;
    const size_t own = exm_own_queries(&problem->ground, &work.rows).count;
    const size_t entries = own * search.length, shape[] = {members, size, search.length},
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
        EXM_TRY(exm_run_steps(&work.steps, 0, shared, 0));
        EXM_TRY(exm_work_keep(search.work, &rough));
    }
    if (goes_on && !whole.is_found) {
        EXM_TRY(exm_run_steps(&work.steps, shared, search.probes, descents_of(search, members)));
        EXM_TRY(exm_work_keep(search.work, &whole));
    }
    exm_finish_lists(problem,
                     &(exm_list_job){.queries.count = own, .length = search.length, lists});
    return EXEMPLAR_OK;
}
