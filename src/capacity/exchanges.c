/* A local search for unequal demands, which no flow can place whole. A load outside its limits
 * costs a fine. The search descends by moves of one row and exchanges of two, and then raises the
 * fines of the exemplars that are still outside. Low first fines let it pass between answers that
 * no single step within the limits connects. */
#include "capacity/assignment.h"

#include "base/buckets.h"
#include "base/error.h"

#include <math.h>

/* A row tries exchanges with so many rows in each of so many other clusters. */
enum { PARTNERS = 32, PARTNER_CLUSTERS = 10 };

/* A search that explores doubles the fines so many times. Then they leap, by that factor. */
enum { DOUBLINGS = 12, LEAPS = 6, LEAP = 32, MOST_PASSES = 8 };

/* The first fine for a unit of demand, as a share of its mean cost. */
#define FIRST_FINE 0.25

/* A step must gain this share of the costs and fines that it touches. */
#define LEAST_GAIN 1e-9

typedef struct {
    const exm_assignment *task;
    double *fines;
    float *costs;   /* for each row, at its label */
    size_t *starts; /* the rows of each cluster, as they were when the pass began */
    uint32_t *members;
    bool *is_stirred,
        *was_stirred; /* for each cluster: it has changed in this pass, or in the last */
    size_t turn;
} search;

static float cost_at(const exm_list *list, uint32_t place)
{
    for (const exm_entry *entry = list->entries; entry < list->entries + list->length; entry++)
        if (exm_entry_number(*entry) == place)
            return exm_entry_distance(*entry);
    return INFINITY;
}

static double fine_of(const search *work, size_t place, double change)
{
    const double breach = exm_breach_of(work->task, place, work->task->loads[place] + change);
    return breach > 0 ? work->fines[place] * breach : 0;
}

static void move(search *work, size_t row, uint32_t place, float cost)
{
    const exm_assignment *task = work->task;
    work->is_stirred[task->labels[row]] = work->is_stirred[place] = true;
    task->loads[task->labels[row]] -= task->demands[row];
    task->loads[place] += task->demands[row];
    task->labels[row] = place;
    work->costs[row] = cost;
}

typedef struct {
    double gain;
    uint32_t place, partner; /* the second is EXM_NOBODY for a move */
    float cost, partner_cost;
} step;

/* `gain` is what the row's own move and the fines of both clusters leave to be had. */
static void try_partners(search *work, size_t row, exm_entry target, double gain, step *best)
{
    const exm_assignment *task = work->task;
    const uint32_t from = task->labels[row], to = exm_entry_number(target);
    const size_t size = work->starts[to + 1] - work->starts[to], tried = min_size(size, PARTNERS),
                 first = size > PARTNERS ? (work->turn += PARTNERS) : 0;
    for (size_t j = 0; j < tried; j++) {
        const uint32_t other =
            work->members[work->starts[to] + (size > PARTNERS ? (first + j) % size : j)];
        const double change = task->demands[row] - task->demands[other],
                     rest = gain + work->costs[other] - fine_of(work, from, -change) -
                            fine_of(work, to, change);
        if (task->labels[other] != to || !(rest > best->gain))
            continue;
        const float cost = cost_at(&task->lists[other], from);
        if (rest - cost > best->gain + LEAST_GAIN * work->costs[other])
            *best = (step){rest - cost, to, other, exm_entry_distance(target), cost};
    }
}

/* Of the two rows of a useful exchange, one gains by its own move and the fines, so the others need
 * not look. */
static bool improve_row(search *work, size_t row)
{
    const exm_assignment *task = work->task;
    const exm_list list = task->lists[row];
    const uint32_t from = task->labels[row];
    const double demand = task->demands[row], fine = fine_of(work, from, 0);
    step best = {LEAST_GAIN * (work->costs[row] + fine), EXM_NOBODY};
    size_t tried = 0;
    for (const exm_entry *entry = list.entries; entry < list.entries + list.length; entry++) {
        const uint32_t to = exm_entry_number(*entry);
        if (to == from || !(work->was_stirred[from] || work->was_stirred[to]))
            continue;
        const double other_fine = fine_of(work, to, 0), gain = (double)work->costs[row] -
                                                               exm_entry_distance(*entry) + fine +
                                                               other_fine * (1 - LEAST_GAIN);
        if (!(gain > 0))
            continue;
        const double moved = gain - fine_of(work, from, -demand) - fine_of(work, to, demand);
        if (moved > best.gain)
            best = (step){moved, to, EXM_NOBODY, exm_entry_distance(*entry)};
        if (tried++ < PARTNER_CLUSTERS)
            try_partners(work, row, *entry, gain, &best);
    }
    if (best.place == EXM_NOBODY)
        return false;
    if (best.partner != EXM_NOBODY)
        move(work, best.partner, from, best.partner_cost);
    move(work, row, best.place, best.cost);
    return true;
}

/* It also adds the loads up afresh. */
static void start_pass(search *work)
{
    const exm_assignment *task = work->task;
    for (size_t place = 0; place < task->count + 2; place++)
        work->starts[place] = 0;
    for (size_t place = 0; place < task->count; place++) {
        work->was_stirred[place] = work->is_stirred[place];
        work->is_stirred[place] = false;
        task->loads[place] = 0;
    }
    for (size_t row = 0; row < task->rows; row++) {
        exm_buckets_count(work->starts, task->labels[row]);
        task->loads[task->labels[row]] += task->demands[row];
    }
    exm_buckets_close(work->starts, task->count);
    for (uint32_t row = 0; row < task->rows; row++)
        work->members[exm_buckets_place(work->starts, task->labels[row])] = row;
}

static void descend(search *work)
{
    bool has_moved = true;
    for (int pass = 0; has_moved && pass < MOST_PASSES; pass++) {
        start_pass(work);
        has_moved = false;
        for (size_t row = 0; row < work->task->rows; row++)
            has_moved |= improve_row(work, row);
    }
}

/* Returns whether any exemplar is outside its limits. */
static bool raise_fines(const search *work, double factor)
{
    bool has_breach = false;
    for (size_t place = 0; place < work->task->count; place++)
        if (exm_breach_of(work->task, place, work->task->loads[place]) > 0) {
            work->fines[place] *= factor;
            has_breach = work->is_stirred[place] = true;
        }
    return has_breach;
}

exemplar_status exm_assign_by_exchanges(const exm_assignment *task, bool explores)
{
    EXM_HOT_SCRATCH(scratch);
    search work = {task,
                   exm_take(&scratch, task->count, sizeof(double)),
                   exm_take(&scratch, task->rows, sizeof(float)),
                   exm_buckets_new(task->count, &scratch),
                   exm_take(&scratch, task->rows, sizeof(uint32_t)),
                   exm_take(&scratch, task->count, sizeof(bool)),
                   exm_take(&scratch, task->count, sizeof(bool))};
    EXM_TRY(scratch.status);
    double costs = FLT_MIN, demands = 0;
    for (size_t row = 0; row < task->rows; row++) {
        const exm_list *list = &task->lists[row];
        work.costs[row] = fminf(cost_at(list, task->labels[row]), fminf(list->radius, FLT_MAX));
        costs +=
            list->length > 1 ? fmaxf(work.costs[row], exm_entry_distance(list->entries[1])) : 0;
        demands += task->demands[row];
    }
    for (size_t place = 0; place < task->count; place++) {
        work.fines[place] = (explores ? FIRST_FINE : LEAP) * costs / demands;
        work.is_stirred[place] = true;
    }
    descend(&work);
    for (int rises = explores ? 0 : DOUBLINGS;
         rises < DOUBLINGS + LEAPS && raise_fines(&work, rises < DOUBLINGS ? 2 : LEAP); rises++)
        descend(&work);
    start_pass(&work);
    return EXEMPLAR_OK;
}
