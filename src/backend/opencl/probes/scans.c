/* The matrix has a column for each member, of which the first few are the exemplars. Caps lie
 * halfway between whole numbers, so no rounding decides whether a row is near. */
#include "backend/opencl/probes/scans.h"

#include "backend/opencl/operations/scan.h"
#include "backend/opencl/probes/trial.h"
#include "backend/opencl/state/retries.h"
#include "base/random.h"

enum { ROWS = 1030, MEMBERS = 5, EXEMPLARS = 3, LOWERED = 100, WORDS = (ROWS + 31) / 32 };

typedef struct {
    exm_trial trial;
    float distances[ROWS][MEMBERS], limits[ROWS];
    double caps[ROWS], sums[MEMBERS], removals[EXEMPLARS];
    exm_pair pairs[ROWS];
    uint32_t bits[MEMBERS][WORDS];
    bool works;
} scene;

static exemplar_status attempt(exm_opencl *opencl, void *job)
{
    return exm_cl_run_scan(opencl, job);
}

static exemplar_status scan(scene *own, exm_scan job)
{
    const exm_sets members = exm_sets_of_rows(&own->trial.ground, NULL, MEMBERS);
    job.form = EXM_FORM_DIRECT;
    job.terms.caps = own->caps;
    job.members = &members;
    job.progress = &own->trial.silent;
    job.slot_count = MEMBERS;
    job.sums = own->sums;
    job.bits = own->bits[0];
    return exm_run_with_retries(own->trial.opencl, attempt, &job);
}

/* The sums are upper bounds, but far nearer than this. */
static void compare(scene *own, size_t member, double expected)
{
    const double found = own->sums[member] / own->trial.opencl->setup.scaling.unit;
    own->works = own->works && fabs(found - expected) < 0.45;
}

static exemplar_status check_gains(scene *own, exm_scan job)
{
    EXM_TRY(scan(own, job));
    for (size_t m = 0; m < MEMBERS; m++) {
        double gain = 0;
        for (size_t i = 0; i < ROWS; i++)
            gain += fmax(own->caps[i] - own->distances[i][m], 0);
        compare(own, m, gain);
    }
    return EXEMPLAR_OK;
}

static exemplar_status check_bits(scene *own, exm_terms terms)
{
    EXM_TRY(scan(own, (exm_scan){EXM_SCAN_NEAR, .terms = terms}));
    for (size_t m = 0; m < MEMBERS; m++)
        for (size_t i = 0; i < ROWS; i++)
            own->works = own->works && (own->bits[m][i / 32] >> i % 32 & 1) ==
                                           (own->distances[i][m] < own->caps[i]);
    return EXEMPLAR_OK;
}

static double saving(const scene *own, size_t member, size_t place)
{
    double saved = 0;
    for (size_t i = 0; i < ROWS; i++) {
        const exm_pair *pair = &own->pairs[i];
        saved += pair->first - fmin(own->distances[i][member],
                                    pair->first_at == place ? pair->second : pair->first);
    }
    return saved;
}

static exemplar_status check_swaps(scene *own, uint64_t key)
{
    for (size_t i = 0; i < ROWS; i++) {
        exm_pair *pair = &own->pairs[i];
        *pair = EXM_NO_PAIR;
        for (size_t m = 0; m < EXEMPLARS; m++)
            exm_pair_meet(pair, m, own->distances[i][m]);
        own->caps[i] = pair->second;
        own->removals[pair->first_at] +=
            (pair->second - pair->first) * own->trial.opencl->setup.scaling.unit;
    }
    EXM_TRY(scan(own, (exm_scan){EXM_SCAN_SWAPS, .terms = {.key = key, .pairs = own->pairs},
                                 .count = EXEMPLARS, own->removals, own->removals}));
    for (size_t m = 0; m < MEMBERS; m++) {
        double best = -INFINITY;
        for (size_t place = 0; place < EXEMPLARS; place++)
            best = fmax(best, saving(own, m, place));
        compare(own, m, best);
    }
    return EXEMPLAR_OK;
}

static exemplar_status run_all(scene *own, const exm_opencl *asker)
{
    static const uint32_t slots[MEMBERS] = {4, 2, 0, 1, 3};
    exm_random random = {1};
    for (size_t i = 0; i < ROWS; i++) {
        for (size_t m = 0; m < MEMBERS; m++)
            own->distances[i][m] = (float)exm_random_below(&random, 8);
        own->caps[i] = (double)exm_random_below(&random, 6) + 1.5;
    }
    EXM_TRY(exm_trial_open(&own->trial, asker,
                           &(exemplar_matrix){own->distances, EXEMPLAR_FP32, ROWS, MEMBERS},
                           &(exemplar_options){.metric = exm_lookup_metric()}));
    EXM_TRY(check_gains(own, (exm_scan){EXM_SCAN_GAINS, .terms.key = 1, .slots = slots}));

    const exm_terms lowered = {.key = 2, .earlier_key = 1, .changed = {NULL, 7, LOWERED}};
    for (size_t i = 0; i < LOWERED; i++)
        own->caps[exm_listed_row(&lowered.changed, i)]--;
    EXM_TRY(check_gains(own, (exm_scan){EXM_SCAN_GAINS, .terms = lowered, .slots = slots}));
    EXM_TRY(check_bits(own, lowered));

    /* Sieves are only scanned in single precision. */
    for (size_t i = 0; i < ROWS; i++)
        own->limits[i] = (float)(own->caps[i] * own->trial.opencl->setup.scaling.unit);
    if (own->trial.opencl->size.precision == EXEMPLAR_FP32)
        EXM_TRY(check_gains(own, (exm_scan){EXM_SCAN_SIEVES, .terms = lowered, .count = 1,
                                            .limits = (const float *[]){own->limits}}));
    return check_swaps(own, 3);
}

exemplar_status exm_probe_scans(const exm_opencl *asker, bool *works)
{
    EXM_SCRATCH(scratch);
    scene *own = exm_take_zeros(&scratch, 1, sizeof *own);
    EXM_TRY(scratch.status);
    own->works = true;
    const exemplar_status status = run_all(own, asker);
    *works = own->works;
    return exm_trial_close(&own->trial, status, works);
}
