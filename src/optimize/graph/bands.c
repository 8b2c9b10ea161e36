/* Makes greedy's picks on a large graph in bands of gain. Greedy asks for its candidates in no
 * order, which a graph in a file cannot bear. So one sweep in order copies out the candidates whose
 * gains are above some level, with only the listers that they would still improve. Greedy picks
 * from those until no gain is above that level, and the next band starts lower.
 *
 * No candidate outside a band could have been picked within it, and the listers that are left out
 * add nothing to a gain. So the picks are plain greedy's, however the bands are cut.
 *
 * Where the graph is spread, each of its parts sweeps its own candidates, and all get the whole
 * band. */
#include "base/parallel.h"
#include "graph/across.h"
#include "objective/problem/paging.h"
#include "optimize/graph/source.h"
#include "optimize/search/greedy.h"
#include "optimize/search/ranking.h"

/* A band has up to one in so many of the graph's listers, and fits one message. */
enum { BANDS = 6, MOST_LISTERS = 1 << 30, CANDIDATES_PER_TASK = 2048 };

/* Levels are floats whose last so many bits are zeros. */
enum { LEVEL_SHIFT = 16, LEVELS = 1 << (31 - LEVEL_SHIFT) };

/* A candidate in a band takes as much room as so many of its listers. */
enum { CANDIDATE_ROOM = 5 };

typedef struct {
    float rank;       /* no less than its gain or, by ratio, its gain for its cost */
    uint32_t listers; /* no fewer than the rows that it would improve */
} prospect;

typedef struct {
    exm_graph_source *source;
    bool by_ratio;
    prospect *prospects;
    double least;          /* a pick must rank above this */
    double level;          /* a band has the candidates that rank above this */
    double left;           /* of the budget */
    const exm_graph *from; /* where the listers are read */
    exm_graph band;
    bool *is_offered; /* for each candidate, whether it is among those of the source */
} banding;

static uint32_t bits_of(float x)
{
    return (uint32_t)(exm_entry_of(x, 0) >> 32);
}

static float rounded_up(double x)
{
    return x > FLT_MAX ? INFINITY : (float)x < x ? nextafterf((float)x, INFINITY) : (float)x;
}

static prospect prospect_of(const banding *work, size_t candidate)
{
    const exm_source *base = &work->source->base;
    if (exm_is_picked(base->picks, candidate) || exm_cost_of(&base->limit, candidate) > work->left)
        return (prospect){0};
    const exm_graph *graph = work->from;
    const exm_graph_row *rows = work->source->rows;
    const double gain =
        fmax(exm_graph_gain(graph, rows, candidate) + exm_bonus_of(&base->limit, candidate), 0);
    prospect own = {
        rounded_up(work->by_ratio ? gain / exm_budget_share(&base->limit, candidate) : gain)};
    for (size_t at = graph->starts[candidate]; at < graph->starts[candidate + 1]; at++)
        own.listers += exm_improves(rows, graph->listers[at]);
    return own;
}

static void refresh_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const banding *work = context;
    for (size_t c = first; c < end; c++)
        if (work->prospects[c].rank > work->level)
            work->prospects[c] = prospect_of(work, c);
}

static void refresh(banding *work, const exm_graph *from)
{
    work->from = from;
    work->left = exm_left(&work->source->base.limit, work->source->base.picks);
    exm_in_parts(work->source->threads, from->count, CANDIDATES_PER_TASK, refresh_some, work);
}

/* Lowers the level as far as there is room, but at least past the best candidate, and gives whether
 * there is any. `sizes` has room for a number for each level. */
static exemplar_status lower_level(banding *work, double room, double *sizes, bool *has_any)
{
    memset(sizes, 0, LEVELS * sizeof *sizes);
    for (size_t c = 0; c < work->band.count; c++)
        if (work->prospects[c].rank > work->least)
            sizes[bits_of(work->prospects[c].rank) >> LEVEL_SHIFT] +=
                work->prospects[c].listers + CANDIDATE_ROOM;
    EXM_TRY(exm_graph_add(work->source->graph, sizes, LEVELS));
    size_t lowest = LEVELS;
    double taken = 0;
    while (lowest > 0 && (taken == 0 || taken + sizes[lowest - 1] <= room))
        taken += sizes[--lowest];
    const exm_entry below = lowest > 0 ? ((exm_entry)lowest << LEVEL_SHIFT) - 1 : 0;
    work->level = fmax(exm_entry_distance(below << 32), work->least);
    *has_any = taken > 0;
    return EXEMPLAR_OK;
}

static void copy_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const banding *work = context;
    const exm_graph *graph = work->source->graph, *band = &work->band;
    for (size_t c = first; c < end; c++) {
        exm_entry *to = band->listers + band->starts[c];
        exm_touch(graph->listers + graph->starts[c]);
        for (const exm_entry *lister = graph->listers + graph->starts[c];
             to < band->listers + band->starts[c + 1]; lister++) {
            *to = *lister;
            to += exm_improves(work->source->rows, *lister);
        }
    }
}

static exemplar_status fill_band(banding *work, exm_arena *arena)
{
    const exm_graph *graph = work->source->graph;
    exm_graph *band = &work->band;
    refresh(work, graph);
    for (size_t c = 0; c < band->count; c++)
        band->starts[c + 1] =
            band->starts[c] +
            (work->prospects[c].rank > work->level ? work->prospects[c].listers : 0);
    EXM_HOT_SCRATCH(scratch);
    exm_arena *own = exm_is_spread(graph) ? &scratch : arena;
    band->listers = exm_take(own, band->starts[band->count], sizeof(exm_entry));
    EXM_TRY(own->status);
    exm_in_parts(work->source->threads, band->count, CANDIDATES_PER_TASK, copy_some, work);
    exm_listers all = {band->count, band->starts, band->listers};
    EXM_TRY(exm_join_listers(graph, &all, arena));
    band->listers = all.listers;
    return EXEMPLAR_OK;
}

/* A candidate that improves no row may be there for its bonus alone. */
static bool is_in_band(const banding *work, size_t candidate)
{
    const exm_source *base = &work->source->base;
    const double bonus = exm_bonus_of(&base->limit, candidate);
    return work->band.starts[candidate + 1] > work->band.starts[candidate] ||
           (bonus > 0 && work->is_offered[candidate] &&
            bonus / (work->by_ratio ? exm_budget_share(&base->limit, candidate) : 1) > work->level);
}

static exemplar_status pick_in_band(banding *work)
{
    const exm_graph_source *whole = work->source;
    const exm_graph *band = &work->band;
    EXM_HOT_SCRATCH(scratch);
    EXM_TRY(fill_band(work, &scratch));
    size_t count = 0;
    for (size_t c = 0; c < band->count; c++)
        count += is_in_band(work, c);
    size_t *candidates = exm_take(&scratch, count + 1, sizeof *candidates);
    EXM_TRY(scratch.status);
    for (size_t c = 0, next = 0; c < band->count; c++) {
        candidates[next] = c;
        next += is_in_band(work, c);
    }
    exm_graph_source part = *whole;
    part.graph = band;
    part.is_band = true;
    part.base.candidates = (exm_row_list){candidates, 0, count};
    part.base.least_gain = work->level;
    EXM_TRY(exm_greedy_once(&part.base, work->by_ratio));
    work->source->base.last_gain = part.base.last_gain;
    refresh(work, band);
    return EXEMPLAR_OK;
}

exemplar_status exm_graph_pick_in_bands(exm_graph_source *source, bool by_ratio)
{
    exm_source *base = &source->base;
    const exm_graph *graph = source->graph;
    EXM_SCRATCH(scratch);
    EXM_HOT_SCRATCH(hot);
    EXM_TRY(base->operations->start_picks(base, by_ratio, &hot));
    banding work = {source, by_ratio, exm_take_zeros(&scratch, graph->count, sizeof(prospect)),
                    fmax(base->least_gain, 0),
                    .band = {graph->row_count, graph->rows, graph->weights, graph->lists,
                             graph->count, graph->candidates}};
    work.band.starts = exm_take_zeros(&hot, graph->count + 1, sizeof(size_t));
    work.is_offered =
        exm_take_zeros(&scratch, base->limit.bonuses ? graph->count : 0, sizeof(bool));
    double *sizes = exm_take(&hot, LEVELS, sizeof *sizes);
    EXM_TRY(scratch.status ? scratch.status : hot.status);
    for (size_t j = 0; j < base->candidates.count; j++)
        work.prospects[exm_listed_row(&base->candidates, j)].rank = INFINITY;
    for (size_t j = 0; base->limit.bonuses && j < base->candidates.count; j++)
        work.is_offered[exm_listed_row(&base->candidates, j)] = true;
    refresh(&work, graph);
    const size_t fit = exm_least_range_bytes(base->problem) / sizeof(exm_entry),
                 share = exm_graph_sum(graph, graph->starts[graph->count]) / BANDS;
    const double room =
        (double)min_size(exm_is_spread(graph) ? fit / 2 : fit, min_size(share, MOST_LISTERS));
    for (work.level = INFINITY; base->picks->count < base->limit.k && work.level > work.least;) {
        bool has_any;
        EXM_TRY(lower_level(&work, room, sizes, &has_any));
        EXM_TRY(exm_source_begin(base, base->report_interval,
                                 (double)base->picks->count / (double)base->limit.k));
        EXM_TRY(exm_source_end(base));
        EXM_TRY(has_any ? pick_in_band(&work) : EXEMPLAR_OK);
    }
    return EXEMPLAR_OK;
}
