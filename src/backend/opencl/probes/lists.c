/* The rows lie in three cells, and each searches its own and the next. Coded rows do that in both
 * directions, and then descend. Floats are small whole numbers, so their sums are exact. */
#include "backend/opencl/probes/lists.h"

#include "backend/cpu/lists.h"
#include "backend/opencl/lists/lists.h"
#include "backend/opencl/probes/trial.h"
#include "backend/opencl/state/retries.h"
#include "base/random.h"
#include "ground/coding.h"

enum { ROWS = 84, CELLS = 3, ROUNDS = 2, LENGTH = 7 };
enum { TIMED_ROWS = 2048, TIMED_COLUMNS = 256 };

/* The first cell is longer than a tile. */
static const size_t offsets[CELLS + 1] = {0, 66, 76, ROWS};

typedef struct {
    exm_trial trial;
    exm_arena arena;
    exm_matrix codes;
    exm_sets sets;
    exm_list_job job;
} scene;

static float made_up_number(exm_term term, exm_random *random)
{
    const float number = (float)exm_random_below(random, term == EXM_BITS ? 2 : 9);
    return term == EXM_BITS ? number : term == EXM_MIXED && number == 0 ? NAN : number - 4;
}

/* Makes a job in which every row searches one set of them all. */
static exemplar_status make_scene(scene *own, const exm_opencl *asker, const exm_variant *variant,
                                  size_t rows, size_t columns)
{
    static const size_t categories[] = {0, 5, 6};
    const exm_term term = exm_traits_of(variant->metric)->formula.term;
    exm_ground *ground = &own->trial.ground;
    exm_random random = {1};
    float *numbers = exm_take(&own->arena, rows, columns * sizeof *numbers);
    uint32_t *positions = exm_take(&own->arena, rows, sizeof *positions);
    EXM_TRY(own->arena.status);
    for (size_t i = 0; i < rows * columns; i++)
        numbers[i] = made_up_number(term, &random);
    for (uint32_t i = 0; i < rows; i++)
        positions[i] = i;
    const exemplar_options options = {.metric = term == EXM_SQUARES ? 0 : variant->metric,
                                      .categories = term == EXM_MIXED ? categories : NULL,
                                      term == EXM_MIXED ? EXM_LENGTH(categories) : 0};
    EXM_TRY(exm_trial_open(&own->trial, asker,
                           &(exemplar_matrix){numbers, EXEMPLAR_FP32, rows, columns}, &options));
    memset(ground->centre, 0, ground->columns * sizeof *ground->centre);
    EXM_TRY(variant->is_coded ? exm_code_ground(&own->codes, ground, 1, &own->arena) : EXEMPLAR_OK);
    own->sets = exm_sets_of_rows(ground, NULL, rows);
    own->sets.source = variant->is_coded ? own->codes : ground->matrix;
    own->job = (exm_list_job){&own->sets.source,
                              own->sets.members,
                              &own->sets,
                              positions,
                              .length = LENGTH,
                              .progress = &own->trial.silent,
                              .is_bounded = !variant->is_coded,
                              EXM_FORM_DIRECT};
    exm_choose_maker(own->trial.opencl, &own->job);
    own->trial.opencl->maker->variant = *variant;
    return EXEMPLAR_OK;
}

static exemplar_status attempt(exm_opencl *opencl, void *job)
{
    return exm_cl_run_lists(opencl, job);
}

/* Leaves the job with new lists. */
static exemplar_status run(scene *own, bool on_host)
{
    exm_list_job *job = &own->job;
    job->lists = exm_take(&own->arena, job->queries.count, LENGTH * sizeof *job->lists);
    EXM_TRY(own->arena.status);
    for (size_t j = 0; j < job->queries.count * LENGTH; j++)
        job->lists[j] = EXM_NO_ENTRY;
    job->member_lists = job->searched ? job->lists : NULL;
    return on_host ? exm_host_lists(&own->trial.opencl->base, job)
                   : exm_run_with_retries(own->trial.opencl, attempt, job);
}

static exemplar_status compare(scene *own, bool *works)
{
    uint32_t searchers[ROUNDS * ROWS], *next = searchers;
    size_t starts[CELLS * ROUNDS + 1] = {0};
    exm_entry searched[ROWS][EXM_HOMES] = {{0}};
    for (size_t bucket = 0; bucket < (size_t)CELLS * ROUNDS; bucket++) {
        const size_t cell = bucket / ROUNDS, round = bucket % ROUNDS, home = (cell + round) % CELLS;
        for (size_t row = offsets[home]; row < offsets[home + 1]; row++) {
            *next++ = (uint32_t)row;
            searched[row][round] = exm_entry_of(0, cell);
        }
        starts[bucket + 1] = (size_t)(next - searchers);
    }
    own->sets.count = CELLS;
    own->sets.offsets = offsets;
    own->job.searchers = (exm_searchers){searchers, starts, ROUNDS, ROUNDS};
    if (own->sets.source.is_coded) {
        own->job.mutual_rounds = 1;
        own->job.searched = searched[0];
        own->job.probes = ROUNDS;
    }
    EXM_TRY(run(own, true));
    const exm_entry *expected = own->job.lists;
    EXM_TRY(run(own, false));
    *works = memcmp(own->job.lists, expected, sizeof *expected * ROWS * LENGTH) == 0;
    return EXEMPLAR_OK;
}

static exemplar_status close_scene(scene *own, exemplar_status status, bool *works)
{
    exm_arena_free(&own->arena);
    return exm_trial_close(&own->trial, status, works);
}

exemplar_status exm_probe_lists(const exm_opencl *asker, const exm_variant *variant, bool *works)
{
    /* A row takes a GPU more than one stage, unless it is of bits. */
    const bool is_packed =
        variant->is_coded || exm_traits_of(variant->metric)->formula.term == EXM_BITS;
    scene own = {0};
    *works = false;
    exemplar_status status = make_scene(&own, asker, variant, ROWS, is_packed ? 70 : 19);
    if (status == EXEMPLAR_OK)
        status = compare(&own, works);
    return close_scene(&own, status, works);
}

exemplar_status exm_time_lists(const exm_opencl *asker, const exm_variant *variant, double *seconds)
{
    const size_t whole[] = {0, TIMED_ROWS};
    const exemplar_profile *profile = asker->setup.profile;
    scene own = {0};
    bool works = true;
    exemplar_status status = make_scene(&own, asker, variant, TIMED_ROWS, TIMED_COLUMNS);
    own.sets.count = 1;
    own.sets.offsets = whole;
    *seconds = INFINITY;
    for (int repeat = 0; repeat < 2 && status == EXEMPLAR_OK; repeat++) {
        const double before = profile->kernel_seconds;
        status = run(&own, false);
        if (status == EXEMPLAR_OK)
            *seconds = fmin(*seconds, profile->kernel_seconds - before);
    }
    return close_scene(&own, status, &works);
}
