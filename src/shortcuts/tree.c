/* Bounds gains by going down a k-d tree, one level at a time. Nodes that lie wholly beyond their
 * caps drop out, and a loose bound stops as soon as the nodes that are left can change little. */
#include "shortcuts/tree.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sizes.h"
#include "ground/fetch.h"
#include "shortcuts/nodes.h"

#include <float.h>
#include <string.h>

/* A loose bound may be off by this share of itself, or of its way to the best gain so far. */
#define OF_ITSELF 0.01
#define OF_THE_WAY 0.3

enum { MEMBERS_PER_TASK = 16 };

/* Each thread's own, on a cache line of its own. */
typedef struct {
    _Alignas(64) double best; /* about the largest summed gain over these caps so far */
} best_gain;

typedef struct {
    exm_shortcut base;
    exm_descent_kernel *descend;
    exm_nodes nodes;
    uint64_t stamp; /* of the caps in the nodes; UINT64_MAX while there are none */
    double reach;   /* no distance is larger, so this cap turns a gain into minus the loss */
    best_gain *threads_best;
    uint32_t *open_lists; /* two lists of families for each thread */
} tree;

typedef struct {
    const tree *own;
    bool loose;
    double offset; /* what the caps add to each summed gain */
    const exm_sets *members;
    double *bounds;
} request;

bool exm_tree_suits(const exm_ground *ground)
{
    return ground->columns <= EXM_TREE_COLUMNS && exm_is(ground->metric.traits, EXM_CONVEX);
}

static size_t open_list_size(const exm_ground *ground)
{
    return ground->rows / EXM_FAN + (size_t)4 * EXM_FAN;
}

size_t exm_tree_bytes(const exemplar_problem *problem)
{
    const size_t open_lists = 2 * open_list_size(&problem->ground) * problem->setup.threads;
    return plus(exm_nodes_bytes(&problem->ground),
                problem->ground.rows * sizeof(size_t) + open_lists * sizeof(uint32_t));
}

static double bound_sum(const request *work, const double *member, unsigned thread)
{
    const tree *own = work->own;
    const size_t size = open_list_size(&own->base.problem->ground);
    uint32_t *open_lists = own->open_lists + 2 * size * thread;
    double closed = 0, *best = &own->threads_best[thread].best;
    exm_descent step = {own->nodes.view.levels, .open = &(uint32_t){0}, .opened = 1};
    for (;;) {
        step = (exm_descent){step.level - 1, step.opened, step.open,
                             open_lists + step.level % 2 * size};
        own->descend(&own->nodes.view, member, &step);
        closed += step.closed;
        const double bound = closed + step.upper, gap = step.upper - step.lower;
        if (step.opened == 0 || (work->loose && (gap <= OF_ITSELF * fabs(bound - work->offset) ||
                                                 gap <= OF_THE_WAY * (*best - bound)))) {
            *best = bound - gap > *best ? bound - gap : *best;
            return bound;
        }
    }
}

static void bound_some(void *context, size_t task, unsigned thread)
{
    const request *work = context;
    const exm_ground *ground = &work->own->base.problem->ground;
    /* A lane adds up no more terms than this, and each may underflow. */
    const double terms = (double)ground->all_rows + 1024, margin = terms * DBL_EPSILON;
    const size_t first = task * MEMBERS_PER_TASK;
    const size_t end = min_size(first + MEMBERS_PER_TASK, work->members->count);
    /* They lie far apart in memory, and these reads can overlap. */
    double members[MEMBERS_PER_TASK][EXM_TREE_COLUMNS];
    for (size_t j = first; j < end; j++)
        exm_matrix_read(&work->members->source, exm_set_row(work->members, j, 0), 0,
                        ground->columns, members[j - first]);
    for (size_t j = first; j < end; j++) {
        const double sum =
            bound_sum(work, members[j - first], thread) * (1 + margin) + terms * DBL_MIN;
        work->bounds[j] = (sum - work->offset * (1 - margin)) / ground->total_weight;
    }
}

static void set_caps(exm_shortcut *shortcut, const exm_caps *caps)
{
    tree *own = (tree *)shortcut;
    const size_t rows = own->base.problem->ground.rows;
    const unsigned threads = own->base.problem->setup.threads;
    const uint64_t stamp = caps->values ? caps->stamp : 0;
    if (own->stamp == stamp)
        return;
    const exm_row_list news = exm_caps_news(caps, own->stamp, rows);
    if (news.count < rows / EXM_FAN)
        exm_nodes_update_caps(&own->nodes, caps->values, news);
    else
        exm_nodes_set_caps(&own->nodes, caps->values, own->reach, threads);
    memset(own->threads_best, 0, threads * sizeof *own->threads_best);
    own->stamp = stamp;
}

static size_t find(const exm_shortcut *shortcut, size_t candidate, uint32_t *rows, double *least)
{
    const exm_ground *ground = &shortcut->problem->ground;
    double member[EXM_TREE_COLUMNS];
    exm_matrix_read(&ground->members, candidate, 0, ground->columns, member);
    return exm_nodes_find(&((const tree *)shortcut)->nodes, member, rows, least);
}

static exemplar_status bound_all(tree *own, const exm_caps *caps, const size_t *rows, size_t count,
                                 request work)
{
    const exm_ground *ground = &own->base.problem->ground;
    const unsigned threads = own->base.problem->setup.threads;
    set_caps(&own->base, caps);
    EXM_SCRATCH(scratch);
    exm_sets members = exm_sets_of_rows(ground, rows, count);
    EXM_TRY(exm_fetch(&members, ground, &scratch));
    work.own = own;
    work.offset = caps->values ? 0 : own->reach * ground->own_weight;
    work.members = &members;
    exm_parallel(threads, divide_up(count, MEMBERS_PER_TASK), bound_some, &work);
    return exm_ranks_add(ground->ranks, work.bounds, count);
}

static exemplar_status bound_loosely(exm_shortcut *shortcut, const exm_caps *caps,
                                     const size_t *rows, size_t count, double *bounds)
{
    return bound_all((tree *)shortcut, caps, rows, count,
                     (request){.loose = true, .bounds = bounds});
}

static exemplar_status bound_tightly(exm_shortcut *shortcut, const exm_caps *caps,
                                     const size_t *rows, size_t count, double *bounds)
{
    return bound_all((tree *)shortcut, caps, rows, count, (request){.bounds = bounds});
}

exemplar_status exm_tree_open(exemplar_problem *problem, exm_shortcut **shortcut)
{
    const exm_ground *ground = &problem->ground;
    const unsigned threads = problem->setup.threads;
    const exm_isa *isa;
    EXM_TRY(exm_choose_isa(&isa));
    EXM_TRY(exm_shortcut_new(shortcut, problem, sizeof(tree), bound_loosely));
    tree *own = (tree *)*shortcut;
    own->base.tight = bound_tightly;
    /* A candidate that another rank holds would have to be fetched. */
    own->base.set_caps = ground->ranks ? NULL : set_caps;
    own->base.find = ground->ranks ? NULL : find;
    own->descend = exm_descend(isa);
    own->stamp = UINT64_MAX;
    exm_arena *arena = &own->base.arena;
    own->reach = 2 * exm_ground_reach(ground);
    own->threads_best = exm_take(arena, threads, sizeof *own->threads_best);
    own->open_lists = exm_take(arena, threads, 2 * open_list_size(ground) * sizeof(uint32_t));
    return exm_nodes_build(&own->nodes, ground, arena);
}
