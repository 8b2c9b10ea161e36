/* One request to a back end. */
#include "core/request.h"

#include <float.h>

exemplar_status exm_backend_for(exemplar_problem *problem, exm_form form, exm_backend **backend)
{
    EXM_TRY(exm_problem_wake(problem));
    *backend = problem->backend;
    if (form < EXM_FORM_HOST || problem->backend->fastest_form == EXM_FORM_HOST)
        return EXEMPLAR_OK;
    EXM_TRY(exm_problem_wake_host(problem));
    *backend = problem->host;
    return EXEMPLAR_OK;
}

exm_rounding exm_rounding_for(const exemplar_problem *problem, exm_form form, exm_caution caution)
{
    const exm_frame exact = exm_exact_frame(&problem->ground);
    return exm_rounding_of(&problem->ground, form == EXM_FORM_HOST ? &exact : &problem->setup.frame,
                           form, caution);
}

static bool stays_in_range(const exemplar_problem *problem, const exm_sets *sets, exm_form form)
{
    const exm_ground *ground = &problem->ground;
    const exm_frame *frame = &problem->setup.frame;
    const int bits = frame->precision == EXEMPLAR_FP64 ? 900 : 100;
    const bool has_gamma =
        frame->metric == EXEMPLAR_METRIC_RBF || frame->metric == EXEMPLAR_METRIC_POLYNOMIAL;
    const double extent = fmax(sets->extent, ground->extent);
    return extent * frame->scale <= exm_form_limit(form, frame->precision) &&
           extent <= exm_metric_extent(&ground->metric, ground->columns, bits) &&
           (!has_gamma || fabs(log2(frame->gamma)) <= 0.6 * bits);
}

bool exm_form_suits(const exemplar_problem *problem, const exm_sets *sets, exm_form form)
{
    if (form == EXM_FORM_HOST)
        return true;
    if (form < EXM_FORM_DIRECT && problem->ground.columns <= EXM_NARROW)
        return false;
    return form >= problem->backend->fastest_form && stays_in_range(problem, sets, form);
}

void exm_count_retreat(exemplar_problem *problem, exm_form form, size_t sets)
{
    if (form == EXM_FORM_DIRECT)
        problem->info.direct_sets += sets;
    /* A custom metric's double precision is on the device. */
    else if (form == EXM_FORM_HOST && problem->backend->fastest_form < EXM_FORM_HOST &&
             problem->ground.metric.kind != EXEMPLAR_METRIC_CUSTOM)
        problem->info.host_sets += sets;
}

/* What a mean can lose on the device to weights so light that their products underflow. */
static double weight_underflow(const exemplar_problem *problem, exm_form form)
{
    const exm_frame *frame = &problem->setup.frame;
    if (form == EXM_FORM_HOST || problem->ground.lightest > 0x1p-30)
        return 0;
    return (frame->precision == EXEMPLAR_FP64 ? DBL_MIN : FLT_MIN) * 0x1p64 / frame->unit;
}

exemplar_status exm_request(exemplar_problem *problem, const exm_caps *caps, exm_caution caution,
                            exm_job job)
{
    exm_backend *backend;
    EXM_TRY(exm_backend_for(problem, job.form, &backend));
    const uint64_t stamp = caps->values ? caps->stamp : 0;
    job.progress = problem->progress;
    job.terms = (exm_terms){.caps = caps->values,
                            .rounding = exm_rounding_for(problem, job.form, caution),
                            .key = 1 + 8 * stamp + 2 * (uint64_t)job.form + caution};
    EXM_TRY(backend->run(backend, &job));
    if (backend == problem->backend)
        problem->info.chunks += job.chunks;

    const double underflow = weight_underflow(problem, job.form);
    const double divisor = problem->ground.total_weight * backend->frame->unit;
    for (size_t i = 0; !job.distances && i < job.count; i++) {
        exm_sums *sums = &job.sums[job.chosen[i]];
        sums->gain /= divisor;
        sums->loss /= divisor;
        sums->doubt = sums->doubt / divisor + underflow;
    }
    return EXEMPLAR_OK;
}

/* Under EXM_LAW_ROOT, the doubt has the errors of the rows that may be below their caps. The others
 * are at least that far away, which limits theirs. */
static double error_beyond_caps(const exm_ground *ground, exm_rounding rounding, const double *caps)
{
    double sum = 0;
    rounding.of_distance = 0;
    for (size_t i = 0; i < ground->rows; i++)
        sum += exm_weight(ground, i) * exm_distance_error(&rounding, ground->norms[i], caps[i]);
    return exm_team_sum(ground->team, (exm_total){sum}) / ground->total_weight;
}

exm_loss_errors exm_loss_errors_of(const exemplar_problem *problem, const exm_caps *caps,
                                   exm_form form, exm_caution caution)
{
    exm_loss_errors errors = {exm_rounding_for(problem, form, caution), problem->ground.mean_norm,
                              weight_underflow(problem, form)};
    if (caution == EXM_LIKELY)
        errors.rounding = exm_with_leeway(errors.rounding, problem->setup.frame.precision);
    if (errors.rounding.law == EXM_LAW_ROOT && caps->values)
        errors.constant += error_beyond_caps(&problem->ground, errors.rounding, caps->values);
    return errors;
}

double exm_loss_error(const exm_loss_errors *errors, const exm_sums *sums)
{
    const exm_rounding *rounding = &errors->rounding;
    if (rounding->law == EXM_LAW_ROOT)
        return errors->constant + sums->doubt + rounding->of_distance * sums->loss;
    return errors->constant + exm_distance_error(rounding, errors->mean_norm, sums->loss);
}
