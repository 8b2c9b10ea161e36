/* Selects in levels. A list must hold a few picks to describe its row, so one graph serves only
 * where the picks are a fair share of the candidates. For a smaller k, greedy first picks a
 * shortlist, and that becomes the candidates of the next graph. */
#include "optimize/graph/levels.h"

#include "graph/labels.h"
#include "optimize/graph/remote.h"

enum { DEFAULT_LENGTH = 64, MOST_REPAIRS = 8, MOST_EXACT_LABELS = 128 };

#define LEAST_PROGRESS 1e-4 /* of a round of swaps */

/* How closely a level looks. It takes all the rows, or a sample of so many for each pick. A
 * shortlist need only hold some good rows of each region, so it gets by with less than the last
 * level. */
typedef struct {
    size_t rows_per_pick, least_rows, probes;
} effort;

static const effort for_shortlist = {24, 16384, EXM_PROBES / 2},
                    for_answer = {128, 65536, EXM_PROBES};

typedef struct {
    exm_solution *solution;
    const exemplar_select_options *options;
    size_t length; /* of a list */
    exm_random random;
    size_t *candidates; /* rising */
    size_t count;       /* of those and, after the last level, of the exemplars */
    size_t swaps, rounds;
    exm_proposal *proposals; /* for each ground row */
} selection;

/* Makes the graph of a level, and picks the initial rows. */
static exemplar_status begin_level(selection *work, size_t wanted, size_t length, effort own,
                                   exm_graph *graph, exm_picks *picks, exm_arena *arena)
{
    const exemplar_select_options *options = work->options;
    *graph = (exm_graph){work->solution->problem, .candidates = work->candidates,
                         .count = work->count, .length = length, .probes = own.probes};
    *picks =
        (exm_picks){exm_take(arena, work->count, sizeof(uint32_t)),
                    exm_take(arena, work->count, sizeof(uint32_t)), .most_rounds = options->rounds};
    EXM_TRY(exm_graph_draw(&graph->rows, work->solution,
                           max_size(times(wanted, own.rows_per_pick), own.least_rows),
                           &work->random, arena));
    EXM_TRY(exm_graph_build(graph, &work->random, 0.6, arena));
    memset(picks->places, 0xff, work->count * sizeof(uint32_t));
    for (; picks->fixed < options->initial_count; picks->fixed++)
        exm_pick(picks,
                 exm_position_of(options->initial[picks->fixed], work->candidates, work->count));
    return EXEMPLAR_OK;
}

static exemplar_status shortlist(selection *work, size_t wanted)
{
    EXM_SCRATCH(scratch);
    exm_graph graph;
    exm_picks picks;
    EXM_TRY(begin_level(work, wanted, work->length, for_shortlist, &graph, &picks, &scratch));
    EXM_TRY(exm_graph_greedy(&graph, &picks, wanted, -1, 1));
    EXM_TRY(exm_cover_remote_rows(&graph, &picks, 2 * wanted));
    work->count = 0;
    for (size_t c = 0; c < graph.count; c++)
        if (picks.places[c] != EXM_NOBODY)
            work->candidates[work->count++] = work->candidates[c];
    return EXEMPLAR_OK;
}

/* Where remote rows deserve picks, those are fixed and the rest are picked again. */
static exemplar_status pick_all(selection *work, const exm_graph *graph, exm_picks *picks,
                                uint32_t *added)
{
    const size_t k = work->options->k;
    /* With an e0, or among some candidates only, the gains may run out before the loss does. */
    const double least = work->solution->e0 || work->options->candidates ? -1 : 0;
    for (int repairs = 0;; repairs++) {
        size_t count = 0;
        EXM_TRY(exm_graph_greedy(graph, picks, k, least, work->options->refine ? 0.75 : 1));
        if (work->options->refine)
            EXM_TRY(exm_graph_swaps(graph, picks, LEAST_PROGRESS));
        if (repairs < MOST_REPAIRS && k > picks->fixed)
            EXM_TRY(exm_serve_remote_rows(graph, picks, k - picks->fixed, &work->random, added,
                                          &count));
        if (count == 0)
            return EXEMPLAR_OK;
        while (picks->count > picks->fixed)
            picks->places[picks->candidates[--picks->count]] = EXM_NOBODY;
        for (size_t j = 0; j < count; j++)
            exm_pick(picks, added[j]);
        picks->fixed = picks->count;
        picks->swaps = 0;
    }
}

static exemplar_status last_level(selection *work, size_t length, size_t *exemplars)
{
    EXM_SCRATCH(scratch);
    exm_graph graph;
    exm_picks picks;
    uint32_t *added = exm_take(&scratch, work->options->k, sizeof *added);
    EXM_TRY(begin_level(work, work->options->k, length, for_answer, &graph, &picks, &scratch));
    EXM_TRY(pick_all(work, &graph, &picks, added));
    /* Even where no list has an entry, the rows need an exemplar. */
    if (picks.count == 0)
        exm_pick(&picks, 0);
    if (picks.count > MOST_EXACT_LABELS)
        exm_propose_labels(&graph, picks.places, work->proposals);
    for (size_t j = 0; j < picks.count; j++)
        exemplars[j] = work->candidates[picks.candidates[j]];
    work->count = picks.count;
    work->swaps = picks.swaps;
    work->rounds = picks.rounds;
    return EXEMPLAR_OK;
}

static exemplar_status run_levels(selection *work, size_t *exemplars)
{
    exm_progress *progress = work->solution->problem->progress;
    const size_t k = work->options->k, length = work->length;
    /* A list then holds two picks or more. For a few picks, the last lists are longer, and hold
     * most of the candidates. */
    const double ratio = fmax((double)length / 2, 4), fewest = 4 * (double)length;
    const double last_count = fmax((double)k * ratio, fewest);
    const double levels = ceil(log((double)work->count / last_count) / log(ratio));
    for (int left = (int)levels; left > 0 && (double)work->count > last_count; left--) {
        const double shrink = fmax(pow((double)work->count / last_count, 1.0 / left), 2);
        exm_progress_phase(progress, 1.0 / (left + 1));
        EXM_TRY(shortlist(work, (size_t)((double)work->count / shrink)));
    }
    exm_progress_phase(progress, 0.85);
    return last_level(work, last_count > 2 * fewest ? length : 4 * length, exemplars);
}

exemplar_status exm_select_on_graphs(exm_solution *solution, const exm_pool *pool,
                                     const exemplar_select_options *options, size_t *rounds)
{
    const size_t rows = solution->problem->ground.all_rows,
                 count = pool->count + pool->initial_count;
    if (solution->loss == 0 || options->initial_count == options->k)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    selection work = {solution,
                      options,
                      options->neighbours ? options->neighbours : DEFAULT_LENGTH,
                      {options->seed}};
    size_t *exemplars = exm_take(&scratch, options->k, sizeof *exemplars);
    work.candidates = exm_take(&scratch, count, sizeof(size_t));
    work.proposals = exm_take(&scratch, rows, sizeof(exm_proposal));
    EXM_TRY(scratch.status);
    work.count = sort_distinct(memcpy(work.candidates, pool->rows, count * sizeof(size_t)), count);
    memset(work.proposals, 0xff, rows * sizeof(exm_proposal));
    EXM_TRY(run_levels(&work, exemplars));
    exm_progress_phase(solution->problem->progress, 1);
    solution->swaps = work.swaps;
    *rounds = work.rounds;
    if (work.count > MOST_EXACT_LABELS)
        return exm_label_approximately(solution, exemplars, work.count, work.proposals,
                                       &work.random);
    for (size_t j = options->initial_count; j < work.count; j++) {
        exm_progress_aim(solution->problem->progress, (double)j / (double)work.count);
        EXM_TRY(exm_solution_add(solution, exemplars[j]));
    }
    return EXEMPLAR_OK;
}
