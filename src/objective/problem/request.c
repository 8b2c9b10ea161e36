/* Sends one request for sums to a back end. It adds the error bounds of the form, and turns the
 * sums into means. */
#include "objective/problem/request.h"

#include <float.h>

exm_error_bound exm_error_bound_for(const exemplar_problem *problem, exm_form form,
                                    exm_caution caution)
{
    const exm_scaling exact = exm_exact_scaling(&problem->ground);
    return exm_error_bound_of(
        &problem->ground, form == EXM_FORM_HOST ? &exact : &problem->setup.scaling, form, caution);
}

static bool stays_in_range(const exemplar_problem *problem, const exm_sets *sets, exm_form form)
{
    const exm_ground *ground = &problem->ground;
    const exm_scaling *scaling = &problem->setup.scaling;
    const int bits = scaling->precision == EXEMPLAR_FP64 ? 900 : 100;
    const double extent = fmax(sets->extent, ground->extent);
    return extent * scaling->scale <= exm_form_limit(form, scaling->precision) &&
           extent <= exm_metric_extent(&ground->metric, ground->columns, bits) &&
           (!exm_is(scaling->traits, EXM_WITH_GAMMA) || fabs(log2(scaling->gamma)) <= 0.6 * bits);
}

bool exm_form_suits(const exemplar_problem *problem, const exm_sets *sets, exm_form form)
{
    if (form == EXM_FORM_HOST)
        return true;
    if (form < EXM_FORM_DIRECT && problem->ground.columns <= EXM_NARROW)
        return false;
    return form >= problem->backend->fastest_form && stays_in_range(problem, sets, form);
}

void exm_count_fallback(exemplar_problem *problem, exm_form form, size_t sets)
{
    if (form == EXM_FORM_DIRECT)
        problem->info.direct_sets += sets;
    /* A custom metric's double precision is on the device. */
    else if (form == EXM_FORM_HOST && problem->backend->fastest_form < EXM_FORM_HOST &&
             !exm_is_custom(problem->ground.metric.traits))
        problem->info.host_sets += sets;
}

/* What a mean can lose on the device to weights so light that their products underflow. */
static double weight_underflow(const exemplar_problem *problem, exm_form form)
{
    const exm_scaling *scaling = &problem->setup.scaling;
    if (form == EXM_FORM_HOST || problem->ground.lightest > 0x1p-30)
        return 0;
    return (scaling->precision == EXEMPLAR_FP64 ? DBL_MIN : FLT_MIN) * 0x1p64 / scaling->unit;
}

static exm_terms terms_of(const exemplar_problem *problem, const exm_caps *caps, exm_form form,
                          exm_caution caution)
{
    const uint64_t kind = 1 + 2 * (uint64_t)form + caution;
    const uint64_t stamp = caps->values ? caps->stamp : 0,
                   earlier = stamp ? caps->earlier_stamp : 0;
    return (exm_terms){caps->values, exm_error_bound_for(problem, form, caution), kind + 8 * stamp,
                       earlier ? kind + 8 * earlier : 0, caps->changed};
}

exemplar_status exm_request_scan(exemplar_problem *problem, const exm_caps *caps, exm_scan job)
{
    const exm_pair *pairs = job.terms.pairs;
    EXM_TRY(exm_problem_reopen(problem));
    job.progress = problem->progress;
    job.terms = terms_of(problem, caps, job.form, EXM_WORST_CASE);
    job.terms.pairs = pairs;
    EXM_TRY(problem->backend->operations->scan(problem->backend, &job));
    const double underflow = weight_underflow(problem, job.form) * problem->ground.total_weight;
    for (size_t i = 0; i < job.members->count * exm_scan_width(&job); i++)
        job.sums[i] =
            isnan(job.sums[i]) ? INFINITY : job.sums[i] / problem->setup.scaling.unit + underflow;
    return EXEMPLAR_OK;
}

exemplar_status exm_request(exemplar_problem *problem, const exm_caps *caps, exm_caution caution,
                            exm_job job)
{
    exm_backend *backend;
    EXM_TRY(exm_backend_for(problem, job.form, &backend));
    job.progress = problem->progress;
    job.terms = terms_of(problem, caps, job.form, caution);
    EXM_TRY(backend->operations->sums(backend, &job));
    if (backend == problem->backend)
        problem->info.chunks += job.chunks;

    const double underflow = weight_underflow(problem, job.form);
    const double divisor = problem->ground.total_weight * backend->setup->scaling.unit;
    for (size_t i = 0; !job.distances && i < job.count; i++) {
        exm_sums *sums = &job.sums[exm_chosen(&job, i)];
        sums->gain /= divisor;
        sums->loss /= divisor;
        sums->gain_error = sums->gain_error / divisor + underflow;
    }
    return EXEMPLAR_OK;
}

/* Under EXM_LAW_ROOT, the gain error has the errors of the rows that may be below their caps. The
 * others are at least that far away, which limits theirs. */
static double error_beyond_caps(const exm_ground *ground, exm_error_bound error_bound,
                                const double *caps)
{
    double sum = 0;
    error_bound.of_distance = 0;
    for (size_t i = 0; i < ground->rows; i++)
        sum += exm_weight(ground, i) * exm_distance_error(&error_bound, ground->norms[i], caps[i]);
    return exm_ranks_sum(ground->ranks, (exm_total){sum}) / ground->total_weight;
}

exm_loss_errors exm_loss_errors_of(const exemplar_problem *problem, const exm_caps *caps,
                                   exm_form form, exm_caution caution)
{
    exm_loss_errors errors = {exm_error_bound_for(problem, form, caution),
                              problem->ground.mean_norm, weight_underflow(problem, form)};
    if (caution == EXM_LIKELY)
        errors.error_bound =
            exm_loss_error_bound(errors.error_bound, problem->setup.scaling.precision);
    if (errors.error_bound.law == EXM_LAW_ROOT && caps->values)
        errors.constant += error_beyond_caps(&problem->ground, errors.error_bound, caps->values);
    return errors;
}

double exm_loss_error(const exm_loss_errors *errors, const exm_sums *sums)
{
    const exm_error_bound *error_bound = &errors->error_bound;
    if (error_bound->law == EXM_LAW_ROOT)
        return errors->constant + sums->gain_error + error_bound->of_distance * sums->loss;
    return errors->constant + exm_distance_error(error_bound, errors->mean_norm, sums->loss);
}
