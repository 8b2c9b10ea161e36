/* A minimum-cost flow by an auction (Bertsekas, 1992). Each exemplar has a price for a unit of
 * demand, and a row takes the least cost plus price. An exemplar that is too full raises its price
 * until a row leaves. Prices rise by at least a step, which shrinks from phase to phase, and the
 * last step bounds how far the cost is above the least.
 *
 * Each exemplar passes a quota between its limits on to one sink, which wants the whole demand and
 * has a price too. So lower limits are met in the same way as upper ones. */
#include "capacity/assignment.h"

#include "base/error.h"

#include <math.h>
#include <string.h>

/* The step shrinks by this factor. It grows by that too whenever a phase has made so many more bids
 * for each row, as it does where prices must rise by far more than a usual cost. */
enum { STEP_FACTOR = 6, BIDS_PER_ROW = 12 };

/* A load or a quota is right if it is off by no more than this. The largest demand is about 1. */
#define ROUNDING 1e-9

/* An exemplar's rows lie in a pairing heap, by the price at which they would leave. Other prices
 * only rise, so a key is never too high. */
typedef struct {
    double key;
    uint32_t child, next;
} node;

typedef struct {
    double quota;
    uint32_t top;
    bool is_queued;
} seller;

typedef struct {
    const exm_assignment *task;
    node *nodes;
    seller *sellers;
    double *prices;
    /* The exemplars that are too full. The latest is relieved first, so that its price has risen
     * before like rows can follow there. */
    uint32_t *stack;
    size_t waiting, bids, patience;
    double sink_price, sink_surplus, step;
} auction;

static uint32_t meld(node *nodes, uint32_t a, uint32_t b)
{
    if (a == EXM_NOBODY || b == EXM_NOBODY)
        return a == EXM_NOBODY ? b : a;
    const uint32_t upper = nodes[b].key < nodes[a].key ? b : a, lower = a ^ b ^ upper;
    nodes[lower].next = nodes[upper].child;
    nodes[upper].child = lower;
    return upper;
}

/* Returns the new top. */
static uint32_t without_top(node *nodes, uint32_t top)
{
    uint32_t pairs = EXM_NOBODY, all = EXM_NOBODY;
    for (uint32_t a = nodes[top].child; a != EXM_NOBODY;) {
        const uint32_t b = nodes[a].next, rest = b == EXM_NOBODY ? b : nodes[b].next,
                       pair = meld(nodes, a, b);
        nodes[pair].next = pairs;
        pairs = pair;
        a = rest;
    }
    while (pairs != EXM_NOBODY) {
        const uint32_t rest = nodes[pairs].next;
        all = meld(nodes, all, pairs);
        pairs = rest;
    }
    return all;
}

static double surplus_of(const auction *work, size_t place)
{
    return work->task->loads[place] - work->sellers[place].quota;
}

static void queue_if_full(auction *work, uint32_t place)
{
    if (work->sellers[place].is_queued || surplus_of(work, place) <= ROUNDING)
        return;
    work->sellers[place].is_queued = true;
    work->stack[work->waiting++] = place;
}

/* A row's best choice at today's prices. */
typedef struct {
    uint32_t place;
    double key;
} choice;

static choice choose(const auction *work, size_t row)
{
    const exm_list list = work->task->lists[row];
    const double demand = work->task->demands[row];
    double best = list.radius, second = INFINITY;
    uint32_t place = EXM_NOBODY;
    for (const exm_entry *entry = list.entries;
         entry < list.entries + list.length && exm_entry_distance(*entry) < second; entry++) {
        const double value =
            exm_entry_distance(*entry) + demand * work->prices[exm_entry_number(*entry)];
        second = value < best ? best : value < second ? value : second;
        place = value < best ? exm_entry_number(*entry) : place;
        best = value < best ? value : best;
    }
    return (choice){place, place != EXM_NOBODY && demand > 0
                               ? work->prices[place] + (second - best) / demand
                               : INFINITY};
}

static void join(auction *work, uint32_t row, choice own)
{
    work->task->labels[row] = own.place;
    if (own.place == EXM_NOBODY)
        return;
    work->nodes[row] = (node){own.key, EXM_NOBODY, EXM_NOBODY};
    work->sellers[own.place].top = meld(work->nodes, work->sellers[own.place].top, row);
    work->task->loads[own.place] += work->task->demands[row];
}

static void raise_above(const auction *work, double *price, double level)
{
    *price = fmax(*price, fmax(level + work->step, level * (1 + 4 * DBL_EPSILON)));
}

/* Returns false if the row should leave, but is larger than the surplus. */
static bool ask_to_leave(auction *work, uint32_t place)
{
    seller *own = &work->sellers[place];
    const uint32_t row = own->top;
    const double demand = work->task->demands[row];
    raise_above(work, &work->prices[place], work->nodes[row].key);
    const choice next = choose(work, row);
    if (next.place != place && demand > surplus_of(work, place) + ROUNDING)
        return false;
    own->top = without_top(work->nodes, row);
    work->task->loads[place] -= demand;
    join(work, row, next);
    if (next.place != place && next.place != EXM_NOBODY)
        queue_if_full(work, next.place);
    return true;
}

/* One step for an exemplar. Returns false if it needs none, or can take none. */
static bool relieve(auction *work, uint32_t place)
{
    seller *own = &work->sellers[place];
    const double surplus = surplus_of(work, place), room = work->task->most[place] - own->quota;
    if (surplus <= ROUNDING)
        return false;
    const double key = own->top == EXM_NOBODY ? INFINITY : work->nodes[own->top].key;
    if (room <= 0 || work->sink_price > key)
        return key < INFINITY && ask_to_leave(work, place);
    raise_above(work, &work->prices[place], work->sink_price);
    own->quota = surplus < room ? own->quota + surplus : work->task->most[place];
    work->sink_surplus += fmin(surplus, room);
    return true;
}

static void relieve_all(auction *work)
{
    while (work->waiting > 0) {
        const uint32_t place = work->stack[work->waiting - 1];
        if (!relieve(work, place)) {
            work->sellers[place].is_queued = false;
            work->waiting--;
        } else if (++work->bids % work->patience == 0) {
            work->step *= STEP_FACTOR;
        }
    }
}

/* The sink hands its surplus back to the exemplars of the lowest prices. */
static void relieve_sink(auction *work)
{
    const exm_assignment *task = work->task;
    while (work->sink_surplus > ROUNDING) {
        double lowest = INFINITY;
        for (size_t place = 0; place < task->count; place++)
            if (work->sellers[place].quota > task->least[place] && work->prices[place] < lowest)
                lowest = work->prices[place];
        if (lowest == INFINITY)
            return;
        raise_above(work, &work->sink_price, lowest);
        for (uint32_t place = 0; place < task->count && work->sink_surplus > ROUNDING; place++) {
            seller *own = &work->sellers[place];
            if (work->prices[place] >= work->sink_price)
                continue;
            const double quota = fmax(own->quota - work->sink_surplus, task->least[place]);
            work->sink_surplus -= own->quota - quota;
            own->quota = quota;
            queue_if_full(work, place);
        }
    }
}

static void start_phase(auction *work)
{
    const exm_assignment *task = work->task;
    double lowest = work->sink_price;
    for (size_t place = 0; place < task->count; place++)
        lowest = fmin(lowest, work->prices[place]);
    /* The last phase has overshot by up to its step. Rows that may stay out would do so at once,
     * and nothing would bring the prices down again. */
    lowest += task->may_leave_out ? STEP_FACTOR * work->step : 0;
    work->sink_price = fmax(work->sink_price - lowest, 0);
    for (size_t place = 0; place < task->count; place++) {
        work->prices[place] = fmax(work->prices[place] - lowest, 0);
        work->sellers[place] = (seller){.top = EXM_NOBODY};
        task->loads[place] = 0;
    }
    work->sink_surplus = 0;
    for (size_t place = 0; place < task->count; place++)
        work->sink_surplus += work->sellers[place].quota =
            work->prices[place] > work->sink_price + work->step
                ? fmax(task->most[place], task->least[place])
                : task->least[place];
    for (size_t row = 0; row < task->rows; row++)
        work->sink_surplus -= task->demands[row];
}

static void run_phase(auction *work)
{
    start_phase(work);
    work->bids = 0;
    for (uint32_t row = 0; row < work->task->rows; row++) {
        const choice own = choose(work, row);
        join(work, row, own);
        if (own.place != EXM_NOBODY)
            queue_if_full(work, own.place);
        relieve_all(work);
    }
    for (relieve_sink(work); work->waiting > 0; relieve_sink(work))
        relieve_all(work);
}

/* For each unit of demand, at today's labels or with `at` at that place of the lists. */
static double mean_cost(const exm_assignment *task, size_t at)
{
    double costs = 0, demands = DBL_MIN;
    for (size_t row = 0; row < task->rows; row++) {
        const exm_list list = task->lists[row];
        size_t j = at == SIZE_MAX ? 0 : min_size(at, minus(list.length, 1));
        while (at == SIZE_MAX && j < list.length &&
               exm_entry_number(list.entries[j]) != task->labels[row])
            j++;
        costs += j < list.length   ? exm_entry_distance(list.entries[j])
                 : list.length > 0 ? list.radius
                                   : 0;
        demands += task->demands[row];
    }
    return costs / demands;
}

exemplar_status exm_assign_by_auction(const exm_assignment *task, double tolerance)
{
    EXM_HOT_SCRATCH(scratch);
    auction work = {task, exm_take(&scratch, task->rows, sizeof(node)),
                    exm_take(&scratch, task->count, sizeof(seller)),
                    exm_take_zeros(&scratch, task->count, sizeof(double)),
                    exm_take(&scratch, task->count, sizeof(uint32_t))};
    EXM_TRY(scratch.status);
    work.step = mean_cost(task, 1) / STEP_FACTOR;
    work.step =
        fmax(work.step > 0 ? work.step : mean_cost(task, task->count) / STEP_FACTOR, FLT_MIN);

    for (bool is_first = true;; is_first = false) {
        const double step = work.step;
        work.patience = (is_first              ? 1
                         : task->may_leave_out ? 4
                                               : 64) *
                        (BIDS_PER_ROW * task->rows + 16 * task->count);
        run_phase(&work);
        const bool has_grown = work.step > step;
        const double enough = tolerance * mean_cost(task, SIZE_MAX);
        /* Without a bid, the prices are exact. A later phase that is that long has met rounding. */
        if (work.step <= 2 * enough || enough == 0 || (is_first ? work.bids == 0 : has_grown))
            return EXEMPLAR_OK;
        work.step = fmax(work.step / STEP_FACTOR, enough);
    }
}
