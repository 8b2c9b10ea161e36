/* Lists the programs that the library can build for a maker's GPUs, for the tests that give them to
 * other compilers. It needs no driver.
 *
 *     programs nvidia|intel|amd CUSTOM-SOURCE
 *
 * It writes their sources into the current folder. For each program it prints a line with its
 * shape, its file and its build options. Of the polynomial's degrees, it takes the default and the
 * highest. */
#include "backend/opencl/plan/variant.h"
#include "base/sizes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PROGRAMS = 2048, MOST_FILES = 32 };

typedef struct {
    const char *name;
    unsigned id;
    exm_products products; /* those that its driver may have, beside the plain ones */
} maker;

static const maker makers[] = {{"nvidia", EXM_VENDOR_NVIDIA, EXM_DP4A_PRODUCTS},
                               {"intel", EXM_VENDOR_INTEL, EXM_KHR_PRODUCTS},
                               {"amd", EXM_VENDOR_AMD, EXM_PLAIN_PRODUCTS}};

/* Writes the variant's source unless an earlier one had the same, and gives the file's number. */
static size_t write_source(const exm_variant *variant)
{
    static const char *written[MOST_FILES][EXM_MOST_SOURCES];
    static size_t count;
    const char *sources[EXM_MOST_SOURCES] = {0};
    const unsigned parts = exm_variant_sources(variant, sources);
    for (size_t i = 0; i < count; i++)
        if (memcmp(written[i], sources, sizeof sources) == 0)
            return i;
    char name[32];
    snprintf(name, sizeof name, "source%zu.cl", count);
    FILE *file = count < MOST_FILES ? fopen(name, "w") : NULL;
    for (unsigned part = 0; file && part < parts; part++)
        fputs(sources[part], file);
    if (!file || fclose(file) != 0)
        abort();
    memcpy(written[count], sources, sizeof sources);
    return count++;
}

static void print(const char *shape, exm_variant variant)
{
    static char printed[MOST_PROGRAMS][EXM_OPTIONS_BYTES];
    static size_t count;
    if (count == MOST_PROGRAMS)
        abort();
    exm_variant_options(&variant, printed[count]);
    for (size_t i = 0; i < count; i++)
        if (strcmp(printed[i], printed[count]) == 0 && !variant.constants)
            return;
    printf("%s source%zu.cl %s\n", shape, write_source(&variant), printed[count++]);
}

static void print_tiles(exm_gpu_shapes shapes, exm_variant variant)
{
    const bool needs_room = exm_needs_room(exm_traits_of(variant.metric), variant.long_rows);
    for (const exm_shape *shape = exm_shape_from(shapes.largest, variant.precision, needs_room);
         shape; shape = shapes.is_best ? exm_smaller_shape(shape, variant.precision, needs_room)
                                       : exm_shape_from(shape + 1, variant.precision, needs_room))
        for (int use = 0; use < 3; use++) {
            variant.shape = shape;
            variant.pieces = use == 1;
            variant.emits = use == 2;
            print(shape->name, variant);
        }
}

static void print_sums(exm_gpu_shapes shapes, exm_variant variant)
{
    const exm_traits *traits = exm_traits_of(variant.metric);
    /* Places have three columns, which is too few for the dot form. */
    const bool is_narrow = traits->formula.finish == EXM_ARC;
    variant.shape = exm_is_tiled(traits) ? &exm_cell_shape : &exm_pairwise_shape;
    print(variant.shape->name, variant);
    if (!exm_is_tiled(traits))
        return;
    variant.sliced = !is_narrow;
    print(variant.shape->name, variant);
    const bool has_halves = variant.precision == EXEMPLAR_FP16 && exm_is(traits, EXM_HALF_SAFE);
    for (variant.form = is_narrow    ? EXM_FORM_DIRECT
                        : has_halves ? EXM_FORM_HALF
                                     : EXM_FORM_DOT;
         variant.form < EXM_FORM_HOST; variant.form++) {
        variant.long_rows = false;
        print_tiles(shapes, variant);
        variant.long_rows = !is_narrow && variant.form != EXM_FORM_HALF;
        print_tiles(shapes, variant);
    }
}

static void print_lists(exm_variant variant)
{
    variant.purpose = EXM_FOR_LISTS;
    for (variant.list_shape = exm_list_shape_for(&exm_pairwise_shape); variant.list_shape->name;
         variant.list_shape++)
        print(variant.list_shape->name, variant);
}

static void print_metric(const maker *own, exm_variant variant)
{
    const exm_term term = exm_traits_of(variant.metric)->formula.term;
    const bool takes_halves = term != EXM_BITS && term != EXM_MIXED && term != EXM_CALLED;
    for (variant.precision = EXEMPLAR_FP32;
         variant.precision <= (takes_halves ? EXEMPLAR_FP16 : EXEMPLAR_FP64); variant.precision++) {
        print_sums(exm_shapes_for_gpu(own->id, variant.precision), variant);
        const exemplar_type of_lists = term == EXM_MIXED ? EXEMPLAR_FP64 : EXEMPLAR_FP32;
        if (term == EXM_CALLED || (term != EXM_LOOKED_UP && variant.precision == of_lists))
            print_lists(variant);
    }
}

static void print_all(const maker *own, const char *custom)
{
    for (exemplar_metric metric = 0; exm_traits_of(metric); metric++) {
        exm_variant variant = {.form = EXM_FORM_DIRECT,
                               .metric = metric,
                               .degree = 3,
                               .custom = metric == EXEMPLAR_METRIC_CUSTOM ? custom : NULL};
        print_metric(own, variant);
        variant.degree = EXM_MOST_DEGREE;
        print_metric(own, variant);
    }
    for (exemplar_type precision = EXEMPLAR_FP32; precision <= EXEMPLAR_FP64; precision++)
        print("pairwise",
              (exm_variant){&exm_pairwise_shape, precision, EXM_FORM_DIRECT,
                            .metric = EXEMPLAR_METRIC_GOWER,
                            .constants = "#define COLUMN_WEIGHTS {0x1p-1f, 0x1p0f,}\n"});
    exm_variant coded = {.precision = EXEMPLAR_FP32, EXM_FORM_DIRECT, .is_coded = true};
    print_lists(coded);
    coded.products = own->products;
    print_lists(coded);
    for (exemplar_type precision = EXEMPLAR_FP32; precision <= EXEMPLAR_FP64; precision++)
        for (unsigned group = exm_scan_group(&exm_pairwise_shape); group;
             group = exm_smaller_scan_group(group))
            print("scans",
                  (exm_variant){NULL, precision, EXM_FORM_DIRECT, .purpose = EXM_FOR_SCANS, group});
}

int main(int argc, char **argv)
{
    for (size_t i = 0; argc == 3 && i < EXM_LENGTH(makers); i++)
        if (strcmp(argv[1], makers[i].name) == 0) {
            print_all(&makers[i], argv[2]);
            return 0;
        }
    fputs("usage: programs nvidia|intel|amd CUSTOM-SOURCE\n", stderr);
    return 2;
}
