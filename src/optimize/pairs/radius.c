/* Finds the swaps that shorten the radius. To take an exemplar's place, a candidate must lie within
 * the radius of the farthest row, and of each row that no other exemplar has within it. A few of
 * those rows rule out nearly all candidates. So the candidate that suits the known ones best is
 * measured, and the row that it leaves farthest becomes known too, until one passes or none is
 * left. */
#include "objective/distances/nearest.h"
#include "objective/row_distances.h"
#include "optimize/pairs/worst_rows.h"
#include "optimize/search/swaps.h"

#include <string.h>

/* The exemplars that are tried, from the nearest to the farthest row onwards. The one that the
 * other rows would miss least is tried too. */
enum { NEAREST_TRIED = 12 };

typedef struct {
    exm_source base;
    exm_far_row farthest;
    exm_pair *pairs;   /* this and the next two are for each ground row */
    double *to_member; /* from the candidate that was measured last */
    size_t *orphans;
    double *from_farthest, *from_row, *worst; /* for each row that a member may be */
    size_t *exemplars;
    double *order; /* for each place, what it is chosen by */
} shortening;

static exemplar_status find_pairs(shortening *work, exm_row_list rows)
{
    exemplar_problem *problem = work->base.problem;
    const exm_ground *ground = &problem->ground;
    const exm_sets exemplars = exm_sets_of_rows(ground, work->exemplars, work->base.picks->count);
    EXM_TRY(exm_find_nearest(problem, &exemplars, rows, 2, work->pairs));
    exm_far_row own = {0, -1};
    for (size_t i = 0; i < ground->rows; i++)
        if (work->pairs[i].first > own.distance && exm_weight(ground, i) > 0)
            own = (exm_far_row){i, work->pairs[i].first};
    work->farthest = exm_farthest_of_all(problem, own);
    work->base.loss = work->farthest.distance;
    return EXEMPLAR_OK;
}

static exemplar_status start_swaps(exm_source *base, exm_arena *arena)
{
    shortening *work = (shortening *)base;
    const size_t rows = base->problem->ground.rows, count = base->picks->count;
    work->pairs = exm_take(arena, rows, sizeof(exm_pair));
    work->to_member = exm_take(arena, rows, sizeof(double));
    work->orphans = exm_take(arena, rows, sizeof(size_t));
    work->from_farthest = exm_take(arena, base->numbers, sizeof(double));
    work->from_row = exm_take(arena, base->numbers, sizeof(double));
    work->worst = exm_take(arena, base->numbers, sizeof(double));
    work->exemplars = exm_take(arena, count, sizeof(size_t));
    work->order = exm_take(arena, count, sizeof(double));
    EXM_TRY(arena->status);
    for (size_t j = 0; j < count; j++)
        work->exemplars[j] = base->picks->candidates[j];
    return find_pairs(work, exm_all_rows(base->problem));
}

/* The farthest row of an exemplar, were the candidate that was measured last in its place. */
static exm_far_row farthest_without(const shortening *work, size_t place)
{
    const exm_ground *ground = &work->base.problem->ground;
    exm_far_row own = {0, -1};
    for (size_t i = 0; i < ground->rows; i++)
        if (work->pairs[i].first_at == place && work->to_member[i] > own.distance &&
            work->pairs[i].second >= work->farthest.distance && exm_weight(ground, i) > 0)
            own = (exm_far_row){i, work->to_member[i]};
    return exm_farthest_of_all(work->base.problem, own);
}

static exemplar_status try_place(shortening *work, size_t place, exm_swap_step *step)
{
    const exm_source *source = &work->base;
    exemplar_problem *problem = source->problem;
    const double radius = work->farthest.distance;
    memcpy(work->worst, work->from_farthest, source->numbers * sizeof(double));
    for (;;) {
        size_t best = SIZE_MAX;
        for (size_t j = 0; j < source->candidates.count; j++) {
            const size_t c = source->candidates.rows[j];
            if (work->worst[c] < (best == SIZE_MAX ? radius : work->worst[best]) &&
                !exm_is_picked(source->picks, c) &&
                exm_may_swap(&source->limit, source->picks, step->left, c, place))
                best = c;
        }
        if (best == SIZE_MAX)
            return EXEMPLAR_OK;
        const exm_sets member = exm_sets_of_rows(&problem->ground, &best, 1);
        EXM_TRY(exm_check_time(problem));
        EXM_TRY(exm_run_exact(
            problem, (exm_pass){EXM_DISTANCES, &member, exm_all_rows(problem), work->to_member}));
        const exm_far_row left_behind = farthest_without(work, place);
        if (left_behind.distance < radius) {
            *step = (exm_swap_step){.candidate = (uint32_t)best, (uint32_t)place};
            return EXEMPLAR_OK;
        }
        EXM_TRY(exm_row_distances(problem, left_behind.row, work->from_row));
        for (size_t c = 0; c < source->numbers; c++)
            work->worst[c] =
                work->from_row[c] > work->worst[c] ? work->from_row[c] : work->worst[c];
        work->worst[best] = INFINITY;
    }
}

/* Tries up to so many places, by their rising `order`. */
static exemplar_status try_places(shortening *work, size_t most, exm_swap_step *step)
{
    const exm_picks *picks = work->base.picks;
    for (size_t turn = 0;
         turn < min_size(most, picks->count - picks->fixed) && step->candidate == EXM_NOBODY;
         turn++) {
        size_t next = picks->fixed;
        for (size_t place = next; place < picks->count; place++)
            next = work->order[place] < work->order[next] ? place : next;
        work->order[next] = INFINITY;
        EXM_TRY(try_place(work, next, step));
    }
    return EXEMPLAR_OK;
}

static exemplar_status find_swap(exm_source *base, exm_swap_step *step)
{
    shortening *work = (shortening *)base;
    const exm_ground *ground = &base->problem->ground;
    const size_t count = base->picks->count;
    EXM_TRY(exm_row_distances(base->problem, work->farthest.row, work->from_farthest));
    for (size_t place = 0; place < count; place++)
        work->order[place] = work->from_farthest[work->exemplars[place]];
    EXM_TRY(try_places(work, NEAREST_TRIED, step));
    if (step->candidate == EXM_NOBODY && count > NEAREST_TRIED) {
        memset(work->order, 0, count * sizeof(double));
        for (const exm_pair *pair = work->pairs; pair < work->pairs + ground->rows; pair++)
            if (exm_weight(ground, (size_t)(pair - work->pairs)) > 0)
                work->order[pair->first_at] = fmax(work->order[pair->first_at], pair->second);
        EXM_TRY(exm_take_largest(base->problem, work->order, count));
        EXM_TRY(try_places(work, 1, step));
    }
    step->passed = step->candidate == EXM_NOBODY ? base->candidates.count : 0;
    return EXEMPLAR_OK;
}

static exemplar_status swap(exm_source *base, size_t place, size_t old)
{
    (void)old;
    shortening *work = (shortening *)base;
    size_t orphans = 0;
    work->exemplars[place] = base->picks->candidates[place];
    for (size_t i = 0; i < base->problem->ground.rows; i++)
        if (work->pairs[i].first_at == place || work->pairs[i].second_at == place)
            work->orphans[orphans++] = i;
        else
            exm_pair_meet(&work->pairs[i], place, work->to_member[i]);
    const double count = (double)base->picks->count;
    exm_progress_aim(base->problem->progress, 1 - count / (count + (double)base->picks->swaps));
    return find_pairs(work, (exm_row_list){work->orphans, 0, orphans});
}

exemplar_status exm_shorten_radius(exm_selection *selection)
{
    static const exm_source_operations operations = {.start_swaps = start_swaps, find_swap, swap};
    const exm_solution *answer = &selection->solution;
    const size_t choices = exm_choices(&selection->problem->ground);
    EXM_SCRATCH(scratch);
    exm_picks picks;
    EXM_TRY(exm_picks_init(&picks, answer->nearest.members, choices, &scratch));
    for (size_t j = 0; j < answer->nearest.members; j++)
        exm_picks_add(&picks, answer->rows[j]);
    picks.fixed = selection->pool.initial_count;
    shortening work = {{&operations,
                        {selection->pool.rows, 0, selection->pool.count},
                        choices,
                        &picks,
                        selection->limit,
                        .problem = selection->problem}};
    const exemplar_status status = exm_swap_all(&work.base);
    /* They do not go in rounds. */
    picks.rounds = 0;
    exm_propose_picks(selection, &picks, NULL);
    return exm_label_after(selection, status);
}
