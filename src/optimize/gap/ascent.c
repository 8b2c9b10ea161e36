/* Raises the bound by gradient steps with momentum on a smoothed copy of it (Nesterov, 2005). There
 * each candidate counts as a leader by a share, which is a logistic function of its gain. The
 * smoothing cools as the steps go on. Each step also takes the true bound of its caps. */
#include "optimize/gap/ascent.h"

#include "base/order.h"

/* The first temperature, as a share of the loss for each exemplar. The ascent ends when that for
 * all of them together is the second share of the gap. */
#define FIRST_TEMPERATURE 0.1
#define LAST_TEMPERATURE 0.005

/* It cools quickly while a step raises the bound by less than this share of the temperatures. */
#define SETTLED 0.005
#define QUICK_COOLING 0.96
#define SLOW_COOLING 0.998

#define MOST_MOMENTUM 0.96
#define LEAST_WARMTH 0.125

/* It goes back to its best caps if the bound falls by so many temperatures for each exemplar, and
 * by more than the gap. */
#define LOST 10

/* The weight of the latest step in the running means of the shares, and of the bound's rise. */
#define NEW_SHARE 0.1
#define NEW_RISE 0.05

/* Beyond so many temperatures from the last leader's gain, a share is as good as 0 or 1. */
#define FARTHEST 30.0

enum { MOST_NEWTON_STEPS = 20 };

static double limit_of(const exm_ascent *ascent, size_t row)
{
    const double radius = ascent->lists->graph.lists[row].radius,
                 ceiling = ascent->rows[row].ceiling;
    return radius < ceiling ? radius : ceiling;
}

/* Finds the gains over the caps, and returns the caps' sum. */
static double find_gains(exm_ascent *ascent)
{
    const exm_exact_lists *lists = ascent->lists;
    exm_reach *reaches = memset(ascent->reaches, 0, lists->graph.count * sizeof *reaches);
    for (size_t c = 0; ascent->bonuses && c < lists->graph.count; c++)
        reaches[c].gain = ascent->bonuses[c];
    double total = 0;
    ascent->work = 8 * (lists->graph.count + lists->graph.row_count);
    for (size_t i = 0; i < lists->graph.row_count; i++) {
        const exm_entry *entries = lists->graph.lists[i].entries;
        const double cap = ascent->caps[i], weight = ascent->rows[i].weight;
        uint32_t j = 0;
        for (; j < lists->graph.lists[i].length && exm_entry_distance(entries[j]) < cap; j++) {
            exm_reach *reach = &reaches[exm_entry_number(entries[j])];
            reach->gain += weight * (cap - exm_entry_distance(entries[j]));
            reach->weight += weight;
        }
        ascent->within[i] = j;
        ascent->work += j;
        total += weight * cap;
    }
    return total;
}

/* The gain, for each unit of cost, of the leader at which the limit is full. */
static double last_leader(const exm_ascent *ascent)
{
    const size_t all = ascent->lists->graph.count;
    for (size_t c = 0; c < all; c++)
        ascent->spare[c] = ascent->reaches[c].gain;
    if (!ascent->costs)
        return ascent->most > all ? 0 : exm_nth_largest(ascent->spare, all, ascent->most - 1);
    exm_heap leaders = {ascent->ranked, all};
    for (uint32_t c = 0; c < all; c++)
        leaders.heap[c] = (exm_candidate){ascent->spare[c] / fmax(ascent->costs[c], 0x1p-60), c};
    exm_heap_order(&leaders);
    for (double left = (double)ascent->most; leaders.count > 0; exm_heap_pop(&leaders))
        if ((left -= ascent->costs[leaders.heap->row]) <= 0)
            return leaders.heap->bound;
    return 0;
}

/* Keeps the bound of the caps if it is the best so far, and returns the last leader's gain. At any
 * price for a unit of cost, no answer gains more than the budget's worth and what the candidates
 * gain beyond their own. */
static double take_bound(exm_ascent *ascent)
{
    const double total = find_gains(ascent), least = fmax(last_leader(ascent), 0);
    const size_t all = ascent->lists->graph.count;
    double leaders = (double)ascent->most * least;
    for (size_t c = 0; c < all; c++) {
        const double lead = ascent->reaches[c].gain - least * exm_ascent_cost(ascent, c);
        leaders += lead > 0 ? lead : 0;
    }
    const double margin = DBL_EPSILON * (double)(ascent->lists->graph.row_count + all + 8);
    const double bound = total * (1 - margin) - leaders * (1 + margin) - ascent->earned -
                         margin * fabs(ascent->earned);
    ascent->last_bound = bound;
    if (bound > ascent->bound) {
        ascent->bound = bound;
        ascent->least_gain = least;
        memcpy(ascent->best_caps, ascent->caps, ascent->lists->graph.row_count * sizeof(double));
        for (size_t c = 0; c < all; c++)
            ascent->best_gains[c] = ascent->reaches[c].gain;
    }
    return least;
}

/* The gains that matter are in proportion to the costs, and so a candidate's temperature is too. */
static double warmth_of(const exm_ascent *ascent, size_t candidate)
{
    return ascent->costs ? fmax(ascent->costs[candidate], LEAST_WARMTH) : 1;
}

/* Gives the candidates shares whose costs add up to the free exemplars. Newton's method finds the
 * factor on their odds that does so. */
static void share_out(exm_ascent *ascent, double least)
{
    const size_t all = ascent->lists->graph.count;
    double *odds = ascent->spare, factor = ascent->odds_factor;
    for (size_t c = 0; c < all; c++) {
        const double lead = (ascent->reaches[c].gain - least * exm_ascent_cost(ascent, c)) /
                            (ascent->temperature * warmth_of(ascent, c));
        odds[c] = ascent->lists->is_out[c] || lead < -FARTHEST
                      ? 0
                      : expf((float)(lead < FARTHEST ? lead : FARTHEST));
    }
    /* Where the limit does not bind, the shares need not add up to it. */
    const double highest = ascent->opens && least == 0 ? 1 : 0x1p30;
    for (int round = 0; round < MOST_NEWTON_STEPS; round++) {
        double sum = 0, slope = DBL_MIN;
        for (size_t c = 0; c < all; c++) {
            const double share = 1 - 1 / (1 + factor * odds[c]), cost = exm_ascent_cost(ascent, c);
            sum += cost * share;
            slope += cost * share * (1 - share);
        }
        const double shift = ((double)ascent->most - sum) / slope;
        factor = fmin(fmax(factor * exp(fmin(fmax(shift, -2), 2)), 0x1p-30), highest);
        if (fabs(shift) < 0.05 || (factor == highest && shift > 0))
            break;
    }
    ascent->odds_factor = factor;
    for (size_t c = 0; c < all; c++) {
        const double share = 1 - 1 / (1 + factor * odds[c]);
        ascent->leading[c] = (exm_leading){
            (float)share, (float)(share * ascent->reaches[c].weight / warmth_of(ascent, c))};
        /* The last term keeps clear of subnormal numbers, which would be slow. */
        ascent->likelihoods[c] += NEW_SHARE * (share - ascent->likelihoods[c]) + 0x1p-99;
    }
}

/* The slope is 1, less the shares within the cap. A row moves so far that, if the rows around it
 * did the same, their leaders' gains would change by about the temperature. Returns what
 * the move adds to the smoothed bound, to first order. */
static double move_cap(const exm_ascent *ascent, size_t row)
{
    const exm_entry *entries = ascent->lists->graph.lists[row].entries;
    float shares = 0, weights = 0;
    for (uint32_t j = 0; j < ascent->within[row]; j++) {
        const exm_leading own = ascent->leading[exm_entry_number(entries[j])];
        shares += own.share;
        weights += own.weight;
    }
    const double nearest = ascent->within[row] > 0
                               ? ascent->reaches[exm_entry_number(*entries)].weight /
                                     warmth_of(ascent, exm_entry_number(*entries))
                               : ascent->rows[row].weight;
    const double around = weights + (shares < 1 ? (1 - shares) * nearest : 0);
    const double limit = limit_of(ascent, row);
    double cap = ascent->caps[row] + ascent->stride * ascent->temperature * (1 - shares) / around;
    cap = cap < 0 ? 0 : cap < limit ? cap : limit;
    const double move = cap - ascent->unpushed[row], pushed = cap + ascent->momentum * move;
    ascent->unpushed[row] = cap;
    ascent->caps[row] = pushed < 0 ? 0 : pushed < limit ? pushed : limit;
    return ascent->rows[row].weight * (1 - shares) * move;
}

exemplar_status exm_ascent_init(exm_ascent *ascent, exm_arena *arena)
{
    const size_t rows = ascent->lists->graph.row_count, candidates = ascent->lists->graph.count;
    ascent->caps = exm_take(arena, rows, sizeof(double));
    ascent->unpushed = exm_take(arena, rows, sizeof(double));
    ascent->best_caps = exm_take(arena, rows, sizeof(double));
    ascent->within = exm_take(arena, rows, sizeof(uint32_t));
    ascent->likelihoods = exm_take_zeros(arena, candidates, sizeof(double));
    ascent->best_gains = exm_take_zeros(arena, candidates, sizeof(double));
    ascent->reaches = exm_take(arena, candidates, sizeof(exm_reach));
    ascent->leading = exm_take(arena, candidates, sizeof(exm_leading));
    ascent->spare = exm_take(arena, candidates, sizeof(double));
    ascent->ranked = exm_take(arena, ascent->costs ? candidates : 0, sizeof(exm_candidate));
    EXM_TRY(arena->status);
    ascent->bound = -INFINITY;
    ascent->dropped_at = INFINITY;
    ascent->odds_factor = ascent->stride = 1;
    ascent->temperature = FIRST_TEMPERATURE * ascent->scale / (double)ascent->free;
    return EXEMPLAR_OK;
}

void exm_ascent_step(exm_ascent *ascent, double target)
{
    const size_t rows = ascent->lists->graph.row_count;
    for (size_t i = 0; ascent->steps == 0 && i < rows; i++)
        ascent->caps[i] = ascent->unpushed[i] = fmin(ascent->rows[i].first, limit_of(ascent, i));
    const double before = ascent->bound;
    double least = take_bound(ascent);
    /* Steps that are too long make the caps swing ever more widely. */
    if (ascent->bound - ascent->last_bound >
        fmax(target - ascent->bound, LOST * ascent->temperature * (double)ascent->free)) {
        for (size_t i = 0; i < rows; i++)
            ascent->caps[i] = ascent->unpushed[i] = ascent->best_caps[i];
        ascent->stride /= 2;
        ascent->momentum = 0;
        least = take_bound(ascent);
    }
    share_out(ascent, least);
    double gained = 0;
    for (size_t i = 0; i < rows; i++)
        gained += move_cap(ascent, i);
    /* Momentum that leads downhill is damped (O'Donoghue and Candes, 2015). */
    ascent->momentum =
        gained < 0 ? ascent->momentum / 2 : (4 * ascent->momentum + MOST_MOMENTUM) / 5;
    if (ascent->steps++ > 0)
        ascent->rise += NEW_RISE * (ascent->bound - before - ascent->rise);
    const double spread = ascent->temperature * (double)ascent->free;
    ascent->temperature *= spread > target - ascent->bound || ascent->rise < SETTLED * spread
                               ? QUICK_COOLING
                               : SLOW_COOLING;
}

bool exm_ascent_has_stalled(const exm_ascent *ascent, double target)
{
    return ascent->temperature * (double)ascent->free <
           LAST_TEMPERATURE * fmax(target - ascent->bound, 1e-7 * ascent->scale);
}

/* An answer that has a candidate gives up the last leader's gain for that one's. */
static bool is_hopeless(const exm_ascent *ascent, size_t candidate, double target)
{
    return ascent->best_gains[candidate] < ascent->least_gain * exm_ascent_cost(ascent, candidate) -
                                               (target - ascent->bound) - 1e-6 * ascent->scale;
}

static void drop_candidates(exm_ascent *ascent, double target)
{
    exm_exact_lists *lists = ascent->lists;

    size_t count = 0;
    for (size_t c = 0; c < lists->graph.count; c++)
        count += !lists->is_out[c] && is_hopeless(ascent, c, target);
    /* Going over the lists costs as much as a few steps. */
    if (count == 0 || count < lists->candidates_in / 16 || target < ascent->bound)
        return;
    for (size_t c = 0; c < lists->graph.count; c++)
        lists->is_out[c] |= is_hopeless(ascent, c, target);
    ascent->dropped_at = fmin(ascent->dropped_at, target);
    exm_exact_lists_sweep(lists);
}

exemplar_status exm_ascent_tidy(exm_ascent *ascent, double target)
{
    exm_exact_lists *lists = ascent->lists;
    EXM_SCRATCH(scratch);
    bool *wanted = exm_take(&scratch, lists->graph.row_count, sizeof *wanted), is_held = false;
    EXM_TRY(scratch.status);
    drop_candidates(ascent, target);
    /* The lists that nearly hold their caps back go along, since a search has a cost of its own. */
    for (size_t i = 0; i < lists->graph.row_count; i++) {
        const exm_list *list = &lists->graph.lists[i];
        const double cap = ascent->caps[i];
        is_held |= cap >= list->radius && cap < ascent->rows[i].ceiling;
        wanted[i] =
            cap < ascent->rows[i].ceiling &&
            (list->length == 0 || cap >= exm_entry_distance(list->entries[list->length / 8 * 7]));
    }
    return is_held ? exm_exact_lists_lengthen(lists, wanted) : EXEMPLAR_OK;
}
