/* One run of the pipeline, as its stages see it: what was asked for, and the best answer so far. A
 * stage does not change that answer itself, but proposes exemplars. They are labelled, and kept if
 * they are better. A proposal outlasts a stage that is cancelled, so no work is lost. */
#ifndef EXM_OPTIMIZE_SEARCH_SELECTION_H
#define EXM_OPTIMIZE_SEARCH_SELECTION_H

#include "base/random.h"
#include "objective/solution.h"
#include "optimize/search/limit.h"
#include "shortcuts/shortcut.h"

typedef struct exm_selection exm_selection;
typedef exemplar_status exm_stage(exm_selection *selection);

/* What the selection is after. Its last three may be NULL. */
typedef struct {
    /* Whether it is better than the answer so far, which has an exemplar. */
    bool (*is_better)(const exm_selection *selection, const exm_solution *other);
    exm_stage *pick, *improve, *bound;
    exemplar_status (*label)(exm_selection *selection,
                             exm_solution *made); /* in the source's place */
    exemplar_status (*describe)(const exm_selection *selection, exemplar_result *made);
    void (*close)(exm_selection *selection);
} exm_goal;

/* Where the gains come from. */
typedef struct {
    exm_stage *start;          /* may be NULL */
    exm_stage *pick, *improve; /* for a goal that is a sum over the rows */
    /* Fills a solution that is empty from the proposal. */
    exemplar_status (*label)(exm_selection *selection, exm_solution *made);
    void (*close)(
        exm_selection *selection); /* may be NULL; it frees what the arena does not hold */
    bool is_exact;                 /* its gains are the true ones */
    bool picks_late; /* it has no picks worth having before it has all, so it makes them past a
                        deadline */
} exm_source_kind;

struct exm_selection {
    exemplar_problem *problem;
    const exemplar_select_options *options; /* checked, and with their defaults */
    const exemplar_graph *graph;            /* the caller's graph, or NULL */
    const exm_goal *goal;
    const exm_source_kind *source;
    void *goal_state, *source_state;
    exm_limit limit;
    exm_pool pool;
    exm_random random;
    exm_shortcut *shortcut; /* or NULL */

    exm_solution solution; /* the best answer so far; it has the initial rows first */
    size_t swaps, rounds;  /* that have gone into it */
    double radius_bound;   /* no answer within the limit has a lower radius */
    double total_bound;    /* with bonuses: nor a lower exm_total_of() */
    double *loads;         /* for each exemplar, once the answer keeps to capacities */
    struct {
        size_t *rows, count, swaps; /* the count is 0 if there is no proposal */
        uint32_t *hints; /* NULL, or for each of all the ground rows the place of a near one, or
                            EXM_NOBODY */
    } proposal;
    exemplar_choice *choices; /* for each count that a range of k has tried */
    size_t choice_count;
    exm_arena arena;
};

/* Proposes those rows, which so many swaps have made of the answer so far. */
void exm_propose(exm_selection *selection, const size_t *rows, size_t count, size_t swaps);

/* The same for picks, whose numbers are positions among `rows` unless that is NULL. It takes over
 * their count of swaps. */
void exm_propose_picks(exm_selection *selection, exm_picks *picks, const size_t *rows);

/* Labels the proposal, if there is one, and keeps it if it is better than the answer so far. */
exemplar_status exm_label(exm_selection *selection);

/* Its steps, for a stage that needs the labels either way. The first tells whether the proposal is
 * the answer so far. Free the solution whether or not the second succeeds. */
bool exm_is_proposal_known(const exm_selection *selection);
exemplar_status exm_label_proposal(exm_selection *selection, exm_solution *labelled);
void exm_keep_if_better(exm_selection *selection, exm_solution *labelled);

/* For a goal that lowers a measure, which is given for the other solution and for the answer so
 * far. */
bool exm_is_lower(const exm_selection *selection, const exm_solution *other, double reached,
                  double before);

/* The loss of a solution, less its exemplars' bonuses. */
static inline double exm_total_of(const exm_selection *selection, const exm_solution *solution)
{
    return solution->loss -
           exm_earned(&selection->limit, solution->rows, solution->nearest.members);
}

/* What a change of that is measured against. Opening costs are part of it, but scores are not. */
static inline double exm_scale_of(const exm_selection *selection)
{
    return selection->limit.opens ? exm_total_of(selection, &selection->solution)
                                  : selection->solution.loss;
}

/* exm_label() at the end of a search that gave `status`. A failure is passed on at once. */
static inline exemplar_status exm_label_after(exm_selection *selection, exemplar_status status)
{
    return status == EXEMPLAR_OK ? exm_label(selection) : status;
}

/* Forgets the answer and its bound, and starts again from those rows. */
exemplar_status exm_start_from(exm_selection *selection, const size_t *rows, size_t count);

/* Whether a bound should rest on the budget. Where there is a count too, either gives a bound, and
 * the one that the answer has reached gives the better. */
static inline bool exm_budget_binds(const exm_selection *selection)
{
    return selection->limit.costs && selection->solution.nearest.members != selection->options->k;
}

/* Has the caches give way, until so many bytes are left for lists or none is left to give.
 * Returns what is left then. */
size_t exm_make_room(exm_selection *selection, size_t bytes);

#endif
