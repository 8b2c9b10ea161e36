/* Picks the form of the distance for each set, and runs the back end. */
#include "core/sums.h"

#include "core/memory.h"
#include "cpu/cpu.h"

#include <float.h>
#include <stdlib.h>

static exm_rounding rounding_of(const exemplar_problem *problem, exm_form form, exm_caution caution)
{
    const exm_frame *frame = &problem->setup.frame;
    return exm_rounding_of(form, frame->precision, problem->ground.columns, frame->scale, caution);
}

static exemplar_status open_host(exemplar_problem *problem)
{
    if (problem->host)
        return EXEMPLAR_OK;
    exm_setup setup = problem->setup;
    setup.frame = (exm_frame){.precision = EXEMPLAR_FP64, .scale = 1};
    return exm_cpu_open(&setup, EXM_STREAM_GROUND, &problem->host);
}

/* What a mean can lose on the device to weights so light that their products underflow. */
static double weight_underflow(const exemplar_problem *problem, exm_form form)
{
    const exm_frame *frame = &problem->setup.frame;
    if (form == EXM_FORM_HOST || problem->ground.lightest > 0x1p-30)
        return 0;
    const double least = frame->precision == EXEMPLAR_FP64 ? DBL_MIN : FLT_MIN;
    return least * 0x1p64 / frame->scale / frame->scale;
}

/* Fills in the rest of the job, runs it, and turns its sums into means in the ground's units. */
static exemplar_status run(exemplar_problem *problem, const exm_caps *caps, exm_caution caution,
                           exm_job job)
{
    const bool on_host = job.form == EXM_FORM_HOST;
    if (on_host)
        EXM_TRY(open_host(problem));
    exm_backend *backend = on_host ? problem->host : problem->backend;
    const double underflow = weight_underflow(problem, job.form);
    job.progress = &problem->progress;
    job.terms = (exm_terms){.caps = caps->values,
                            .rounding = rounding_of(problem, job.form, caution),
                            .key = 1 + 8 * caps->stamp + 2 * (uint64_t)job.form + caution};
    EXM_TRY(backend->run(backend, &job));
    if (!on_host)
        problem->info.chunks += job.chunks;

    const double scale = on_host ? 1 : problem->setup.frame.scale;
    const double divisor = problem->ground.total_weight * scale * scale;
    for (size_t i = 0; i < job.count; i++) {
        exm_sums *sums = &job.sums[job.chosen[i]];
        sums->gain /= divisor;
        sums->loss /= divisor;
        sums->doubt = sums->doubt / divisor + underflow;
    }
    return EXEMPLAR_OK;
}

static bool form_suits(const exemplar_problem *problem, const exm_sets *sets, exm_form form)
{
    const exm_frame *frame = &problem->setup.frame;
    if (form == EXM_FORM_HOST)
        return true;
    if (form < EXM_FORM_DIRECT && problem->ground.columns <= EXM_NARROW)
        return false;
    return form >= problem->backend->fastest_form &&
           sets->extent * frame->scale <= exm_form_limit(form, frame->precision);
}

/* Leaves in `pending` the sets whose sums fall short of the demand, and returns their count. */
static size_t keep_inaccurate(const exemplar_problem *problem, exm_form form, exm_demand demand,
                              const exm_sums *all, size_t *pending, size_t count)
{
    const exemplar_type precision = problem->setup.frame.precision;
    const exm_rounding rounding = rounding_of(problem, form, EXM_LIKELY);
    const double tolerance = exm_tolerance(precision), underflow = weight_underflow(problem, form);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const exm_sums *sums = &all[pending[i]];
        const bool good_gain =
            isfinite(sums->gain) && sums->doubt <= tolerance * fmax(sums->gain, demand.gain_scale);
        const bool good_loss =
            underflow <= tolerance * sums->loss &&
            exm_loss_is_accurate(rounding, precision, problem->ground.mean_norm, sums->loss);
        if ((demand.gains && !good_gain) || (demand.losses && !good_loss))
            pending[kept++] = pending[i];
    }
    return kept;
}

exemplar_status exm_accurate_sums(exemplar_problem *problem, const exm_caps *caps,
                                  const exm_sets *sets, exm_demand demand, exm_sums *sums)
{
    size_t *pending = exm_allocate(sets->count, sizeof *pending), count = 0;
    if (!pending)
        return EXEMPLAR_ERROR_MEMORY;
    for (size_t j = 0; j < sets->count; j++) {
        sums[j] = (exm_sums){.loss = INFINITY};
        if (exm_set_size(sets, j) > 0)
            pending[count++] = j;
    }
    exemplar_status status = EXEMPLAR_OK;
    bool again = false;
    for (exm_form form = EXM_FORM_HALF; form <= EXM_FORM_HOST && count > 0; form++) {
        if (!form_suits(problem, sets, form))
            continue;
        if (form == EXM_FORM_HOST)
            problem->info.host_sets += count;
        else if (form == EXM_FORM_DIRECT && again)
            problem->info.direct_sets += count;
        status =
            run(problem, caps, EXM_LIKELY,
                (exm_job){form, .sets = sets, .chosen = pending, .count = count, .sums = sums});
        if (status != EXEMPLAR_OK)
            break;
        count = keep_inaccurate(problem, form, demand, sums, pending, count);
        again = true;
    }
    free(pending);
    return status;
}

/* Any form gives true bounds, but loose ones leave many candidates to be settled one by one. */
static exm_form bounding_form(const exemplar_problem *problem, const exm_caps *caps,
                              const exm_sets *sets)
{
    const exm_rounding dot = rounding_of(problem, EXM_FORM_DOT, EXM_WORST_CASE);
    const exm_rounding direct = rounding_of(problem, EXM_FORM_DIRECT, EXM_WORST_CASE);
    const double dot_error = exm_distance_error(&dot, problem->ground.mean_norm, caps->mean);
    const double direct_error = exm_distance_error(&direct, problem->ground.mean_norm, caps->mean);
    if (direct_error > 0.05 * caps->mean)
        return EXM_FORM_HOST;
    const bool dot_serves = dot_error <= fmax(0.002 * caps->mean, 2 * direct_error);
    return dot_serves && form_suits(problem, sets, EXM_FORM_DOT) ? EXM_FORM_DOT : EXM_FORM_DIRECT;
}

exemplar_status exm_gain_bounds(exemplar_problem *problem, const exm_caps *caps, const size_t *rows,
                                size_t count, double *bounds)
{
    const exm_sets sets = exm_sets_of_rows(&problem->ground, rows, count);
    const exm_form form = bounding_form(problem, caps, &sets);
    size_t *all = exm_allocate(count, sizeof *all);
    exm_sums *sums = exm_allocate(count, sizeof *sums);
    exemplar_status status = all && sums ? EXEMPLAR_OK : EXEMPLAR_ERROR_MEMORY;
    if (status == EXEMPLAR_OK) {
        for (size_t j = 0; j < count; j++)
            all[j] = j;
        if (form == EXM_FORM_HOST)
            problem->info.host_sets += count;
        status = run(problem, caps, EXM_WORST_CASE,
                     (exm_job){form, .sets = &sets, .chosen = all, .count = count, .sums = sums});
    }
    const double margin = 1 + exm_summing_error(problem->setup.frame.precision);
    for (size_t j = 0; status == EXEMPLAR_OK && j < count; j++) {
        const double bound = (sums[j].gain + sums[j].doubt) * margin;
        bounds[j] = isnan(bound) ? INFINITY : bound;
    }
    free(all);
    free(sums);
    return status;
}
