/* Chooses the core, and runs trials on it. Half of them start from the likeliest candidates, with
 * noise, and half from the best answer with some of its exemplars replaced at random. */
#include "optimize/gap/core.h"

#include "base/order.h"
#include "graph/build.h"
#include "optimize/search/greedy.h"
#include "optimize/search/swaps.h"

enum {
    CANDIDATES_PER_PICK = 6,
    LEAST_CANDIDATES = 256,
    FIRST_STRETCH = 6,
    LEAST_LENGTH = 8,
    MOST_ROUNDS = 50
};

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
    const double fee = ascent->bonuses ? fmax(-ascent->bonuses[candidate], 0) : 0;
    return ascent->likelihoods[candidate] +
           1e-3 * (ascent->best_gains[candidate] + fee) /
               (ascent->least_gain * exm_ascent_cost(ascent, candidate) + fee + 0x1p-100);
}

static exemplar_status choose_candidates(exm_core *core, const exm_ascent *ascent,
                                         const size_t *exemplars, size_t k)
{
    const exm_exact_lists *lists = ascent->lists;
    const size_t size = size_for(ascent);
    EXM_SCRATCH(scratch);
    double *promises = exm_take(&scratch, lists->graph.count, sizeof *promises);
    size_t *rows = exm_take(&core->arena, size + k, sizeof *rows), count = 0;
    EXM_TRY(rows ? scratch.status : EXEMPLAR_ERROR_MEMORY);
    for (size_t c = 0; c < lists->graph.count; c++)
        promises[c] = promise_of(ascent, c);
    const double least = exm_nth_largest(promises, lists->graph.count, size - 1);
    for (int takes_equal = 0; takes_equal < 2; takes_equal++)
        for (size_t c = 0; c < lists->graph.count && count < size; c++)
            if (takes_equal ? promise_of(ascent, c) == least : promise_of(ascent, c) > least)
                rows[count++] = lists->graph.candidates[c];
    memcpy(rows + count, exemplars, k * sizeof *rows);
    core->graph.candidates = rows;
    core->graph.count = sort_distinct(rows, count + k);
    core->is_whole = size == lists->candidates_in;
    return EXEMPLAR_OK;
}

static exemplar_status build(exm_core *core, exm_selection *selection, const exm_ascent *ascent,
                             const size_t *exemplars, size_t count)
{
    const exm_graph *all = &ascent->lists->graph;
    exemplar_problem *problem = selection->problem;
    exm_graph *graph = &core->graph;
    exm_arena *arena = &core->arena;
    exm_arena_free(arena);
    *graph = (exm_graph){all->row_count, all->rows};
    EXM_TRY(choose_candidates(core, ascent, exemplars, count));
    const size_t wanted = min_size(divide_up(core->stretch * graph->count, count), graph->count),
                 bytes = all->row_count * EXM_ENTRY_BYTES;
    /* The ascent's lists may yet grow into the room that they have been given. */
    const size_t promised = times(ascent->lists->room, sizeof(exm_entry));
    const size_t room = exm_make_room(selection, plus(times(wanted, bytes), promised));
    core->length = min_size(wanted, max_size(minus(room, promised) / bytes, LEAST_LENGTH));
    graph->weights = exm_take(arena, all->row_count, sizeof(float));
    core->likelihoods = exm_take(arena, graph->count, sizeof(double));
    core->positions = exm_take(arena, graph->count, sizeof(uint32_t));
    EXM_TRY(exm_picks_on_graph(&core->best, graph, exemplars, count, selection->pool.initial_count,
                               arena));
    EXM_TRY(exm_graph_search(graph, problem, (exm_search){core->length, SIZE_MAX}, &(exm_random){0},
                             arena));
    for (size_t i = 0; i < all->row_count; i++) {
        graph->weights[i] = (float)fmax(ascent->rows[i].weight, FLT_MIN);
        graph->lists[i].radius = fmaxf(graph->lists[i].radius * BEYOND_THE_LIST,
                                       exm_entry_float(ascent->rows[i].second));
    }
    for (size_t c = 0; c < graph->count; c++)
        core->positions[c] = exm_position_of(graph->candidates[c], all->candidates, all->count);
    core->limit = selection->limit;
    core->limit.k = exm_has_open_count(&core->limit) ? core->limit.k : count;
    core->limit.skips_idle = false;
    EXM_TRY(exm_limit_on_graph(&core->limit, graph, exm_sum_unit(&problem->ground), arena));
    return exm_graph_turn_round(graph, problem->setup.threads, arena);
}

exemplar_status exm_core_build(exm_core *core, exm_selection *selection, const exm_ascent *ascent,
                               const size_t *exemplars, size_t count)
{
    for (core->stretch = max_size(core->stretch, FIRST_STRETCH);; core->stretch *= 2) {
        size_t unserved = 0;
        EXM_TRY(build(core, selection, ascent, exemplars, count));
        core->loss = exm_picks_loss(&core->graph, &core->limit, &core->best, &unserved);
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

typedef struct {
    const exm_core *core;
    exm_random random;
    exm_picks *picks;
    exm_total left; /* of the budget */
} guess;

static void offer(guess *own, size_t candidate)
{
    const exm_limit *limit = &own->core->limit;
    if (own->picks->count == limit->k || exm_is_picked(own->picks, candidate) ||
        exm_cost_of(limit, candidate) > total_value(own->left))
        return;
    exm_picks_add(own->picks, candidate);
    total_add(&own->left, -exm_cost_of(limit, candidate));
}

static void guess_by_likelihood(guess *own)
{
    const exm_core *core = own->core;
    const size_t count = core->graph.count, first = (size_t)exm_random_below(&own->random, count);
    const double least = exm_random_unit(&own->random) / 2;
    for (size_t j = 0; j < count; j++) {
        const size_t c = (first + j) % count;
        if (core->likelihoods[c] > least + (1 - 2 * least) * exm_random_unit(&own->random))
            offer(own, c);
    }
}

static void guess_near_the_best(guess *own)
{
    const exm_picks *best = &own->core->best;
    const double share = fmax(exm_random_unit(&own->random) / 2, 2 / (double)best->count);
    size_t replaced = 0;
    for (size_t place = best->fixed; place < best->count; place++)
        if (exm_random_unit(&own->random) > share)
            offer(own, best->candidates[place]);
        else
            replaced++;
    while (replaced-- > 0)
        offer(own, (size_t)exm_random_below(&own->random, own->core->graph.count));
}

exemplar_status exm_core_try(const exm_core *core, exm_random random, exm_picks *picks,
                             bool *differs)
{
    exm_graph_source source = exm_graph_source_of(&core->graph, picks, core->limit, NULL);
    source.base.most_rounds = MOST_ROUNDS;
    picks->fixed = core->best.fixed;
    exm_picks_set(picks, core->best.candidates, picks->fixed);
    guess own = {core, random, picks, {core->limit.costs ? exm_left(&core->limit, picks) : 0}};
    (exm_random_unit(&own.random) < 0.5 ? guess_by_likelihood : guess_near_the_best)(&own);
    if (picks->count < core->limit.k)
        EXM_TRY(exm_fill(&source.base));
    /* Greedy has ended early, as the graph's loss is 0. */
    for (size_t c = 0; !exm_has_open_count(&core->limit) && picks->count < core->limit.k; c++)
        offer(&own, c);
    EXM_TRY(exm_improve(&source.base));
    EXM_TRY(exm_cross(&core->graph, &core->limit, picks, &core->best, differs));
    if (*differs && core->limit.costs)
        EXM_TRY(exm_fill(&source.base));
    return *differs ? exm_improve(&source.base) : EXEMPLAR_OK;
}

exemplar_status exm_core_take(exm_core *core, exm_picks *picks, bool *improved)
{
    /* Crossing rounds the costs up, which could lose a trial that is better as it is. */
    if (!exm_has_open_count(&core->limit) ||
        exm_picks_loss(&core->graph, &core->limit, picks, NULL) >= core->loss)
        EXM_TRY(exm_cross(&core->graph, &core->limit, picks, &core->best, improved));
    size_t unserved = 0, unserved_before = 0;
    const double loss = exm_picks_loss(&core->graph, &core->limit, picks, &unserved);
    if (unserved > 0)
        exm_picks_loss(&core->graph, &core->limit, &core->best, &unserved_before);
    /* The loss of a row that lists no pick is only a guess. */
    *improved =
        loss < core->loss - LEAST_IMPROVEMENT * fabs(core->loss) && unserved <= unserved_before;
    if (*improved) {
        const exm_picks old = core->best;
        core->best = *picks;
        core->loss = loss;
        *picks = old;
    }
    return EXEMPLAR_OK;
}
