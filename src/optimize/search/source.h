/* A source of gains: all that greedy and the swaps know of the data. It may measure all pairs, or
 * those of a sample, or read a graph. Each operation takes a batch of candidates or makes one move,
 * so the loops over rows lie within the source and make no indirect call. */
#ifndef EXM_OPTIMIZE_SEARCH_SOURCE_H
#define EXM_OPTIMIZE_SEARCH_SOURCE_H

#include "base/heap.h"
#include "objective/problem/problem.h"
#include "optimize/search/limit.h"

/* How much is known of a candidate's gain. At each level but the last, that is an upper bound. */
typedef enum {
    EXM_STALE, /* bounded for earlier caps; they have only fallen since, so that bound still holds
                */
    EXM_ROUGH, /* bounded for these caps by a shortcut's cheapest means */
    EXM_LOOSE, /* bounded for these caps by a shortcut */
    EXM_FRESH, /* bounded for these caps as closely as fast sums do */
    EXM_SETTLED
} exm_certainty;

/* One step of the search for a swap. */
typedef struct {
    size_t first;   /* the position among the source's candidates at which to start */
    size_t wanted;  /* if so many in a row have no swap, there is none */
    double left;    /* of the budget */
    size_t passed;  /* out: how many candidates it has done with */
    bool is_unsure; /* out: it has passed some for what they were worth before the last swap */
    uint32_t candidate, place; /* out: the swap; the first stays EXM_NOBODY if none was found */
} exm_swap_step;

typedef struct exm_source exm_source;

typedef struct {
    /* Readies the caps for the picks as they are. What it takes from the arena lasts until greedy
     * ends. `by_ratio` tells that gains will be divided by costs. */
    exemplar_status (*start_picks)(exm_source *source, bool by_ratio, exm_arena *arena);
    /* If it has a quick way to bound all the candidates, it does that in place. It gives the
     * certainty of their bounds, which is EXM_STALE if it has left them. */
    exemplar_status (*bound_all)(exm_source *source, exm_heap *candidates, exm_certainty *level);
    /* The level that follows one. `is_crowded` tells that many have had to be settled lately. */
    exm_certainty (*next_level)(const exm_source *source, exm_certainty level, bool is_crowded);
    exemplar_status (*bound)(exm_source *source, exm_certainty level, const size_t *candidates,
                             size_t count, double *bounds);
    /* Lowers the caps for a new pick. The caller then adds it to the picks. */
    exemplar_status (*add)(exm_source *source, size_t candidate);

    /* It may be NULL. Before any of those, it may add some of lazy greedy's next picks by a faster
     * way of its own. */
    exemplar_status (*pick_many)(exm_source *source, bool by_ratio);

    /* Likewise for the swaps. The picks already hold a swap when the source is told of it. */
    exemplar_status (*start_swaps)(exm_source *source, exm_arena *arena);
    exemplar_status (*find_swap)(exm_source *source, exm_swap_step *step);
    exemplar_status (*swap)(exm_source *source, size_t place, size_t old);
    void (*end_swaps)(exm_source *source); /* may be NULL */
    /* For a limit that opens: takes out picks that cost more than they would be missed by. */
    exemplar_status (*drop)(exm_source *source);
} exm_source_operations;

/* Each source's own struct starts with this. */
struct exm_source {
    const exm_source_operations *operations;
    exm_row_list candidates; /* the numbers of those that may be picked */
    size_t numbers;          /* all numbers are below this */
    exm_picks *picks;
    exm_limit limit;

    /* The source keeps these up to date. */
    double loss;     /* that of the picks; nothing improves on 0 */
    double mean_cap; /* the same with e0, which is what greedy lowers */
    bool has_caps;   /* without any, a gain is minus the loss */
    bool caps_fell;  /* no gain has risen with the last pick */
    size_t batch;    /* the fewest gains that are worth a call */
    bool is_remote;  /* each call waits for a GPU */

    double least_gain; /* greedy ends at a gain that is no more than this */
    double last_gain;  /* that of its last pick, for each unit of cost if there are costs */
    double *proof;     /* unless it is NULL, greedy raises this bound on the best loss */
    double
        least_progress; /* a round of swaps that takes a smaller share off the loss is the last */
    size_t most_rounds; /* of swaps, or 0 */
    double swap_unit;   /* turns a bonus into the units that `loss` has during the swaps */

    /* Its deadline and progress reports are minded once for so many candidates. It is NULL where
     * several threads search at once. */
    exemplar_problem *problem;
    size_t report_interval, unreported;
    double expected_gains; /* about how many greedy will ask for */
};

/* The operation `next_level` of a source whose gains are always exact. */
static inline exm_certainty exm_settle_at_once(const exm_source *source, exm_certainty level,
                                               bool is_crowded)
{
    (void)source;
    (void)level;
    (void)is_crowded;
    return EXM_SETTLED;
}

static inline bool exm_may_improve(const exm_source *source)
{
    return source->loss > 0 || source->limit.bonuses;
}

/* Call it before work on so many candidates, which will end at that share of the phase. */
static inline exemplar_status exm_source_begin(exm_source *source, size_t candidates, double until)
{
    source->unreported += candidates;
    if (!source->problem || source->unreported < source->report_interval)
        return EXEMPLAR_OK;
    exm_progress_aim(source->problem->progress, until);
    return exm_check_time(source->problem);
}

/* And this after it. */
static inline exemplar_status exm_source_end(exm_source *source)
{
    if (!source->problem || source->unreported < source->report_interval)
        return EXEMPLAR_OK;
    source->unreported = 0;
    return exm_progress_report(source->problem->progress, 1);
}

#endif
