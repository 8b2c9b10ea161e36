/* Takes each set through the forms of the distance, until one is accurate enough. The error bounds
 * tell which sets fall short, and only those go on to the next form. */
#include "objective/accurate_sums.h"

#include "base/memory.h"
#include "base/sizes.h"
#include "objective/problem/exact.h"
#include "objective/problem/request.h"

enum { SPOT_CHECKS = 4 };

typedef struct {
    exemplar_problem *problem;
    const exm_caps *caps;
    const exm_sets *sets;
    exm_demand demand;
    exm_sums *sums;
    size_t *pending, count; /* the sets that fall short so far */
} evaluation;

static exemplar_status run(const evaluation *work, exm_form form, const size_t *chosen,
                           size_t count)
{
    return exm_request(
        work->problem, work->caps, EXM_LIKELY,
        (exm_job){form, .sets = work->sets, .chosen = chosen, .count = count, .sums = work->sums});
}

static bool meets_demand(const evaluation *work, const exm_sums *sums, double gain_error,
                         double loss_error)
{
    const double tolerance = exm_tolerance(work->problem->setup.scaling.precision);
    const exm_demand *demand = &work->demand;
    return (!demand->gains || (isfinite(sums->gain) &&
                               gain_error <= tolerance * fmax(sums->gain, demand->gain_scale))) &&
           (!demand->losses || (isfinite(sums->loss) && loss_error <= tolerance * sums->loss));
}

static void keep_inaccurate(evaluation *work, exm_form form)
{
    const exm_loss_errors errors = exm_loss_errors_of(work->problem, work->caps, form, EXM_LIKELY);
    size_t retained = 0;
    for (size_t i = 0; i < work->count; i++) {
        const exm_sums *sums = &work->sums[work->pending[i]];
        if (!meets_demand(work, sums, sums->gain_error, exm_loss_error(&errors, sums)))
            work->pending[retained++] = work->pending[i];
    }
    work->count = retained;
}

/* Nothing is known of a custom metric's errors, so a few sets are computed again exactly. */
static exemplar_status spot_check(const evaluation *work, bool *passed)
{
    const size_t count = min_size(work->count, SPOT_CHECKS);
    size_t chosen[SPOT_CHECKS];
    exm_sums in_fp32[SPOT_CHECKS];
    for (size_t i = 0; i < count; i++) {
        chosen[i] = work->pending[i * (work->count / count)];
        in_fp32[i] = work->sums[chosen[i]];
    }
    EXM_TRY(run(work, EXM_FORM_HOST, chosen, count));
    *passed = true;
    for (size_t i = 0; i < count; i++) {
        const exm_sums *exact = &work->sums[chosen[i]];
        /* The other sets may be several times worse. */
        *passed = *passed && meets_demand(work, exact, 4 * fabs(in_fp32[i].gain - exact->gain),
                                          4 * fabs(in_fp32[i].loss - exact->loss));
    }
    return EXEMPLAR_OK;
}

/* A member that is a ground row lies at distance 0 from itself, where the root of a dot form is at
 * its worst. */
static bool is_hopeless(const evaluation *work, exm_form form)
{
    const exemplar_problem *problem = work->problem;
    const exm_sets *sets = work->sets;
    const exm_error_bound error_bound = exm_error_bound_for(problem, form, EXM_LIKELY);
    const double share =
        (double)sets->members.count / (double)sets->count / (double)problem->ground.all_rows;
    return error_bound.law == EXM_LAW_ROOT && work->demand.losses &&
           sets->source.view.data == problem->ground.matrix.view.data &&
           share * sqrt(error_bound.of_norm) > exm_tolerance(problem->setup.scaling.precision);
}

/* Even exact sums are spoilt if a custom metric breaks its promise. This finds the place. */
static exemplar_status refuse_spoilt(const evaluation *work)
{
    const exm_sets *sets = work->sets;
    for (size_t i = 0; i < work->count; i++) {
        const size_t set = work->pending[i];
        if (isfinite(work->sums[set].loss))
            continue;
        const size_t first = exm_set_start(sets, set);
        const exm_sets members = exm_sets_apart(sets, first, exm_set_size(sets, set));
        EXM_TRY(exm_run_exact(work->problem,
                              (exm_pass){EXM_DISTANCES, &members, exm_all_rows(work->problem)}));
    }
    return EXEMPLAR_OK;
}

static exemplar_status try_forms(evaluation *work)
{
    const bool custom = exm_is_custom(work->problem->ground.metric.traits);
    EXM_TRY(exm_problem_reopen(work->problem));
    bool again = false;
    for (exm_form form = EXM_FORM_HALF; form <= EXM_FORM_HOST && work->count > 0; form++) {
        if (!exm_form_suits(work->problem, work->sets, form) || is_hopeless(work, form))
            continue;
        if (again || form == EXM_FORM_HOST)
            exm_count_fallback(work->problem, form, work->count);
        EXM_TRY(run(work, form, work->pending, work->count));
        bool trusted = true;
        if (custom && form < EXM_FORM_HOST)
            EXM_TRY(spot_check(work, &trusted));
        if (trusted)
            keep_inaccurate(work, form);
        again = true;
    }
    return custom ? refuse_spoilt(work) : EXEMPLAR_OK;
}

exemplar_status exm_accurate_sums(exemplar_problem *problem, const exm_caps *caps,
                                  const exm_sets *sets, exm_demand demand, exm_sums *sums)
{
    EXM_SCRATCH(scratch);
    evaluation work = {problem, caps, sets, demand, sums};
    work.pending = exm_take(&scratch, sets->count, sizeof(size_t));
    EXM_TRY(scratch.status);
    for (size_t j = 0; j < sets->count; j++) {
        sums[j] = (exm_sums){.loss = INFINITY};
        if (exm_set_size(sets, j) > 0)
            work.pending[work.count++] = j;
    }
    return try_forms(&work);
}
