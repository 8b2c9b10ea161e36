/* Labels the rows within the capacities. Where rows and exemplars are few, each row lists all, and
 * one auction places them. Else the lists are short, and a row whose listed exemplars grow too dear
 * stays out. Those rows then list the exemplars that still have room, until none is left. */
#include "capacity/plan.h"

#include "base/error.h"
#include "base/heap.h"
#include "capacity/assignment.h"
#include "graph/search.h"
#include "objective/distances/nearest.h"
#include "objective/problem/exact.h"

#include <math.h>
#include <string.h>

/* The lists have up to so many entries in all. Whole ones have no more than the second count, and
 * short ones from the third to the fourth. */
enum { MOST_ENTRIES = 1 << 23, MOST_WHOLE = 512, LEAST_LENGTH = 12, MOST_LENGTH = 32 };

/* How near the auction comes to the least cost: on whole lists, and where it is only a start. */
#define TOLERANCE 2e-5
#define ROUGH_TOLERANCE 0.01

/* A row stays out if all that it lists costs more than its last entry, by so many times the spread
 * of its list. A longer wait finds lower costs, and takes more bids than many rows can afford. */
enum { PATIENCE = 6, PATIENCE_OF_MANY = 1 };

/* Many rows search so few cells, since one more round of labels gains more than finer lists. */
enum { PROBES_OF_MANY = 3 };

double exm_planned_cost(const exm_planner *planner, double weight, double distance)
{
    /* A row without weight still prefers a near exemplar. */
    const double least = 0x1p-30 * planner->problem->ground.lightest;
    if (planner->costing == EXM_BY_DISTANCE)
        return fmax(weight, least) * distance;
    if (planner->costing == EXM_BY_COVER)
        return fmax(weight, least) * ((distance > planner->reach) +
                                      0.01 * distance / (distance + planner->reach + DBL_MIN));
    const double share = distance / planner->reach, fourth = share * share * share * share;
    return (weight > 0 ? 1 : 0x1p-60) *
           (share < 1e3 ? fourth * fourth : 1e24 * (1 + log(share / 1e3)));
}

exemplar_status exm_plan_init(exm_plan *plan, const exm_planner *planner, size_t room,
                              exm_arena *arena)
{
    const size_t rows = planner->demands.rows;
    *plan =
        (exm_plan){exm_take(arena, room, sizeof(size_t)),   0,
                   exm_take(arena, rows, sizeof(uint32_t)), exm_take(arena, rows, sizeof(double)),
                   exm_take(arena, room, sizeof(double)),   INFINITY};
    return arena->status;
}

void exm_plan_copy(exm_plan *plan, const exm_plan *other, const exm_planner *planner)
{
    const size_t rows = planner->demands.rows;
    *plan = (exm_plan){memcpy(plan->members, other->members, other->count * sizeof(size_t)),
                       other->count,
                       memcpy(plan->labels, other->labels, rows * sizeof(uint32_t)),
                       memcpy(plan->distances, other->distances, rows * sizeof(double)),
                       memcpy(plan->loads, other->loads, other->count * sizeof(double)),
                       other->breach,
                       other->cost,
                       other->is_optimal};
}

static size_t length_for(size_t rows, size_t count)
{
    return count <= min_size(MOST_ENTRIES / rows, MOST_WHOLE)
               ? count
               : clamp_size(MOST_ENTRIES / rows, LEAST_LENGTH, MOST_LENGTH);
}

bool exm_has_whole_lists(const exm_planner *planner, size_t count)
{
    return count <= length_for(planner->demands.rows, count);
}

typedef struct {
    exm_planner *planner;
    exm_plan *plan;
    exm_assignment all; /* its lists are each row's latest */
    exm_list *lists;
    double *least, *most;
    uint32_t *rising;               /* the places, by their members */
    size_t *waiting, waiting_count; /* the rows without labels */
    exm_arena arena;
} labelling;

static void set_limits(const labelling *work)
{
    const exm_plan *plan = work->plan;
    for (size_t place = 0; place < plan->count; place++) {
        work->least[place] = exm_least_load(&work->planner->demands, plan->count);
        work->most[place] =
            exm_most_load(&work->planner->demands, plan->members[place], plan->count);
    }
}

static exemplar_status start(labelling *work)
{
    const exm_demands *demands = &work->planner->demands;
    const exm_plan *plan = work->plan;
    EXM_SCRATCH(scratch);
    exm_heap order = {exm_take(&scratch, plan->count, sizeof(exm_candidate)), plan->count};
    work->lists = exm_take(&work->arena, demands->rows, sizeof(exm_list));
    work->least = exm_take(&work->arena, plan->count, sizeof(double));
    work->most = exm_take(&work->arena, plan->count, sizeof(double));
    work->rising = exm_take(&work->arena, plan->count, sizeof(uint32_t));
    work->waiting = exm_take(&work->arena, demands->rows, sizeof(size_t));
    EXM_TRY(order.heap ? work->arena.status : scratch.status);

    work->all = (exm_assignment){demands->rows, plan->count, work->lists,  demands->demands,
                                 work->least,   work->most,  plan->labels, plan->loads};
    for (uint32_t place = 0; place < plan->count; place++) {
        plan->loads[place] = 0;
        order.heap[place] = (exm_candidate){-(double)plan->members[place], place};
    }
    set_limits(work);
    exm_heap_order(&order);
    for (size_t j = 0; j < plan->count; j++)
        work->rising[j] = exm_heap_pop(&order).row;
    for (; work->waiting_count < demands->rows; work->waiting_count++)
        work->waiting[work->waiting_count] = work->waiting_count;
    return EXEMPLAR_OK;
}

/* Turns a list of distances to some exemplars into one of costs at their places. An exemplar's own
 * row lists nothing else, so that it stays in its cluster. */
static exm_list costs_of(const labelling *work, size_t row, exm_list list, const uint32_t *places,
                         double unit, float margin)
{
    const exm_planner *planner = work->planner;
    const double factor = planner->costing == EXM_BY_DISTANCE ? unit : 1;
    for (size_t j = 0; j < list.length; j++) {
        const uint32_t place = places[exm_entry_number(list.entries[j])];
        const double distance = exm_entry_distance(list.entries[j]) / unit;
        if (distance == 0 && work->plan->members[place] == row &&
            work->all.demands[row] <= work->most[place]) {
            *list.entries = exm_entry_of(0, place);
            return (exm_list){list.entries, 1, INFINITY};
        }
        list.entries[j] = exm_entry_of(
            exm_entry_float(factor *
                            exm_planned_cost(planner, planner->demands.weights[row], distance)),
            place);
    }
    if (list.length == 0)
        return (exm_list){list.entries};
    const float first = exm_entry_distance(*list.entries),
                last = exm_entry_distance(list.entries[list.length - 1]);
    list.radius = EXM_BEYOND_THE_LIST * last +
                  (exm_has_many_rows(planner) ? PATIENCE_OF_MANY : PATIENCE) * (last - first) +
                  margin;
    return list;
}

/* Gives the waiting rows lists of those places, whose members rise. */
static exemplar_status list_exemplars(labelling *work, const uint32_t *places, size_t count,
                                      size_t length)
{
    exm_planner *planner = work->planner;
    EXM_SCRATCH(scratch);
    size_t *members = exm_take(&scratch, count, sizeof *members);
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < count; j++)
        members[j] = work->plan->members[places[j]];
    exm_graph graph = {work->waiting_count, work->waiting, .count = count, members};
    const bool is_whole = length >= count;
    const size_t probes = exm_has_many_rows(planner) ? PROBES_OF_MANY : EXM_PROBES;
    EXM_TRY(
        exm_graph_search(&graph, planner->problem,
                         (exm_search){length, planner->uses_cells && !is_whole ? probes : SIZE_MAX},
                         &planner->random, &work->arena));

    const double unit = exm_entry_unit(&planner->problem->ground);
    for (size_t i = 0; i < graph.row_count; i++)
        work->lists[graph.rows[i]] = costs_of(work, graph.rows[i], graph.lists[i], places, unit,
                                              is_whole ? INFINITY : FLT_MIN);
    return EXEMPLAR_OK;
}

/* Writes the places that should take the waiting rows, and returns their count. */
static size_t find_open(const labelling *work, uint32_t *open)
{
    const exm_assignment *all = &work->all;
    double spare = 0;
    for (size_t i = 0; i < work->waiting_count; i++)
        spare += all->demands[work->waiting[i]];
    for (size_t place = 0; place < all->count; place++)
        spare -= fmax(all->least[place] - all->loads[place], 0);
    const bool is_first = work->waiting_count == all->rows;
    size_t count = 0;
    for (const uint32_t *place = work->rising; place < work->rising + all->count; place++)
        if (is_first || all->loads[*place] < (spare > 0 ? all->most[*place] : all->least[*place]))
            open[count++] = *place;
    if (count == 0)
        memcpy(open, work->rising, (count = all->count) * sizeof *open);
    return count;
}

/* An auction among the waiting rows, for what the others have left. */
static exemplar_status place_waiting(labelling *work, const uint32_t *open, size_t open_count,
                                     bool is_whole, double tolerance)
{
    const exm_assignment *all = &work->all;
    const size_t rows = work->waiting_count;
    EXM_SCRATCH(scratch);
    exm_list *lists = exm_take(&scratch, rows, sizeof *lists);
    double *demands = exm_take(&scratch, rows, sizeof *demands),
           *limits = exm_take_zeros(&scratch, all->count, 3 * sizeof *limits), *least = limits,
           *most = limits + all->count, lacking = 0;
    const exm_assignment part = {rows,
                                 all->count,
                                 lists,
                                 demands,
                                 least,
                                 most,
                                 exm_take(&scratch, rows, sizeof(uint32_t)),
                                 limits + 2 * all->count,
                                 !is_whole};
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < rows; i++) {
        lists[i] = work->lists[work->waiting[i]];
        lacking += demands[i] = all->demands[work->waiting[i]];
    }
    for (const uint32_t *place = open; place < open + open_count; place++) {
        least[*place] = fmax(all->least[*place] - all->loads[*place], 0);
        lacking -= most[*place] = fmax(all->most[*place] - all->loads[*place], 0);
    }
    /* The auction ends only if there is room for all. */
    most[*open] += fmax(lacking, 0);
    EXM_TRY(exm_assign_by_auction(&part, tolerance));

    work->waiting_count = 0;
    for (size_t i = 0; i < rows; i++)
        if ((all->labels[work->waiting[i]] = part.labels[i]) == EXM_NOBODY)
            work->waiting[work->waiting_count++] = work->waiting[i];
    for (size_t place = 0; place < all->count; place++)
        all->loads[place] += part.loads[place];
    return EXEMPLAR_OK;
}

static exemplar_status place_all(labelling *work, double tolerance)
{
    EXM_SCRATCH(scratch);
    uint32_t *open = exm_take(&scratch, work->all.count, sizeof *open);
    EXM_TRY(scratch.status);
    for (size_t length = 0, before = SIZE_MAX; work->waiting_count > 0;) {
        const size_t count = find_open(work, open);
        length = work->waiting_count < before ? length_for(work->waiting_count, count)
                                              : times(length, 4);
        before = work->waiting_count;
        EXM_TRY(list_exemplars(work, open, count, length));
        EXM_TRY(place_waiting(work, open, count, length >= count, tolerance));
    }
    return EXEMPLAR_OK;
}

/* An auction of unequal demands overfills many clusters by a part of a row. Where there is slack,
 * it aims that much within the limits, which leaves the exchanges little to mend. */
static exemplar_status place_within_margin(labelling *work, bool has_margin, double tolerance)
{
    const exm_demands *demands = &work->planner->demands;
    const size_t count = work->plan->count;
    double above = -demands->total, below = demands->total, usual = 0;
    for (size_t place = 0; place < count; place++) {
        above += work->most[place];
        below -= work->least[place];
    }
    for (size_t row = 0; has_margin && row < demands->rows; row++)
        usual += demands->demands[row] / demands->total * demands->demands[row];
    for (size_t place = 0; has_margin && place < count; place++) {
        const double third = (work->most[place] - work->least[place]) / 3;
        work->most[place] -= fmin(fmin(usual, third), 0.75 * above / (double)count);
        work->least[place] +=
            work->least[place] > 0 ? fmin(fmin(usual, third), 0.75 * below / (double)count) : 0;
    }
    const exemplar_status status = place_all(work, tolerance);
    set_limits(work);
    return status;
}

/* Short lists may name no exemplar with room, or none of those that need more. So the rows of the
 * clusters that are outside their limits, and of those that could help them most, list each
 * other's. */
static exemplar_status widen_lists(labelling *work, bool *is_needed)
{
    const exm_assignment *all = &work->all;
    EXM_SCRATCH(scratch);
    exm_heap order = {exm_take(&scratch, all->count, sizeof(exm_candidate)), all->count};
    bool *is_chosen = exm_take_zeros(&scratch, all->count, sizeof *is_chosen);
    uint32_t *places = exm_take(&scratch, all->count, sizeof *places);
    EXM_TRY(scratch.status);
    size_t outside = 0, overfull = 0, count = 0;
    for (size_t place = 0; place < all->count; place++) {
        outside += is_chosen[place] = exm_breach_of(all, place, all->loads[place]) > 0;
        overfull += all->loads[place] > all->most[place];
    }
    *is_needed = outside > 0;
    if (outside == 0)
        return EXEMPLAR_OK;
    for (uint32_t place = 0; place < all->count; place++)
        order.heap[place] = (exm_candidate){
            overfull > 0 ? all->most[place] - all->loads[place] : all->loads[place], place};
    exm_heap_order(&order);
    for (size_t j = 0; j < 2 * outside + LEAST_LENGTH && order.count > 0; j++)
        is_chosen[exm_heap_pop(&order).row] = true;
    for (const uint32_t *place = work->rising; place < work->rising + all->count; place++)
        if (is_chosen[*place])
            places[count++] = *place;
    for (size_t row = 0; row < all->rows; row++)
        if (is_chosen[all->labels[row]])
            work->waiting[work->waiting_count++] = row;
    const exemplar_status status =
        work->waiting_count > 0
            ? list_exemplars(work, places, count, length_for(work->waiting_count, count))
            : EXEMPLAR_OK;
    work->waiting_count = 0;
    return status;
}

static exemplar_status label(labelling *work, bool is_warm)
{
    enum { MOST_WIDENINGS = 6, MOST_EXPLORED = 1 << 18 };
    const bool is_whole = exm_has_whole_lists(work->planner, work->plan->count),
               is_flow = work->planner->demands.are_equal;
    const bool explores = times(work->planner->demands.rows, work->plan->count) <= MOST_EXPLORED;
    EXM_TRY(start(work));
    EXM_TRY(is_warm && is_whole && !is_flow
                ? list_exemplars(work, work->rising, work->all.count, work->all.count)
                : place_within_margin(work, !is_flow && !explores,
                                      is_whole && is_flow ? TOLERANCE : ROUGH_TOLERANCE));
    bool is_needed = !is_flow;
    for (int round = 0; is_needed; round++) {
        EXM_TRY(exm_assign_by_exchanges(&work->all, explores));
        is_needed = !is_whole && round < MOST_WIDENINGS;
        EXM_TRY(is_needed ? widen_lists(work, &is_needed) : EXEMPLAR_OK);
    }
    EXM_TRY(exm_plan_measure(work->planner, work->plan));
    work->plan->is_optimal = is_whole && is_flow;
    return EXEMPLAR_OK;
}

exemplar_status exm_plan_labels(exm_planner *planner, exm_plan *plan, bool is_warm)
{
    labelling work = {planner, plan};
    const exemplar_status status = label(&work, is_warm);
    exm_arena_free(&work.arena);
    return status;
}

exemplar_status exm_plan_measure(const exm_planner *planner, exm_plan *plan)
{
    exemplar_problem *problem = planner->problem;
    const exm_ground *ground = &problem->ground;
    const exm_demands *demands = &planner->demands;
    const exm_sets members = exm_sets_of_rows(ground, plan->members, plan->count);
    EXM_SCRATCH(scratch);
    exm_pair *pairs = exm_take(&scratch, ground->rows, sizeof *pairs);
    exm_total *loads = exm_take_zeros(&scratch, plan->count, sizeof *loads), cost = {0};
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < ground->rows; i++)
        pairs[i] = EXM_NO_PAIR;
    EXM_TRY(exm_meet_proposed(problem, &members, exm_all_rows(problem),
                              plan->labels + ground->first_row, 1, pairs));
    for (size_t i = 0; i < ground->rows; i++)
        plan->distances[ground->first_row + i] = pairs[i].first;
    EXM_TRY(exm_ranks_gather(ground->ranks, plan->distances, sizeof(double), ground->rows));

    for (size_t row = 0; row < demands->rows; row++) {
        total_add(&loads[plan->labels[row]], demands->demands[row]);
        total_add(&cost, exm_planned_cost(planner, demands->weights[row], plan->distances[row]));
    }
    plan->cost = total_value(cost);
    plan->breach = 0;
    plan->is_optimal = false;
    for (size_t place = 0; place < plan->count; place++) {
        const double load = plan->loads[place] = total_value(loads[place]);
        plan->breach += fmax(load - exm_most_load(demands, plan->members[place], plan->count), 0) +
                        fmax(exm_least_load(demands, plan->count) - load, 0);
    }
    return EXEMPLAR_OK;
}
