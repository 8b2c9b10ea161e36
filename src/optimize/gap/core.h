/* The search for a better answer. It works on a graph of the core: the candidates that the bound
 * makes likeliest, and the best answer's own. A trial starts from a guess, swaps, and then gives
 * the best answer the regions in which it has done better. */
#ifndef EXM_OPTIMIZE_GAP_CORE_H
#define EXM_OPTIMIZE_GAP_CORE_H

#include "optimize/gap/ascent.h"
#include "optimize/gap/crossover.h"
#include "optimize/search/selection.h"

typedef struct {
    exm_graph graph;
    exm_limit limit;     /* in the graph's numbers */
    size_t length;       /* of its lists */
    double *likelihoods; /* for each of its candidates, as they were when the trials started */
    uint32_t *positions; /* of those among the ascent's candidates; EXM_NOBODY for an initial row */
    exm_picks best;
    double loss;    /* the best answer's, summed on the graph, less its bonuses */
    size_t stretch; /* about how many exemplars a list is meant to hold */
    bool is_whole;  /* it took all the candidates that were in */
    exm_arena arena;
} exm_core;

/* How many of so many candidates a core takes, for so many exemplars that are not initial rows. */
size_t exm_core_size(size_t free, size_t candidates);

/* Makes the core, or makes it anew, around so many exemplars of a selection. It starts as zeros.
 * Free its arena whether or not this succeeds. */
exemplar_status exm_core_build(exm_core *core, exm_selection *selection, const exm_ascent *ascent,
                               const size_t *exemplars, size_t count);

/* Whether a new core would be much like this one, whatever the likelihoods. */
bool exm_core_is_whole(const exm_core *core, const exm_ascent *ascent);

void exm_core_take_likelihoods(exm_core *core, const exm_ascent *ascent);

/* Fills the picks, which were made for the graph in its arena. Several threads may run trials at
 * once. Gives whether they differ from the best answer. */
exemplar_status exm_core_try(const exm_core *core, exm_random random, exm_picks *picks,
                             bool *differs);

/* Brings a trial's picks into the best answer, and gives whether that has improved. */
exemplar_status exm_core_take(exm_core *core, exm_picks *picks, bool *improved);

#endif
