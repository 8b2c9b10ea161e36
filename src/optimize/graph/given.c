/* Selects on a graph that the caller has built. The picks come from its lists in single precision,
 * and the labels and all figures from the caller's own distances. */
#include "graph/given.h"
#include "optimize/graph/source.h"
#include "optimize/graph/stages.h"
#include "optimize/search/greedy.h"
#include "optimize/search/swaps.h"

enum { MOST_ROUNDS = 50 };

typedef struct {
    exm_graph graph;
    double *radii;   /* in the caller's units */
    exm_limit limit; /* in the graph's */
} given_state;

static exemplar_status take_graph(exm_selection *selection)
{
    const exemplar_graph *given = selection->graph;
    const exm_pool *pool = &selection->pool;
    given_state *state = selection->source_state = exm_take(&selection->arena, 1, sizeof *state);
    bool *allowed = exm_take_zeros(&selection->arena, given->columns, sizeof *allowed);
    EXM_TRY(selection->arena.status);
    state->radii = exm_take(&selection->arena, given->rows, sizeof(double));
    EXM_TRY(selection->arena.status);
    for (size_t j = 0; j < pool->count + pool->initial_count; j++)
        allowed[pool->rows[j]] = true;
    for (size_t j = 0; j < selection->options->start_count; j++)
        allowed[selection->options->start[j]] = true;
    const exm_graph *graph = &state->graph;
    const exm_ground *ground = &selection->problem->ground;
    double unit;
    EXM_TRY(exm_graph_take(&state->graph, given, ground, allowed, state->radii, &unit,
                           &selection->arena));
    state->limit = selection->limit;
    EXM_TRY(
        exm_limit_on_graph(&state->limit, graph, unit * ground->total_weight, &selection->arena));
    bool is_useful = pool->initial_count > 0;
    for (size_t i = 0; i < graph->row_count; i++)
        is_useful = is_useful || (graph->weights[i] > 0 && graph->lists[i].length > 0);
    if (!is_useful)
        return EXM_FAIL(EXEMPLAR_ERROR_DATA, "no row with a weight lists a candidate");
    return exm_graph_turn_round(&state->graph, selection->problem->setup.threads,
                                &selection->arena);
}

static exemplar_status search(exm_selection *selection, bool swaps)
{
    const given_state *state = selection->source_state;
    const exm_graph *graph = &state->graph;
    const exm_solution *answer = &selection->solution;
    const exm_pool *pool = &selection->pool;
    EXM_SCRATCH(scratch);
    exm_picks picks;
    EXM_TRY(exm_picks_on_graph(&picks, graph, answer->rows, answer->nearest.members,
                               pool->initial_count, &scratch));
    exm_graph_source source = exm_graph_source_of(graph, &picks, state->limit, selection->problem);
    /* Only the pool may be picked. The swaps pass over the other columns, which have no listers. */
    source.base.candidates =
        swaps ? source.base.candidates : (exm_row_list){pool->rows, 0, pool->count};
    source.base.most_rounds = selection->options->rounds ? selection->options->rounds : MOST_ROUNDS;
    const exemplar_status status =
        swaps ? exm_improve(&source.base) : exm_greedy(&source.base, (exm_greedy_rule){0});
    exm_propose_picks(selection, &picks, NULL);
    return exm_label_after(selection, status);
}

static exemplar_status pick(exm_selection *selection)
{
    return search(selection, false);
}

static exemplar_status improve(exm_selection *selection)
{
    return selection->options->refine ? search(selection, true) : EXEMPLAR_OK;
}

typedef struct {
    size_t place;
    double distance;
} listed_pick;

static int compare_places(const void *left, const void *right)
{
    return compare_sizes(&((const listed_pick *)left)->place, &((const listed_pick *)right)->place);
}

/* Writes the picks that a row lists, in their order, and returns how many. */
static size_t picks_of(const exemplar_graph *graph, const exm_picks *picks, size_t row,
                       listed_pick *own)
{
    size_t count = 0;
    bool adds_itself = graph->rows == graph->columns && exm_is_picked(picks, row);
    for (size_t at = graph->offsets[row]; at < graph->offsets[row + 1]; at++) {
        adds_itself = adds_itself && graph->neighbours[at] != row;
        if (exm_is_picked(picks, graph->neighbours[at]))
            own[count++] =
                (listed_pick){picks->places[graph->neighbours[at]], graph->distances[at]};
    }
    if (adds_itself)
        own[count++] = (listed_pick){picks->places[row], 0};
    qsort(own, count, sizeof *own, compare_places);
    return count;
}

static exemplar_status label(exm_selection *selection, exm_solution *made)
{
    const given_state *state = selection->source_state;
    const exm_ground *ground = &selection->problem->ground;
    const size_t k = selection->proposal.count;
    EXM_SCRATCH(scratch);
    exm_picks picks;
    listed_pick *own = exm_take(&scratch, k, sizeof *own);
    double *gains = exm_take_zeros(&scratch, k, sizeof *gains), *nearest = made->nearest.distances;
    EXM_TRY(exm_picks_on_graph(&picks, &state->graph, selection->proposal.rows, k, 0, &scratch));
    for (size_t i = 0; i < ground->rows; i++) {
        nearest[i] = state->radii[i];
        made->nearest.labels[i] = EXEMPLAR_UNSERVED;
        for (size_t j = 0, count = picks_of(selection->graph, &picks, i, own); j < count; j++)
            if (own[j].distance < nearest[i]) {
                gains[own[j].place] +=
                    exm_weight(ground, i) / ground->total_weight * (nearest[i] - own[j].distance);
                nearest[i] = own[j].distance;
                made->nearest.labels[i] = own[j].place;
            }
    }
    exm_solution_take_labels(made, selection->proposal.rows, k);
    made->has_approximate_labels = false;
    for (size_t j = k - 1; j > 0; j--) {
        made->gains[j] = gains[j];
        made->losses[j - 1] = made->losses[j] + gains[j];
    }
    /* There is no e0, so a value is minus the loss, and the empty set's is 0. */
    made->gains[0] = -made->losses[0];
    return EXEMPLAR_OK;
}

const exm_source_kind exm_given_graph = {take_graph, pick, improve, label, .picks_late = true};
