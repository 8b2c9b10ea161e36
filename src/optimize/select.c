/* The public entry to selection. It checks the options and how they go together, fills in their
 * defaults, and hands them to the method that they ask for. */
#include "base/abi.h"
#include "optimize/budget.h"
#include "optimize/centres.h"
#include "optimize/choice_of_k.h"
#include "optimize/groups.h"

#define DEFAULT_EPSILON 0.1

/* The second is about what closing a gap takes, for the progress reports. */
enum { DEFAULT_PASSES = 100, GAP_PASSES = 20, MOST_NEIGHBOURS = 4096 };

static exemplar_status check_graph(const exemplar_select_options *options, const exm_ground *ground)
{
    if (options->optimizer != EXEMPLAR_OPTIMIZER_GRAPH)
        return options->neighbours == 0
                   ? EXEMPLAR_OK
                   : EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "only the optimizer graph takes neighbours");
    if (options->neighbours == 1 || options->neighbours > MOST_NEIGHBOURS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "neighbours is %zu, but must be from 2 to %d",
                        options->neighbours, MOST_NEIGHBOURS);
    if (options->sample > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the optimizer graph takes no sample, as it draws its own");
    if (exm_is_lookup(ground))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the optimizer graph needs vectors, not a "
                                                 "precomputed matrix (use the default optimizer)");
    return EXEMPLAR_OK;
}

static exemplar_status check_options(const exemplar_select_options *options)
{
    if ((unsigned)options->optimizer > EXEMPLAR_OPTIMIZER_GRAPH)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no optimizer %u",
                        (unsigned)options->optimizer);
    if (!(options->epsilon >= 0 && options->epsilon < 1))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "epsilon is %g, but must lie between 0 and 1",
                        options->epsilon);
    if (!(options->gap >= 0 && options->gap < 1))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the gap is %g, but must lie between 0 and 1",
                        options->gap);
    if (!(options->time_limit >= 0))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the time limit is %g, but must be above 0",
                        options->time_limit);
    if ((unsigned)options->quota > EXEMPLAR_QUOTA_EQUAL || (options->quota && !options->groups))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "a quota is share or equal, and goes with groups");
    if ((unsigned)options->objective > EXEMPLAR_OBJECTIVE_MAX)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no objective %u",
                        (unsigned)options->objective);
    if (options->costs ? !(options->budget > 0 && isfinite(options->budget)) : options->budget != 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "costs and a finite budget above 0 go together");
    if (options->last_k && (options->k < 2 || options->k > options->last_k))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the range of k is %zu to %zu, but must rise from 2 or more, since a "
                        "silhouette needs two exemplars",
                        options->k, options->last_k);
    if (options->gap > 0 && options->passes > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "a gap takes no passes, as it goes on until it is "
                                                 "reached (a time limit ends it sooner)");
    return EXEMPLAR_OK;
}

static exemplar_status check_combination(const exemplar_select_options *options,
                                         const exemplar_problem *problem)
{
    const bool is_max = options->objective == EXEMPLAR_OBJECTIVE_MAX;
    const bool is_approximate =
        options->optimizer > EXEMPLAR_OPTIMIZER_GREEDY || options->sample > 0;
    const struct {
        bool clashes;
        const char *reason;
    } rules[] = {
        {options->costs && options->groups, "groups share out k, so they take no budget"},
        {options->costs && is_max, "the objective max takes no budget"},
        {options->costs && options->gap > 0, "a budget takes no gap (refine and certify instead)"},
        {options->costs && is_approximate,
         "a budget takes no sample, and only the optimizers lazy and greedy"},
        {is_max && options->gap > 0, "the objective max takes no gap (refine and certify instead)"},
        {is_max && is_approximate,
         "the objective max picks the farthest row each time, so it takes no sample or optimizer"},
        {options->last_k && options->groups,
         "a range of k takes no groups, whose clusters have no common silhouette"},
        {options->last_k && options->costs,
         "a range of k takes no budget, as that decides the count"},
        {options->last_k && is_max,
         "a range of k takes no objective max, since a silhouette is a mean"},
        {options->start_count > 0 &&
             (is_approximate || is_max || options->costs || options->groups || options->last_k),
         "a start takes only the optimizers lazy and greedy, and no sample, groups, budget, range "
         "of k or objective max"},
        {(is_max || options->groups) && exm_is_spread(problem),
         "groups and the objective max need all rows in one process, not spread by MPI"},
    };
    for (size_t i = 0; i < EXM_LENGTH(rules); i++)
        if (rules[i].clashes)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s", rules[i].reason);
    return EXEMPLAR_OK;
}

static exemplar_status select_rows(exemplar_problem *problem, const exemplar_select_options *given,
                                   exemplar_result **result)
{
    if (!result)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the place for the result is NULL");
    exemplar_select_options options;
    EXM_TRY(exm_read_options(&options, sizeof options, given, "exemplar_select_options"));
    EXM_TRY(check_options(&options));
    EXM_TRY(check_graph(&options, &problem->ground));
    EXM_TRY(check_combination(&options, problem));
    options.refine = options.refine || options.gap > 0;
    options.certify = options.certify || options.gap > 0;
    options.epsilon = options.epsilon > 0 ? options.epsilon : DEFAULT_EPSILON;
    options.passes = options.gap > 0  ? GAP_PASSES
                     : options.passes ? options.passes
                                      : DEFAULT_PASSES;
    problem->progress->deadline =
        options.time_limit > 0 ? problem->progress->started + options.time_limit : 0;
    const bool has_graph = !options.costs && !options.objective && !exm_is_lookup(&problem->ground);
    if (has_graph && options.optimizer != EXEMPLAR_OPTIMIZER_GRAPH && !options.certify &&
        options.time_limit == 0)
        problem->progress->advice =
            "--optimizer graph is far faster on many rows, for about the same loss";
    exm_solver *solver = options.costs       ? exm_solve_within_budget
                         : options.objective ? exm_solve_for_radius
                         : options.last_k    ? exm_choose_k
                                             : exm_solve;
    return (options.groups ? exm_select_by_groups : exm_select_with)(solver, problem, &options,
                                                                     result);
}

exemplar_status exemplar_select(exemplar_problem *problem, const exemplar_select_options *options,
                                exemplar_result **result)
{
    if (result)
        *result = NULL;
    EXM_TRY(exm_problem_enter(problem));
    return exm_problem_leave(problem, select_rows(problem, options, result));
}
