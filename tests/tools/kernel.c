/* Shows or runs the OpenCL kernels, for the tests that inspect them with other tools.
 *
 *     kernel options                      prints the build options of every GPU variant
 *     kernel run SHAPE BITS [OLD NEW]     runs each variant of a shape on small ragged data
 *
 * SHAPE may end in ":scan" or ":lists", for those kernels in place of the evaluation. BITS is 16,
 * 32, 64, or "half" for half arithmetic. With OLD and NEW, that text is replaced in the kernel, to
 * break it on purpose. */
#include "../support/metrics.h"
#include "backend/opencl/backend.h"
#include "backend/opencl/operations/lists.h"
#include "ground/prepare.h"
#include "objective/problem/problem.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *old_text, *new_text;

// NOLINTBEGIN(*-reserved-identifier)
__typeof__(clCreateProgramWithSource) __real_clCreateProgramWithSource,
    __wrap_clCreateProgramWithSource;

cl_program __wrap_clCreateProgramWithSource(cl_context context, cl_uint count, const char **sources,
                                            const size_t *lengths, cl_int *code)
{
    if (!old_text)
        return __real_clCreateProgramWithSource(context, count, sources, lengths, code);
    const char *at = strstr(sources[1], old_text);
    if (!at) {
        fprintf(stderr, "the kernel does not hold \"%s\"\n", old_text);
        exit(2);
    }
    const char *parts[] = {sources[0], sources[1], new_text, at + strlen(old_text)};
    const size_t own[] = {strlen(parts[0]), (size_t)(at - parts[1]), strlen(parts[2]),
                          strlen(parts[3])};
    return __real_clCreateProgramWithSource(context, 4, parts, own, code);
}
// NOLINTEND(*-reserved-identifier)

static void print_variant(exm_variant variant)
{
    char options[EXM_OPTIONS_BYTES];
    exm_variant_options(&variant, options);
    printf("%s %s\n", variant.shape->name, options);
}

static void print_options(const exm_shape *shape, exemplar_type precision)
{
    const exemplar_metric others[] = {EXEMPLAR_METRIC_EUCLIDEAN, EXEMPLAR_METRIC_MANHATTAN,
                                      EXEMPLAR_METRIC_RBF, EXEMPLAR_METRIC_POLYNOMIAL,
                                      EXEMPLAR_METRIC_HAVERSINE};
    for (exm_form form = precision == EXEMPLAR_FP16 ? EXM_FORM_HALF : EXM_FORM_DOT;
         form < EXM_FORM_HOST; form++)
        for (int bits = 0; bits < (form == EXM_FORM_HALF ? 2 : 4); bits++)
            print_variant((exm_variant){shape, precision, form, bits >> 1, bits & 1});
    print_variant((exm_variant){shape, precision, EXM_FORM_DOT, true, .emits = true});
    for (size_t i = 0; i < LENGTH(others); i++)
        print_variant(
            (exm_variant){shape, precision, EXM_FORM_DOT, true, .metric = others[i], .degree = 3});
}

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

static void run_lists(exm_backend *backend, const exm_sets *sets)
{
    enum { MOST_ROWS = 70, MOST_MEMBERS = 160, ENTRIES = 6 };
    static exm_entry lists[MOST_ROWS * ENTRIES];
    static uint32_t numbers[MOST_MEMBERS];
    const exm_ground *ground = backend->setup->ground;
    for (size_t i = 0; i < LENGTH(lists); i++)
        lists[i] = EXM_NO_ENTRY;
    for (uint32_t m = 0; m < MOST_MEMBERS; m++)
        numbers[m] = m;
    insist(
        exm_cl_run_lists((exm_opencl *)backend, &(exm_list_job){&ground->matrix,
                                                                {.count = ground->rows},
                                                                sets,
                                                                numbers,
                                                                .length = ENTRIES,
                                                                .lists = lists,
                                                                .progress = &(exm_progress){0}}));
    if (lists[ground->rows * ENTRIES - 1] == EXM_NO_ENTRY)
        puts("the last list is not full");
    printf("ran the lists of %s\n", backend->kernel);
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
    insist(exm_cl_open_tuned(context, tuning, false, &setup, &backend));
    if (*purpose)
        (strcmp(purpose, "scan") == 0 ? run_scans : run_lists)(backend, &sets);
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
        run_job(tuning, precision,
                strcmp(purpose, "scan") == 0 ? (job_size){1030, 1, 2, 1}
                                             : (job_size){67, 3, 2, 66});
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
    if (argc == 2 && strcmp(argv[1], "options") == 0) {
        for (const exm_shape *shape = exm_shapes; shape->name; shape++)
            for (exemplar_type precision = EXEMPLAR_FP32; precision <= EXEMPLAR_FP16; precision++)
                if (shape->kind == EXM_TILED_GPU && exm_shape_from(shape, precision) == shape)
                    print_options(shape, precision);
        return 0;
    }
    if (argc != 4 && argc != 6)
        return 2;
    old_text = argc == 6 ? argv[4] : NULL;
    new_text = argv[argc - 1];
    char *colon = strchr(argv[2], ':');
    if (colon) {
        *colon = '\0';
        purpose = colon + 1;
    }
    if (strcmp(argv[2], "pairwise") == 0)
        run_pairwise();
    else
        run_shape(argv[2], argv[3]);
    return 0;
}
