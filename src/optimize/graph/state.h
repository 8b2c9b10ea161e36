/* What a selection on graphs keeps from one stage to the next, and the steps that its stages share.
 */
#ifndef EXM_OPTIMIZE_GRAPH_STATE_H
#define EXM_OPTIMIZE_GRAPH_STATE_H

#include "graph/build.h"
#include "optimize/graph/source.h"
#include "optimize/search/selection.h"

/* Up to so many exemplars, every row is measured against all. */
enum { EXM_MOST_EXACT_LABELS = 128 };

/* No list is shorter than this, unless the user has it so. */
enum { EXM_USUAL_LENGTH = 16 };

/* The last graph has at least so many rows, and the others a share of that. Up to there, it has
 * all. */
static inline size_t exm_least_sample(const exm_selection *selection)
{
    return selection->problem->least_sample ? selection->problem->least_sample : 65536;
}

/* A graph, and picks on it. */
typedef struct {
    exm_graph graph;
    exm_search search;
    exm_picks picks;
    exm_graph_source source;
    exm_arena arena;
} exm_level;

typedef struct {
    exm_level last;       /* from the picks until the swaps have been made */
    double last_gain;     /* that of greedy's last pick there */
    uint32_t *hints;      /* for each of all the ground rows */
    exm_cells pool_cells; /* made when they are first needed */
} exm_graph_state;

exemplar_status exm_graph_state_init(exm_selection *selection);

/* Gives a level so many rows, which are drawn by weight and by their cost in the answer so far. */
exemplar_status exm_level_draw(exm_level *level, exm_selection *selection, const double *distances,
                               size_t size);

/* Draws so many rows by nothing but their cost in the answer so far. Free the draw's arena whether
 * or not this succeeds. */
exemplar_status exm_draw_costly_rows(exm_draw *draw, exm_selection *selection, size_t size);

/* Turns round the lists of a level that has them, and starts its picks from the answer so far. */
exemplar_status exm_level_start(exm_level *level, exm_selection *selection);

/* Runs greedy or the swaps on a level whose lists have come from the search that it names, or takes
 * up their picks from the work folder. The name is that of the stage, for people too. */
exemplar_status exm_level_run(exm_level *level, const exm_selection *selection, const char *name,
                              exemplar_status (*run)(exm_source *source));

/* Proposes a level's picks after a search that gave `status`, with hints at their labels. They pass
 * on that status or a failure of their own. The second also frees the level. */
exemplar_status exm_level_offer(exm_level *level, exm_selection *selection, exemplar_status status);
exemplar_status exm_level_propose(exm_level *level, exm_selection *selection,
                                  exemplar_status status);

/* Writes, for each of some rising ground rows, the nearest candidate that a search finds. With
 * `takes_cheapest`, it is the cheapest of the nearest few, or without costs the one with the best
 * bonus. */
exemplar_status exm_candidates_near(exm_selection *selection, const size_t *rows, size_t count,
                                    bool takes_cheapest, size_t *candidates);

/* Gives a level that has its rows a graph around the answer so far; see exm_graph_search_around().
 * The other candidates are those near the rows of the draw. */
exemplar_status exm_level_search_around(exm_level *level, exm_selection *selection,
                                        const exm_draw *draw, size_t length, double penalty);

#endif
