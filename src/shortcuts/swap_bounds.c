/* Rules out the candidates that no swap can use. A swap gains on the rows that come nearer, and
 * costs the removal of the exemplar less what the candidate spares its rows. Only rows nearer to
 * the candidate than to their second exemplar take part, and those are few. */
#include "shortcuts/swap_bounds.h"

#include "base/parallel.h"
#include "objective/distances/gain_bounds.h"
#include "objective/distances/near_rows.h"
#include "objective/problem/request.h"
#include "shortcuts/device_lists.h"

enum { MOST_AHEAD = 64 * EXM_SWAP_GROUP };

static size_t room_size(const exm_swap_bounds *own)
{
    return own->nearest->count + 1;
}

/* More than double precision loses in a sum over all rows. */
static double summing_margin(const exm_swap_bounds *own)
{
    return 0x1p-51 * (double)(own->nearest->problem->ground.all_rows + 8);
}

/* A row's bonus as a sum. `side` is 1 for no less than that, and -1 for no more. */
static double bonus_of(const exm_swap_bounds *own, size_t row, double side)
{
    const double bonus =
        own->bonuses ? own->bonuses[row] * own->nearest->problem->ground.total_weight : 0;
    return bonus + side * 0x1p-20 * fabs(bonus);
}

static void set_limits(const exm_swap_bounds *own, exm_row_list rows)
{
    for (size_t j = 0; j < rows.count; j++) {
        const size_t row = exm_listed_row(&rows, j);
        own->limits[row] =
            exm_distance_table_limit(&own->table, row, own->nearest->seconds.values[row]);
    }
}

exemplar_status exm_swap_bounds_update(exm_swap_bounds *own)
{
    const exm_two_nearest *nearest = own->nearest;
    const double share = 1 - summing_margin(own);
    for (size_t place = 0; place < nearest->count; place++)
        own->costs[place] = place < own->pool->initial_count
                                ? INFINITY
                                : total_value(nearest->removals[place]) * share +
                                      bonus_of(own, nearest->exemplars[place], -1);
    exm_radii_update(&own->radii, nearest);
    if (own->scans) {
        own->held.count = 0;
        /* Bounds that were computed ahead are lost, and without lists those are dear. */
        own->ahead = (own->shortcut ? 8 : 1) * (size_t)EXM_SWAP_GROUP;
    } else if (!own->shortcut) {
        set_limits(own, nearest->seconds.changed);
    } else if (!own->shortcut->forget) {
        own->shortcut->set_caps(own->shortcut, &nearest->seconds);
    }
    return exm_radii_discount(&own->radii, nearest, own->spared, own->costs);
}

static exemplar_status take_source(exm_swap_bounds *own, exm_shortcut *shortcut)
{
    exemplar_problem *problem = own->nearest->problem;
    own->shortcut = shortcut;
    own->held.count = 0;
    own->scans = shortcut ? !shortcut->find
                          : exm_scans(problem, own->form) &&
                                own->nearest->count <= problem->setup.common.room.places;
    if (!shortcut)
        own->radii = (exm_radii){.count = 0};
    if (!shortcut && !own->scans) {
        own->limits = exm_take(own->arena, problem->ground.rows, sizeof(double));
        EXM_TRY(
            exm_distance_table_open(&own->table, problem, own->form, own->pool->count, own->arena));
        set_limits(own, (exm_row_list){.count = problem->ground.rows});
    }
    return exm_swap_bounds_update(own);
}

static bool can_serve(const exm_swap_bounds *own, const exm_shortcut *shortcut)
{
    const exemplar_problem *problem = own->nearest->problem;
    return shortcut &&
           (shortcut->find ||
            (shortcut->is_remote && own->nearest->count <= problem->setup.common.room.places));
}

exemplar_status exm_swap_bounds_init(exm_swap_bounds *own, const exm_two_nearest *nearest,
                                     const exm_pool *pool, exm_shortcut *shortcut,
                                     const double *bonuses, exm_arena *arena)
{
    exemplar_problem *problem = nearest->problem;
    const size_t threads = problem->setup.threads, rows = problem->ground.rows;
    *own = (exm_swap_bounds){nearest, pool, .bonuses = bonuses, .arena = arena};
    own->costs = exm_take(arena, nearest->count, sizeof(double));
    own->spared =
        exm_take_zeros(arena, room_size(own) + 8,
                       (problem->ground.ranks ? EXM_SWAP_GROUP : threads) * sizeof(double));
    own->found = exm_take(arena, rows, threads * sizeof(uint32_t));
    own->least = exm_take(arena, shortcut && shortcut->find ? rows : 0, threads * sizeof(double));
    own->scanned = exm_take(arena, MOST_AHEAD, sizeof(double));
    EXM_TRY(arena->status);
    const exm_sets candidates = exm_sets_of_rows(&problem->ground, pool->rows, pool->count);
    EXM_TRY(exm_bounding_form(problem, &candidates, nearest->seconds.mean, &own->form));
    if (can_serve(own, shortcut) && shortcut->forget)
        EXM_TRY(exm_radii_init(&own->radii, nearest, pool, shortcut, arena));
    const bool is_ready = can_serve(own, shortcut) && (!shortcut->forget || own->radii.caps.values);
    return take_source(own, is_ready ? shortcut : NULL);
}

exemplar_status exm_swap_bounds_tighten(exm_swap_bounds *own)
{
    return own->shortcut ? take_source(own, NULL) : EXEMPLAR_OK;
}

/* Returns the row's share of the gain, if the member is no nearer than `least`. */
static double take_row(const exm_swap_bounds *own, size_t row, double least, double *spared)
{
    const exm_pair *pair = &own->nearest->pairs[row];
    const double weight = exm_weight(&own->nearest->problem->ground, row);
    if (least < pair->second)
        spared[pair->first_at] +=
            weight * (pair->second - (least > pair->first ? least : pair->first));
    return least < pair->first ? weight * (pair->first - (least > 0 ? least : 0)) : 0;
}

static double take_from_table(const exm_swap_bounds *own, size_t member, double *spared)
{
    const exm_distance_table *table = &own->table;
    const double *limits = own->limits, *norms = own->nearest->problem->ground.norms;
    double gain = 0;
    for (size_t row = 0, rows = table->rows; row < rows; row++) {
        const double number = exm_load_real(table->numbers, table->type, member * rows + row);
        if (number > limits[row])
            continue;
        const double computed = number * table->factor;
        if (!(computed >= 0))
            return INFINITY; /* for the exact pass to refuse */
        gain += take_row(own, row,
                         computed - exm_distance_error(&table->error_bound, norms[row], computed),
                         spared);
    }
    return gain;
}

static double take_from_shortcut(const exm_swap_bounds *own, size_t row, unsigned thread,
                                 double *spared)
{
    const size_t rows = own->nearest->problem->ground.rows;
    uint32_t *found = own->found + thread * rows;
    double *least = own->least + thread * rows, gain = 0;
    const size_t count = own->shortcut->find(own->shortcut, row, found, least);
    if (count == SIZE_MAX)
        return INFINITY;
    for (size_t j = 0; j < count; j++)
        gain += take_row(own, found[j], least[j], spared);
    return gain;
}

typedef struct {
    const exm_swap_bounds *own;
    exm_row_list members; /* those of the table or, if it has rows, candidates of the shortcut */
    double *bounds;
} request;

static double best_improvement(const exm_swap_bounds *own, const double *spared)
{
    const size_t count = own->nearest->count;
    const double *costs = own->costs;
    double best = -INFINITY;
#pragma omp simd reduction(max : best)
    for (size_t place = 0; place < count; place++)
        best = spared[place] - costs[place] > best ? spared[place] - costs[place] : best;
    const double bound = spared[count] * (1 + summing_margin(own)) + best;
    return isnan(bound) ? INFINITY : bound;
}

static void bound_member(void *context, size_t task, unsigned thread)
{
    const request *work = context;
    const exm_swap_bounds *own = work->own;
    const bool alone = !own->nearest->problem->ground.ranks;
    const size_t count = own->nearest->count, member = exm_listed_row(&work->members, task);
    /* The threads' rooms lie a cache line apart. */
    double *spared = own->spared + (alone ? thread * (room_size(own) + 8) : task * room_size(own));
    memset(spared, 0, count * sizeof *spared);
    spared[count] = work->members.rows ? take_from_shortcut(own, member, thread, spared)
                                       : take_from_table(own, member, spared);
    if (alone)
        work->bounds[task] = best_improvement(own, spared);
}

static exemplar_status bound_on_host(request work)
{
    const exm_swap_bounds *own = work.own;
    const exemplar_problem *problem = own->nearest->problem;
    const size_t count = work.members.count, room = room_size(own);
    exm_parallel(problem->setup.threads, count, bound_member, &work);
    EXM_TRY(exm_ranks_add(problem->ground.ranks, own->spared, count * room));
    for (size_t j = 0; problem->ground.ranks && j < count; j++)
        work.bounds[j] = best_improvement(own, own->spared + j * room);
    return EXEMPLAR_OK;
}

/* Ranks must add up each exemplar's sum before they can tell the best. */
static exemplar_status scan_held(const exm_swap_bounds *own)
{
    const exm_two_nearest *nearest = own->nearest;
    exemplar_problem *problem = nearest->problem;
    const bool alone = !problem->ground.ranks;
    EXM_SCRATCH(scratch);
    double *removals = exm_take(&scratch, nearest->count, sizeof *removals);
    double *costs = exm_take(&scratch, nearest->count, sizeof *costs);
    EXM_TRY(scratch.status);
    for (size_t place = 0; place < nearest->count; place++) {
        removals[place] = total_value(nearest->removals[place]) * problem->setup.scaling.unit;
        costs[place] = own->costs[place] * problem->setup.scaling.unit;
    }
    const exm_scan job = {alone ? EXM_SCAN_SWAPS : EXM_SCAN_PLACES,
                          own->form,
                          .terms.pairs = nearest->pairs,
                          .count = nearest->count,
                          .removals = removals,
                          .costs = costs,
                          .sums = alone ? own->scanned : own->spared};
    EXM_TRY(exm_scan_candidates(problem, own->shortcut, &nearest->seconds,
                                own->pool->rows + own->held.first, own->held.count, job));
    for (size_t j = 0; !alone && j < own->held.count; j++)
        own->scanned[j] = best_improvement(own, own->spared + j * room_size(own));
    return EXEMPLAR_OK;
}

/* Computes ahead from that candidate of the pool onwards. */
static exemplar_status hold(exm_swap_bounds *own, size_t first, size_t wanted)
{
    const exm_ground *ground = &own->nearest->problem->ground;
    const size_t room = !own->scans     ? own->table.capacity
                        : ground->ranks ? EXM_SWAP_GROUP
                                        : own->ahead;
    const size_t most = min_size(room < EXM_SWAP_GROUP ? room : round_down(room, EXM_SWAP_GROUP),
                                 round_up(wanted, EXM_SWAP_GROUP));
    const exm_sets candidates = exm_sets_of_rows(ground, own->pool->rows, own->pool->count);
    own->held = (exm_row_list){NULL, first, min_size(most, own->pool->count - first)};
    own->ahead = min_size(2 * own->ahead, MOST_AHEAD);
    return own->scans ? scan_held(own)
                      : exm_distance_table_fill(&own->table, &candidates, first, own->held.count);
}

static exemplar_status bound_losses(exm_swap_bounds *own, size_t first, size_t end, size_t wanted,
                                    double *bounds)
{
    if (own->shortcut && !own->scans)
        return bound_on_host((request){own, {own->pool->rows, first, end - first}, bounds});
    const exm_row_list *held = &own->held;
    for (size_t at = first, count; at < end; at += count) {
        if (at < held->first || at >= held->first + held->count)
            EXM_TRY(hold(own, at, wanted));
        count = min_size(end, held->first + held->count) - at;
        if (own->scans)
            memcpy(bounds + (at - first), own->scanned + (at - held->first),
                   count * sizeof *bounds);
        else
            EXM_TRY(bound_on_host(
                (request){own, {NULL, at - held->first, count}, bounds + (at - first)}));
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_swap_bounds_find(exm_swap_bounds *own, size_t first, size_t end, size_t wanted,
                                     double *bounds)
{
    EXM_TRY(bound_losses(own, first, end, wanted, bounds));
    for (size_t at = first; at < end; at++)
        bounds[at - first] += bonus_of(own, own->pool->rows[at], 1);
    return EXEMPLAR_OK;
}

/* Returns SIZE_MAX if the distances are not at hand. */
static size_t find_on_host(const exm_swap_bounds *own, size_t row, size_t *near)
{
    if (!own->shortcut) {
        const size_t *held = own->pool->rows + own->held.first;
        const size_t *found = bsearch(&row, held, own->held.count, sizeof row, compare_sizes);
        return found ? exm_rows_within(&own->table, (size_t)(found - held), own->limits, near)
                     : SIZE_MAX;
    }
    const size_t found = own->shortcut->find(own->shortcut, row, own->found, own->least);
    size_t count = 0;
    for (size_t j = 0; found != SIZE_MAX && j < found; j++)
        if (own->least[j] < own->nearest->seconds.values[own->found[j]])
            near[count++] = own->found[j];
    return found == SIZE_MAX ? found : count;
}

exemplar_status exm_swap_near_rows(exm_swap_bounds *own, size_t row, size_t *near, size_t *count)
{
    const exm_two_nearest *nearest = own->nearest;
    const size_t rows = nearest->problem->ground.rows;
    if (own->scans)
        EXM_TRY(exm_scan_candidates(nearest->problem, own->shortcut, &nearest->seconds, &row, 1,
                                    (exm_scan){EXM_SCAN_NEAR, own->form,
                                               .terms.pairs = nearest->pairs, .bits = own->found}));
    *count = own->scans ? exm_rows_of_bits(own->found, rows, near) : find_on_host(own, row, near);
    if (*count != SIZE_MAX)
        *count = exm_radii_add_open(&own->radii, near, *count);
    else
        for (*count = 0; *count < rows; ++*count)
            near[*count] = *count;
    return EXEMPLAR_OK;
}
