/* Moves the caps from the best ones so far along a running mean of the subgradients. Each row moves
 * in proportion to its own distances, so dense and sparse regions settle together. */
#include "optimize/gap/ascent.h"

#include "base/order.h"

#define P(name, value)                                                                             \
    ({                                                                                             \
        static double v_ = -1;                                                                     \
        if (v_ < 0)                                                                                \
            v_ = getenv(name) ? atof(getenv(name)) : value;                                        \
        v_;                                                                                        \
    })
#define FIRST_RATE 0.2
#define MOST_RATE 2.0
#define LAST_RATE P("LR", 2e-4)
#define FIRST_SHARE P("FS", 0.1)
#define LAST_SHARE P("LS", 0.005)

/* The rate falls after so many failures. The share halves after so many steps. */
#define PATIENCE ((size_t)P("PA", 20))
#define HALF_LIFE P("HL", 200)

static double limit_of(const exm_ascent *ascent, size_t row)
{
    const double radius = ascent->lists->lists[row].radius, ceiling = ascent->rows[row].ceiling;
    return radius < ceiling ? radius : ceiling;
}

/* Marks the leaders, and returns the sum of their gains. */
static double choose_leaders(const exm_ascent *ascent, double *least)
{
    const size_t all = ascent->lists->candidate_count;
    const double *gains = ascent->gains;
    size_t positive = 0, left = ascent->free;
    for (size_t c = 0; c < all; c++) {
        ascent->sorted[positive] = gains[c];
        positive += gains[c] > 0;
    }
    const double last = *least =
        positive < left ? 0 : exm_nth_largest(ascent->sorted, positive, left - 1);
    double sum = 0;
    for (size_t c = 0; c < all; c++) {
        ascent->is_leader[c] = gains[c] > last;
        left -= gains[c] > last;
        sum += gains[c] > last ? gains[c] : 0;
    }
    sum += (double)left * last;
    for (size_t c = 0; c < all && left > 0 && last > 0; c++)
        if (gains[c] == last) {
            ascent->is_leader[c] = true;
            left--;
        }
    return sum;
}

/* Finds the gains, the leaders and the slopes for the caps, and returns their bound. */
static double evaluate(exm_ascent *ascent, double *least)
{
    const exm_exact_lists *lists = ascent->lists;
    double *gains = memset(ascent->gains, 0, lists->candidate_count * sizeof(double)), total = 0;
    ascent->work = lists->candidate_count + lists->count;
    for (size_t i = 0; i < lists->count; i++) {
        const exm_entry *entries = lists->lists[i].entries;
        const double cap = ascent->caps[i], weight = ascent->rows[i].weight;
        uint32_t j = 0;
        for (; j < lists->lists[i].length && exm_entry_distance(entries[j]) < cap; j++)
            gains[exm_entry_number(entries[j])] += weight * (cap - exm_entry_distance(entries[j]));
        ascent->within[i] = j;
        ascent->work += j;
        total += weight * cap;
    }
    const double leaders = choose_leaders(ascent, least);
    for (size_t i = 0; i < lists->count; i++) {
        const exm_entry *entries = lists->lists[i].entries;
        uint32_t count = 0;
        for (uint32_t j = 0; j < ascent->within[i]; j++)
            count += ascent->is_leader[exm_entry_number(entries[j])];
        ascent->slopes[i] = 1 - (double)count;
    }
    const double margin = DBL_EPSILON * (double)(lists->count + lists->candidate_count + 8);
    return total * (1 - margin) - leaders * (1 + margin);
}

static void keep(exm_ascent *ascent, double bound, double least)
{
    ascent->bound = bound;
    ascent->least_gain = least;
    memcpy(ascent->best_caps, ascent->caps, ascent->lists->count * sizeof(double));
    memcpy(ascent->best_gains, ascent->gains, ascent->lists->candidate_count * sizeof(double));
}

static void renew_means(const exm_ascent *ascent, double share)
{
    for (size_t i = 0; i < ascent->lists->count; i++)
        ascent->direction[i] += share * (ascent->slopes[i] - ascent->direction[i]);
    for (size_t c = 0; c < ascent->lists->candidate_count; c++) {
        const double mean =
            ascent->likelihoods[c] + share * (ascent->is_leader[c] - ascent->likelihoods[c]);
        /* Subnormal numbers would be slow. */
        ascent->likelihoods[c] = mean > 0x1p-100 ? mean : 0;
    }
}

exemplar_status exm_ascent_init(exm_ascent *ascent, exm_arena *arena)
{
    const size_t rows = ascent->lists->count, candidates = ascent->lists->candidate_count;
    ascent->best_caps = exm_take(arena, rows, sizeof(double));
    ascent->caps = exm_take(arena, rows, sizeof(double));
    ascent->direction = exm_take_zeros(arena, rows, sizeof(double));
    ascent->slopes = exm_take(arena, rows, sizeof(double));
    ascent->within = exm_take(arena, rows, sizeof(uint32_t));
    ascent->likelihoods = exm_take_zeros(arena, candidates, sizeof(double));
    ascent->best_gains = exm_take(arena, candidates, sizeof(double));
    ascent->gains = exm_take(arena, candidates, sizeof(double));
    ascent->sorted = exm_take(arena, candidates + 1, sizeof(double));
    ascent->is_leader = exm_take(arena, candidates, sizeof(bool));
    EXM_TRY(arena->status);
    ascent->dropped_at = INFINITY;
    ascent->rate = FIRST_RATE;
    for (size_t i = 0; i < rows; i++)
        ascent->caps[i] = fmin(ascent->rows[i].first, limit_of(ascent, i));
    double least;
    const double bound = evaluate(ascent, &least);
    keep(ascent, bound, least);
    renew_means(ascent, 1);
    return EXEMPLAR_OK;
}

/* A cap that has reached its limit does not move further that way. */
static double free_part(const exm_ascent *ascent, size_t row, double slope)
{
    return (slope > 0 ? ascent->best_caps[row] >= limit_of(ascent, row)
                      : ascent->best_caps[row] <= 0)
               ? 0
               : slope;
}

/* How far a row's cap moves for a slope of 1. An exemplar that an answer does without is never far.
 */
static double scale_of(const exm_ascent *ascent, size_t row)
{
    return ascent->best_caps[row] + ascent->rows[row].second * P("SC", 0.1);
}

void exm_ascent_step(exm_ascent *ascent, double target)
{
    const size_t rows = ascent->lists->count;
    double square = 0, least;
    for (size_t i = 0; i < rows; i++) {
        const double slope = free_part(ascent, i, ascent->direction[i]);
        ascent->caps[i] = slope * scale_of(ascent, i);
        square += ascent->rows[i].weight * ascent->caps[i] * slope;
    }
    const double length =
        square > 0 ? fmin(ascent->rate * fmax(target - ascent->bound, 0) / square, 1e6) : 0;
    for (size_t i = 0; i < rows; i++) {
        const double cap = ascent->best_caps[i] + length * ascent->caps[i],
                     limit = limit_of(ascent, i);
        ascent->caps[i] = cap < 0 ? 0 : cap < limit ? cap : limit;
    }
    const double bound = evaluate(ascent, &least);

    /* The new slopes get the share of the mean that makes it shortest, within limits. */
    double along = 0, own_square = 0;
    for (size_t i = 0; i < rows; i++) {
        const double slope = free_part(ascent, i, ascent->slopes[i]),
                     factor = ascent->rows[i].weight * scale_of(ascent, i) * slope;
        along += factor * free_part(ascent, i, ascent->direction[i]);
        own_square += factor * slope;
    }
    const double most = fmax(FIRST_SHARE * exp2(-(double)ascent->steps++ / HALF_LIFE), LAST_SHARE);
    renew_means(ascent,
                fmin(fmax((square - along) / (square - 2 * along + own_square), most / 10), most));
    if (bound > ascent->bound) {
        keep(ascent, bound, least);
        ascent->failures = 0;
        ascent->rate = along >= 0 ? fmin(1.1 * ascent->rate, MOST_RATE) : ascent->rate;
    } else if (++ascent->failures % PATIENCE == 0) {
        ascent->rate *= 0.66;
    }
}

bool exm_ascent_has_stalled(const exm_ascent *ascent)
{
    return ascent->rate < LAST_RATE;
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
        const double cap = ascent->best_caps[i];
        is_held |= cap >= list->radius && cap < ascent->rows[i].ceiling;
        wanted[i] =
            cap < ascent->rows[i].ceiling &&
            (list->length == 0 || cap >= exm_entry_distance(list->entries[list->length / 8 * 7]));
    }
    size_t count = 0;
    if (is_held)
        EXM_TRY(exm_exact_lists_lengthen(lists, wanted, &count));
    if (count > 0)
        ascent->rate = fmax(ascent->rate, 10 * LAST_RATE);
    return EXEMPLAR_OK;
}
