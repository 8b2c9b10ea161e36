/* A covering as a source of gains, so that the common greedy picks on it. */
#include "optimize/cover/searches.h"
#include "optimize/search/greedy.h"

enum { REPORT_INTERVAL = 1 << 16 };

typedef struct {
    exm_source base;
    exm_covering *covering;
    bool reorders;  /* its candidates have been picks */
    size_t counted; /* the picks that the covering knows of */
} covering_source;

static void set_loss(covering_source *source)
{
    const exm_covering *covering = source->covering;
    source->base.mean_cap = covering->coverable - covering->covered;
    source->base.loss = exm_has_enough(covering) ? 0 : source->base.mean_cap;
}

static void follow_picks(covering_source *source)
{
    if (source->counted != source->base.picks->count)
        exm_covering_recount(source->covering);
    source->counted = source->base.picks->count;
}

static exemplar_status start_picks(exm_source *base, bool by_ratio, exm_arena *arena)
{
    (void)by_ratio;
    (void)arena;
    follow_picks((covering_source *)base);
    set_loss((covering_source *)base);
    return EXEMPLAR_OK;
}

static double gain_of(const covering_source *source, size_t candidate)
{
    const exm_covering *covering = source->covering;
    const double adds = covering->scores[candidate];
    if (covering->blocks[candidate] > 0 ||
        !(source->reorders || exm_is_eligible(covering, candidate)))
        return -1;
    return adds + (covering->merits && adds > 0 ? covering->merits[candidate] : 0);
}

static exemplar_status bound_all(exm_source *base, exm_heap *candidates, exm_certainty *level)
{
    for (exm_candidate *own = candidates->heap; own < candidates->heap + candidates->count; own++)
        own->bound = gain_of((covering_source *)base, own->row);
    *level = EXM_SETTLED;
    return EXEMPLAR_OK;
}

static exemplar_status bound(exm_source *base, exm_certainty level, const size_t *candidates,
                             size_t count, double *bounds)
{
    (void)level;
    for (size_t j = 0; j < count; j++)
        bounds[j] = gain_of((covering_source *)base, candidates[j]);
    return EXEMPLAR_OK;
}

static exemplar_status add(exm_source *base, size_t candidate)
{
    covering_source *source = (covering_source *)base;
    exm_cover_rows(source->covering, candidate);
    source->counted++;
    base->caps_fell = true;
    set_loss(source);
    return EXEMPLAR_OK;
}

static covering_source source_of(exm_covering *covering)
{
    static const exm_source_operations operations = {start_picks, bound_all, exm_settle_at_once,
                                                     bound, add};
    const size_t count = covering->within->count;
    return (covering_source){{&operations,
                              {.count = count},
                              count,
                              &covering->picks,
                              covering->limit,
                              .has_caps = true,
                              .batch = 1,
                              .problem = covering->within->problem,
                              REPORT_INTERVAL,
                              .expected_gains = 2 * (double)count},
                             covering,
                             .counted = covering->picks.count};
}

exemplar_status exm_cover_greedily(exm_covering *covering)
{
    if (exm_has_enough(covering) || covering->picks.count == covering->limit.k)
        return EXEMPLAR_OK;
    covering_source source = source_of(covering);
    const exemplar_status status = exm_greedy(&source.base, (exm_greedy_rule){0});
    /* With a budget, greedy may have gone back to the picks of its first run. */
    if (covering->limit.costs)
        exm_covering_recount(covering);
    return status;
}

exemplar_status exm_cover_order(exm_covering *covering)
{
    exm_picks *picks = &covering->picks;
    const size_t count = picks->count - picks->fixed;
    EXM_SCRATCH(scratch);
    size_t *candidates = exm_take(&scratch, count, sizeof *candidates);
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < count; j++)
        candidates[j] = picks->candidates[picks->fixed + j];
    covering_source source = source_of(covering);
    source.base.candidates = (exm_row_list){candidates, 0, count};
    source.base.limit.costs = NULL;
    source.base.problem = NULL;
    source.reorders = true;
    exm_picks_cut(picks, picks->fixed);
    const exemplar_status status = exm_fill(&source.base);
    for (size_t j = 0; status != EXEMPLAR_OK && j < count; j++)
        if (!exm_is_picked(picks, candidates[j]))
            exm_covering_add(covering, candidates[j]);
    return status;
}
