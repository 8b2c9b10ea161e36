/* Moves exemplars within their clusters. Each cluster gets a few offers, which are the candidates
 * near its most central rows, and each offer is measured against all the cluster's rows. */
#include "optimize/capacity/sites.h"

#include "base/buckets.h"
#include "base/error.h"
#include "graph/centroids.h"
#include "objective/problem/exact.h"
#include "objective/row_distances.h"

#include <math.h>
#include <stdlib.h>

/* The offers take up to so many distances in all. A cluster gets at least the second count, and
 * where its centroid is known no more than the third. */
enum { MOST_PAIRS = 1 << 21, LEAST_OFFERS = 2, OFFERS_AT_CENTROID = 12 };

typedef struct {
    exm_sites *sites;
    exm_plan *plan;
    size_t *starts;
    exm_entry *rows; /* cluster by cluster, the most central first */
    size_t per_cluster;
    size_t *offers, *firsts; /* those of a cluster run from firsts[place] up to firsts[place + 1] */
    exm_total *costs;        /* for each offer */
    exm_arena arena;
} centring;

/* Without centroids, a random order lets each round look at other rows. */
static exemplar_status sort_rows(centring *work)
{
    exm_planner *planner = &work->sites->planner;
    const exm_ground *ground = &planner->problem->ground;
    const exm_plan *plan = work->plan;
    const size_t rows = planner->demands.rows;
    const bool has_centroids =
        exm_is_tiled(ground->metric.traits) && rows > OFFERS_AT_CENTROID * plan->count;
    EXM_SCRATCH(scratch);
    double *keys = exm_take(&scratch, rows, sizeof *keys), largest = DBL_MIN;
    work->starts = exm_buckets_new(plan->count, &work->arena);
    work->rows = exm_take(&work->arena, rows, sizeof(exm_entry));
    EXM_TRY(keys ? work->arena.status : scratch.status);
    EXM_TRY(has_centroids ? exm_measure_from_centroids(ground, plan->labels, plan->count,
                                                       planner->problem->setup.threads, keys)
                          : EXEMPLAR_OK);
    for (size_t row = 0; row < rows; row++) {
        keys[row] =
            has_centroids ? keys[row] : plan->distances[row] * exm_random_unit(&planner->random);
        largest = fmax(largest, keys[row]);
        exm_buckets_count(work->starts, plan->labels[row]);
    }
    exm_buckets_close(work->starts, plan->count);
    for (size_t row = 0; row < rows; row++)
        work->rows[exm_buckets_place(work->starts, plan->labels[row])] =
            exm_entry_of(exm_entry_float(keys[row] / largest * 0x1p100), row);
    for (size_t place = 0; place < plan->count; place++)
        qsort(work->rows + work->starts[place], work->starts[place + 1] - work->starts[place],
              sizeof(exm_entry), exm_compare_entries);
    work->per_cluster = clamp_size(MOST_PAIRS / max_size(rows, 1), LEAST_OFFERS,
                                   has_centroids ? OFFERS_AT_CENTROID : rows);
    return EXEMPLAR_OK;
}

/* A candidate is offered to one cluster only, and must have room for its load. */
static exemplar_status make_offers(centring *work)
{
    const exm_sites *sites = work->sites;
    const exm_plan *plan = work->plan;
    size_t count = 0;
    work->offers = exm_take(
        &work->arena, min_size(sites->candidates.count, times(plan->count, work->per_cluster)),
        sizeof(size_t));
    work->firsts = exm_take_zeros(&work->arena, plan->count + 1, sizeof(size_t));
    EXM_TRY(work->arena.status);
    exm_sites_mark(sites, plan, true);
    /* A row's later candidates mostly belong to other clusters, which must not lose them. */
    for (size_t place = sites->selection->pool.initial_count; place < plan->count;
         work->firsts[++place] = count)
        for (size_t at = work->starts[place];
             at < work->starts[place + 1] && count - work->firsts[place] < work->per_cluster;
             at++) {
            const uint32_t *near = sites->near[exm_entry_number(work->rows[at])];
            size_t j = 0;
            while (j < EXM_SITES_PER_ROW && near[j] != EXM_NOBODY &&
                   exm_most_load(&sites->planner.demands, near[j], plan->count) <
                       plan->loads[place])
                j++;
            if (j < EXM_SITES_PER_ROW && near[j] != EXM_NOBODY && !sites->is_taken[near[j]])
                sites->is_taken[work->offers[count++] = near[j]] = true;
        }
    exm_sites_mark(sites, plan, false);
    exm_sites_mark(sites, &(exm_plan){work->offers, count}, false);
    return EXEMPLAR_OK;
}

static exemplar_status measure_offers(centring *work)
{
    const exm_planner *planner = &work->sites->planner;
    const exm_ground *ground = &planner->problem->ground;
    const size_t count = work->firsts[work->plan->count];
    size_t room = 0, all = 0;
    for (size_t place = 0; place < work->plan->count; place++)
        room += (work->firsts[place + 1] - work->firsts[place]) *
                (work->starts[place + 1] - work->starts[place]);
    EXM_SCRATCH(scratch);
    size_t *rows = exm_take(&scratch, room, sizeof *rows),
           *starts = exm_take_zeros(&scratch, count + 1, sizeof *starts);
    double *distances = exm_take(&scratch, room, sizeof *distances);
    work->costs = exm_take_zeros(&work->arena, count, sizeof(exm_total));
    EXM_TRY(work->costs ? scratch.status : work->arena.status);
    for (size_t place = 0; place < work->plan->count; place++)
        for (size_t offer = work->firsts[place]; offer < work->firsts[place + 1];
             starts[++offer] = all)
            for (size_t at = work->starts[place]; at < work->starts[place + 1]; at++)
                if (exm_entry_number(work->rows[at]) - ground->first_row < ground->rows)
                    rows[all++] = exm_entry_number(work->rows[at]) - ground->first_row;

    const exm_sets offers = exm_sets_of_rows(ground, work->offers, count);
    EXM_TRY(exm_run_exact(planner->problem,
                          (exm_pass){EXM_DISTANCES, &offers, {rows, 0, all}, distances, starts}));
    for (size_t offer = 0; offer < count; offer++)
        for (size_t at = starts[offer]; at < starts[offer + 1]; at++)
            total_add(&work->costs[offer],
                      exm_planned_cost(planner, exm_weight(ground, rows[at]), distances[at]));
    return exm_sum_totals(planner->problem, work->costs, count);
}

static bool take_best_offers(const centring *work)
{
    const exm_planner *planner = &work->sites->planner;
    const exm_limit *limit = &work->sites->selection->limit;
    const double weight = planner->problem->ground.total_weight;
    exm_plan *plan = work->plan;
    double left = exm_plan_left(work->sites, plan);
    bool has_moved = false;
    for (size_t place = 0; place < plan->count; place++) {
        size_t *member = &plan->members[place];
        double least = 0;
        for (size_t at = work->starts[place]; at < work->starts[place + 1]; at++)
            least += exm_planned_cost(planner,
                                      planner->demands.weights[exm_entry_number(work->rows[at])],
                                      plan->distances[exm_entry_number(work->rows[at])]);
        least = least * (1 - 1e-9) - weight * exm_bonus_of(limit, *member);
        for (size_t offer = work->firsts[place]; offer < work->firsts[place + 1]; offer++) {
            const size_t candidate = work->offers[offer];
            const double cost = total_value(work->costs[offer]) -
                                weight * exm_bonus_of(limit, candidate),
                         dearer = exm_cost_of(limit, candidate) - exm_cost_of(limit, *member);
            if (cost < least && dearer <= left) {
                least = cost;
                left -= dearer;
                *member = candidate;
                has_moved = true;
            }
        }
    }
    return has_moved;
}

static exemplar_status centre(centring *work, bool *has_moved)
{
    EXM_TRY(sort_rows(work));
    EXM_TRY(make_offers(work));
    if (work->firsts[work->plan->count] == 0)
        return EXEMPLAR_OK;
    EXM_TRY(measure_offers(work));
    *has_moved = take_best_offers(work);
    return *has_moved ? exm_plan_measure(&work->sites->planner, work->plan) : EXEMPLAR_OK;
}

exemplar_status exm_centre_exemplars(exm_sites *sites, exm_plan *plan, bool *has_moved)
{
    centring work = {sites, plan};
    *has_moved = false;
    const exemplar_status status = centre(&work, has_moved);
    exm_arena_free(&work.arena);
    return status;
}
