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

/* The weight of the latest step in the running means of the shares, and of the bound's rise. */
#define NEW_SHARE 0.1
#define NEW_RISE 0.05

/* Beyond so many temperatures from the last leader's gain, a share is as good as 0 or 1. */
#define FARTHEST 30.0

enum { MOST_NEWTON_STEPS = 20 };

static double limit_of(const exm_ascent *ascent, size_t row)
{
    const double radius = ascent->lists->lists[row].radius, ceiling = ascent->rows[row].ceiling;
    return radius < ceiling ? radius : ceiling;
}

/* Finds the gains over the caps, and returns the caps' sum. */
static double find_gains(exm_ascent *ascent)
{
    const exm_exact_lists *lists = ascent->lists;
    exm_reach *reaches = memset(ascent->reaches, 0, lists->candidate_count * sizeof *reaches);
    double total = 0;
    ascent->work = 8 * (lists->candidate_count + lists->count);
    for (size_t i = 0; i < lists->count; i++) {
        const exm_entry *entries = lists->lists[i].entries;
        const double cap = ascent->caps[i], weight = ascent->rows[i].weight;
        uint32_t j = 0;
        for (; j < lists->lists[i].length && exm_entry_distance(entries[j]) < cap; j++) {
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

/* Keeps the bound of the caps if it is the best so far, and returns the last leader's gain. */
static double take_bound(exm_ascent *ascent)
{
    const double total = find_gains(ascent);
    const size_t all = ascent->lists->candidate_count;
    for (size_t c = 0; c < all; c++)
        ascent->spare[c] = ascent->reaches[c].gain;
    const double least = exm_nth_largest(ascent->spare, all, ascent->free - 1);
    double leaders = (double)ascent->free * least;
    for (size_t c = 0; c < all; c++)
        leaders += ascent->spare[c] > least ? ascent->spare[c] - least : 0;
    const double margin = DBL_EPSILON * (double)(ascent->lists->count + all + 8);
    const double bound = total * (1 - margin) - leaders * (1 + margin);
    if (bound > ascent->bound) {
        ascent->bound = bound;
        ascent->least_gain = least;
        for (size_t c = 0; c < all; c++)
            ascent->best_gains[c] = ascent->reaches[c].gain;
    }
    return least;
}

/* Gives the candidates shares that add up to the free exemplars. Newton's method finds the factor
 * on their odds that does so. */
static void share_out(exm_ascent *ascent, double least)
{
    const size_t all = ascent->lists->candidate_count;
    double *odds = ascent->spare, factor = ascent->odds_factor;
    for (size_t c = 0; c < all; c++) {
        const double lead = (ascent->reaches[c].gain - least) / ascent->temperature;
        odds[c] = ascent->lists->is_out[c] || lead < -FARTHEST
                      ? 0
                      : expf((float)(lead < FARTHEST ? lead : FARTHEST));
    }
    for (int round = 0; round < MOST_NEWTON_STEPS; round++) {
        double sum = 0, slope = DBL_MIN;
        for (size_t c = 0; c < all; c++) {
            const double rest = 1 / (1 + factor * odds[c]);
            sum += 1 - rest;
            slope += (1 - rest) * rest;
        }
        const double shift = ((double)ascent->free - sum) / slope;
        factor = fmin(fmax(factor * exp(fmin(fmax(shift, -2), 2)), 0x1p-30), 0x1p30);
        if (fabs(shift) < 0.05)
            break;
    }
    ascent->odds_factor = factor;
    for (size_t c = 0; c < all; c++) {
        const double share = 1 - 1 / (1 + factor * odds[c]);
        ascent->leading[c] =
            (exm_leading){(float)share, (float)(share * ascent->reaches[c].weight)};
        /* The last term keeps clear of subnormal numbers, which would be slow. */
        ascent->likelihoods[c] += NEW_SHARE * (share - ascent->likelihoods[c]) + 0x1p-99;
    }
}

/* The slope is 1, less the shares within the cap. A row moves so far that, if the rows around it
 * did the same, their leaders' gains would change by about the temperature. Returns what
 * the move adds to the smoothed bound, to first order. */
static double move_cap(const exm_ascent *ascent, size_t row)
{
    const exm_entry *entries = ascent->lists->lists[row].entries;
    float shares = 0, weights = 0;
    for (uint32_t j = 0; j < ascent->within[row]; j++) {
        const exm_leading own = ascent->leading[exm_entry_number(entries[j])];
        shares += own.share;
        weights += own.weight;
    }
    const double nearest = ascent->within[row] > 0
                               ? ascent->reaches[exm_entry_number(*entries)].weight
                               : ascent->rows[row].weight;
    const double around = weights + (shares < 1 ? (1 - shares) * nearest : 0);
    const double limit = limit_of(ascent, row);
    double cap = ascent->caps[row] + ascent->temperature * (1 - shares) / around;
    cap = cap < 0 ? 0 : cap < limit ? cap : limit;
    const double move = cap - ascent->unpushed[row], pushed = cap + ascent->momentum * move;
    ascent->unpushed[row] = cap;
    ascent->caps[row] = pushed < 0 ? 0 : pushed < limit ? pushed : limit;
    return ascent->rows[row].weight * (1 - shares) * move;
}

exemplar_status exm_ascent_init(exm_ascent *ascent, double target, exm_arena *arena)
{
    const size_t rows = ascent->lists->count, candidates = ascent->lists->candidate_count;
    ascent->caps = exm_take(arena, rows, sizeof(double));
    ascent->unpushed = exm_take(arena, rows, sizeof(double));
    ascent->within = exm_take(arena, rows, sizeof(uint32_t));
    ascent->likelihoods = exm_take_zeros(arena, candidates, sizeof(double));
    ascent->best_gains = exm_take_zeros(arena, candidates, sizeof(double));
    ascent->reaches = exm_take(arena, candidates, sizeof(exm_reach));
    ascent->leading = exm_take(arena, candidates, sizeof(exm_leading));
    ascent->spare = exm_take(arena, candidates, sizeof(double));
    EXM_TRY(arena->status);
    ascent->bound = -INFINITY;
    ascent->dropped_at = INFINITY;
    ascent->odds_factor = 1;
    ascent->temperature = FIRST_TEMPERATURE * target / (double)ascent->free;
    return EXEMPLAR_OK;
}

void exm_ascent_step(exm_ascent *ascent, double target)
{
    const size_t rows = ascent->lists->count;
    for (size_t i = 0; ascent->steps == 0 && i < rows; i++)
        ascent->caps[i] = ascent->unpushed[i] = fmin(ascent->rows[i].first, limit_of(ascent, i));
    const double before = ascent->bound;
    share_out(ascent, take_bound(ascent));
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
           LAST_TEMPERATURE * fmax(target - ascent->bound, 1e-7 * target);
}

/* An answer that has a candidate gives up the last leader's gain for that one's. */
static void drop_candidates(exm_ascent *ascent, double target)
{
    exm_exact_lists *lists = ascent->lists;
    const double too_low = ascent->least_gain - (target - ascent->bound) - 1e-6 * target;
    size_t count = 0;
    for (size_t c = 0; c < lists->candidate_count; c++)
        count += !lists->is_out[c] && ascent->best_gains[c] < too_low;
    /* Going over the lists costs as much as a few steps. */
    if (count == 0 || count < lists->candidates_in / 16 || target < ascent->bound)
        return;
    for (size_t c = 0; c < lists->candidate_count; c++)
        lists->is_out[c] |= ascent->best_gains[c] < too_low;
    ascent->dropped_at = fmin(ascent->dropped_at, target);
    exm_exact_lists_sweep(lists);
}

exemplar_status exm_ascent_tidy(exm_ascent *ascent, double target)
{
    exm_exact_lists *lists = ascent->lists;
    EXM_SCRATCH(scratch);
    bool *wanted = exm_take(&scratch, lists->count, sizeof *wanted), is_held = false;
    EXM_TRY(scratch.status);
    drop_candidates(ascent, target);
    /* The lists that nearly hold their caps back go along, since a search has a cost of its own. */
    for (size_t i = 0; i < lists->count; i++) {
        const exm_exact_list *list = &lists->lists[i];
        const double cap = ascent->caps[i];
        is_held |= cap >= list->radius && cap < ascent->rows[i].ceiling;
        wanted[i] =
            cap < ascent->rows[i].ceiling &&
            (list->length == 0 || cap >= exm_entry_distance(list->entries[list->length / 8 * 7]));
    }
    return is_held ? exm_exact_lists_lengthen(lists, wanted) : EXEMPLAR_OK;
}
