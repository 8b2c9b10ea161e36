/* Bounds gains from above with a back end's fast sums. Each sum is raised by the worst that its
 * rounding errors can be. */
#include "objective/distances/gain_bounds.h"

#include "base/memory.h"
#include "objective/problem/request.h"

static double worst_error(const exemplar_problem *problem, exm_form form, double distance)
{
    const exm_error_bound error_bound = exm_error_bound_for(problem, form, EXM_WORST_CASE);
    return exm_distance_error(&error_bound, problem->ground.usual_norm, distance);
}

exemplar_status exm_bounding_form(exemplar_problem *problem, const exm_sets *sets, double typical,
                                  exm_form *form)
{
    EXM_TRY(exm_problem_reopen(problem));
    const double dot_error = worst_error(problem, EXM_FORM_DOT, typical);
    const double direct_error = worst_error(problem, EXM_FORM_DIRECT, typical);
    /* A custom metric's errors have no known bound. */
    if (exm_is_custom(problem->ground.metric.traits) || direct_error > 0.05 * typical ||
        !exm_form_suits(problem, sets, EXM_FORM_DIRECT))
        *form = EXM_FORM_HOST;
    else if (dot_error <= fmax(0.002 * typical, 2 * direct_error) &&
             exm_form_suits(problem, sets, EXM_FORM_DOT))
        *form = EXM_FORM_DOT;
    else
        *form = EXM_FORM_DIRECT;
    return EXEMPLAR_OK;
}

double exm_typical_distance(const exm_ground *ground, const exm_caps *caps)
{
    if (caps->values)
        return caps->mean;
    return exm_extent_is_reach(ground) ? ground->extent
                                       : fmin(ground->usual_norm, ground->metric.traits->ceiling);
}

exemplar_status exm_gain_bounds(exemplar_problem *problem, const exm_caps *caps, const size_t *rows,
                                size_t count, double *bounds)
{
    const exm_sets sets = exm_sets_of_rows(&problem->ground, rows, count);
    EXM_SCRATCH(scratch);
    exm_job job = {
        .sets = &sets, .count = count, .sums = exm_take(&scratch, count, sizeof(exm_sums))};
    EXM_TRY(scratch.status);
    exm_backend *backend;
    EXM_TRY(exm_bounding_form(problem, job.sets, exm_typical_distance(&problem->ground, caps),
                              &job.form));
    EXM_TRY(exm_backend_for(problem, job.form, &backend));
    if (job.form == EXM_FORM_HOST)
        exm_count_fallback(problem, job.form, job.count);
    EXM_TRY(exm_request(problem, caps, EXM_WORST_CASE, job));

    /* For a custom metric, the ranks' devices may differ in their widest precision. */
    const double margin =
        exm_ranks_max(problem->ground.ranks, exm_summing_error(backend->setup->scaling.precision));
    const exm_loss_errors errors =
        exm_loss_errors_of(problem, &(exm_caps){0}, job.form, EXM_WORST_CASE);
    for (size_t j = 0; j < job.count; j++) {
        const exm_sums *sums = &job.sums[j];
        const double bound =
            caps->values ? (sums->gain + sums->gain_error) * (1 + margin)
                         : exm_loss_error(&errors, sums) * (1 + margin) - sums->loss * (1 - margin);
        bounds[j] = isfinite(bound) && isfinite(sums->loss) ? bound : INFINITY;
    }
    return EXEMPLAR_OK;
}
