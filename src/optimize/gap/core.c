/* Chooses the core, and runs trials on it. Half of them start from the likeliest candidates, with
 * noise, and half from the best answer with some of its exemplars replaced at random. */
#include "optimize/gap/core.h"

#include "base/order.h"

enum { CANDIDATES_PER_PICK = 6, LEAST_CANDIDATES = 256, FIRST_STRETCH = 6 };

/* A row that lists no pick counts as so many times as far as its list reaches. That is mostly too
 * far, so that no trial profits from what the graph does not know. */
#define BEYOND_THE_LIST 2.0F

/* An answer must take this share off the loss. */
#define LEAST_IMPROVEMENT 1e-9

size_t exm_core_size(size_t free, size_t candidates)
{
    const size_t size = max_size(CANDIDATES_PER_PICK * free, LEAST_CANDIDATES);
    return candidates <= 2 * size ? candidates : size;
}

static size_t size_for(const exm_ascent *ascent)
{
    return exm_core_size(ascent->free, ascent->lists->candidates_in);
}

bool exm_core_is_whole(const exm_core *core, const exm_ascent *ascent)
{
    const size_t size = size_for(ascent);
    return size == ascent->lists->candidates_in && core->is_whole &&
           core->graph.count - core->best.fixed <= size + size / 2;
}

/* The likelihood counts first, and then how near the gain comes to a leader's. */
static double promise_of(const exm_ascent *ascent, size_t candidate)
{
    if (ascent->lists->is_out[candidate])
        return -1;
    return ascent->likelihoods[candidate] +
           1e-3 * ascent->best_gains[candidate] / (ascent->least_gain + DBL_MIN);
}

static exemplar_status choose_candidates(exm_core *core, const exm_ascent *ascent,
                                         const size_t *exemplars, size_t k)
{
    const exm_exact_lists *lists = ascent->lists;
    const size_t size = size_for(ascent);
    EXM_SCRATCH(scratch);
    double *promises = exm_take(&scratch, lists->candidate_count, sizeof *promises);
    size_t *rows = exm_take(&core->arena, size + k, sizeof *rows), count = 0;
    EXM_TRY(rows ? scratch.status : EXEMPLAR_ERROR_MEMORY);
    for (size_t c = 0; c < lists->candidate_count; c++)
        promises[c] = promise_of(ascent, c);
    const double least = exm_nth_largest(promises, lists->candidate_count, size - 1);
    for (int takes_equal = 0; takes_equal < 2; takes_equal++)
        for (size_t c = 0; c < lists->candidate_count && count < size; c++)
            if (takes_equal ? promise_of(ascent, c) == least : promise_of(ascent, c) > least)
                rows[count++] = lists->candidates[c];
    memcpy(rows + count, exemplars, k * sizeof *rows);
    core->graph.candidates = rows;
    core->graph.count = sort_distinct(rows, count + k);
    core->is_whole = size == lists->candidates_in;
    return EXEMPLAR_OK;
}

static exemplar_status build(exm_core *core, const exm_ascent *ascent, const size_t *exemplars,
                             size_t k, size_t fixed)
{
    const exm_exact_lists *lists = ascent->lists;
    exm_graph *graph = &core->graph;
    exm_arena *arena = &core->arena;
    exm_arena_free(arena);
    *graph = (exm_graph){lists->problem,
                         {lists->count, (size_t *)lists->rows},
                         .probes = SIZE_MAX,
                         .is_quiet = true};
    EXM_TRY(choose_candidates(core, ascent, exemplars, k));
    const size_t limit = lists->problem->setup.memory_limit;
    graph->length = clamp_size(divide_up(core->stretch * graph->count, k), 1,
                               limit ? limit / (4 * sizeof(exm_entry)) / lists->count : SIZE_MAX);
    graph->rows.weights = exm_take(arena, lists->count, sizeof(float));
    graph->rows.caps = exm_take(arena, lists->count, sizeof(float));
    core->likelihoods = exm_take(arena, graph->count, sizeof(double));
    core->positions = exm_take(arena, graph->count, sizeof(uint32_t));
    EXM_TRY(exm_picks_init(&core->best, graph, arena));
    for (size_t i = 0; i < lists->count; i++) {
        graph->rows.weights[i] = (float)fmax(ascent->rows[i].weight, FLT_MIN);
        graph->rows.caps[i] = INFINITY;
    }
    EXM_TRY(exm_graph_build(graph, &(exm_random){0}, 0, arena));
    for (size_t i = 0; i < lists->count; i++)
        graph->rows.caps[i] =
            fmaxf(graph->rows.caps[i] * BEYOND_THE_LIST, exm_entry_float(ascent->rows[i].second));
    for (size_t c = 0; c < graph->count; c++)
        core->positions[c] =
            exm_position_of(graph->candidates[c], lists->candidates, lists->candidate_count);
    for (size_t j = 0; j < k; j++)
        exm_pick(&core->best, exm_position_of(exemplars[j], graph->candidates, graph->count));
    core->best.fixed = fixed;
    return EXEMPLAR_OK;
}

exemplar_status exm_core_build(exm_core *core, const exm_ascent *ascent, const size_t *exemplars,
                               size_t k, size_t fixed)
{
    for (core->stretch = max_size(core->stretch, FIRST_STRETCH);; core->stretch *= 2) {
        size_t unserved = 0;
        EXM_TRY(build(core, ascent, exemplars, k, fixed));
        core->loss = exm_picks_loss(&core->graph, &core->best, &unserved);
        if (unserved == 0 || core->stretch >= 8 * FIRST_STRETCH)
            return EXEMPLAR_OK;
    }
}

void exm_core_take_likelihoods(exm_core *core, const exm_ascent *ascent)
{
    for (size_t c = 0; c < core->graph.count; c++)
        core->likelihoods[c] =
            core->positions[c] == EXM_NOBODY ? 0 : ascent->likelihoods[core->positions[c]];
}

static void offer(const exm_core *core, exm_picks *picks, size_t candidate)
{
    if (picks->count < core->best.count && picks->places[candidate] == EXM_NOBODY)
        exm_pick(picks, (uint32_t)candidate);
}

static void guess_by_likelihood(const exm_core *core, exm_random *random, exm_picks *picks)
{
    const size_t count = core->graph.count, first = (size_t)exm_random_below(random, count);
    const double least = exm_random_unit(random) / 2;
    for (size_t j = 0; j < count; j++) {
        const size_t c = (first + j) % count;
        if (core->likelihoods[c] > least + (1 - 2 * least) * exm_random_unit(random))
            offer(core, picks, c);
    }
}

static void guess_near_the_best(const exm_core *core, exm_random *random, exm_picks *picks)
{
    const exm_picks *best = &core->best;
    const double share = fmax(exm_random_unit(random) / 2, 2 / (double)best->count);
    size_t replaced = 0;
    for (size_t place = best->fixed; place < best->count; place++)
        if (exm_random_unit(random) > share)
            offer(core, picks, best->candidates[place]);
        else
            replaced++;
    while (replaced-- > 0)
        offer(core, picks, (size_t)exm_random_below(random, core->graph.count));
}

exemplar_status exm_core_try(const exm_core *core, exm_random random, exm_picks *picks,
                             bool *differs)
{
    const exm_graph *graph = &core->graph;
    while (picks->count > 0)
        picks->places[picks->candidates[--picks->count]] = EXM_NOBODY;
    for (picks->fixed = 0; picks->fixed < core->best.fixed; picks->fixed++)
        exm_pick(picks, core->best.candidates[picks->fixed]);
    (exm_random_unit(&random) < 0.5 ? guess_by_likelihood : guess_near_the_best)(core, &random,
                                                                                 picks);
    if (picks->count < core->best.count)
        EXM_TRY(exm_graph_greedy(graph, picks, core->best.count, -1, 0));
    EXM_TRY(exm_graph_swaps(graph, picks, 0));
    EXM_TRY(exm_cross(graph, picks, &core->best, differs));
    return *differs ? exm_graph_swaps(graph, picks, 0) : EXEMPLAR_OK;
}

exemplar_status exm_core_take(exm_core *core, exm_picks *picks, bool *improved)
{
    EXM_TRY(exm_cross(&core->graph, picks, &core->best, improved));
    size_t unserved = 0, unserved_before = 0;
    const double loss = exm_picks_loss(&core->graph, picks, &unserved);
    if (unserved > 0)
        exm_picks_loss(&core->graph, &core->best, &unserved_before);
    /* The loss of a row that lists no pick is only a guess. */
    *improved = loss < core->loss * (1 - LEAST_IMPROVEMENT) && unserved <= unserved_before;
    if (*improved) {
        const exm_picks old = core->best;
        core->best = *picks;
        core->loss = loss;
        *picks = old;
    }
    return EXEMPLAR_OK;
}
