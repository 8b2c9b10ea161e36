/* Makes greedy's picks on a graph in parallel rounds. The candidates are dealt out to one heap for
 * each thread. In a round, the leaders of each heap get fresh gains. Those that then beat every
 * bound that is left in any heap claim the rows that they would improve, and the higher gain wins a
 * row.
 *
 * Gains only fall, so serial greedy would pick a candidate that wins all its rows, and with that
 * very gain. The rounds end when enough winners beat all that is left. In the order of their gains,
 * those are serial greedy's picks, whatever the threads and the size of a round. */
#include "base/parallel.h"
#include "optimize/graph/source.h"

#include <stdatomic.h>

/* Smaller graphs take no time, and with fewer picks a round has hardly more than one winner. */
enum { LEAST_CANDIDATES = 2048, LEAST_PICKS = 16 };

/* A heap's part of a round is no smaller than the first, and a round has at most one in so many
 * candidates. */
enum { LEAST_LEADERS = 8, CANDIDATES_PER_LEADER = 128 };

enum { AHEAD = 8 };

typedef struct {
    _Alignas(64) exm_heap waiting;
    exm_candidate *leaders; /* `known` tells a winner */
    size_t count;
    size_t claimed; /* how many of them beat all that is waiting */
} share;

typedef struct {
    const exm_graph *graph;
    exm_row_list candidates;
    const exm_picks *picks;
    const exm_limit *limit;
    exm_graph_row *rows;
    double least; /* a pick must gain more */
    share *shares;
    size_t share_count, leaders, most_leaders;
    exm_candidate *all_leaders;
    /* For each row, the round of its last claim, and in the low half the claimant's place among all
     * leaders. */
    _Atomic uint64_t *claims;
    uint64_t round;
    exm_candidate bar; /* the best that is waiting */
    exm_candidate *winners;
    size_t winner_count;
} rounds;

static double gain_of(const rounds *work, size_t candidate)
{
    return exm_graph_gain(work->graph, work->rows, candidate) +
           exm_bonus_of(work->limit, candidate);
}

static void fill_share(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const rounds *work = context;
    exm_heap *heap = &work->shares[task].waiting;
    /* Runs of neighbouring candidates are read together. */
    const size_t count = work->candidates.count;
    for (size_t first = task * 64; first < count; first += work->share_count * 64)
        for (size_t j = first; j < min_size(first + 64, count); j++) {
            const size_t c = exm_listed_row(&work->candidates, j);
            const double gain = exm_is_picked(work->picks, c) ? 0 : gain_of(work, c);
            if (gain > work->least)
                heap->heap[heap->count++] = (exm_candidate){gain, (uint32_t)c};
        }
    exm_heap_order(heap);
}

static void prefetch(const rounds *work, const share *own, size_t j)
{
    const exm_graph *graph = work->graph;
    if (j + AHEAD < own->count) {
        const exm_entry *listers = graph->listers + graph->starts[own->leaders[j + AHEAD].row];
        for (size_t at = 0; at < 32; at += 8)
            __builtin_prefetch(listers + at);
    }
}

static void refresh_leaders(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const rounds *work = context;
    share *own = &work->shares[task];
    for (own->count = 0; own->count < work->leaders && own->waiting.count > 0; own->count++) {
        own->leaders[own->count] = exm_heap_pop(&own->waiting);
        __builtin_prefetch(work->graph->starts + own->leaders[own->count].row);
    }
    for (size_t j = 0; j < own->count; j++) {
        prefetch(work, own, j);
        own->leaders[j].bound = gain_of(work, own->leaders[j].row);
    }
}

static uint64_t claim_of(const rounds *work, const exm_candidate *leader)
{
    return work->round << 32 | (uint64_t)(leader - work->all_leaders);
}

static bool may_win(const rounds *work, const exm_candidate *leader)
{
    return leader->bound > work->least && exm_leads(*leader, work->bar);
}

static void claim_rows(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const rounds *work = context;
    const exm_graph *graph = work->graph;
    share *own = &work->shares[task];
    own->claimed = 0;
    for (const exm_candidate *leader = own->leaders; leader < own->leaders + own->count; leader++) {
        if (!may_win(work, leader))
            continue;
        own->claimed++;
        for (size_t at = graph->starts[leader->row]; at < graph->starts[leader->row + 1]; at++)
            __builtin_prefetch(&work->claims[exm_entry_number(graph->listers[at])], 1);
        for (size_t at = graph->starts[leader->row]; at < graph->starts[leader->row + 1]; at++) {
            if (!exm_improves(work->rows, graph->listers[at]))
                continue;
            _Atomic uint64_t *claim = &work->claims[exm_entry_number(graph->listers[at])];
            uint64_t seen = atomic_load_explicit(claim, memory_order_relaxed);
            while ((seen >> 32 != work->round ||
                    exm_leads(*leader, work->all_leaders[(uint32_t)seen])) &&
                   !atomic_compare_exchange_weak(claim, &seen, claim_of(work, leader)))
                continue;
        }
    }
}

static void find_winners(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const rounds *work = context;
    const exm_graph *graph = work->graph;
    const share *own = &work->shares[task];
    for (exm_candidate *leader = own->leaders; leader < own->leaders + own->count; leader++) {
        bool wins = may_win(work, leader);
        for (size_t at = graph->starts[leader->row]; wins && at < graph->starts[leader->row + 1];
             at++)
            wins = !exm_improves(work->rows, graph->listers[at]) ||
                   atomic_load_explicit(&work->claims[exm_entry_number(graph->listers[at])],
                                        memory_order_relaxed) == claim_of(work, leader);
        leader->known = wins;
    }
}

/* A winner touches only the rows that it holds, so no two touch the same. */
static void add_winners(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const rounds *work = context;
    const exm_graph *graph = work->graph;
    share *own = &work->shares[task];
    size_t winners = 0;
    for (const exm_candidate *leader = own->leaders; leader < own->leaders + own->count; leader++) {
        if (!leader->known && leader->bound > work->least)
            exm_heap_push(&own->waiting, *leader);
        if (!leader->known)
            continue;
        for (size_t at = graph->starts[leader->row]; at < graph->starts[leader->row + 1]; at++) {
            const size_t row = exm_entry_number(graph->listers[at]);
            if (atomic_load_explicit(&work->claims[row], memory_order_relaxed) ==
                claim_of(work, leader))
                work->rows[row].cap = exm_entry_distance(graph->listers[at]);
        }
        own->leaders[winners++] = *leader;
    }
    own->count = winners;
}

/* Returns whether any candidate is waiting. */
static bool find_bar(rounds *work)
{
    work->bar = (exm_candidate){-INFINITY};
    for (const share *own = work->shares; own < work->shares + work->share_count; own++)
        if (own->waiting.count > 0 && exm_leads(*own->waiting.heap, work->bar))
            work->bar = *own->waiting.heap;
    return work->bar.bound > -INFINITY;
}

/* A claim that loses is wasted, so the rounds shrink while most do. */
static void run_round(rounds *work)
{
    const unsigned threads = (unsigned)work->share_count;
    const size_t before = work->winner_count;
    size_t claimed = 0;
    work->round++;
    exm_parallel(threads, threads, refresh_leaders, work);
    find_bar(work);
    exm_parallel(threads, threads, claim_rows, work);
    exm_parallel(threads, threads, find_winners, work);
    exm_parallel(threads, threads, add_winners, work);
    for (const share *own = work->shares; own < work->shares + threads; own++) {
        memcpy(work->winners + work->winner_count, own->leaders, own->count * sizeof *own->leaders);
        work->winner_count += own->count;
        claimed += own->claimed;
    }
    const bool is_wasteful = claimed - (work->winner_count - before) > threads * work->leaders / 4;
    work->leaders = clamp_size(is_wasteful ? work->leaders * 3 / 4 : work->leaders * 5 / 4,
                               LEAST_LEADERS, work->most_leaders);
}

/* Moves the winners that beat all that is waiting to the front, after those that are there, and
 * returns their count. */
static size_t settle_winners(const rounds *work, size_t settled)
{
    for (size_t j = settled; j < work->winner_count; j++)
        if (exm_leads(work->winners[j], work->bar)) {
            const exm_candidate other = work->winners[settled];
            work->winners[settled++] = work->winners[j];
            work->winners[j] = other;
        }
    return settled;
}

static exemplar_status make_room(rounds *work, exm_arena *arena)
{
    const size_t count = work->candidates.count, shares = work->share_count,
                 room = round_up(divide_up(count, shares), 64) + 64;
    work->most_leaders = max_size(count / CANDIDATES_PER_LEADER / shares, LEAST_LEADERS);
    work->shares = exm_take(arena, shares, sizeof *work->shares);
    work->all_leaders = exm_take(arena, shares, work->most_leaders * sizeof(exm_candidate));
    work->claims = exm_take_zeros(arena, work->graph->row_count, sizeof *work->claims);
    work->winners = exm_take(arena, count, sizeof(exm_candidate));
    exm_candidate *heaps = exm_take(arena, shares, room * sizeof *heaps);
    EXM_TRY(arena->status);
    for (size_t s = 0; s < shares; s++)
        work->shares[s] = (share){{heaps + s * room}, work->all_leaders + s * work->most_leaders};
    return EXEMPLAR_OK;
}

exemplar_status exm_graph_pick_in_rounds(exm_graph_source *source)
{
    exm_source *base = &source->base;
    const size_t wanted = base->limit.k - base->picks->count;
    if (source->threads == 1 || base->candidates.count < LEAST_CANDIDATES || wanted < LEAST_PICKS)
        return EXEMPLAR_OK;
    EXM_HOT_SCRATCH(scratch);
    EXM_TRY(base->operations->start_picks(base, false, &scratch));
    rounds work = {source->graph,
                   base->candidates,
                   base->picks,
                   &base->limit,
                   source->rows,
                   fmax(base->least_gain, 0),
                   .share_count = source->threads,
                   LEAST_LEADERS};
    EXM_TRY(make_room(&work, &scratch));
    exm_parallel(source->threads, work.share_count, fill_share, &work);
    exemplar_status status = EXEMPLAR_OK;
    size_t settled = 0;
    for (bool is_left = find_bar(&work); is_left && settled < wanted && status == EXEMPLAR_OK;) {
        status = exm_source_begin(base, work.leaders * work.share_count,
                                  (double)(base->picks->count + settled) / (double)base->limit.k);
        run_round(&work);
        is_left = find_bar(&work);
        settled = settle_winners(&work, settled);
        status = status == EXEMPLAR_OK ? exm_source_end(base) : status;
    }
    exm_heap order = {work.winners, settled};
    exm_heap_order(&order);
    while (order.count > 0 && base->picks->count < base->limit.k) {
        const exm_candidate next = exm_heap_pop(&order);
        exm_picks_add(base->picks, next.row);
        base->last_gain = next.bound;
    }
    return status;
}
