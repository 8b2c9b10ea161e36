/* Picks in levels. A list must hold a few picks to describe its row, so one graph serves only
 * where the picks are a fair share of the candidates. For a smaller k, greedy first picks a
 * shortlist, and that becomes the candidates of the next graph. */
#include "optimize/graph/levels.h"

#include "graph/across.h"
#include "optimize/graph/means.h"
#include "optimize/search/greedy.h"

/* How closely a level looks. It takes all the rows, or a sample of so many for each pick. A
 * shortlist need only hold some good rows of each region, so it gets by with less than the last
 * level. */
typedef struct {
    size_t rows_per_pick, probes;
    size_t thinning; /* of the least sample */
    bool may_hurry;  /* where its graph is large */

} effort;

static const effort for_shortlist = {20, EXM_PROBES / 2, 4, true},
                    for_answer = {128, EXM_PROBES, 1};

/* The last level has from the first to the second count of candidates for each pick, and at least
 * the third in all. A shortlist keeps at least one in so many as the fourth. */
enum { LEAST_CHOICE = 10, MOST_CHOICE = 32, LEAST_CANDIDATES = 256, MOST_SHRINKING = 16 };

enum { FEW_PICKS = 128, FEW_PICKS_LENGTH = 128 };

/* A list holds about so many picks. It holds up to the second count where that leaves the graph
 * small. */
#define PICKS_PER_LIST 1.6
#define MOST_PICKS_PER_LIST 6
#define SMALL_GRAPH 2.2e6 /* entries */

typedef struct {
    exm_selection *selection;
    size_t *candidates, count; /* rising */
} descent;

static size_t rows_for(const exm_selection *selection, size_t picks, effort own)
{
    return min_size(
        max_size(times(picks, own.rows_per_pick), exm_least_sample(selection) / own.thinning),
        selection->problem->ground.all_rows);
}

/* For a few picks, the last lists hold most of the candidates. For many, they are as long whatever
 * k is, so that a work folder has them. */
static size_t length_for(const descent *work, size_t picks, size_t rows)
{
    const size_t asked = work->selection->options->neighbours;
    const bool is_last = picks == work->selection->limit.k;
    const double choice = fmax((double)work->count / (double)picks, is_last ? LEAST_CHOICE : 0);
    if (work->count <= 2 * (size_t)LEAST_CANDIDATES && is_last)
        return asked ? 4 * asked : FEW_PICKS_LENGTH;
    const double length = fmax(PICKS_PER_LIST * choice,
                               fmin(MOST_PICKS_PER_LIST * choice, SMALL_GRAPH / (double)rows));
    return asked ? asked : max_size(to_size(length), EXM_USUAL_LENGTH);
}

static exemplar_status make_level(exm_level *level, const descent *work, size_t picks, effort own)
{
    exm_selection *selection = work->selection;
    exemplar_problem *problem = selection->problem;
    const size_t rows = rows_for(selection, picks, own);
    exm_progress_name(problem->progress, "cells");
    level->graph = (exm_graph){.count = work->count, work->candidates};
    EXM_TRY(exm_level_draw(level, selection, selection->solution.nearest.distances, rows));
    level->search = (exm_search){length_for(work, picks, rows),
                                 own.probes,
                                 0.85,
                                 work->count / picks / 2,
                                 true,
                                 own.may_hurry && (double)rows * EXM_USUAL_LENGTH > 2 * SMALL_GRAPH,
                                 problem->work,
                                 true};
    EXM_TRY(
        exm_graph_search(&level->graph, problem, level->search, &selection->random, &level->arena));
    /* Each part of a spread graph has all the codes, which would soon outweigh its lists. */
    if (exm_is_spread(&level->graph) && !own.may_hurry)
        exm_arena_free(&problem->code_arena);
    EXM_TRY(exm_graph_meet_e0(&level->graph, problem));
    EXM_TRY(exm_level_start(level, selection));
    /* What is left of the phase is for the picks. */
    problem->progress->start = problem->progress->reported;
    return EXEMPLAR_OK;
}

/* The first picks of a shortlist are an answer, should there be no time for a better one. */
static void propose_first(exm_selection *selection, exm_level *level)
{
    exm_picks *picks = &level->picks;
    exm_picks_cut(picks, selection->limit.k);
    if (selection->limit.costs) {
        exm_limit limit = level->source.base.limit;
        limit.budget = selection->limit.budget;
        for (double left = exm_left(&limit, picks);
             left < 0 && picks->count > selection->solution.nearest.members;) {
            left += limit.costs[picks->candidates[picks->count - 1]];
            exm_picks_cut(picks, picks->count - 1);
        }
    }
    exm_propose_picks(selection, picks, level->graph.candidates);
}

static exemplar_status pick_shortlist(descent *work, exm_level *level, size_t wanted)
{
    EXM_TRY(make_level(level, work, wanted, for_shortlist));
    exm_limit *limit = &level->source.base.limit;
    /* The more picks there are, the less each gains, so the bonuses shrink alike. */
    double *bonuses = (double *)limit->bonuses;
    for (size_t c = 0; bonuses && c < work->count; c++)
        bonuses[c] *= (double)limit->k / (double)wanted;
    limit->k = wanted;
    /* With costs, it goes by ratio, and may spend as much as its picks take. */
    for (size_t c = 0; limit->costs && c < work->count; c++)
        limit->budget += limit->costs[c];
    EXM_TRY(exm_level_run(level, work->selection, "shortlist", exm_fill));
    bool *is_kept = exm_take_zeros(&level->arena, exm_choices(&work->selection->problem->ground),
                                   sizeof *is_kept);
    EXM_TRY(level->arena.status);
    for (size_t j = 0; j < level->picks.count; j++)
        is_kept[level->graph.candidates[level->picks.candidates[j]]] = true;
    propose_first(work->selection, level);
    size_t count = 0;
    for (size_t c = 0; c < work->count; c++)
        if (is_kept[work->candidates[c]])
            work->candidates[count++] = work->candidates[c];
    work->count = count;
    return EXEMPLAR_OK;
}

static exemplar_status shortlist(descent *work, size_t wanted)
{
    exm_level level = {0};
    const exemplar_status status = pick_shortlist(work, &level, wanted);
    exm_arena_free(&level.arena);
    return status;
}

/* Few picks have clusters that reach far beyond any list. */
static exemplar_status add_rows_near_means(descent *work)
{
    size_t count = 0;
    if (work->selection->proposal.count <= FEW_PICKS)
        EXM_TRY(exm_rows_near_means(work->selection, work->candidates + work->count, &count));
    work->count = count > 0 ? sort_distinct(work->candidates, work->count + count) : work->count;
    return EXEMPLAR_OK;
}

/* How many candidates the last level has for each pick. Where its rows are few, it can afford more.
 */
static double last_choice(exm_selection *selection)
{
    const size_t rows = rows_for(selection, selection->limit.k, for_answer);
    if (selection->options->neighbours)
        return fmax((double)selection->options->neighbours / 2, 4);
    return fmin(fmax(SMALL_GRAPH / PICKS_PER_LIST / (double)rows, LEAST_CHOICE), MOST_CHOICE);
}

static exemplar_status run_greedy(exm_source *source)
{
    return exm_greedy(source, (exm_greedy_rule){0});
}

exemplar_status exm_pick_in_levels(exm_selection *selection)
{
    exm_graph_state *state = selection->source_state;
    exm_progress *progress = selection->problem->progress;
    const exm_pool *pool = &selection->pool;
    const exm_solution *start = &selection->solution;
    const size_t k = selection->limit.k, all = pool->count + start->nearest.members;
    descent work = {
        selection,
        exm_take(&state->last.arena, all + (size_t)FEW_PICKS * EXM_NEAR_EACH_MEAN, sizeof(size_t))};
    EXM_TRY(state->last.arena.status);
    memcpy(work.candidates, pool->rows, pool->count * sizeof(size_t));
    memcpy(work.candidates + pool->count, start->rows, start->nearest.members * sizeof(size_t));
    work.count = all > pool->count ? sort_distinct(work.candidates, all) : all;

    const double choice = last_choice(selection),
                 most_shrinking =
                     selection->options->neighbours ? choice : fmin(MOST_SHRINKING, 2 * choice);
    const double last_count = fmax((double)k * choice, LEAST_CANDIDATES);
    const double levels = ceil(log((double)work.count / last_count) / log(most_shrinking));
    for (int left = (int)levels; left > 0 && (double)work.count > 1.25 * last_count; left--) {
        const double shrink = fmax(pow((double)work.count / last_count, 1.0 / left), 2);
        exm_progress_phase(progress, 1.0 / (left + 1));
        EXM_TRY(shortlist(&work, (size_t)((double)work.count / shrink)));
    }
    exm_progress_phase(progress, selection->options->refine ? 1 : 0.7);
    EXM_TRY(add_rows_near_means(&work));

    EXM_TRY(make_level(&state->last, &work, k, for_answer));
    EXM_TRY(exm_level_run(&state->last, selection, "picks", run_greedy));
    state->last_gain = state->last.source.base.last_gain;
    return EXEMPLAR_OK;
}
