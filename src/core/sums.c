/* Takes each set through the forms of the distance, until one is accurate enough. */
#include "core/sums.h"

#include "core/exact.h"
#include "core/memory.h"
#include "core/request.h"
#include "core/sizes.h"

#include <stdlib.h>

enum { SPOT_CHECKS = 4 };

typedef struct {
    exemplar_problem *problem;
    const exm_caps *caps;
    const exm_sets *sets;
    exm_demand demand;
    exm_sums *sums;
    size_t *pending, count; /* the sets that fall short so far */
} ladder;

static exemplar_status run(const ladder *work, exm_form form, const size_t *chosen, size_t count)
{
    return exm_request(
        work->problem, work->caps, EXM_LIKELY,
        (exm_job){form, .sets = work->sets, .chosen = chosen, .count = count, .sums = work->sums});
}

static bool meets_demand(const ladder *work, const exm_sums *sums, double gain_error,
                         double loss_error)
{
    const double tolerance = exm_tolerance(work->problem->setup.frame.precision);
    const exm_demand *demand = &work->demand;
    return (!demand->gains || (isfinite(sums->gain) &&
                               gain_error <= tolerance * fmax(sums->gain, demand->gain_scale))) &&
           (!demand->losses || (isfinite(sums->loss) && loss_error <= tolerance * sums->loss));
}

static void keep_inaccurate(ladder *work, exm_form form)
{
    const exm_loss_errors errors = exm_loss_errors_of(work->problem, work->caps, form, EXM_LIKELY);
    size_t kept = 0;
    for (size_t i = 0; i < work->count; i++) {
        const exm_sums *sums = &work->sums[work->pending[i]];
        if (!meets_demand(work, sums, sums->doubt, exm_loss_error(&errors, sums)))
            work->pending[kept++] = work->pending[i];
    }
    work->count = kept;
}

/* Nothing is known of a custom metric's errors, so a few sets are computed again exactly. */
static exemplar_status spot_check(const ladder *work, bool *passed)
{
    const size_t count = min_size(work->count, SPOT_CHECKS);
    size_t chosen[SPOT_CHECKS];
    exm_sums rough[SPOT_CHECKS];
    for (size_t i = 0; i < count; i++) {
        chosen[i] = work->pending[i * (work->count / count)];
        rough[i] = work->sums[chosen[i]];
    }
    EXM_TRY(run(work, EXM_FORM_HOST, chosen, count));
    *passed = true;
    for (size_t i = 0; i < count; i++) {
        const exm_sums *exact = &work->sums[chosen[i]];
        /* The other sets may be several times worse. */
        *passed = *passed && meets_demand(work, exact, 4 * fabs(rough[i].gain - exact->gain),
                                          4 * fabs(rough[i].loss - exact->loss));
    }
    return EXEMPLAR_OK;
}

/* A member that is a ground row lies at distance 0 from itself, where the root of a dot form is at
 * its worst. */
static bool is_hopeless(const ladder *work, exm_form form)
{
    const exemplar_problem *problem = work->problem;
    const exm_sets *sets = work->sets;
    const exm_rounding rounding = exm_rounding_for(problem, form, EXM_LIKELY);
    const double share =
        (double)sets->members.count / (double)sets->count / (double)problem->ground.all_rows;
    return rounding.law == EXM_LAW_ROOT && work->demand.losses &&
           sets->source.view.data == problem->ground.matrix.view.data &&
           share * sqrt(rounding.of_norm) > exm_tolerance(problem->setup.frame.precision);
}

static void ignore_visit(void *context, const exm_visit *visit)
{
    (void)context;
    (void)visit;
}

/* Even exact sums are spoilt if a custom metric breaks its promise. This finds the place. */
static exemplar_status refuse_spoilt(const ladder *work)
{
    const exm_sets *sets = work->sets;
    for (size_t i = 0; i < work->count; i++) {
        const size_t set = work->pending[i];
        if (isfinite(work->sums[set].loss))
            continue;
        const size_t first = sets->offsets ? sets->offsets[set] - sets->offsets[0] : set;
        const exm_sets members = exm_sets_apart(sets, first, exm_set_size(sets, set));
        EXM_TRY(exm_exact_visit(work->problem, &members,
                                (exm_row_list){.count = work->problem->ground.rows}, ignore_visit,
                                NULL));
    }
    return EXEMPLAR_OK;
}

static exemplar_status climb(ladder *work)
{
    const bool custom = work->problem->ground.metric.kind == EXEMPLAR_METRIC_CUSTOM;
    EXM_TRY(exm_problem_wake(work->problem));
    bool again = false;
    for (exm_form form = EXM_FORM_HALF; form <= EXM_FORM_HOST && work->count > 0; form++) {
        if (!exm_form_suits(work->problem, work->sets, form) || is_hopeless(work, form))
            continue;
        if (again || form == EXM_FORM_HOST)
            exm_count_retreat(work->problem, form, work->count);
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
    ladder work = {problem, caps, sets, demand, sums, exm_allocate(sets->count, sizeof(size_t)), 0};
    if (!work.pending)
        return EXEMPLAR_ERROR_MEMORY;
    for (size_t j = 0; j < sets->count; j++) {
        sums[j] = (exm_sums){.loss = INFINITY};
        if (exm_set_size(sets, j) > 0)
            work.pending[work.count++] = j;
    }
    const exemplar_status status = climb(&work);
    free(work.pending);
    return status;
}
