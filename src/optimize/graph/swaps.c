/* Eager swaps on a graph (Schubert and Rousseeuw, 2021). Each row knows its two nearest picks, and
 * each pick what its removal would cost. A candidate changes those costs only for the picks whose
 * rows list it, so its best swap is with one of those or with the cheapest of all. */
#include "optimize/graph/picks.h"

enum { MOST_ROUNDS = 50, CANDIDATES_PER_REPORT = 1 << 14, AHEAD = 16 };

/* A swap must take this share off the loss of the rows that it touches, which is far above their
 * rounding. */
#define LEAST_IMPROVEMENT 1e-5

/* Where fewer than two picks are within a row's cap, the cap stands in for the rest. */
typedef struct {
    float first, second, weight;
    uint32_t place; /* that of the nearest pick, or `count` if there is none */
} row_state;

typedef struct {
    const exm_graph *graph;
    exm_picks *picks;
    row_state *rows;
    double *removals; /* for each place, what the loss would rise by without its pick */
    double *spared;   /* for each place, how much of that the candidate at hand would save */
    uint32_t *touched;
    uint32_t *cheapest; /* a tournament of the places: node i has the winner of 2i and 2i + 1 */
} swapping;

static double removal_of(const swapping *work, size_t place)
{
    return place < work->picks->fixed ? INFINITY : work->removals[place];
}

static void replay(const swapping *work, size_t node)
{
    const uint32_t a = work->cheapest[2 * node], b = work->cheapest[2 * node + 1];
    work->cheapest[node] = removal_of(work, b) < removal_of(work, a) ? b : a;
}

static void add_removal(const swapping *work, const row_state *row, double sign)
{
    work->removals[row->place] += sign * row->weight * ((double)row->second - row->first);
    for (size_t node = (work->picks->count + row->place) / 2;
         row->place < work->picks->count && node > 0; node /= 2)
        replay(work, node);
}

static row_state state_of(const swapping *work, size_t i)
{
    const exm_graph *graph = work->graph;
    const float cap = graph->rows.caps[i];
    row_state row = {cap, cap, graph->rows.weights[i], (uint32_t)work->picks->count};
    const exm_entry *entry = exm_list_of(graph, i), *end = exm_list_of(graph, i + 1);
    for (; entry < end && exm_entry_distance(*entry) < row.second; entry++) {
        if (!exm_is_picked(work->picks, *entry))
            continue;
        if (row.place < work->picks->count) {
            row.second = exm_entry_distance(*entry);
        } else {
            row.first = exm_entry_distance(*entry);
            row.place = work->picks->places[exm_entry_number(*entry)];
        }
    }
    return row;
}

/* Computes everything afresh, which also clears the rounding that has piled up. Returns the loss.
 */
static double start_round(const swapping *work)
{
    const size_t count = work->picks->count;
    double loss = 0;
    memset(work->removals, 0, (count + 1) * sizeof(double));
    for (size_t i = 0; i < work->graph->rows.count; i++) {
        const row_state *row = &work->rows[i];
        work->removals[row->place] += row->weight * ((double)row->second - row->first);
        loss += (double)row->weight * row->first;
    }
    for (uint32_t place = 0; place < count; place++)
        work->cheapest[count + place] = place;
    for (size_t node = count - 1; node > 0; node--)
        replay(work, node);
    return loss;
}

/* Brings up to date the rows for which that candidate is, or was, one of the two nearest. */
static void update_listers(const swapping *work, size_t candidate)
{
    const exm_graph *graph = work->graph;
    for (size_t at = graph->starts[candidate]; at < graph->starts[candidate + 1]; at++) {
        const size_t i = exm_entry_number(graph->listers[at]);
        if (exm_entry_distance(graph->listers[at]) <= work->rows[i].second) {
            add_removal(work, &work->rows[i], -1);
            work->rows[i] = state_of(work, i);
            add_removal(work, &work->rows[i], 1);
        }
    }
}

/* Returns the place that the candidate should take, or EXM_NOBODY. */
static uint32_t best_place(const swapping *work, size_t candidate)
{
    const exm_graph *graph = work->graph;
    const size_t last = graph->starts[graph->count] - 1;
    double gain = 0, at_stake = 0;
    size_t touched = 0;
    for (size_t at = graph->starts[candidate]; at < graph->starts[candidate + 1]; at++) {
        __builtin_prefetch(
            &work->rows[exm_entry_number(graph->listers[min_size(at + AHEAD, last)])]);
        const row_state *row = &work->rows[exm_entry_number(graph->listers[at])];
        const double x = exm_entry_distance(graph->listers[at]);
        if (x >= row->second)
            continue;
        if (work->spared[row->place] == 0)
            work->touched[touched++] = row->place;
        work->spared[row->place] +=
            row->weight * (row->second - (x > row->first ? x : row->first)) + DBL_MIN;
        gain += x < row->first ? row->weight * (row->first - x) : 0;
        at_stake += (double)row->weight * row->second;
    }
    uint32_t best = work->cheapest[1];
    double cost = removal_of(work, best);
    for (size_t j = 0; j < touched; j++) {
        const uint32_t place = work->touched[j];
        if (place < work->picks->count && removal_of(work, place) - work->spared[place] < cost) {
            cost = removal_of(work, place) - work->spared[place];
            best = place;
        }
        work->spared[place] = 0;
    }
    return gain > 0 && gain - cost > LEAST_IMPROVEMENT * at_stake ? best : EXM_NOBODY;
}

static void try_candidate(const swapping *work, uint32_t candidate)
{
    exm_picks *picks = work->picks;
    const uint32_t place =
        picks->places[candidate] == EXM_NOBODY ? best_place(work, candidate) : EXM_NOBODY;
    if (place == EXM_NOBODY)
        return;
    const uint32_t old = picks->candidates[place];
    picks->places[old] = EXM_NOBODY;
    picks->places[candidate] = place;
    picks->candidates[place] = candidate;
    picks->swaps++;
    update_listers(work, old);
    update_listers(work, candidate);
}

exemplar_status exm_graph_swaps(const exm_graph *graph, exm_picks *picks, double least_progress)
{
    const size_t count = picks->count;
    if (count == picks->fixed)
        return EXEMPLAR_OK;
    EXM_SCRATCH(scratch);
    swapping work = {graph, picks, exm_take(&scratch, graph->rows.count, sizeof(row_state))};
    work.removals = exm_take(&scratch, count + 1, sizeof(double));
    work.spared = exm_take_zeros(&scratch, count + 1, sizeof(double));
    work.touched = exm_take(&scratch, count + 1, sizeof(uint32_t));
    work.cheapest = exm_take(&scratch, 2 * count, sizeof(uint32_t));
    EXM_TRY(scratch.status);
    for (size_t i = 0; i < graph->rows.count; i++)
        work.rows[i] = state_of(&work, i);
    exm_progress *progress = graph->problem->progress;
    if (!graph->is_quiet)
        exm_progress_aim(progress, 1);
    double before = INFINITY, loss = start_round(&work);
    const int most = (int)min_size(picks->most_rounds ? picks->most_rounds : SIZE_MAX, MOST_ROUNDS);
    for (int round = 0; round < most && loss < before * (1 - least_progress); round++) {
        picks->rounds = (size_t)round + 1;
        for (uint32_t c = 0; c < graph->count; c++) {
            if (!graph->is_quiet && c % CANDIDATES_PER_REPORT == 0) {
                EXM_TRY(
                    exm_progress_report(progress, 1 - 2 / (2 + round + c / (double)graph->count)));
                if (exm_is_late(graph->problem))
                    return EXEMPLAR_OK;
            }
            try_candidate(&work, c);
        }
        before = loss;
        loss = start_round(&work);
    }
    return EXEMPLAR_OK;
}
