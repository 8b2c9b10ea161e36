/* Bounds gains by going down a k-d tree, one level at a time. Nodes that lie wholly beyond their
 * caps drop out, and a rough bound stops as soon as the nodes that are left can change little. */
#include "optimize/shortcut/tree.h"

#include "core/memory.h"
#include "core/parallel.h"
#include "core/sizes.h"
#include "cpu/kernels.h"
#include "optimize/shortcut/nodes.h"
#include "team/fetch.h"

#include <float.h>
#include <stdlib.h>

/* A rough bound may be off by this share of itself, or of its way to the best gain so far. */
#define OF_ITSELF 0.01
#define OF_THE_WAY 0.3

enum { MEMBERS_PER_TASK = 16 };

/* Each thread's own, on a cache line of its own. */
typedef struct {
    _Alignas(64) double best; /* about the largest summed gain over these caps so far */
} scout;

typedef struct {
    exm_shortcut base;
    const exemplar_problem *problem;
    exm_descent_kernel *descend;
    exm_nodes nodes;
    uint64_t stamp; /* of the caps in the nodes; UINT64_MAX while there are none */
    double reach;   /* no distance is larger, so this cap turns a gain into minus the loss */
    scout *scouts;
    uint32_t *fronts; /* two lists of families for each thread */
} tree;

typedef struct {
    const tree *own;
    bool rough;
    double offset; /* what the caps add to each summed gain */
    const exm_sets *members;
    double *bounds;
} request;

bool exm_tree_suits(const exm_ground *ground)
{
    return ground->columns <= EXM_TREE_COLUMNS && ground->metric.kind <= EXEMPLAR_METRIC_MANHATTAN;
}

static size_t front_size(const exm_ground *ground)
{
    return ground->rows / EXM_FAN + (size_t)4 * EXM_FAN;
}

size_t exm_tree_bytes(const exemplar_problem *problem)
{
    const size_t fronts = 2 * front_size(&problem->ground) * problem->setup.threads;
    return plus(exm_nodes_bytes(&problem->ground), fronts * sizeof(uint32_t));
}

static double bound_sum(const request *work, const double *member, unsigned thread)
{
    const tree *own = work->own;
    const size_t size = front_size(&own->problem->ground);
    uint32_t *fronts = own->fronts + 2 * size * thread;
    double closed = 0, *best = &own->scouts[thread].best;
    exm_descent step = {own->nodes.view.levels, .open = &(uint32_t){0}, .opened = 1};
    for (;;) {
        step =
            (exm_descent){step.level - 1, step.opened, step.open, fronts + step.level % 2 * size};
        own->descend(&own->nodes.view, member, &step);
        closed += step.closed;
        const double bound = closed + step.upper, doubt = step.upper - step.lower;
        if (step.opened == 0 || (work->rough && (doubt <= OF_ITSELF * fabs(bound - work->offset) ||
                                                 doubt <= OF_THE_WAY * (*best - bound)))) {
            *best = bound - doubt > *best ? bound - doubt : *best;
            return bound;
        }
    }
}

static void bound_some(void *context, size_t task, unsigned thread)
{
    const request *work = context;
    const exm_ground *ground = &work->own->problem->ground;
    /* A lane adds up no more terms than this, and each may underflow. */
    const double terms = (double)ground->all_rows + 1024, margin = terms * DBL_EPSILON;
    const size_t end = min_size((task + 1) * MEMBERS_PER_TASK, work->members->count);
    for (size_t j = task * MEMBERS_PER_TASK; j < end; j++) {
        double member[EXM_TREE_COLUMNS];
        exm_matrix_read(&work->members->source, exm_set_row(work->members, j, 0), 0,
                        ground->columns, member);
        const double sum = bound_sum(work, member, thread) * (1 + margin) + terms * DBL_MIN;
        work->bounds[j] = (sum - work->offset * (1 - margin)) / ground->total_weight;
    }
}

static exemplar_status bound_all(tree *own, const exm_caps *caps, const size_t *rows, size_t count,
                                 request work)
{
    const exm_ground *ground = &own->problem->ground;
    const unsigned threads = own->problem->setup.threads;
    const uint64_t stamp = caps->values ? caps->stamp : 0;
    if (own->stamp != stamp) {
        exm_nodes_set_caps(&own->nodes, caps->values, own->reach, threads);
        memset(own->scouts, 0, threads * sizeof *own->scouts);
        own->stamp = stamp;
    }
    const exm_sets members = exm_sets_of_rows(ground, rows, count);
    exm_fetched fetched;
    const exemplar_status status = exm_fetch(&fetched, ground, &members);
    work.own = own;
    work.offset = caps->values ? 0 : own->reach * ground->own_weight;
    work.members = &fetched.sets;
    if (status == EXEMPLAR_OK)
        exm_parallel(threads, divide_up(count, MEMBERS_PER_TASK), bound_some, &work);
    exm_fetched_free(&fetched);
    return status == EXEMPLAR_OK ? exm_team_add(ground->team, work.bounds, count) : status;
}

static exemplar_status bound_roughly(exm_shortcut *shortcut, const exm_caps *caps,
                                     const size_t *rows, size_t count, double *bounds)
{
    return bound_all((tree *)shortcut, caps, rows, count,
                     (request){.rough = true, .bounds = bounds});
}

static exemplar_status bound_closely(exm_shortcut *shortcut, const exm_caps *caps,
                                     const size_t *rows, size_t count, double *bounds)
{
    return bound_all((tree *)shortcut, caps, rows, count, (request){.bounds = bounds});
}

static void free_tree(exm_shortcut *shortcut)
{
    tree *own = (tree *)shortcut;
    exm_nodes_free(&own->nodes);
    free(own->scouts);
    free(own->fronts);
    free(own);
}

static exemplar_status prepare(tree *own)
{
    const exm_ground *ground = &own->problem->ground;
    const unsigned threads = own->problem->setup.threads;
    const exm_isa *isa;
    EXM_TRY(exm_choose_isa(&isa));
    own->descend = isa->descend;
    own->reach = 2 * exm_ground_reach(ground);
    own->scouts = exm_allocate(threads, sizeof *own->scouts);
    own->fronts = exm_allocate(threads, 2 * front_size(ground) * sizeof(uint32_t));
    return own->scouts && own->fronts ? exm_nodes_build(&own->nodes, ground)
                                      : EXEMPLAR_ERROR_MEMORY;
}

exemplar_status exm_tree_open(exemplar_problem *problem, exm_shortcut **shortcut)
{
    tree *own = exm_allocate(1, sizeof *own);
    if (!own)
        return EXEMPLAR_ERROR_MEMORY;
    *own = (tree){{bound_roughly, bound_closely, free_tree}, problem, .stamp = UINT64_MAX};
    const exemplar_status status = prepare(own);
    if (status == EXEMPLAR_OK)
        *shortcut = &own->base;
    else
        free_tree(&own->base);
    return status;
}
