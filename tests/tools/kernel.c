/* Runs the OpenCL kernels on small ragged data, for the tests that watch them in a simulator.
 *
 *     kernel SHAPE BITS [OLD NEW]
 *
 * SHAPE may end in ":scan", ":lists" or ":codes", for those kernels in place of the evaluation.
 * BITS is 16, 32, 64, or "half" for half arithmetic. With OLD and NEW, that text is replaced in the
 * source, to break it on purpose. */
#include "../support/metrics.h"
#include "backend/opencl/backend.h"
#include "backend/opencl/lists/lists.h"
#include "backend/opencl/probes/lists.h"
#include "ground/coding.h"
#include "ground/prepare.h"
#include "objective/problem/problem.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *old_text, *new_text;
static bool was_replaced;

// NOLINTBEGIN(*-reserved-identifier)
__typeof__(clCreateProgramWithSource) __real_clCreateProgramWithSource,
    __wrap_clCreateProgramWithSource;

cl_program __wrap_clCreateProgramWithSource(cl_context context, cl_uint count, const char **sources,
                                            const size_t *lengths, cl_int *code)
{
    const char *parts[EXM_MOST_SOURCES + 2];
    size_t own[EXM_MOST_SOURCES + 2];
    cl_uint made = 0;
    if (!old_text)
        return __real_clCreateProgramWithSource(context, count, sources, lengths, code);
    for (cl_uint i = 0; i < count; i++) {
        const char *rest = sources[i], *at = made == i ? strstr(rest, old_text) : NULL;
        if (at) {
            parts[made] = rest;
            own[made++] = (size_t)(at - rest);
            parts[made] = new_text;
            own[made++] = strlen(new_text);
            rest = at + strlen(old_text);
            was_replaced = true;
        }
        parts[made] = rest;
        own[made++] = strlen(rest);
    }
    return __real_clCreateProgramWithSource(context, made, parts, own, code);
}
// NOLINTEND(*-reserved-identifier)

static void insist(exemplar_status status)
{
    if (status == EXEMPLAR_OK)
        return;
    fprintf(stderr, "%s\n", exemplar_error());
    exit(2);
}

typedef struct {
    size_t rows, columns, sets, members, budget;
    exemplar_metric metric;
} job_size;

enum { LONG_ROW = 128 };

static const char *purpose = "";

/* Each kind runs on the members' distances, and then on their lists. Some rows' caps fall between.
 */
static void run_scans(exm_backend *backend, const exm_sets *members)
{
    enum { MOST_ROWS = 1030, MOST_MEMBERS = 8, PLACES = 2 };
    static exm_pair pairs[MOST_ROWS];
    static double caps[MOST_ROWS];
    static float limits[MOST_ROWS];
    const uint32_t slots[MOST_MEMBERS] = {1, 0};
    double sums[MOST_MEMBERS * (PLACES + 1)];
    uint32_t bits[MOST_MEMBERS * (MOST_ROWS / 32 + 1)];
    for (uint32_t i = 0; i < MOST_ROWS; i++) {
        pairs[i] = (exm_pair){0.05, caps[i] = 0.2, i % PLACES};
        limits[i] = 99;
    }
    const exm_scan_kind kinds[] = {EXM_SCAN_NEAR,  EXM_SCAN_SWAPS, EXM_SCAN_SIEVES, EXM_SCAN_GAINS,
                                   EXM_SCAN_GAINS, EXM_SCAN_NEAR,  EXM_SCAN_SWAPS};
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        const bool swaps = kinds[i] == EXM_SCAN_SWAPS, sieves = kinds[i] == EXM_SCAN_SIEVES;
        const exm_terms terms = {caps, .key = i + 1, .earlier_key = i == 4 ? i : 0,
                                 .changed = {.count = 70}, swaps ? pairs : NULL};
        const exm_scan job = {kinds[i],
                              EXM_FORM_DIRECT,
                              terms,
                              members,
                              &(exm_progress){0},
                              sieves ? NULL : slots,
                              members->count,
                              swaps || sieves ? PLACES : 0,
                              (double[]){1e6, 1e6},
                              (double[]){1, 2},
                              (const float *[]){limits, limits},
                              sums,
                              bits};
        insist(backend->operations->scan(backend, &job));
        for (size_t j = 0; j < members->count * exm_scan_width(&job); j++)
            if (!isfinite(sums[j]))
                printf("scan %zu has a sum from memory that nothing wrote\n", i);
    }
    printf("ran the scans of %s\n", backend->kernel);
}

/* Every row searches every set. */
static void search_everything(exm_opencl *opencl, exm_ground *ground, exm_sets sets, bool is_coded)
{
    enum { MOST_ROWS = 70, MOST_MEMBERS = 160, ENTRIES = 6 };
    static exm_entry lists[MOST_ROWS * ENTRIES];
    static uint32_t numbers[MOST_MEMBERS];
    for (size_t i = 0; i < LENGTH(lists); i++)
        lists[i] = EXM_NO_ENTRY;
    for (uint32_t m = 0; m < MOST_MEMBERS; m++)
        numbers[m] = m;
    if (is_coded)
        insist(exm_code_ground(&sets.source, ground, 1, &ground->arena));
    const exm_list_job job = {&sets.source,
                              {.count = ground->rows},
                              &sets,
                              numbers,
                              .length = ENTRIES,
                              .lists = lists,
                              .progress = &(exm_progress){0},
                              .is_bounded = !is_coded,
                              EXM_FORM_DIRECT};
    exm_choose_maker(opencl, &job);
    insist(exm_cl_run_lists(opencl, &job));
    if (lists[ground->rows * ENTRIES - 1] == EXM_NO_ENTRY)
        puts("the last list is not full");
}

/* The library's probe searches and sorts, and for codes it descends too. But its rows are short,
 * and it cannot know a custom metric's lists. */
static void run_lists(exm_opencl *opencl, exm_ground *ground, const exm_sets *sets, bool is_coded)
{
    const exm_variant *variant = &opencl->makers[is_coded].variant;
    char name[EXM_VARIANT_NAME_BYTES];
    bool works = true;
    exm_variant_name(variant, name);
    if (variant->custom || ground->columns >= LONG_ROW)
        search_everything(opencl, ground, *sets, is_coded);
    else
        insist(exm_probe_lists(opencl, variant, &works));
    printf(works ? "ran the %s\n" : "the %s are not the host's\n", name);
}

static void run_job(exm_tuning tuning, exemplar_type precision, job_size size)
{
    enum { MOST_NUMBERS = 50000, MOST_SETS = 160, MOST_MEMBERS = 800 };
    static float numbers[MOST_NUMBERS];
    static double distances[MOST_NUMBERS];
    static size_t offsets[MOST_SETS + 1], chosen[MOST_SETS], rows[MOST_MEMBERS];
    static exm_sums sums[MOST_SETS];
    unsigned short seed[3] = {0};
    const bool is_whole = size.metric >= EXEMPLAR_METRIC_JACCARD;
    for (size_t i = 0; i < size.rows * size.columns; i++)
        numbers[i] = (float)(is_whole ? round(erand48(seed)) : erand48(seed));
    for (size_t j = 0; j < size.sets; j++) {
        chosen[j] = j;
        offsets[j + 1] = offsets[j] + size.members - (size.members > 1 ? j % 2 : 0);
    }
    for (size_t m = 0; m < offsets[size.sets]; m++)
        rows[m] = m % (size.metric == EXEMPLAR_METRIC_PRECOMPUTED ? size.columns : size.rows);

    const exemplar_options options = options_for(size.metric);
    exm_ground ground;
    exm_sets sets;
    exm_cl_devices found;
    exm_context *context;
    exm_backend *backend;
    insist(exm_ground_init(&ground,
                           &(exemplar_matrix){numbers, EXEMPLAR_FP32, size.rows, size.columns},
                           &options, NULL, 1));
    insist(exm_sets_open(&sets, &(exemplar_sets){size.sets, offsets, rows}, &ground, 1,
                         &ground.arena));
    insist(exm_cl_find((exm_device_request){.kind = EXM_BEST_OPENCL}, &found));
    insist(exm_context_acquire(found.devices, &context));
    const exm_setup setup = {&ground, exm_scaling_of(&ground, precision), .threads = 1,
                             .memory_limit = size.budget};
    insist(exm_cl_open_tuned(context, tuning, &setup, &backend));
    ((exm_opencl *)backend)->scans_are_vetted = true;
    if (strcmp(purpose, "scan") == 0)
        run_scans(backend, &sets);
    else if (*purpose)
        run_lists((exm_opencl *)backend, &ground, &sets, strcmp(purpose, "codes") == 0);
    for (exm_form form = backend->fastest_form; !*purpose && form < EXM_FORM_HOST; form++) {
        exm_job job = {
            form,      {ground.norms, .key = 1}, &sets, chosen,
            size.sets, &(exm_progress){0},       sums,  size.members == 1 ? distances : NULL};
        insist(backend->operations->sums(backend, &job));
        for (size_t j = 0; j < size.sets; j++)
            if (!isfinite(sums[j].gain + sums[j].loss + sums[j].gain_error))
                printf("set %zu has a sum from memory that nothing wrote\n", j);
        printf("ran %s on %zu columns in %zu chunks\n", backend->kernel, size.columns, job.chunks);
    }
    exm_backend_free(backend);
    exm_context_release(context);
    exm_ground_free(&ground);
}

static void run_pairwise(void)
{
    const exm_tuning tuning = {&exm_pairwise_shape, false};
    run_job(tuning, EXEMPLAR_FP32, (job_size){1030, 9, 3, 2, 0, EXEMPLAR_METRIC_PRECOMPUTED});
    if (getenv("TEST_FIRST_JOB_ONLY"))
        return;
    run_job(tuning, EXEMPLAR_FP16, (job_size){7, 5, 1, 140, 1300, EXEMPLAR_METRIC_PRECOMPUTED});
    run_job(tuning, EXEMPLAR_FP32, (job_size){70, 3, 3, 2, 0, EXEMPLAR_METRIC_CUSTOM});
    run_job(tuning, EXEMPLAR_FP32, (job_size){70, 3, 3, 1, 0, EXEMPLAR_METRIC_CUSTOM});
    run_job(tuning, EXEMPLAR_FP32, (job_size){21, 300, 2, 2, 0, EXEMPLAR_METRIC_JACCARD});
    run_job(tuning, EXEMPLAR_FP32, (job_size){21, 5, 2, 1, 0, EXEMPLAR_METRIC_GOWER});
}

static void run_each_kind_of_list(const exm_shape *shape)
{
    const exemplar_metric metrics[] = {EXEMPLAR_METRIC_SQEUCLIDEAN, EXEMPLAR_METRIC_JACCARD,
                                       EXEMPLAR_METRIC_GOWER, EXEMPLAR_METRIC_CUSTOM};
    const bool is_coded = strcmp(purpose, "codes") == 0;
    run_job((exm_tuning){shape, false, exm_list_shape_for(shape)}, EXEMPLAR_FP32,
            (job_size){32, is_coded ? 4 * LONG_ROW : LONG_ROW, 1, 32});
    if (getenv("TEST_FIRST_JOB_ONLY"))
        return;
    for (size_t i = 0; i < (is_coded ? 1 : LENGTH(metrics)); i++)
        run_job(
            (exm_tuning){i == 0 ? shape : &exm_pairwise_shape, false, exm_list_shape_for(shape)},
            EXEMPLAR_FP32, (job_size){35, 5, 2, 9, 0, metrics[i]});
}

static void run_shape(const char *name, const char *bits)
{
    const bool half = strcmp(bits, "half") == 0, cell = strcmp(name, "cell") == 0;
    const exm_tuning tuning = {cell ? &exm_cell_shape : exm_shape_named(name), half};
    exemplar_type precision = strcmp(bits, "64") == 0 ? EXEMPLAR_FP64 : EXEMPLAR_FP32;
    if (half || strcmp(bits, "16") == 0)
        precision = EXEMPLAR_FP16;
    if (!tuning.shape)
        exit(2);
    if (*purpose) {
        if (strcmp(purpose, "scan") == 0)
            run_job(tuning, precision, (job_size){1030, 1, 2, 1});
        else
            run_each_kind_of_list(tuning.shape);
        return;
    }
    const size_t element = exm_type_size(precision);
    const size_t edge = cell ? 128 : tuning.shape->tile_lanes;
    run_job(tuning, precision, (job_size){edge + 3, 9, edge + 5, 2}); /* just over a tile */
    if (getenv("TEST_FIRST_JOB_ONLY"))
        return;
    run_job(tuning, precision, (job_size){5, 130, 2, 2}); /* long rows, pieces */
    run_job(tuning, precision,
            (job_size){7, 5, 1, 40, 1000 + 150 * element}); /* a set in several chunks */
    if (precision == EXEMPLAR_FP32) /* distances, of the metric that reads the most */
        run_job(tuning, precision, (job_size){9, 5, 3, 1, 0, EXEMPLAR_METRIC_POLYNOMIAL});
    if (tuning.shape->kind != EXM_TILED_GPU)
        run_job(tuning, precision,
                cell ? (job_size){2, 12300, 1, 2} : (job_size){3, 300, 2, 2}); /* rows in slices */
}

int main(int argc, char **argv)
{
    if (argc != 3 && argc != 5)
        return 2;
    old_text = argc == 5 ? argv[3] : NULL;
    new_text = argv[argc - 1];
    char *colon = strchr(argv[1], ':');
    if (colon) {
        *colon = '\0';
        purpose = colon + 1;
    }
    if (strcmp(argv[1], "pairwise") == 0)
        run_pairwise();
    else
        run_shape(argv[1], argv[2]);
    if (old_text && !was_replaced)
        fprintf(stderr, "no kernel holds \"%s\"\n", old_text);
    return old_text && !was_replaced ? 2 : 0;
}
