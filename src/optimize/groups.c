/* Makes a problem of each group's rows in turn, and joins their results. Apart from sorting the
 * rows into groups, nothing takes longer for a group than its own rows need. */
#include "optimize/groups.h"

#include "base/buckets.h"
#include "base/parallel.h"
#include "objective/problem/new_problem.h"
#include "optimize/quotas.h"

typedef struct {
    exemplar_problem *problem;
    const exemplar_select_options *options;
    exm_solver *solver;
    size_t count;
    uint32_t *groups;  /* for each row, from 0 */
    size_t *positions; /* for each row, its place within its group */
    size_t *starts, *rows;
    size_t *initial_starts, *initial, *candidate_starts, *candidates; /* as places within groups */
    double *weights;                                                  /* for each group */
    size_t *quotas;
    double *row_weights; /* room for those of one group */
    double done, share;  /* of all the work: before the group at hand, and in it */
    exemplar_result *result;
    exm_arena arena;
} grouping;

static exemplar_status number_groups(grouping *work)
{
    const size_t rows = work->problem->ground.rows, *given = work->options->groups;
    EXM_SCRATCH(scratch);
    size_t *distinct = exm_take(&scratch, rows, sizeof *distinct);
    uint32_t *numbers = exm_take(&scratch, rows, sizeof *numbers);
    EXM_TRY(scratch.status);
    const size_t count = sort_distinct(memcpy(distinct, given, rows * sizeof *distinct), rows);
    memset(numbers, 0xff, count * sizeof *numbers);
    for (size_t i = 0; i < rows; i++) {
        const size_t *found = bsearch(&given[i], distinct, count, sizeof *distinct, compare_sizes);
        uint32_t *number = &numbers[found - distinct];
        work->groups[i] = *number = *number == UINT32_MAX ? (uint32_t)work->count++ : *number;
    }
    return EXEMPLAR_OK;
}

/* Sorts some rows by their groups. It writes their numbers, or else their places within the groups.
 */
static exemplar_status sort_rows(grouping *work, exm_row_list rows, bool as_places, size_t **starts,
                                 size_t **sorted)
{
    *starts = exm_buckets_new(work->count, &work->arena);
    *sorted = exm_take(&work->arena, rows.count, sizeof(size_t));
    EXM_TRY(work->arena.status);
    for (size_t j = 0; j < rows.count; j++)
        exm_buckets_count(*starts, work->groups[exm_listed_row(&rows, j)]);
    exm_buckets_close(*starts, work->count);
    for (size_t j = 0; j < rows.count; j++) {
        const size_t row = exm_listed_row(&rows, j);
        (*sorted)[exm_buckets_place(*starts, work->groups[row])] =
            as_places ? work->positions[row] : row;
    }
    return EXEMPLAR_OK;
}

static exemplar_status find_quotas(grouping *work)
{
    const exm_ground *ground = &work->problem->ground;
    const exemplar_select_options *options = work->options;
    EXM_SCRATCH(scratch);
    size_t *least = exm_take_zeros(&scratch, work->count, sizeof *least),
           *most = exm_take_zeros(&scratch, work->count, sizeof *most), needed = 0;
    double *claims = exm_take(&scratch, work->count, sizeof *claims);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_count_choices(ground, options, work->problem->setup.threads, work->groups, least,
                              most));
    for (size_t g = 0; g < work->count; g++) {
        if (most[g] == 0)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "the group of row %zu has no candidate, but needs an exemplar",
                            work->rows[work->starts[g]]);
        needed += least[g] = max_size(least[g], 1);
        claims[g] = options->quota == EXEMPLAR_QUOTA_EQUAL ? 1 : work->weights[g];
    }
    if (needed > options->k)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "k is %zu, but %zu groups need at least %zu exemplars, as each has its own",
                        options->k, work->count, needed);
    return exm_share_out(options->k, work->count, claims, least, most, work->quotas);
}

static exemplar_status prepare(grouping *work)
{
    const exm_ground *ground = &work->problem->ground;
    const exemplar_select_options *options = work->options;
    if (exm_choices(ground) != ground->rows)
        return EXM_FAIL(
            EXEMPLAR_ERROR_ARGUMENT,
            "with groups, a precomputed matrix must be square, so that each candidate has a group");
    work->groups = exm_take(&work->arena, ground->rows, sizeof(uint32_t));
    work->positions = exm_take(&work->arena, ground->rows, sizeof(size_t));
    work->row_weights = exm_take(&work->arena, ground->rows, sizeof(double));
    EXM_TRY(work->arena.status);
    EXM_TRY(number_groups(work));
    work->weights = exm_take_zeros(&work->arena, work->count, sizeof(double));
    work->quotas = exm_take(&work->arena, work->count, sizeof(size_t));
    EXM_TRY(sort_rows(work, exm_all_rows(work->problem), false, &work->starts, &work->rows));
    for (size_t j = 0; j < ground->rows; j++) {
        const size_t row = work->rows[j], g = work->groups[row];
        work->positions[row] = j - work->starts[g];
        work->weights[g] += exm_weight(ground, row);
    }
    EXM_TRY(find_quotas(work));
    EXM_TRY(sort_rows(work, (exm_row_list){options->initial, 0, options->initial_count}, true,
                      &work->initial_starts, &work->initial));
    return sort_rows(work, (exm_row_list){options->candidates, 0, options->candidate_count}, true,
                     &work->candidate_starts, &work->candidates);
}

static exemplar_status start_result(grouping *work)
{
    const size_t k = work->options->k;
    exemplar_result *made = work->result = exm_allocate(1, sizeof *made);
    if (!made)
        return EXEMPLAR_ERROR_MEMORY;
    *made = (exemplar_result){.rows = exm_allocate(k, sizeof(size_t)),
                              .gains = exm_allocate(k, sizeof(double)),
                              .sizes = exm_allocate(k, sizeof(double)),
                              .labels = exm_allocate(work->problem->ground.rows, sizeof(size_t)),
                              .losses = exm_allocate(k, sizeof(double)),
                              .labels_exact = 1};
    return made->rows && made->gains && made->sizes && made->labels && made->losses
               ? EXEMPLAR_OK
               : EXEMPLAR_ERROR_MEMORY;
}

/* Until the last group has an exemplar, the loss is infinite. */
static void join(const grouping *work, size_t g, const exemplar_result *own)
{
    const exm_ground *ground = &work->problem->ground;
    exemplar_result *all = work->result;
    const size_t *rows = work->rows + work->starts[g], first = all->count;
    const double share = work->weights[g] / ground->total_weight;
    for (size_t j = 0; j < own->count; j++, all->count++) {
        ((size_t *)all->rows)[first + j] = rows[own->rows[j]];
        ((double *)all->gains)[first + j] = share > 0 ? share * own->gains[j] : 0;
        ((double *)all->sizes)[first + j] = share > 0 ? own->sizes[j] : 0;
        ((double *)all->losses)[first + j] =
            g + 1 < work->count ? INFINITY : all->loss + (share > 0 ? share * own->losses[j] : 0);
    }
    for (size_t i = 0; i < work->starts[g + 1] - work->starts[g]; i++)
        ((size_t *)all->labels)[rows[i]] =
            own->labels[i] == EXEMPLAR_UNSERVED ? EXEMPLAR_UNSERVED : first + own->labels[i];
    all->swaps += own->swaps;
    all->rounds = max_size(all->rounds, own->rounds);
    all->unserved += own->unserved;
    all->labels_exact = all->labels_exact && own->labels_exact;
    all->stopped = own->stopped == EXEMPLAR_STOPPED_TIME ? own->stopped : all->stopped;
    if (share == 0)
        return;
    all->value += share * own->value;
    all->loss += share * own->loss;
    all->loss_bound += share * own->loss_bound * (1 - DBL_EPSILON * (double)work->count);
    all->radius = fmax(all->radius, own->radius);
    all->radius_bound = fmax(all->radius_bound, own->radius_bound);
}

static int report_part(void *context, double done)
{
    const grouping *work = context;
    return exm_progress_report(work->problem->progress, work->done + done * work->share) !=
           EXEMPLAR_OK;
}

/* A group gets its share of the time that is left. */
static exemplar_status select_part(grouping *work, size_t g, bool is_alone, exemplar_problem **part,
                                   exemplar_result **result)
{
    const exm_ground *ground = &work->problem->ground;
    const size_t *rows = work->rows + work->starts[g],
                 count = work->starts[g + 1] - work->starts[g];
    const bool is_weighted = ground->weights && work->weights[g] > 0;
    double *weights = work->row_weights + work->starts[g];
    for (size_t i = 0; is_weighted && i < count; i++)
        weights[i] = ldexp(ground->weights[rows[i]], -ground->weight_exponent);
    EXM_TRY(
        exm_problem_part(part, work->problem, rows, is_weighted ? weights : NULL, count, is_alone));
    exm_progress *progress = (*part)->progress;
    *progress = (exm_progress){is_alone ? NULL : report_part, work};
    exm_progress_restart(progress);
    const double deadline = work->problem->progress->deadline;
    progress->deadline = deadline > 0
                             ? progress->started + (deadline - progress->started) *
                                                       fmin(work->share / (1 - work->done), 1)
                             : 0;
    exemplar_select_options own = *work->options;
    own.k = work->quotas[g];
    own.initial = work->initial + work->initial_starts[g];
    own.initial_count = work->initial_starts[g + 1] - work->initial_starts[g];
    own.candidates = own.candidates ? work->candidates + work->candidate_starts[g] : NULL;
    own.candidate_count = work->candidate_starts[g + 1] - work->candidate_starts[g];
    return exm_select_with(work->solver, *part, &own, result);
}

static exemplar_status select_group(grouping *work, size_t g, bool is_alone,
                                    exemplar_result **result)
{
    exemplar_problem *part = NULL;
    const exemplar_status status = select_part(work, g, is_alone, &part, result);
    exemplar_problem_free(part);
    return status;
}

/* Threads would mostly wait for each other within a small group, so each takes groups of its own.
 */
enum { MOST_AT_ONCE = 256, MOST_ROWS_AT_ONCE = 32768 };

typedef struct {
    grouping *work;
    size_t first, count;
    exemplar_result *results[MOST_AT_ONCE];
} small_groups;

/* A group that fails is left for the calling thread, which then has the message. */
static void select_small_group(void *context, size_t task, unsigned thread)
{
    (void)thread;
    small_groups *own = context;
    select_group(own->work, own->first + task, true, &own->results[task]);
}

static void select_small_groups(small_groups *own, size_t first)
{
    const grouping *work = own->work;
    const exemplar_problem *whole = work->problem;
    const size_t *starts = work->starts + first;
    own->first = first;
    for (own->count = 0; own->count < min_size(MOST_AT_ONCE, work->count - first); own->count++)
        if (whole->setup.threads == 1 || whole->progress->deadline > 0 ||
            starts[own->count] - starts[0] > MOST_ROWS_AT_ONCE ||
            !exm_is_small_part(whole, starts[own->count + 1] - starts[own->count]))
            break;
    if (own->count > 1)
        exm_parallel(whole->setup.threads, own->count, select_small_group, own);
}

static double effort_of(const grouping *work, size_t g)
{
    const double rows = (double)(work->starts[g + 1] - work->starts[g]);
    return rows * (work->options->optimizer == EXEMPLAR_OPTIMIZER_GRAPH ? 1 : rows + 100);
}

static exemplar_status join_all(grouping *work, small_groups *small)
{
    double effort = 0;
    for (size_t g = 0; g < work->count; g++)
        effort += effort_of(work, g);
    for (size_t g = 0; g < work->count; g++) {
        if (g >= small->first + small->count)
            select_small_groups(small, g);
        exemplar_result **own = &small->results[g - small->first];
        work->share = effort_of(work, g) / effort;
        EXM_TRY(*own ? exm_progress_report(work->problem->progress, work->done)
                     : select_group(work, g, false, own));
        join(work, g, *own);
        exemplar_result_free(*own);
        *own = NULL;
        work->done += work->share;
    }
    return EXEMPLAR_OK;
}

static exemplar_status select_all(grouping *work)
{
    EXM_TRY(prepare(work));
    EXM_TRY(start_result(work));
    small_groups small = {work};
    const exemplar_status status = join_all(work, &small);
    for (size_t j = 0; j < MOST_AT_ONCE; j++)
        exemplar_result_free(small.results[j]);
    EXM_TRY(status);
    exemplar_result *all = work->result;
    if (all->unserved > 0)
        exm_note(&work->problem->setup.notes,
                 "%zu rows are left unserved, at an infinite dissimilarity from every exemplar of "
                 "their group",
                 all->unserved);
    const bool is_max = work->options->objective == EXEMPLAR_OBJECTIVE_MAX;
    const double reached = is_max ? all->radius : all->loss,
                 bound = is_max ? all->radius_bound : all->loss_bound;
    all->gap = reached > bound ? 1 - bound / reached : 0;
    all->stopped =
        all->gap <= fmax(work->options->gap, 1e-11) ? EXEMPLAR_STOPPED_GAP : all->stopped;
    return EXEMPLAR_OK;
}

exemplar_status exm_select_by_groups(exm_solver *solver, exemplar_problem *problem,
                                     const exemplar_select_options *options,
                                     exemplar_result **result)
{
    grouping work = {problem, options, solver};
    const exemplar_status status = select_all(&work);
    exm_arena_free(&work.arena);
    if (status == EXEMPLAR_OK)
        *result = work.result;
    else
        exemplar_result_free(work.result);
    return status;
}
