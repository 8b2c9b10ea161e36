/* The picks in which two answers differ fall into regions: a row joins its nearest pick of the one
 * to that of the other. Each region can be taken from either answer by itself, and its rows are
 * then at least as well off as in that answer. Dynamic programming finds the best choice that keeps
 * k. */
#include "optimize/gap/crossover.h"

/* The regions taken so far may have up to this many picks too many or too few. */
enum { MOST_SURPLUS = 48, SURPLUSES = 2 * MOST_SURPLUS + 1 };

typedef struct {
    uint32_t parent;
    int surplus;   /* at a root: how many more picks the region has in `picks` than in `other` */
    double change; /* and how much more loss */
    bool is_taken;
} region;

exemplar_status exm_picks_init(exm_picks *picks, const exm_graph *graph, exm_arena *arena)
{
    *picks = (exm_picks){exm_take(arena, graph->count, sizeof(uint32_t)),
                         exm_take(arena, graph->count, sizeof(uint32_t))};
    EXM_TRY(arena->status);
    memset(picks->places, 0xff, graph->count * sizeof(uint32_t));
    return EXEMPLAR_OK;
}

/* It is nobody's, and at the row's cap, if the row lists no pick. */
static exm_entry nearest_pick(const exm_graph *graph, const exm_picks *picks, size_t row)
{
    const exm_entry *list = exm_list_of(graph, row);
    for (size_t j = 0; j < graph->length; j++)
        if (exm_is_picked(picks, list[j]))
            return list[j];
    return exm_entry_of(graph->rows.caps[row], EXM_NOBODY);
}

double exm_picks_loss(const exm_graph *graph, const exm_picks *picks, size_t *unserved)
{
    double loss = 0;
    for (size_t i = 0; i < graph->rows.count; i++) {
        const exm_entry nearest = nearest_pick(graph, picks, i);
        loss += (double)graph->rows.weights[i] * exm_entry_distance(nearest);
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

static void find_regions(const exm_graph *graph, const exm_picks *picks, const exm_picks *other,
                         region *regions)
{
    for (uint32_t c = 0; c < graph->count; c++)
        regions[c] = (region){c, (int)lacks(other, c) - (int)lacks(picks, c)};
    for (size_t i = 0; i < graph->rows.count; i++) {
        const exm_entry own = nearest_pick(graph, picks, i), others = nearest_pick(graph, other, i);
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
        regions[root].change += (double)graph->rows.weights[i] *
                                ((double)exm_entry_distance(own) - exm_entry_distance(others));
    }
}

/* Of the regions at those roots, takes the ones whose surpluses cancel and that lower the loss
 * most. */
static void balance(region *regions, const uint32_t *roots, size_t count, bool (*takes)[SURPLUSES])
{
    double least[SURPLUSES], before[SURPLUSES];
    for (int at = 0; at < SURPLUSES; at++)
        least[at] = at == MOST_SURPLUS ? 0 : INFINITY;
    for (size_t j = 0; j < count; j++) {
        const region *own = &regions[roots[j]];
        memcpy(before, least, sizeof least);
        for (int at = 0; at < SURPLUSES; at++) {
            const int from = at - own->surplus;
            takes[j][at] = from >= 0 && from < SURPLUSES && before[from] + own->change < least[at];
            least[at] = takes[j][at] ? before[from] + own->change : least[at];
        }
    }
    for (int at = MOST_SURPLUS; count-- > 0;) {
        regions[roots[count]].is_taken = takes[count][at];
        at -= takes[count][at] ? regions[roots[count]].surplus : 0;
    }
}

exemplar_status exm_cross(const exm_graph *graph, exm_picks *picks, const exm_picks *other,
                          bool *differs)
{
    const size_t k = picks->count;
    EXM_SCRATCH(scratch);
    region *regions = exm_take(&scratch, graph->count, sizeof *regions);
    uint32_t *roots = exm_take(&scratch, 2 * k, sizeof *roots),
             *chosen = exm_take(&scratch, k, sizeof *chosen);
    EXM_TRY(scratch.status);
    find_regions(graph, picks, other, regions);
    size_t count = 0;
    for (uint32_t c = 0; c < graph->count; c++) {
        regions[c].is_taken = regions[c].change < 0;
        if (regions[c].parent == c && regions[c].surplus != 0)
            roots[count++] = c;
    }
    bool(*takes)[SURPLUSES] = exm_take(&scratch, count, sizeof *takes);
    EXM_TRY(scratch.status);
    balance(regions, roots, count, takes);

    /* The picks that stay keep their places in `other`, and the new ones fill the gaps. */
    *differs = false;
    for (size_t place = 0, next = 0; place < k; place++) {
        chosen[place] = other->candidates[place];
        if (!lacks(picks, chosen[place]) || !regions[root_of(regions, chosen[place])].is_taken)
            continue;
        while (!lacks(other, picks->candidates[next]) ||
               !regions[root_of(regions, picks->candidates[next])].is_taken)
            next++;
        chosen[place] = picks->candidates[next++];
        *differs = true;
    }
    while (picks->count > 0)
        picks->places[picks->candidates[--picks->count]] = EXM_NOBODY;
    for (size_t place = 0; place < k; place++)
        exm_pick(picks, chosen[place]);
    return EXEMPLAR_OK;
}
