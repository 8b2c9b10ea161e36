/* Finds nearest members exactly. A row is settled once the end of its list is proved to be farther
 * than the members that it wants. The rest try a more accurate form, and last all the members. */
#include "objective/distances/nearest.h"

#include "base/buckets.h"
#include "objective/distances/lists.h"
#include "objective/problem/exact.h"
#include "objective/problem/paging.h"

/* A list has so many entries beyond those that are wanted. */
enum { SPARE = 2 };

/* With fewer members, or fewer pairs, measuring all of them costs less. */
enum { LEAST_MEMBERS = 12, LEAST_PAIRS = 1 << 14 };

/* So few rows of the ground set's are read one by one, wherever they lie. */
enum { SPARSE_SHARE = 256 };

/* Takes those of the rows that are within the range. */
static exemplar_status meet_in_range(exemplar_problem *problem, const exm_sets *members,
                                     exm_row_list rows, exm_row_list range,
                                     const uint32_t *proposed, size_t width, exm_pair *pairs)
{
    const size_t count = members->members.count;
    EXM_SCRATCH(scratch);
    size_t *starts = exm_buckets_new(count, &scratch);
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < rows.count; i++)
        for (size_t j = 0; exm_listed_row(&rows, i) - range.first < range.count && j < width; j++)
            if (proposed[i * width + j] != EXM_NOBODY)
                exm_buckets_count(starts, proposed[i * width + j]);
    const size_t all = exm_buckets_close(starts, count);
    size_t *order = exm_take(&scratch, all, sizeof *order);
    double *distances = exm_take(&scratch, all, sizeof *distances);
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < rows.count; i++)
        for (size_t j = 0; exm_listed_row(&rows, i) - range.first < range.count && j < width; j++)
            if (proposed[i * width + j] != EXM_NOBODY)
                order[exm_buckets_place(starts, proposed[i * width + j])] =
                    exm_listed_row(&rows, i);
    EXM_TRY(exm_run_exact(problem,
                          (exm_pass){EXM_DISTANCES, members, {order, 0, all}, distances, starts}));
    for (size_t m = 0; m < count; m++)
        for (size_t at = starts[m]; at < starts[m + 1]; at++)
            exm_pair_meet(&pairs[order[at]], m, distances[at]);
    return EXEMPLAR_OK;
}

exemplar_status exm_meet_proposed(exemplar_problem *problem, const exm_sets *members,
                                  exm_row_list rows, const uint32_t *proposed, size_t width,
                                  exm_pair *pairs)
{
    const exm_ground *ground = &problem->ground;
    const size_t ranges =
        exm_ranges_for(problem, rows.count < ground->rows / SPARSE_SHARE ? 0 : ground->rows,
                       exm_row_bytes(ground) + 2 * sizeof(exm_pair));
    const size_t size = divide_up(ground->rows, ranges);
    const double from = problem->progress->from, span = problem->progress->to - from;
    for (size_t range = 0; range < ranges; range++) {
        exm_progress_continue(problem->progress,
                              from + span * (double)(range + 1) / (double)ranges);
        EXM_TRY(meet_in_range(problem, members, rows, (exm_row_list){NULL, range * size, size},
                              proposed, width, pairs));
    }
    return EXEMPLAR_OK;
}

typedef struct {
    exemplar_problem *problem;
    const exm_sets *members;
    size_t wanted;
    exm_pair *pairs;
    exm_entry *lists;
    uint32_t *proposed;
    size_t *unsettled;
} search;

static void clear(exm_pair *pairs, exm_row_list rows)
{
    for (size_t i = 0; i < rows.count; i++)
        pairs[exm_listed_row(&rows, i)] = EXM_NO_PAIR;
}

/* Settles most of the rows, and leaves the others in *rows. */
static exemplar_status settle(const search *work, exm_form form, exm_row_list *rows)
{
    exemplar_problem *problem = work->problem;
    const exm_ground *ground = &problem->ground;
    const size_t wanted = work->wanted, length = wanted + SPARE;
    EXM_TRY(exm_list_all(problem, work->members, *rows, form, length, work->lists));
    for (size_t i = 0; i < rows->count; i++)
        for (size_t j = 0; j < wanted; j++)
            work->proposed[i * wanted + j] = exm_entry_number(work->lists[i * length + j]);
    EXM_TRY(exm_meet_proposed(problem, work->members, *rows, work->proposed, wanted, work->pairs));

    const exm_scaling scaling = exm_list_scaling(ground);
    const exm_error_bound bound = exm_error_bound_of(ground, &scaling, form, EXM_WORST_CASE);
    const double unit = exm_entry_unit(ground) * (1 + 0x1p-22);
    for (size_t i = 0; i < rows->count; i++) {
        const size_t row = exm_listed_row(rows, i);
        const double known = wanted == 1 ? work->pairs[row].first : work->pairs[row].second;
        const double limit = exm_distance_limit(&bound, ground->norms[row], known) * unit + FLT_MIN;
        for (size_t j = 0; j < SPARE; j++) {
            const exm_entry entry = work->lists[i * length + wanted + j];
            work->proposed[i * SPARE + j] =
                exm_entry_distance(entry) > limit ? EXM_NOBODY : exm_entry_number(entry);
        }
    }
    EXM_TRY(exm_meet_proposed(problem, work->members, *rows, work->proposed, SPARE, work->pairs));
    size_t left = 0;
    for (size_t i = 0; i < rows->count; i++)
        if (work->proposed[(i + 1) * SPARE - 1] != EXM_NOBODY)
            work->unsettled[left++] = exm_listed_row(rows, i);
    *rows = (exm_row_list){work->unsettled, 0, left};
    clear(work->pairs, *rows);
    return EXEMPLAR_OK;
}

exemplar_status exm_find_nearest(exemplar_problem *problem, const exm_sets *members,
                                 exm_row_list rows, size_t wanted, exm_pair *pairs)
{
    const size_t count = members->members.count;
    const bool can_list = count >= LEAST_MEMBERS && exm_can_list_all(problem, members);
    const size_t room = can_list ? rows.count : 0;
    EXM_SCRATCH(scratch);
    const search work = {problem,
                         members,
                         wanted,
                         pairs,
                         exm_take(&scratch, room, (wanted + SPARE) * sizeof(exm_entry)),
                         exm_take(&scratch, room, SPARE * sizeof(uint32_t)),
                         exm_take(&scratch, room, sizeof(size_t))};
    EXM_TRY(scratch.status);
    clear(pairs, rows);
    for (exm_form form = exm_fastest_list_form(&problem->ground);
         can_list && form < EXM_FORM_HOST &&
         exm_ranks_any(problem->ground.ranks, times(rows.count, count) >= LEAST_PAIRS);
         form++)
        EXM_TRY(settle(&work, form, &rows));
    if (!exm_ranks_any(problem->ground.ranks, rows.count > 0))
        return exm_ranks_agree(problem->ground.ranks, EXEMPLAR_OK);
    return exm_run_exact(problem, (exm_pass){EXM_NEAREST, members, rows, .pairs = pairs});
}

/* The mean of the nearest distance or, with `wanted` 2, of its share of the second. */
static exemplar_status find_mean(exemplar_problem *problem, const size_t *rows, size_t count,
                                 size_t wanted, double *mean)
{
    const exm_ground *ground = &problem->ground;
    const exm_sets members = exm_sets_of_rows(ground, rows, count);
    EXM_SCRATCH(scratch);
    exm_pair *pairs = exm_take(&scratch, ground->rows, sizeof *pairs);
    EXM_TRY(scratch.status);
    EXM_TRY(exm_find_nearest(problem, &members, exm_all_rows(problem), wanted, pairs));
    exm_total total = {0};
    for (size_t i = 0; i < ground->rows; i++)
        if (pairs[i].first > 0)
            total_add_weighted(&total, exm_weight(ground, i),
                               pairs[i].first / (wanted == 2 ? pairs[i].second : 1));
    *mean = exm_ranks_sum(ground->ranks, total) / ground->total_weight;
    return EXEMPLAR_OK;
}

exemplar_status exm_loss_of_rows(exemplar_problem *problem, const size_t *rows, size_t count,
                                 double *loss)
{
    return find_mean(problem, rows, count, 1, loss);
}

exemplar_status exm_silhouette_of_rows(exemplar_problem *problem, const size_t *rows, size_t count,
                                       double *silhouette)
{
    EXM_TRY(find_mean(problem, rows, count, 2, silhouette));
    *silhouette = 1 - *silhouette;
    return EXEMPLAR_OK;
}
