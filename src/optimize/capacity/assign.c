/* Gives the ground rows to exemplars that the caller has chosen, within their capacities. Vectors
 * first become members of a problem of their own, as given ones do in a selection. */
#include "base/abi.h"
#include "base/error.h"
#include "base/parallel.h"
#include "capacity/plan.h"
#include "ground/precomputed.h"
#include "objective/problem/new_problem.h"

#include <math.h>

/* Beyond so many exemplars, the rows search cells for them. */
enum { MOST_SEARCHED_EXACTLY = 4096 };

typedef struct {
    exemplar_problem *problem;
    const exemplar_sets *exemplars;
    exemplar_assign_options options;
    size_t *labels;
    double *distances, *loss, *loads;
    exemplar_status status;
} call;

static exemplar_status check_options(const exemplar_assign_options *options, size_t count)
{
    const exemplar_select_options same = {sizeof same,
                                          1,
                                          .capacity = options->capacity,
                                          options->capacities,
                                          options->capacity_equal,
                                          options->min_size,
                                          options->demands};
    EXM_TRY(exemplar_check_select_options(NULL, &same));
    for (size_t j = 0; options->capacities && j < count; j++)
        if (!(options->capacities[j] >= 0 && isfinite(options->capacities[j])))
            return EXM_FAIL(
                EXEMPLAR_ERROR_DATA,
                "the capacity of exemplar %zu is %g, but must be finite and not negative", j,
                options->capacities[j]);
    return EXEMPLAR_OK;
}

static void write_plan(const call *own, const exm_planner *planner, const exm_plan *plan)
{
    const exm_ground *ground = &planner->problem->ground;
    const double *distances = plan->distances + ground->first_row,
                 mean = exm_ground_average(ground, distances);
    for (size_t i = 0; i < ground->rows; i++) {
        if (own->labels)
            own->labels[i] = plan->labels[ground->first_row + i];
        if (own->distances)
            own->distances[i] = exm_ground_unscale(ground, distances[i]);
    }
    exm_mark_unserved(ground, &planner->problem->setup.notes, distances, own->labels);
    for (size_t place = 0; own->loads && place < plan->count; place++)
        own->loads[place] = plan->loads[place] * planner->demands.unit;
    if (own->loss)
        *own->loss = exm_ground_unscale(ground, mean);
}

/* The exemplars are those members of the problem, counted from `first`. */
static exemplar_status assign_members(const call *own, exemplar_problem *problem,
                                      exm_row_list members, size_t first)
{
    const exemplar_assign_options *asked = &own->options;
    const size_t choices = exm_choices(&problem->ground);
    EXM_SCRATCH(scratch);
    double *capacities = exm_take(&scratch, choices, sizeof *capacities);
    bool *is_taken = exm_take_zeros(&scratch, choices, sizeof *is_taken);
    const exemplar_select_options options = {.capacity = asked->capacity,
                                             asked->capacities ? capacities : NULL,
                                             asked->capacity_equal,
                                             asked->min_size,
                                             asked->demands};
    exm_planner planner = {problem, .uses_cells = members.count > MOST_SEARCHED_EXACTLY &&
                                                  !exm_is_lookup(&problem->ground)};
    exm_plan plan;
    EXM_TRY(exm_demands_init(&planner.demands, problem, &options, &scratch));
    EXM_TRY(exm_plan_init(&plan, &planner, members.count, &scratch));
    for (; plan.count < members.count; plan.count++) {
        const size_t member = plan.members[plan.count] =
            first + exm_listed_row(&members, plan.count);
        if (is_taken[member])
            return EXM_FAIL(
                EXEMPLAR_ERROR_ARGUMENT,
                "row %zu is listed twice, but with capacities each exemplar must be another row",
                member - first);
        is_taken[member] = true;
        capacities[member] = asked->capacities ? asked->capacities[plan.count] : 0;
    }
    EXM_TRY(exm_check_demands(&planner.demands, (exm_row_list){plan.members, 0, plan.count},
                              (exm_row_list){0}, plan.count, plan.count));
    EXM_TRY(exm_plan_labels(&planner, &plan, false));
    if (plan.breach > 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT,
                        "the search found no way to keep every cluster within its limits, though "
                        "there may be one (loosen the limits)");
    write_plan(own, &planner, &plan);
    return EXEMPLAR_OK;
}

static exemplar_status assign(const call *own)
{
    exemplar_problem *problem = own->problem;
    EXM_SCRATCH(scratch);
    exm_sets sets;
    EXM_TRY(
        exm_sets_open(&sets, own->exemplars, &problem->ground, problem->setup.threads, &scratch));
    if (sets.members.count == 0)
        return EXM_FAIL(EXEMPLAR_ERROR_ARGUMENT, "there is no exemplar to assign the rows to");
    EXM_TRY(check_options(&own->options, sets.members.count));
    if (!own->exemplars->vectors)
        return assign_members(own, problem, sets.members, 0);

    exm_ground members = {0};
    exemplar_problem *joined;
    exemplar_status status = exm_problem_join(&joined, &members, problem,
                                              (exm_more_members){own->exemplars->vectors}, false);
    if (status == EXEMPLAR_OK)
        status = assign_members(own, joined, sets.members, problem->ground.all_rows);
    exemplar_problem_free(joined);
    exm_ground_free(&members);
    return status;
}

static void run_call(void *context)
{
    call *own = context;
    own->status = assign(own);
}

exemplar_status exemplar_assign_with_capacities(exemplar_problem *problem,
                                                const exemplar_sets *exemplars,
                                                const exemplar_assign_options *options,
                                                size_t *labels, double *distances, double *loss,
                                                double *loads)
{
    EXM_TRY(exm_problem_enter(problem));
    call own = {problem, exemplars};
    own.labels = labels;
    own.distances = distances;
    own.loss = loss;
    own.loads = loads;
    own.status =
        exm_read_options(&own.options, sizeof own.options, options, "exemplar_assign_options");
    if (own.status == EXEMPLAR_OK)
        exm_in_team(problem->setup.threads, run_call, &own);
    return exm_problem_leave(problem, own.status);
}
