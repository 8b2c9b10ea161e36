/* The candidates of a selection with capacities, and the ways in which a plan's exemplars change.
 * Equal rows are all candidates here, as a crowd of them may need several exemplars. */
#ifndef EXM_OPTIMIZE_CAPACITY_SITES_H
#define EXM_OPTIMIZE_CAPACITY_SITES_H

#include "capacity/plan.h"
#include "optimize/search/selection.h"

enum { EXM_SITES_PER_ROW = 4 };

typedef struct {
    exm_selection *selection;
    exm_planner planner;
    exm_row_list candidates; /* rising, and without the initial rows */
    size_t fewest, most;     /* exemplars */
    /* For each ground row, its nearest few candidates, or only itself. EXM_NOBODY fills up. */
    uint32_t (*near)[EXM_SITES_PER_ROW];
    bool *is_taken; /* for each row that a member may be, while a change is under way */
} exm_sites;

/* Checks that the capacities may be met. They last as long as the arena. */
exemplar_status exm_sites_init(exm_sites *sites, exm_selection *selection, exm_arena *arena);

/* Gives them `near`, which all that follows needs. */
exemplar_status exm_sites_search(exm_sites *sites, exm_arena *arena);

/* Marks a plan's exemplars as taken, or as free again. */
void exm_sites_mark(const exm_sites *sites, const exm_plan *plan, bool is_taken);

/* What the budget leaves beside a plan's exemplars. */
double exm_plan_left(const exm_sites *sites, const exm_plan *plan);

/* Whether the sums of a plan's limits leave room for the demands. */
bool exm_may_fit(const exm_sites *sites, const exm_plan *plan);

/* Adds, drops and replaces exemplars until they are as many as the limit asks for, and may fit. The
 * plan has the labels and the loads that it had before. */
exemplar_status exm_make_fit(exm_sites *sites, exm_plan *plan);

/* Within a radius: adds exemplars near rows that a plan has sent beyond it, and gives how many. */
exemplar_status exm_add_for_overflow(exm_sites *sites, exm_plan *plan, size_t *added);

/* Moves up to `most` of the emptiest exemplars to rows that cost far more than the others, and
 * gives how many. No move within a cluster can bring an exemplar to rows that were sent far away.
 */
exemplar_status exm_relocate(exm_sites *sites, exm_plan *plan, size_t most, size_t *moved);

/* Moves an exemplar or two at random, or where the count is open adds or drops one. */
void exm_shake(exm_sites *sites, exm_plan *plan);

/* Moves each exemplar to the best candidate for its cluster that it finds, and gives whether any
 * has moved. The plan keeps its labels, and is measured again. */
exemplar_status exm_centre_exemplars(exm_sites *sites, exm_plan *plan, bool *has_moved);

#endif
