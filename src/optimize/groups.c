/* Runs the pipeline on each group, and joins the results. All groups have the one deadline of the
 * whole call. What a group leaves of its budget goes to the next, and what it does not need of its
 * count to all others. */
#include "optimize/groups.h"

#include "base/parallel.h"
#include "objective/problem/new_problem.h"
#include "optimize/cover/stages.h"
#include "optimize/group_limits.h"
#include "optimize/group_results.h"
#include "optimize/joined.h"
#include "optimize/pipeline.h"

#include <string.h>

/* Threads would mostly wait for each other within a small group, so each takes groups of its own,
 * if the budget has this much for each. */
enum { MOST_AT_ONCE = 256, MOST_ROWS_AT_ONCE = 32768 };
#define ROOM_PER_THREAD (64 * EXM_MIB)

enum { LEAST_KEPT_ROWS = 4096 };

typedef struct {
    exemplar_problem *problem;
    const exemplar_select_options *options;
    exm_partition partition;
    exm_group_limits limits;
    exemplar_result **results; /* for each group, its best so far */
    bool *is_done;             /* whether that is the last that it needs */
    bool skips_bounds;         /* in the sweep under way */
    exemplar_stopped cause;    /* of an early end; it is "stalled" while there is none */
    double done, share;        /* of all the work: before the group at hand, and in it */
    size_t first;              /* of the small groups that run at once */
    exm_arena arena;
} grouping;

static int report_part(void *context, double done)
{
    const grouping *work = context;
    return exm_progress_report(work->problem->progress, work->done + done * work->share) !=
           EXEMPLAR_OK;
}

static exemplar_select_options options_now(const grouping *work, size_t g)
{
    exemplar_select_options own = exm_options_of_group(&work->limits, g);
    if (own.from)
        exm_offer_rest_of_pool(&work->limits, work->results, g, &own);
    if (work->skips_bounds)
        own.gap = own.certify = 0;
    /* Exact greedy with no time left gives one exemplar at once. */
    if (work->cause == EXEMPLAR_STOPPED_CANCELLED) {
        own.optimizer = EXEMPLAR_OPTIMIZER_LAZY;
        own.time_limit = 1e-9;
    }
    return own;
}

/* The lower is the better. Of covers that are enough, that is the one with fewer exemplars. */
static double measure(const grouping *work, const exemplar_result *result)
{
    if (work->options->radius)
        return exm_covers_enough(work->options, result->covered) ? -1 - 1 / (double)result->count
                                                                 : -result->covered;
    if (work->options->scores || work->options->opening_costs)
        return result->total;
    return work->options->objective == EXEMPLAR_OBJECTIVE_MAX ? result->radius : result->loss;
}

static exemplar_status select_group(grouping *work, size_t g, bool is_alone)
{
    const exemplar_select_options options = options_now(work, g);
    exemplar_result *result = NULL, *before = work->results[g];
    exemplar_problem *part;
    exemplar_status status = exm_problem_of_group(&part, &work->partition, g, is_alone);
    if (status == EXEMPLAR_OK) {
        *part->progress = (exm_progress){
            is_alone || work->cause == EXEMPLAR_STOPPED_CANCELLED ? NULL : report_part, work};
        exm_progress_restart(part->progress);
        part->progress->started = work->problem->progress->started;
        const exm_row_list rows = exm_rows_of_group(&work->partition.all, g);
        /* A small group is selected again sooner than its files are read. */
        if (!is_alone && rows.count >= LEAST_KEPT_ROWS) {
            part->progress->name = work->problem->progress->name;
            part->work = work->problem->work;
            part->work.input =
                exm_fingerprint_on(part->work.input, rows.rows, rows.count * sizeof *rows.rows);
        }
        status = exm_select_joined(part, &options, &result);
    }
    exemplar_problem_free(part);
    if (!result)
        return status;
    /* A run that was cut short may not have got as far as the one before. */
    const bool is_cut = result->stopped >= EXEMPLAR_STOPPED_TIME;
    const bool is_worse = before && is_cut && measure(work, result) > measure(work, before);
    if (is_worse)
        before->stopped = result->stopped;
    work->results[g] = is_worse ? before : result;
    work->is_done[g] = true;
    exemplar_result_free(is_worse ? result : before);
    return status;
}

/* A group that fails is left for the calling thread, which then has the message. */
static void select_small_group(void *context, size_t task, unsigned thread)
{
    (void)thread;
    grouping *work = context;
    if (!work->is_done[work->first + task])
        select_group(work, work->first + task, true);
}

/* Returns the group after the last that it has taken. */
static size_t select_small_groups(grouping *work, size_t first)
{
    const exemplar_problem *whole = work->problem;
    const size_t *starts = work->partition.all.starts + first, threads = whole->setup.threads;
    size_t count = 0;
    while (count < min_size(MOST_AT_ONCE, work->partition.count - first) &&
           starts[count] - starts[0] <= MOST_ROWS_AT_ONCE &&
           exm_may_run_alone(whole, starts[count + 1] - starts[count]))
        count++;
    work->first = first;
    if (count > 1 && threads > 1 && !work->options->costs && !work->options->from &&
        exm_problem_spare(whole) >= threads * ROOM_PER_THREAD)
        exm_parallel(whole->setup.threads, count, select_small_group, work);
    return first + count;
}

static double effort_of(const grouping *work, size_t g)
{
    const double rows = (double)exm_rows_of_group(&work->partition.all, g).count;
    return work->is_done[g]
               ? 0
               : rows * (work->options->optimizer == EXEMPLAR_OPTIMIZER_GRAPH ? 1 : rows + 100);
}

/* Takes each group that is not done. Its reports take that share of what is left of the call. */
static exemplar_status sweep(grouping *work, double share)
{
    const size_t count = work->partition.count;
    const double start = work->problem->progress->reported;
    EXM_SCRATCH(scratch);
    double *efforts = exm_take(&scratch, count, sizeof *efforts), all = DBL_MIN;
    EXM_TRY(scratch.status);
    for (size_t g = 0; g < count; g++)
        all += efforts[g] = effort_of(work, g);
    work->done = start;
    work->share = 0;
    for (size_t g = 0, small_end = 0; g < count; g++) {
        work->done += work->share;

        work->share = efforts[g] / all * share * (1 - start);
        if (work->is_done[g] && efforts[g] == 0)
            continue;
        if (work->results[g] && !work->is_done[g] && work->cause != EXEMPLAR_STOPPED_STALLED)
            continue;
        if (g >= small_end)
            small_end = select_small_groups(work, g);
        const exemplar_status status =
            !work->is_done[g] ? select_group(work, g, false)
            : work->cause == EXEMPLAR_STOPPED_CANCELLED
                ? EXEMPLAR_OK
                : exm_progress_report(work->problem->progress, work->done);
        if (status == EXEMPLAR_ERROR_CANCELLED && work->results[g])
            work->cause = EXEMPLAR_STOPPED_CANCELLED;
        else if (status != EXEMPLAR_OK)
            return status;
        else if (work->results[g]->stopped == EXEMPLAR_STOPPED_TIME &&
                 work->cause == EXEMPLAR_STOPPED_STALLED)
            work->cause = EXEMPLAR_STOPPED_TIME;
        if (work->options->costs && g + 1 < count)
            work->limits.budgets[g + 1] +=
                fmax(work->limits.budgets[g] - work->results[g]->cost, 0);
    }
    return EXEMPLAR_OK;
}

static bool needs_no_more(const grouping *work, size_t g)
{
    const exemplar_result *own = work->results[g];
    return work->options->radius ? exm_covers_enough(work->options, own->covered) ||
                                       own->count < work->limits.quotas[g]
           : work->options->opening_costs ? own->count < work->limits.quotas[g]
                                          : own->loss == 0 && !own->loads;
}

/* Gives whether any group gets more exemplars, since another needs fewer. */
static exemplar_status pass_on_quotas(grouping *work, bool *has_more)
{
    exm_group_limits *limits = &work->limits;
    bool has_spare = false, has_loss = false;
    for (size_t g = 0; g < work->partition.count; g++) {
        const exemplar_result *own = work->results[g];
        const bool is_content = needs_no_more(work, g);
        has_spare = has_spare || (is_content && own->count < limits->quotas[g]);
        has_loss = has_loss || (!is_content && work->partition.weights[g] > 0);
        limits->most[g] = is_content ? (double)own->count : limits->most[g];
    }
    *has_more =
        has_spare && has_loss && !work->options->costs && work->cause == EXEMPLAR_STOPPED_STALLED;
    EXM_TRY(*has_more ? exm_share_again(limits) : EXEMPLAR_OK);
    for (size_t g = 0; *has_more && g < work->partition.count; g++)
        work->is_done[g] = limits->quotas[g] == work->results[g]->count;
    return EXEMPLAR_OK;
}

/* One group's bound could take all the time there is. So with a deadline, all have their exemplars
 * before any has its bound. */
static exemplar_status select_all(grouping *work)
{
    const exemplar_select_options *options = work->options;
    work->skips_bounds = options->time_limit > 0 && options->certify && !options->costs;
    for (bool has_more = true; has_more;) {
        EXM_TRY(sweep(work, work->skips_bounds ? 0.1 : 0.98));
        EXM_TRY(pass_on_quotas(work, &has_more));
    }
    if (!work->skips_bounds)
        return EXEMPLAR_OK;
    work->skips_bounds = false;
    memset(work->is_done, 0, work->partition.count * sizeof(bool));
    return sweep(work, 1);
}

static exemplar_status select_and_join(grouping *work, exemplar_result **result)
{
    EXM_TRY(
        exm_partition_init(&work->partition, work->problem, work->options->groups, &work->arena));
    const size_t groups = work->partition.count;
    work->results = exm_take_zeros(&work->arena, groups, sizeof(exemplar_result *));
    work->is_done = exm_take_zeros(&work->arena, groups, sizeof(bool));
    EXM_TRY(exm_group_limits_init(&work->limits, &work->partition, work->options, &work->arena));
    EXM_TRY(select_all(work));
    EXM_TRY(exm_join_groups(&(exm_group_results){&work->partition, work->options, work->results},
                            result));
    exemplar_result *all = *result;
    exm_judge_result(all, work->options, work->cause);
    if (all->unserved > 0)
        exm_note(&work->problem->setup.notes,
                 "%zu rows are left unserved, at an infinite dissimilarity from every exemplar of "
                 "their group",
                 all->unserved);
    return work->cause == EXEMPLAR_STOPPED_CANCELLED
               ? EXM_FAIL(EXEMPLAR_ERROR_CANCELLED, "cancelled by the progress callback")
               : EXEMPLAR_OK;
}

exemplar_status exm_select_by_groups(exemplar_problem *problem,
                                     const exemplar_select_options *options,
                                     exemplar_result **result)
{
    grouping work = {problem, options};
    const exemplar_status status = select_and_join(&work, result);
    for (size_t g = 0; work.results && g < work.partition.count; g++)
        exemplar_result_free(work.results[g]);
    exm_arena_free(&work.arena);
    return status;
}
