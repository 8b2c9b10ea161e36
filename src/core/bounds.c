/* Gains that are rough, but proved not to be too low. */
#include "core/bounds.h"

#include "core/memory.h"
#include "core/request.h"

#include <stdlib.h>

static double worst_error(const exemplar_problem *problem, exm_form form, double distance)
{
    const exm_rounding rounding = exm_rounding_for(problem, form, EXM_WORST_CASE);
    return exm_distance_error(&rounding, problem->ground.mean_norm, distance);
}

exemplar_status exm_bounding_form(exemplar_problem *problem, const exm_sets *sets, double typical,
                                  exm_form *form)
{
    EXM_TRY(exm_problem_wake(problem));
    const double dot_error = worst_error(problem, EXM_FORM_DOT, typical);
    const double direct_error = worst_error(problem, EXM_FORM_DIRECT, typical);
    /* A custom metric's errors have no known bound. */
    if (problem->ground.metric.kind == EXEMPLAR_METRIC_CUSTOM || direct_error > 0.05 * typical ||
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
    if (ground->metric.kind == EXEMPLAR_METRIC_RBF)
        return fmin(ground->mean_norm, 2);
    return exm_is_lookup(ground) ? ground->extent : ground->mean_norm;
}

static exemplar_status bound_all(exemplar_problem *problem, const exm_caps *caps, exm_job job,
                                 double *bounds)
{
    exm_backend *backend;
    EXM_TRY(exm_bounding_form(problem, job.sets, exm_typical_distance(&problem->ground, caps),
                              &job.form));
    EXM_TRY(exm_backend_for(problem, job.form, &backend));
    if (job.form == EXM_FORM_HOST)
        exm_count_retreat(problem, job.form, job.count);
    EXM_TRY(exm_request(problem, caps, EXM_WORST_CASE, job));

    /* For a custom metric, the ranks' devices may differ in their widest precision. */
    const double margin =
        exm_team_most(problem->ground.team, exm_summing_error(backend->frame->precision));
    const exm_loss_errors errors =
        exm_loss_errors_of(problem, &(exm_caps){0}, job.form, EXM_WORST_CASE);
    for (size_t j = 0; j < job.count; j++) {
        const exm_sums *sums = &job.sums[j];
        const double bound =
            caps->values ? (sums->gain + sums->doubt) * (1 + margin)
                         : exm_loss_error(&errors, sums) * (1 + margin) - sums->loss * (1 - margin);
        bounds[j] = isfinite(bound) && isfinite(sums->loss) ? bound : INFINITY;
    }
    return EXEMPLAR_OK;
}

exemplar_status exm_gain_bounds(exemplar_problem *problem, const exm_caps *caps, const size_t *rows,
                                size_t count, double *bounds)
{
    const exm_sets sets = exm_sets_of_rows(&problem->ground, rows, count);
    size_t *all = exm_allocate(count, sizeof *all);
    exm_sums *sums = exm_allocate(count, sizeof *sums);
    exemplar_status status = EXEMPLAR_ERROR_MEMORY;
    if (all && sums) {
        for (size_t j = 0; j < count; j++)
            all[j] = j;
        status = bound_all(problem, caps,
                           (exm_job){.sets = &sets, .chosen = all, .count = count, .sums = sums},
                           bounds);
    }
    free(all);
    free(sums);
    return status;
}
