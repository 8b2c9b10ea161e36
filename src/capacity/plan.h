/* Some exemplars, and labels that keep to their capacities. Every rank has all of a plan. */
#ifndef EXM_CAPACITY_PLAN_H
#define EXM_CAPACITY_PLAN_H

#include "base/random.h"
#include "capacity/demands.h"

/* What the labels lower. Each is a sum over the rows. */
typedef enum {
    EXM_BY_DISTANCE,
    EXM_BY_POWER, /* a high power of the distance, so that the farthest rows decide */
    EXM_BY_COVER  /* the weight beyond a radius, and then the distance */
} exm_costing;

typedef struct {
    exemplar_problem *problem;
    exm_demands demands;
    exm_costing costing;
    double reach;    /* the radius, or for a power about the largest distance */
    bool uses_cells; /* many exemplars may be searched approximately */
    exm_random random;
} exm_planner;

/* What a row of that weight costs at that distance. */
double exm_planned_cost(const exm_planner *planner, double weight, double distance);

typedef struct {
    size_t *members, count;
    uint32_t *labels;  /* for each ground row */
    double *distances; /* likewise; they are exact */
    double *loads;     /* for each exemplar, in the units of the demands */
    double breach;     /* how far the loads lie outside their limits, in all */
    double cost;
    bool is_optimal; /* no labels cost less for these exemplars, but for a small tolerance */
} exm_plan;

/* Makes a plan with room for so many exemplars, which lasts as long as the arena. */
exemplar_status exm_plan_init(exm_plan *plan, const exm_planner *planner, size_t room,
                              exm_arena *arena);
void exm_plan_copy(exm_plan *plan, const exm_plan *other, const exm_planner *planner);

/* Whether the rows are so many that a labelling takes as long as a selection on graphs. */
static inline bool exm_has_many_rows(const exm_planner *planner)
{
    return planner->demands.rows > 1 << 18;
}

/* Whether every row can list all of so many exemplars. */
bool exm_has_whole_lists(const exm_planner *planner, size_t count);

/* Fills in the rest of a plan that has its members, which are distinct. With `is_warm` it has
 * labels too, from which a search may start. */
exemplar_status exm_plan_labels(exm_planner *planner, exm_plan *plan, bool is_warm);

/* The same for a plan whose labels are to stay. */
exemplar_status exm_plan_measure(const exm_planner *planner, exm_plan *plan);

#endif
