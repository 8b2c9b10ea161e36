/* Finds the candidates, and changes which of them a plan has. None of this labels a row. */
#include "optimize/capacity/sites.h"

#include "base/error.h"
#include "base/heap.h"
#include "graph/search.h"

#include <math.h>
#include <string.h>

exemplar_status exm_sites_init(exm_sites *sites, exm_selection *selection, exm_arena *arena)
{
    const exemplar_select_options *options = selection->options;
    const exm_ground *ground = &selection->problem->ground;
    const size_t choices = exm_choices(ground);
    size_t *rows = exm_take(arena, choices, sizeof *rows), count = 0;
    *sites = (exm_sites){selection,
                         {selection->problem,
                          .uses_cells = options->optimizer == EXEMPLAR_OPTIMIZER_GRAPH,
                          {~options->seed}},
                         .is_taken = exm_take_zeros(arena, choices, sizeof(bool))};
    EXM_TRY(exm_demands_init(&sites->planner.demands, selection->problem, options, arena));

    const exm_plan initial = {(size_t *)options->initial, options->initial_count};
    exm_sites_mark(sites, &initial, true);
    for (size_t row = 0; row < choices; row++)
        if (selection->pool.originals[row] != EXM_NOBODY && !sites->is_taken[row])
            rows[count++] = row;
    exm_sites_mark(sites, &initial, false);
    sites->candidates = (exm_row_list){rows, 0, count};
    sites->most = options->k ? options->k : count + initial.count;
    sites->fewest = exm_has_open_count(&selection->limit) || options->radius
                        ? max_size(initial.count, 1)
                        : sites->most;
    sites->planner.costing = options->radius                                ? EXM_BY_COVER
                             : options->objective == EXEMPLAR_OBJECTIVE_MAX ? EXM_BY_POWER
                                                                            : EXM_BY_DISTANCE;
    sites->planner.reach = options->radius ? exm_ground_scale(ground, *options->radius) : 0;
    return exm_check_demands(&sites->planner.demands,
                             (exm_row_list){initial.members, 0, initial.count}, sites->candidates,
                             sites->fewest, sites->most);
}

exemplar_status exm_sites_search(exm_sites *sites, exm_arena *arena)
{
    exm_planner *planner = &sites->planner;
    const size_t rows = planner->demands.rows;
    EXM_SCRATCH(scratch);
    size_t *others = exm_take(&scratch, rows, sizeof *others);
    sites->near = exm_take(arena, rows, sizeof *sites->near);
    EXM_TRY(others ? arena->status : scratch.status);
    memset(sites->near, 0xff, rows * sizeof *sites->near);
    for (size_t j = 0; !exm_is_lookup(&planner->problem->ground) && j < sites->candidates.count &&
                       sites->candidates.rows[j] < rows;
         j++)
        *sites->near[sites->candidates.rows[j]] = (uint32_t)sites->candidates.rows[j];

    exm_graph graph = {0, others, .count = sites->candidates.count, sites->candidates.rows};
    for (size_t row = 0; row < rows; row++)
        if (*sites->near[row] == EXM_NOBODY)
            others[graph.row_count++] = row;
    if (graph.row_count == 0 || graph.count == 0)
        return EXEMPLAR_OK;
    EXM_TRY(exm_graph_search(
        &graph, planner->problem,
        (exm_search){EXM_SITES_PER_ROW, planner->uses_cells ? EXM_PROBES / 2 : SIZE_MAX},
        &planner->random, &scratch));
    for (size_t i = 0; i < graph.row_count; i++)
        for (size_t j = 0; j < graph.lists[i].length; j++)
            sites->near[others[i]][j] =
                (uint32_t)graph.candidates[exm_entry_number(graph.lists[i].entries[j])];
    return EXEMPLAR_OK;
}

void exm_sites_mark(const exm_sites *sites, const exm_plan *plan, bool is_taken)
{
    for (size_t place = 0; place < plan->count; place++)
        sites->is_taken[plan->members[place]] = is_taken;
}

double exm_plan_left(const exm_sites *sites, const exm_plan *plan)
{
    const exm_limit *limit = &sites->selection->limit;
    return limit->costs
               ? exm_allowance(limit->budget) - exm_spent(limit, plan->members, plan->count)
               : INFINITY;
}

static double most_of(const exm_sites *sites, size_t member, size_t count)
{
    return exm_most_load(&sites->planner.demands, member, count);
}

/* The demand for which the exemplars have no room. */
static double shortfall_of(const exm_sites *sites, const exm_plan *plan)
{
    exm_total lacking = {sites->planner.demands.total};
    for (size_t place = 0; place < plan->count; place++)
        total_add(&lacking, -most_of(sites, plan->members[place], plan->count));
    return total_value(lacking);
}

/* So many clusters can have the least size. */
static size_t most_clusters(const exm_sites *sites)
{
    const exm_demands *demands = &sites->planner.demands;
    return demands->options->min_size > 0
               ? min_size(to_size(demands->total / exm_least_load(demands, 1)), sites->most)
               : sites->most;
}

bool exm_may_fit(const exm_sites *sites, const exm_plan *plan)
{
    return plan->count <= most_clusters(sites) && shortfall_of(sites, plan) <= 0;
}

/* The exemplars of a plan while they change. */
typedef struct {
    exm_sites *sites;
    exm_plan *plan;
    const exm_limit *limit;
    double left;
} change;

static change begin(exm_sites *sites, exm_plan *plan)
{
    exm_sites_mark(sites, plan, true);
    return (change){sites, plan, &sites->selection->limit, exm_plan_left(sites, plan)};
}

static bool add(change *own, size_t candidate)
{
    if (candidate == EXM_NOBODY || own->sites->is_taken[candidate] ||
        exm_cost_of(own->limit, candidate) > own->left ||
        own->plan->count >= most_clusters(own->sites))
        return false;
    own->sites->is_taken[candidate] = true;
    own->left -= exm_cost_of(own->limit, candidate);
    own->plan->loads[own->plan->count] = 0;
    own->plan->members[own->plan->count++] = candidate;
    return true;
}

static bool add_near(change *own, size_t row)
{
    for (size_t j = 0; j < EXM_SITES_PER_ROW; j++)
        if (add(own, own->sites->near[row][j]))
            return true;
    return false;
}

/* The last exemplar takes its place. */
static void drop(change *own, size_t place)
{
    exm_plan *plan = own->plan;
    own->sites->is_taken[plan->members[place]] = false;
    own->left += exm_cost_of(own->limit, plan->members[place]);
    plan->members[place] = plan->members[--plan->count];
    plan->loads[place] = plan->loads[plan->count];
}

/* Adds exemplars near the rows of the clusters that are the fullest. A cluster's rows come in
 * random order, and the later ones count for less, so that a cluster gets about as many as it
 * lacks. */
static exemplar_status add_where_crowded(change *own)
{
    exm_sites *sites = own->sites;
    exm_plan *plan = own->plan;
    const exm_demands *demands = &sites->planner.demands;
    const size_t count = plan->count;
    double lacking = shortfall_of(sites, plan);
    if (count >= sites->fewest && lacking <= 0)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    exm_heap order = {exm_take(&scratch, demands->rows, sizeof(exm_candidate)), demands->rows};
    double *seen = exm_take_zeros(&scratch, sites->most, sizeof *seen);
    EXM_TRY(scratch.status);
    for (uint32_t row = 0; row < demands->rows; row++)
        order.heap[row] = (exm_candidate){exm_random_unit(&sites->planner.random), row};
    exm_heap_order(&order);
    while (order.count > 0) {
        const uint32_t row = exm_heap_pop(&order).row,
                       place = plan->labels[row] < count ? plan->labels[row] : 0;
        order.heap[order.count] = (exm_candidate){plan->loads[place] / (1 + ++seen[place]), row};
    }
    order.count = demands->rows;
    exm_heap_order(&order);

    for (size_t next = 0;
         next < sites->candidates.count && (plan->count < sites->fewest || lacking > 0);)
        if (order.count > 0 ? add_near(own, exm_heap_pop(&order).row)
                            : add(own, sites->candidates.rows[next++]))
            lacking -= most_of(sites, plan->members[plan->count - 1], plan->count);
    return EXEMPLAR_OK;
}

/* What a candidate holds for the limit that binds. */
static double worth_of(const change *own, size_t member)
{
    const bool by_cost = own->limit->costs && own->plan->count < own->sites->most;
    return most_of(own->sites, member, own->plan->count) /
           (by_cost ? fmax(own->limit->costs[member], DBL_MIN) : 1);
}

/* Gives up the exemplars that hold the least for the candidates that hold the most. */
static exemplar_status trade_for_room(change *own)
{
    const exm_sites *sites = own->sites;
    const size_t fixed = sites->selection->pool.initial_count;
    exm_plan *plan = own->plan;
    EXM_SCRATCH(scratch);
    exm_heap best = {exm_take(&scratch, sites->candidates.count, sizeof(exm_candidate)),
                     sites->candidates.count};
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < best.count; j++)
        best.heap[j] = (exm_candidate){worth_of(own, sites->candidates.rows[j]),
                                       (uint32_t)sites->candidates.rows[j]};
    exm_heap_order(&best);

    while (best.count > 0 && shortfall_of(sites, plan) > 0) {
        const size_t candidate = exm_heap_pop(&best).row;
        while (!sites->is_taken[candidate] && !add(own, candidate) && plan->count > fixed) {
            size_t worst = fixed;
            for (size_t place = fixed; place < plan->count; place++)
                worst = worth_of(own, plan->members[place]) < worth_of(own, plan->members[worst])
                            ? place
                            : worst;
            if (worth_of(own, plan->members[worst]) >= worth_of(own, candidate))
                break;
            drop(own, worst);
        }
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_make_fit(exm_sites *sites, exm_plan *plan)
{
    const size_t fixed = sites->selection->pool.initial_count;
    change own = begin(sites, plan);
    while (plan->count > max_size(most_clusters(sites), fixed)) {
        size_t emptiest = fixed;
        for (size_t place = fixed; place < plan->count; place++)
            emptiest = plan->loads[place] < plan->loads[emptiest] ? place : emptiest;
        drop(&own, emptiest);
    }
    exemplar_status status = add_where_crowded(&own);
    if (status == EXEMPLAR_OK && shortfall_of(sites, plan) > 0)
        status = trade_for_room(&own);
    exm_sites_mark(sites, plan, false);
    return status;
}

exemplar_status exm_add_for_overflow(exm_sites *sites, exm_plan *plan, size_t *added)
{
    const exm_demands *demands = &sites->planner.demands;
    const size_t count = plan->count;
    EXM_SCRATCH(scratch);
    /* The rows that one exemplar has had to take from afar mostly lie together. */
    double *owed = exm_take_zeros(&scratch, count, sizeof *owed);
    EXM_TRY(scratch.status);
    change own = begin(sites, plan);
    for (size_t row = 0; row < demands->rows; row++) {
        if (plan->distances[row] <= sites->planner.reach || demands->weights[row] == 0)
            continue;
        double *debt = &owed[plan->labels[row]];
        if (*debt >= 0 && add_near(&own, row))
            *debt -= most_of(sites, plan->members[plan->count - 1], plan->count);
        *debt += demands->demands[row];
    }
    exm_sites_mark(sites, plan, false);
    *added = plan->count - count;
    return EXEMPLAR_OK;
}

/* The rows that cost several times the mean, the costliest first. */
static void rank_costly_rows(const exm_planner *planner, const exm_plan *plan, exm_heap *rows)
{
    const double least = 4 * plan->cost / planner->problem->ground.total_weight;
    for (uint32_t row = 0; row < planner->demands.rows; row++) {
        const double weight = planner->demands.weights[row],
                     cost = exm_planned_cost(planner, weight, plan->distances[row]);
        if (cost > least * weight && weight > 0)
            rows->heap[rows->count++] = (exm_candidate){cost, row};
    }
    exm_heap_order(rows);
}

exemplar_status exm_relocate(exm_sites *sites, exm_plan *plan, size_t most, size_t *moved)
{
    const exm_demands *demands = &sites->planner.demands;
    EXM_SCRATCH(scratch);
    exm_heap rows = {exm_take(&scratch, demands->rows, sizeof(exm_candidate))},
             emptiest = {exm_take(&scratch, plan->count, sizeof(exm_candidate))};
    EXM_TRY(scratch.status);
    rank_costly_rows(&sites->planner, plan, &rows);
    for (size_t place = sites->selection->pool.initial_count; place < plan->count; place++)
        emptiest.heap[emptiest.count++] = (exm_candidate){-plan->loads[place], (uint32_t)place};
    exm_heap_order(&emptiest);

    change own = begin(sites, plan);
    double room = 0;
    for (*moved = 0; rows.count > 0 && emptiest.count > 0 && *moved < most;) {
        const size_t row = exm_heap_pop(&rows).row, candidate = *sites->near[row],
                     old = plan->members[emptiest.heap->row];
        const double dearer = candidate == EXM_NOBODY
                                  ? 0
                                  : exm_cost_of(own.limit, candidate) - exm_cost_of(own.limit, old);
        if (room <= 0 && candidate != EXM_NOBODY && !sites->is_taken[candidate] &&
            dearer <= own.left) {
            sites->is_taken[old] = false;
            sites->is_taken[plan->members[exm_heap_pop(&emptiest).row] = candidate] = true;
            own.left -= dearer;
            room = fmin(most_of(sites, candidate, plan->count),
                        2 * demands->total / (double)plan->count);
            ++*moved;
        }
        room -= demands->demands[row];
    }
    exm_sites_mark(sites, plan, false);
    return EXEMPLAR_OK;
}

/* Half of the rows that it draws lie in that cluster, and the others are the costlier of two. */
static size_t draw_row(exm_sites *sites, const exm_plan *plan, size_t place)
{
    exm_planner *planner = &sites->planner;
    const size_t rows = planner->demands.rows,
                 row = (size_t)exm_random_below(&planner->random, rows),
                 other = (size_t)exm_random_below(&planner->random, rows);
    const double *weights = planner->demands.weights;
    for (size_t j = 0, end = exm_random_below(&planner->random, 2) ? rows : 0; j < end; j++)
        if (plan->labels[(row + j) % rows] == place)
            return (row + j) % rows;
    return weights[row] * plan->distances[row] > weights[other] * plan->distances[other] ? row
                                                                                         : other;
}

void exm_shake(exm_sites *sites, exm_plan *plan)
{
    enum { MOST_DRAWS = 8 };
    exm_random *random = &sites->planner.random;
    const size_t fixed = sites->selection->pool.initial_count;
    change own = begin(sites, plan);
    for (size_t moves = 1 + (exm_random_below(random, 3) == 0); moves > 0; moves--) {
        const uint64_t kind = sites->fewest < sites->most ? exm_random_below(random, 3) : 2;
        const size_t place = plan->count > fixed
                                 ? fixed + (size_t)exm_random_below(random, plan->count - fixed)
                                 : SIZE_MAX,
                     old = place == SIZE_MAX ? EXM_NOBODY : plan->members[place];
        if (kind > 0 && place != SIZE_MAX) {
            drop(&own, place);
            sites->is_taken[old] = true;
        }
        bool is_done = kind == 1 && plan->count >= sites->fewest;
        for (int draws = 0; !is_done && draws < MOST_DRAWS; draws++)
            is_done =
                draws < MOST_DRAWS / 2
                    ? add_near(&own, draw_row(sites, plan, place))
                    : sites->candidates.count > 0 &&
                          add(&own, sites->candidates
                                        .rows[exm_random_below(random, sites->candidates.count)]);
        if (kind > 0 && place != SIZE_MAX) {
            sites->is_taken[old] = false;
            if (!is_done)
                add(&own, old);
        }
    }
    exm_sites_mark(sites, plan, false);
}
