/* Finds swaps on a graph. Each row knows its two nearest picks, and each pick what its removal
 * would cost. A candidate changes those costs only for the picks whose rows list it, so its best
 * swap is with one of those or with the cheapest of all.
 *
 * On a large graph, the threads first judge a block of candidates against one state. Only the few
 * that have a swap are then judged again, in order, and made. The blocks do not depend on the
 * threads, so neither does the answer.
 *
 * Where the graph is spread, each of its parts judges its own candidates of the block, and shows
 * the others those that have a swap. All then make the swaps in step. */
#include "base/parallel.h"
#include "base/spill.h"
#include "graph/across.h"
#include "optimize/graph/source.h"

enum { CANDIDATES_PER_STEP = 1 << 12, AHEAD = 32, ROWS_PER_TASK = 4096 };
enum { PLACES_PER_TASK = 64, DISK_PAGE = 4096 };

/* A large graph has so many blocks, and a task takes about so many entries. */
enum { BLOCKS = 128, ENTRIES_PER_TASK = 1 << 12 };

/* A swap must take the first share off the loss of the rows that it touches. It must also be worth
 * the second share of what they would lose without their nearest picks, which is far above the
 * rounding of those sums. */
#define LEAST_IMPROVEMENT 1e-5
#define ROUNDING 1e-11

/* Where fewer than two picks are within a row's radius, that stands in for the rest. */
typedef struct {
    float first, second, weight;
    uint32_t place; /* that of the nearest pick, or the count of the picks if there is none */
} row_state;

/* What a candidate would do for the rows of one pick that list it, if it took that pick's place. */
typedef struct {
    double spared; /* of the cost of the pick's removal */
    double added;  /* to the distances of those that would be farther than before */
    uint32_t rows;
} takeover;

/* Where one thread judges a candidate. */
typedef struct {
    takeover *takeovers; /* for each place */
    uint32_t *touched;
} tally;

typedef struct exm_graph_swaps {
    const exm_graph *graph;
    const exm_picks *picks;
    const exm_limit *limit;
    double price;
    row_state *rows;
    double *removals; /* for each place, what the loss would rise by without its pick */
    uint32_t *sizes;  /* for each place, the rows that it is nearest to */
    tally *tallies;

    unsigned threads;
    size_t block;      /* its size, or 0 if there are none */
    size_t first, end; /* of the block that has been judged */
    bool *has_swap;    /* for each of its candidates */
    size_t *leaving;   /* if the graph lies in files, for each the place that it would take */
    double left;       /* of the budget, at that time */
    size_t swaps_then;
    /* These are for a graph that is spread. */
    exm_listers shown;  /* those of the block's candidates that have a swap */
    exm_entry *parted;  /* room for the listers of a pick that goes, after their count */
    row_state *renewed; /* and for their new states */

    uint32_t *cheapest; /* a tournament of the places: node i has the winner of 2i and 2i + 1 */
    double improvement; /* of the swap that was found last */
} swapping;

/* What a candidate counts as costing beside the loss: its cost at the price, less its bonus. */
static double charge_for(const swapping *work, size_t candidate)
{
    return (work->price > 0 ? work->price * work->limit->costs[candidate] : 0) -
           exm_bonus_of(work->limit, candidate);
}

static double refund_of(const swapping *work, size_t place)
{
    return work->price > 0 || work->limit->bonuses
               ? charge_for(work, work->picks->candidates[place])
               : 0;
}

static inline double removal_of(const swapping *work, size_t place)
{
    return place < work->picks->fixed ? INFINITY : work->removals[place] - refund_of(work, place);
}

static void replay(const swapping *work, size_t node)
{
    const uint32_t a = work->cheapest[2 * node], b = work->cheapest[2 * node + 1];
    work->cheapest[node] = removal_of(work, b) < removal_of(work, a) ? b : a;
}

static void add_removal(const swapping *work, size_t place, double change)
{
    work->removals[place] += change;
    for (size_t node = (work->picks->count + place) / 2; place < work->picks->count && node > 0;
         node /= 2) {
        const bool had_won = work->cheapest[node] == place;
        replay(work, node);
        if (!had_won && work->cheapest[node] != place)
            break;
    }
}

static double removal_part(const row_state *row)
{
    return row->weight * ((double)row->second - row->first);
}

static void set_state(const swapping *work, row_state *row, row_state state)
{
    work->sizes[row->place]--;
    work->sizes[state.place]++;
    add_removal(work, row->place, -removal_part(row));
    add_removal(work, state.place, removal_part(&state));
    *row = state;
}

static row_state state_of(const swapping *work, size_t i)
{
    const exm_list list = exm_list_of(work->graph, i);
    row_state row = {list.radius, list.radius, work->graph->weights[i],
                     (uint32_t)work->picks->count};
    for (const exm_entry *entry = list.entries;
         entry < list.entries + list.length && exm_entry_distance(*entry) < row.second; entry++) {
        const uint32_t place = work->picks->places[exm_entry_number(*entry)];
        if (place == EXM_NOBODY)
            continue;
        if (row.place < work->picks->count) {
            row.second = exm_entry_distance(*entry);
        } else {
            row.first = exm_entry_distance(*entry);
            row.place = place;
        }
    }
    return row;
}

/* Adds everything up afresh, which clears the rounding that has piled up. Returns the loss. */
static double start_round(const swapping *work)
{
    const size_t count = work->picks->count;
    double loss = 0;
    memset(work->removals, 0, (count + 1) * sizeof(double));
    memset(work->sizes, 0, (count + 1) * sizeof(uint32_t));
    for (size_t i = 0; i < work->graph->row_count; i++) {
        const row_state *row = &work->rows[i];
        work->sizes[row->place]++;

        work->removals[row->place] += removal_part(row);
        loss += (double)row->weight * row->first;
    }
    for (uint32_t place = 0; place < count; place++)
        work->cheapest[count + place] = place;
    for (size_t node = count - 1; node > 0; node--)
        replay(work, node);
    return loss;
}

static void find_states(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const swapping *work = context;
    const size_t before = exm_own_rows(work->graph).first;
    for (size_t i = before + first; i < before + end; i++)
        work->rows[i] = state_of(work, i);
}

static exemplar_status make_room_to_share(swapping *work, exm_arena *arena)
{
    const exm_graph *graph = work->graph;
    size_t most = 0, in_block = 0;
    for (size_t c = 0; c < graph->count; c++) {
        most = max_size(most, graph->starts[c + 1] - graph->starts[c]);
        in_block =
            max_size(in_block, graph->starts[c + 1] - graph->starts[minus(c + 1, work->block)]);
    }
    most = exm_graph_max(graph, most);
    in_block = exm_graph_sum(graph, in_block);
    work->shown.listers = exm_take(arena, in_block, sizeof(exm_entry));
    work->shown.starts = exm_take(arena, work->block + 1, sizeof(size_t));
    work->parted = exm_take(arena, most + 1, sizeof(exm_entry));
    work->renewed = exm_take(arena, most, sizeof(row_state));
    return arena->status;
}

/* A swap reads the listers of the pick that goes, and their lists, wherever those lie. */
static void expect_jumps(const exm_graph *graph, bool jumps)
{
    const exm_row_list own = exm_own_rows(graph);
    exm_expect_jumps(graph->listers, SIZE_MAX, jumps);
    exm_expect_jumps(graph->lists, SIZE_MAX, jumps);
    if (own.count > 0)
        exm_expect_jumps(graph->lists[own.first].entries, SIZE_MAX, jumps);
}

void exm_graph_end_swaps(exm_source *base)
{
    expect_jumps(((exm_graph_source *)base)->graph, false);
}

exemplar_status exm_graph_start_swaps(exm_source *base, exm_arena *arena)
{
    exm_graph_source *source = (exm_graph_source *)base;
    const exm_graph *graph = source->graph;
    const size_t count = base->picks->count;
    swapping *work = source->swaps = exm_take(arena, 1, sizeof *work);
    EXM_TRY(arena->status);
    *work = (swapping){graph, base->picks, &base->limit, source->price,
                       exm_take(arena, graph->row_count, sizeof(row_state))};
    work->removals = exm_take(arena, count + 1, sizeof(double));
    work->sizes = exm_take(arena, count + 1, sizeof(uint32_t));
    work->block = graph->is_large || graph->starts[graph->count] >= EXM_LARGE_GRAPH
                      ? max_size(graph->count / BLOCKS, 64)
                      : 0;
    /* The tallies take no more than a few numbers for each row. */
    work->threads =
        work->block ? (unsigned)clamp_size(4 * graph->row_count / count, 1, source->threads) : 1;
    work->has_swap = exm_take(arena, work->block, sizeof(bool));
    if (work->block && exm_range_bytes() != SIZE_MAX && !exm_is_spread(graph))
        work->leaving = exm_take(arena, work->block, sizeof(size_t));
    work->tallies = exm_take(arena, work->threads, sizeof(tally));
    for (unsigned t = 0; work->tallies && t < work->threads; t++)
        work->tallies[t] = (tally){exm_take_zeros(arena, count + 1, sizeof(takeover)),
                                   exm_take(arena, count + 2, sizeof(uint32_t))};

    work->cheapest = exm_take(arena, 2 * count, sizeof(uint32_t));
    EXM_TRY(arena->status);
    EXM_TRY(exm_is_spread(graph) ? make_room_to_share(work, arena) : EXEMPLAR_OK);
    const size_t own = exm_own_rows(graph).count;
    exm_in_parts(source->threads, own, ROWS_PER_TASK, find_states, work);
    EXM_TRY(exm_graph_gather(graph, work->rows, sizeof(row_state), own));
    base->loss = start_round(work);
    expect_jumps(graph, true);
    return EXEMPLAR_OK;
}

/* A candidate's listers, and the end of the array that they lie in. */
typedef struct {
    const exm_entry *first, *end, *limit;
} listers;

static listers listers_in(const size_t *starts, const exm_entry *all, size_t count, size_t at)
{
    return (listers){all + starts[at], all + starts[at + 1], all + starts[count]};
}

static listers own_listers(const swapping *work, size_t candidate)
{
    return listers_in(work->graph->starts, work->graph->listers, work->graph->count, candidate);
}

/* Those of a candidate of the block that has a swap. */
static listers shown_listers(const swapping *work, size_t candidate)
{
    const exm_listers *shown = &work->shown;
    return exm_is_spread(work->graph)
               ? listers_in(shown->starts, shown->listers, shown->count, candidate - work->first)
               : own_listers(work, candidate);
}

/* Returns the place that the candidate should take, or EXM_NOBODY. */
static uint32_t best_place(const swapping *work, tally own, double left, size_t candidate,
                           listers some, double *improvement)
{
    const exm_limit *limit = work->limit;
    double gain = 0, firsts = 0, seconds = 0;
    size_t touched = 0;
    for (const exm_entry *lister = some.first; lister < some.end; lister++) {
        __builtin_prefetch(
            &work->rows[exm_entry_number(some.limit - lister > AHEAD ? lister[AHEAD] : *lister)]);
        const row_state *row = &work->rows[exm_entry_number(*lister)];
        const double x = exm_entry_distance(*lister);
        if (x >= row->second)
            continue;
        takeover *theirs = &own.takeovers[row->place];
        own.touched[touched] = row->place;
        touched += theirs->rows++ == 0;
        theirs->spared += row->weight * (row->second - (x > row->first ? x : row->first));
        theirs->added += x > row->first ? row->weight * (x - row->first) : 0;
        gain += x < row->first ? row->weight * (row->first - x) : 0;
        firsts += (double)row->weight * row->first;
        seconds += (double)row->weight * row->second;
    }
    uint32_t best = work->cheapest[1];
    double cost =
        exm_may_swap(limit, work->picks, left, candidate, best) ? removal_of(work, best) : INFINITY;
    double rounding = ROUNDING * seconds;
    for (size_t j = 0; j < touched; j++) {
        const uint32_t place = own.touched[j];
        const takeover theirs = own.takeovers[place];
        own.takeovers[place] = (takeover){0};
        if (place == work->picks->count)
            continue;
        /* Where all of a pick's rows would follow, their far second picks need not cancel. */
        const bool is_whole = theirs.rows == work->sizes[place];
        const double left_over = is_whole ? theirs.added - refund_of(work, place)
                                          : removal_of(work, place) - theirs.spared;
        if (left_over + (is_whole ? 0 : ROUNDING * seconds) < cost + rounding &&
            exm_may_swap(limit, work->picks, left, candidate, place)) {
            cost = left_over;
            rounding = is_whole ? 0 : ROUNDING * seconds;
            best = place;
        }
    }
    const double charge = charge_for(work, candidate);
    *improvement = gain - cost - charge;
    return (gain > 0 || limit->bonuses) &&
                   *improvement > LEAST_IMPROVEMENT * firsts + rounding + ROUNDING * fabs(charge)
               ? best
               : EXM_NOBODY;
}

static void judge_some(void *context, size_t first, size_t end, unsigned thread)
{
    const swapping *work = context;
    double improvement;
    for (size_t j = first; j < end; j++) {
        const size_t candidate = work->first + j;
        const listers some = own_listers(work, candidate);
        const uint32_t place =
            some.first < some.end && !exm_is_picked(work->picks, candidate)
                ? best_place(work, work->tallies[thread], work->left, candidate, some, &improvement)
                : EXM_NOBODY;
        work->has_swap[j] = place != EXM_NOBODY;
        if (work->leaving)
            work->leaving[j] = place;
    }
}

static bool is_left_behind(const swapping *work, exm_entry lister)
{
    return exm_entry_distance(lister) <= work->rows[exm_entry_number(lister)].second;
}

/* Each of the three is found through the one before it. */
enum { LISTERS, LISTS, ENTRIES };

typedef struct {
    const swapping *work;
    int part;
} fetching;

static void fetch_some(void *context, size_t first, size_t end, unsigned thread)
{
    (void)thread;
    const fetching *own = context;
    const swapping *work = own->work;
    const exm_list *lists = work->graph->lists;
    for (size_t j = first; j < end; j++) {
        const listers some = own_listers(work, work->picks->candidates[work->leaving[j]]);
        if (own->part == LISTERS) {
            exm_fetch_soon(some.first, (size_t)(some.end - some.first) * sizeof(exm_entry));
            continue;
        }
        exm_touch(some.first);
        const char *asked = NULL;
        for (const exm_entry *lister = some.first; lister < some.end; lister++) {
            const exm_list *list = &lists[exm_entry_number(*lister)];
            if (!is_left_behind(work, *lister))
                continue;
            exm_touch(list);
            const char *start = own->part == LISTS ? (const char *)list : (char *)list->entries;
            if ((uintptr_t)start / DISK_PAGE != (uintptr_t)asked / DISK_PAGE)
                exm_fetch_soon(asked = start, own->part == LISTS
                                                  ? sizeof *list
                                                  : list->length * sizeof(exm_entry));
        }
    }
}

/* Writes so many of the cheapest places. The tournament is left as it was. */
static void list_cheapest(const swapping *work, size_t *places, size_t count, double *removals)
{
    for (size_t j = 0; j < count; j++) {
        removals[j] = work->removals[places[j] = work->cheapest[1]];
        add_removal(work, places[j], INFINITY);
    }
    while (count-- > 0) {
        work->removals[places[count]] = removals[count];
        add_removal(work, places[count], 0);
    }
}

/* A disk serves many reads at once far sooner than one after another. So it is asked for all that
 * the block's swaps are likely to read. Candidates that want the cheapest place will get the next
 * cheapest in turn. */
static exemplar_status fetch_for_swaps(const swapping *work)
{
    size_t count = 0, cheap = 0;
    for (size_t j = 0; j < work->end - work->first; j++) {
        cheap += work->leaving[j] == work->cheapest[1];
        if (work->has_swap[j] && work->leaving[j] != work->cheapest[1])
            work->leaving[count++] = work->leaving[j];
    }
    EXM_HOT_SCRATCH(scratch);
    double *removals = exm_take(&scratch, cheap, sizeof *removals);
    EXM_TRY(scratch.status);
    list_cheapest(work, work->leaving + count, cheap, removals);
    count = sort_distinct(work->leaving, count + cheap);
    for (int part = LISTERS; part <= ENTRIES; part++)
        exm_in_parts(work->threads, count, PLACES_PER_TASK, fetch_some, &(fetching){work, part});
    return EXEMPLAR_OK;
}

static exemplar_status show_swaps(swapping *work)
{
    exm_listers *shown = &work->shown;
    shown->count = work->end - work->first;
    shown->starts[0] = 0;
    for (size_t j = 0; j < shown->count; j++) {
        const listers some = own_listers(work, work->first + j);
        const size_t count = work->has_swap[j] ? (size_t)(some.end - some.first) : 0;
        memcpy(shown->listers + shown->starts[j], some.first, count * sizeof(exm_entry));
        shown->starts[j + 1] = shown->starts[j] + count;
    }
    EXM_HOT_SCRATCH(scratch);
    exm_listers all = *shown;
    EXM_TRY(exm_join_listers(work->graph, &all, &scratch));
    memcpy(shown->listers, all.listers, all.starts[all.count] * sizeof(exm_entry));
    for (size_t j = 0; j < shown->count; j++)
        work->has_swap[j] = shown->starts[j + 1] > shown->starts[j];
    return EXEMPLAR_OK;
}

static exemplar_status judge_block(swapping *work, size_t first, double left)
{
    const exm_graph *graph = work->graph;
    work->first = first;
    work->end = min_size(first + work->block, graph->count);
    work->left = left;
    work->swaps_then = work->picks->swaps;
    const size_t step = divide_up(ENTRIES_PER_TASK * graph->count, graph->starts[graph->count] + 1);
    const size_t bytes = (graph->starts[work->end] - graph->starts[first]) * sizeof(exm_entry);
    exm_expect_jumps(graph->listers + graph->starts[first], bytes, false);
    exm_in_parts(work->threads, work->end - first, step, judge_some, work);
    exm_expect_jumps(graph->listers + graph->starts[first], bytes, true);
    EXM_TRY(work->leaving ? fetch_for_swaps(work) : EXEMPLAR_OK);
    return exm_is_spread(graph) ? show_swaps(work) : EXEMPLAR_OK;
}

exemplar_status exm_graph_find_swap(exm_source *base, exm_swap_step *step)
{
    swapping *work = ((exm_graph_source *)base)->swaps;
    if (step->first == 0)
        base->loss = start_round(work);
    if (work->block && (step->first == 0 || step->first == work->end))
        EXM_TRY(judge_block(work, step->first, step->left));
    const size_t most =
        min_size(work->block ? work->end - step->first
                             : min_size(CANDIDATES_PER_STEP, work->graph->count - step->first),
                 step->wanted);
    step->is_unsure = work->block && work->picks->swaps > work->swaps_then;
    while (step->passed < most && step->candidate == EXM_NOBODY) {
        const size_t candidate = step->first + step->passed++;
        const bool may_swap =
            work->block ? work->has_swap[candidate - work->first]
                        : !exm_is_picked(base->picks, candidate) &&
                              work->graph->starts[candidate + 1] > work->graph->starts[candidate];
        step->place = may_swap ? best_place(work, *work->tallies, step->left, candidate,
                                            shown_listers(work, candidate), &work->improvement)
                               : EXM_NOBODY;
        step->candidate = step->place == EXM_NOBODY ? EXM_NOBODY : (uint32_t)candidate;
    }
    return EXEMPLAR_OK;
}

static void meet_new_pick(const swapping *work, uint32_t place)
{
    const listers some = shown_listers(work, work->picks->candidates[place]);
    for (const exm_entry *lister = some.first; lister < some.end; lister++) {
        row_state *row = &work->rows[exm_entry_number(*lister)];
        const float x = exm_entry_distance(*lister);
        if (x < row->second)
            set_state(work, row,
                      x < row->first ? (row_state){x, row->first, row->weight, place}
                                     : (row_state){row->first, x, row->weight, row->place});
    }
}

/* The rows for which it was one of the two nearest read their lists again. Those lie all over
 * memory, so they are first asked for. */
static void part_with(const swapping *work, size_t old)
{
    const listers some = own_listers(work, old);
    exm_touch(some.first);
    for (int pass = work->block ? 0 : 2; pass < 3; pass++)
        for (const exm_entry *lister = some.first; lister < some.end; lister++) {
            const size_t i = exm_entry_number(*lister);
            if (!is_left_behind(work, *lister))
                continue;
            const exm_list list = exm_list_of(work->graph, i);
            if (pass == 0)
                __builtin_prefetch(list.entries);
            for (size_t j = 0; pass == 1 && j < min_size(list.length, AHEAD / 2); j++)
                __builtin_prefetch(&work->picks->places[exm_entry_number(list.entries[j])]);
            if (pass == 2)
                set_state(work, &work->rows[i], state_of(work, i));
        }
}

/* The part of the graph that has its listers names those rows, and those with their lists answer.
 */
static exemplar_status part_across(const swapping *work, size_t old)
{
    const exm_graph *graph = work->graph;
    const listers some = own_listers(work, old);
    exm_entry *parted = work->parted + 1;
    size_t count = 0, own = 0;
    exm_touch(some.first);
    for (const exm_entry *lister = some.first; lister < some.end; lister++)
        if (is_left_behind(work, *lister))
            parted[count++] = *lister;
    *work->parted = count;
    EXM_TRY(exm_graph_gather(graph, work->parted, sizeof *parted, count + (count > 0)));
    count = (size_t)*work->parted;
    for (size_t j = 0; j < count; j++)
        if (exm_entry_number(parted[j]) - graph->own.first < graph->own.count) {
            work->renewed[j] = state_of(work, exm_entry_number(parted[j]));
            own++;
        }
    EXM_TRY(exm_graph_gather(graph, work->renewed, sizeof(row_state), own));
    for (size_t j = 0; j < count; j++)
        set_state(work, &work->rows[exm_entry_number(parted[j])], work->renewed[j]);
    return EXEMPLAR_OK;
}

exemplar_status exm_graph_swap(exm_source *base, size_t place, size_t old)
{
    const swapping *work = ((exm_graph_source *)base)->swaps;
    meet_new_pick(work, (uint32_t)place);
    if (exm_is_spread(work->graph))
        EXM_TRY(part_across(work, old));
    else
        part_with(work, old);
    /* The new pick may have another cost. */
    add_removal(work, place, 0);
    const double earned =
        exm_bonus_of(work->limit, work->picks->candidates[place]) - exm_bonus_of(work->limit, old);
    base->loss = fmax(base->loss - work->improvement + earned, DBL_MIN);
    return EXEMPLAR_OK;
}
