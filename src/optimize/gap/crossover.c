/* The picks in which two answers differ fall into regions: a row joins its nearest pick of the one
 * to that of the other. Each region can be taken from either answer by itself, and its rows are
 * then at least as well off as in that answer. Dynamic programming finds the best choice that keeps
 * to the limit. */
#include "optimize/gap/crossover.h"

/* The regions taken so far may have up to this many units too many or too few. A unit is a pick or,
 * with costs, a part of the mean cost of one. */
enum { UNITS_PER_PICK = 8, MOST_SURPLUS = 48, SURPLUSES = 2 * MOST_SURPLUS + 1 };

typedef struct {
    uint32_t parent;
    double surplus; /* at a root: how many more units the region has in `picks` than in `other` */
    double change;  /* and how much more loss */
    bool is_taken;
} region;

double exm_picks_loss(const exm_graph *graph, const exm_limit *limit, const exm_picks *picks,
                      size_t *unserved)
{
    double loss = -exm_earned_by(limit, picks);
    for (size_t i = 0; i < graph->row_count; i++) {
        const exm_entry nearest = exm_nearest_pick(graph, picks, i);
        loss += (double)graph->weights[i] * exm_entry_distance(nearest);
        if (unserved)
            *unserved += exm_entry_number(nearest) == EXM_NOBODY;
    }
    return loss;
}

static uint32_t root_of(region *regions, uint32_t candidate)
{
    while (regions[candidate].parent != candidate)
        candidate = regions[candidate].parent = regions[regions[candidate].parent].parent;
    return candidate;
}

static bool lacks(const exm_picks *picks, uint32_t candidate)
{
    return candidate != EXM_NOBODY && picks->places[candidate] == EXM_NOBODY;
}

static void find_regions(const exm_graph *graph, const exm_limit *limit, double unit,
                         const exm_picks *picks, const exm_picks *other, region *regions)
{
    for (uint32_t c = 0; c < graph->count; c++) {
        const int more = (int)lacks(other, c) - (int)lacks(picks, c);
        const double units = limit->costs ? limit->costs[c] / unit : !limit->opens;
        regions[c] = (region){c, more * units, -more * exm_bonus_of(limit, c)};
    }
    for (size_t i = 0; i < graph->row_count; i++) {
        const exm_entry own = exm_nearest_pick(graph, picks, i),
                        others = exm_nearest_pick(graph, other, i);
        const bool has_own = lacks(other, exm_entry_number(own)),
                   has_others = lacks(picks, exm_entry_number(others));
        if (!has_own && !has_others)
            continue;
        const uint32_t root = root_of(regions, exm_entry_number(has_own ? own : others));
        const uint32_t second = has_others ? root_of(regions, exm_entry_number(others)) : root;
        if (second != root) {
            regions[second].parent = root;
            regions[root].surplus += regions[second].surplus;
            regions[root].change += regions[second].change;
        }
        regions[root].change += (double)graph->weights[i] *
                                ((double)exm_entry_distance(own) - exm_entry_distance(others));
    }
}

/* It is rounded up, so that the regions that are taken stay within the budget. */
static int surplus_of(const region *own)
{
    return (int)fmin(fmax(ceil(own->surplus), -MOST_SURPLUS), SURPLUSES);
}

/* Of the regions at those roots, takes the ones that lower the loss most, and whose surpluses add
 * up to between `least` and `most`. */
static void balance(region *regions, const uint32_t *roots, size_t count, int least, int most,
                    bool (*takes)[SURPLUSES])
{
    double changes[SURPLUSES], before[SURPLUSES];
    for (int at = 0; at < SURPLUSES; at++)
        changes[at] = at == MOST_SURPLUS ? 0 : INFINITY;
    for (size_t j = 0; j < count; j++) {
        const region *own = &regions[roots[j]];
        const int surplus = own->surplus < -MOST_SURPLUS ? SURPLUSES : surplus_of(own);
        memcpy(before, changes, sizeof changes);
        for (int at = 0; at < SURPLUSES; at++) {
            const int from = at - surplus;
            takes[j][at] =
                from >= 0 && from < SURPLUSES && before[from] + own->change < changes[at];
            changes[at] = takes[j][at] ? before[from] + own->change : changes[at];
        }
    }
    int at = MOST_SURPLUS;
    for (int other = MOST_SURPLUS + least; other <= MOST_SURPLUS + most; other++)
        at = changes[other] < changes[at] ? other : at;
    while (count-- > 0) {
        regions[roots[count]].is_taken = takes[count][at];
        at -= takes[count][at] ? surplus_of(&regions[roots[count]]) : 0;
    }
}

static bool changes_hands(region *regions, const exm_picks *without, uint32_t candidate)
{
    return lacks(without, candidate) && regions[root_of(regions, candidate)].is_taken;
}

/* The picks that stay keep their order in `other`, and the new ones fill the gaps and then follow.
 * Returns how many there are. */
static size_t join(region *regions, const exm_picks *picks, const exm_picks *other,
                   uint32_t *chosen)
{
    size_t count = 0, next = 0;
    for (size_t place = 0; place < other->count || next < picks->count; place++) {
        if (place < other->count && !changes_hands(regions, picks, other->candidates[place])) {
            chosen[count++] = other->candidates[place];
            continue;
        }
        while (next < picks->count && !changes_hands(regions, other, picks->candidates[next]))
            next++;
        if (next < picks->count)
            chosen[count++] = picks->candidates[next++];
    }
    return count;
}

exemplar_status exm_cross(const exm_graph *graph, const exm_limit *limit, exm_picks *picks,
                          const exm_picks *other, bool *differs)
{
    const size_t both = picks->count + other->count;
    const double unit = limit->budget / (double)other->count / UNITS_PER_PICK;
    EXM_SCRATCH(scratch);
    region *regions = exm_take(&scratch, graph->count, sizeof *regions);
    uint32_t *roots = exm_take(&scratch, both, sizeof *roots),
             *chosen = exm_take(&scratch, both, sizeof *chosen);
    EXM_TRY(scratch.status);
    find_regions(graph, limit, unit, picks, other, regions);
    size_t count = 0;
    for (uint32_t c = 0; c < graph->count; c++) {
        regions[c].is_taken = regions[c].change < 0;
        if (regions[c].parent == c && regions[c].surplus != 0)
            roots[count++] = c;
    }
    bool(*takes)[SURPLUSES] = exm_take(&scratch, count, sizeof *takes);
    EXM_TRY(scratch.status);
    const int spare = limit->costs ? (int)fmin(exm_left(limit, other) / unit, MOST_SURPLUS) : 0;
    balance(regions, roots, count, limit->costs ? -MOST_SURPLUS : 0, spare, takes);
    count = join(regions, picks, other, chosen);
    exm_picks_set(picks, chosen, count);
    *differs =
        count != other->count || memcmp(chosen, other->candidates, count * sizeof *chosen) != 0;
    /* A budget may come with a count, which the units do not keep to. */
    if (count == 0 || count > limit->k || exm_left(limit, picks) < 0) {
        exm_picks_set(picks, other->candidates, other->count);
        *differs = false;
    }
    return EXEMPLAR_OK;
}
