/* The ranges of a selection's options, and the table of the combinations that have no meaning. The
 * command and the Python package have no such table of their own, but ask here. */
#include "optimize/rules.h"

#include "base/abi.h"
#include "base/error.h"
#include "base/sizes.h"
#include "metric/metric.h"
#include "optimize/search/limit.h"

#include <math.h>

#define DEFAULT_EPSILON 0.1

/* The second is about what closing a gap takes, for the progress reports. */
enum { DEFAULT_PASSES = 100, GAP_PASSES = 20, MOST_NEIGHBOURS = 4096 };

static exemplar_status check_ranges(const exemplar_select_options *options)
{
    if ((unsigned)options->optimizer > EXEMPLAR_OPTIMIZER_GRAPH)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no optimizer %u",
                        (unsigned)options->optimizer);
    if ((unsigned)options->objective > EXEMPLAR_OBJECTIVE_MAX)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no objective %u",
                        (unsigned)options->objective);
    if ((unsigned)options->quota > EXEMPLAR_QUOTA_EQUAL)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no quota %u", (unsigned)options->quota);
    if (!(options->epsilon >= 0 && options->epsilon < 1))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "epsilon is %g, but must lie between 0 and 1",
                        options->epsilon);
    if (!(options->gap >= 0 && options->gap < 1))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the gap is %g, but must lie between 0 and 1",
                        options->gap);
    if (!(options->time_limit >= 0))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "the time limit is %g, but must be above 0",
                        options->time_limit);
    if (options->radius && !(*options->radius >= 0 && isfinite(*options->radius)))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the radius is %g, but must be finite and not negative", *options->radius);
    if (!(options->cover >= 0 && options->cover <= 1))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "cover is %g, but must be a share above 0 and up to 1", options->cover);
    const struct {
        const char *name;
        double number;
    } amounts[] = {{"score weight", options->score_weight ? *options->score_weight : 0},
                   {"capacity", options->capacity},
                   {"least size", options->min_size}};
    for (size_t i = 0; i < EXM_LENGTH(amounts); i++)
        if (!(amounts[i].number >= 0 && isfinite(amounts[i].number)))
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                            "the %s is %g, but must be finite and not negative", amounts[i].name,
                            amounts[i].number);
    if (options->neighbours == 1 || options->neighbours > MOST_NEIGHBOURS)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "neighbours is %zu, but must be from 2 to %d",
                        options->neighbours, MOST_NEIGHBOURS);
    if (options->last_k && (options->k < 2 || options->k > options->last_k))
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the range of k is %zu to %zu, but must rise from 2 or more, since a "
                        "silhouette needs two exemplars",
                        options->k, options->last_k);
    return EXEMPLAR_OK;
}

static exemplar_status check_combination(const exemplar_select_options *options,
                                         exm_input_kind input)
{
    const bool is_max = options->objective == EXEMPLAR_OBJECTIVE_MAX;
    const bool is_graph = options->optimizer == EXEMPLAR_OPTIMIZER_GRAPH;
    const bool is_random =
        options->optimizer == EXEMPLAR_OPTIMIZER_STOCHASTIC || options->sample > 0;
    const bool has_budget = options->budget > 0 && isfinite(options->budget);
    const bool is_given = input == EXM_ON_GIVEN_GRAPH;
    const bool has_vectors = options->from || options->given,
               has_sizes = exm_has_capacities(options);
    const struct {
        bool clashes;
        const char *reason;
    } rules[] = {
        {options->costs ? !has_budget : options->budget != 0,
         "costs and a finite budget above 0 go together"},
        {options->only_complete && input != EXM_ON_TABLE,
         "only_complete goes with the metric gower, as no other has missing values"},
        {options->cover > 0 && !options->radius, "a share to cover goes with a radius"},
        {options->apart && !options->radius, "apart goes with a radius"},
        {options->radius && is_max, "the objective max takes no radius, as it finds the shortest"},
        {options->radius && options->last_k,
         "a range of k takes no radius (without k, the radius decides the count)"},
        {options->quota && (options->radius || options->opening_costs) && !options->k &&
             !options->costs && options->groups,
         "a quota needs k or a budget to share out"},
        {options->quota && !options->groups, "a quota goes with groups"},
        {options->neighbours && (!is_graph || is_given),
         "only the optimizer graph takes neighbours, for the lists that it builds"},
        {options->work && (!is_graph || is_given),
         "only the optimizer graph takes a work folder, for the lists that it builds"},
        {is_graph && options->sample > 0,
         "the optimizer graph takes no sample, as it draws its own"},
        {is_graph && input == EXM_ON_MATRIX,
         "the optimizer graph needs vectors, as a precomputed matrix has all distances already "
         "(use the default optimizer)"},
        {options->gap > 0 && options->passes > 0,
         "a gap takes no passes, as it goes on until it is reached (a time limit ends it sooner)"},
        {is_max && is_random, "the objective max takes no sample and no stochastic optimizer, "
                              "since a random draw says nothing of the farthest row"},
        {options->last_k && options->groups,
         "a range of k takes no groups, whose clusters have no common silhouette"},
        {options->last_k && options->costs,
         "a range of k takes no budget, as that decides the count"},
        {is_given &&
             (options->certify || options->gap > 0 || is_max || options->last_k || options->groups),
         "a neighbour graph takes no bound, objective max, range of k or groups, which all rest on "
         "distances that it leaves out"},
        {has_vectors && (is_given || input == EXM_ON_MATRIX),
         "a pool and given vectors need a ground set of vectors (of a matrix or a graph, name "
         "columns as candidates or as initial ones)"},
        {options->from && options->groups && (options->initial_count || options->start_count),
         "with a pool and groups there are no initial rows, as a pool's row has no group"},
        {options->score_weight && !options->scores, "a score weight goes with scores"},
        {options->score_weight && options->radius,
         "a radius takes no score weight, as scores only decide between rows that cover as much"},
        {is_given && options->scores && !options->score_weight && !options->radius,
         "scores on a neighbour graph need a score weight, as it does not tell the loss of random "
         "rows"},
        {options->scores && options->opening_costs,
         "scores and opening costs do not go together (take the scores off the costs)"},
        {is_max && (options->scores || options->opening_costs),
         "the objective max takes no scores or opening costs, which are weighed against a sum"},
        {options->opening_costs && options->radius,
         "a radius takes no opening costs (give costs and a budget)"},
        {options->opening_costs && options->last_k,
         "a range of k takes no opening costs, as those decide the count"},
        {(options->capacity > 0) + (options->capacities != NULL) + (options->capacity_equal != 0) >
             1,
         "give one capacity for all, or one for each row, or ask for equal clusters"},
        {options->capacity_equal && (options->demands || options->min_size > 0),
         "equal clusters take no demands and no least size, as they count rows"},
        {options->demands && !has_sizes, "demands go with a capacity or a least size"},
        {options->capacity > 0 && options->min_size > options->capacity,
         "the least size is above the capacity"},
        {has_sizes && is_given,
         "a neighbour graph takes no capacities, which send rows to exemplars that it leaves out"},
        {has_sizes && options->last_k,
         "a range of k takes no capacities, as a silhouette is of the nearest exemplars"},
        {has_sizes && options->apart,
         "apart takes no capacities, which need several exemplars where rows are dense"},
        {has_sizes && options->given && options->groups,
         "groups cannot share given vectors that have a capacity or a least size"},
        {is_given && is_random, "a neighbour graph takes no sample and no stochastic optimizer, "
                                "which save distances that it has already"},
    };
    for (size_t i = 0; i < EXM_LENGTH(rules); i++)
        if (rules[i].clashes)
            return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "%s", rules[i].reason);
    return EXEMPLAR_OK;
}

exemplar_status exm_read_select_options(exemplar_select_options *options,
                                        const exemplar_select_options *given, exm_input_kind input)
{
    EXM_TRY(exm_read_options(options, sizeof *options, given, "exemplar_select_options"));
    EXM_TRY(check_ranges(options));
    EXM_TRY(check_combination(options, input));
    options->refine = options->refine || options->gap > 0;
    options->certify = options->certify || options->gap > 0;
    options->cover = options->cover > 0 ? options->cover : 1;
    options->epsilon = options->epsilon > 0 ? options->epsilon : DEFAULT_EPSILON;
    options->passes = options->gap > 0  ? GAP_PASSES
                      : options->passes ? options->passes
                                        : DEFAULT_PASSES;
    return EXEMPLAR_OK;
}

exemplar_status exemplar_check_select_options(const exemplar_options *options,
                                              const exemplar_select_options *select_options)
{
    exemplar_options common;
    exemplar_select_options own;
    EXM_TRY(exm_read_options(&common, sizeof common, options, "exemplar_options"));
    const exm_traits *traits = exm_traits_of(common.metric);
    if (!traits)
        return EXEMPLAR_ERROR_ARGUMENT;
    return exm_read_select_options(&own, select_options,
                                   traits == exm_lookup_traits()       ? EXM_ON_MATRIX
                                   : traits->formula.term == EXM_MIXED ? EXM_ON_TABLE
                                                                       : EXM_ON_VECTORS);
}
