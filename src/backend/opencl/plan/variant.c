/* Gives the source and the build options of a kernel's variant. The source is the embedded files of
 * cl/, and each choice becomes a -D option. */
#include "backend/opencl/plan/variant.h"

#include "backend/table/lists.h"

#include <stdio.h>

/* The files of cl/, which the build embeds. */
extern const char exm_cl_common[], exm_cl_cell[], exm_cl_tiled_gpu[], exm_cl_tiled_cpu[],
    exm_cl_pairwise[], exm_cl_custom[], exm_cl_scan[], exm_cl_bits[], exm_cl_byte_products[],
    exm_cl_rows[], exm_cl_lists[], exm_cl_lists_gpu[], exm_cl_lists_cpu[], exm_cl_lists_custom[],
    exm_cl_descent[];

enum { OWN_BYTES = EXM_OPTIONS_BYTES - 96 };

static const struct {
    const char *macro, *name;
} products[] = {[EXM_PLAIN_PRODUCTS] = {"PLAIN", "plain products"},
                [EXM_DP4A_PRODUCTS] = {"DP4A", "dp4a"},
                [EXM_KHR_PRODUCTS] = {"KHR", "cl_khr_integer_dot_product"},
                [EXM_NATIVE_PRODUCTS] = {"NATIVE", "the processor's products"},
                [EXM_VNNI_PRODUCTS] = {"VNNI", "VNNI"}};

static unsigned add_list_sources(const exm_variant *variant, const char **sources, unsigned count)
{
    if (variant->is_coded)
        sources[count++] = exm_cl_byte_products;
    if (!variant->custom)
        sources[count++] = exm_cl_rows;
    sources[count++] = exm_cl_lists;
    sources[count++] = variant->custom                   ? exm_cl_lists_custom
                       : variant->list_shape->items == 1 ? exm_cl_lists_cpu
                                                         : exm_cl_lists_gpu;
    if (variant->is_coded)
        sources[count++] = exm_cl_descent;
    return count;
}

unsigned exm_variant_sources(const exm_variant *variant, const char *sources[EXM_MOST_SOURCES])
{
    static const char *const kernels[] = {[EXM_CELL] = exm_cl_cell,
                                          [EXM_TILED_GPU] = exm_cl_tiled_gpu,
                                          [EXM_TILED_CPU] = exm_cl_tiled_cpu,
                                          [EXM_PAIRWISE] = exm_cl_pairwise};
    unsigned count = 0;
    if (variant->custom) {
        sources[count++] = exm_cl_custom;
        sources[count++] = variant->custom;
        sources[count++] = "\n\n#line 1 \"libexemplar\"\n";
    }
    if (variant->constants)
        sources[count++] = variant->constants;
    sources[count++] = exm_cl_common;
    if (variant->purpose == EXM_FOR_LISTS)
        return add_list_sources(variant, sources, count);
    if (exm_traits_of(variant->metric)->formula.term == EXM_BITS)
        sources[count++] = exm_cl_bits;
    sources[count++] =
        variant->purpose == EXM_FOR_SUMS ? kernels[variant->shape->kind] : exm_cl_scan;
    return count;
}

static void write_list_options(const exm_variant *variant, char own[OWN_BYTES])
{
    const exm_list_shape *shape = variant->list_shape;
    /* A processor's vector holds half as many doubles. */
    const unsigned vector =
        shape->vector / (shape->items == 1 && variant->precision == EXEMPLAR_FP64 ? 2 : 1);
    const int length =
        snprintf(own, OWN_BYTES, " -DITEMS=%u -DTILE_QUERIES=%u -DVECTOR=%u -DITEM_QUERIES=%u",
                 exm_list_items(variant), shape->tile_queries, vector, shape->item_queries);
    if (variant->is_coded)
        snprintf(own + length, OWN_BYTES - (size_t)length,
                 " -DCODES -DLARGEST_CODE=%d -DPRODUCTS_%s -DDESCENT_ITEMS=%u -DNEIGHBOURS=%d "
                 "-DENTRIES=%d",
                 EXM_LARGEST_CODE, products[variant->products].macro, shape->descent_items,
                 EXM_DESCENT_NEIGHBOURS, EXM_DESCENT_ENTRIES);
}

static void write_sum_options(const exm_variant *variant, char own[OWN_BYTES])
{
    const exm_shape *shape = variant->shape;
    if (shape->kind == EXM_TILED_GPU)
        snprintf(
            own, OWN_BYTES,
            " -DGROUP_LANES=%u -DGROUP_ROWS=%u -DITEM_LANES=%u -DITEM_ROWS=%u -DSTAGE=%u%s%s%s",
            shape->group_lanes, shape->group_rows, shape->item_lanes, shape->item_rows,
            shape->stage, variant->pieces ? " -DPIECES" : "",
            variant->long_rows ? " -DLONG_ROWS" : "", variant->emits ? " -DEMITS" : "");
    else if (shape->kind == EXM_TILED_CPU)
        snprintf(own, OWN_BYTES, " -DVECTOR=%zu -DITEM_VECTORS=%u -DITEM_LANES=%u -DTILE_LANES=%u",
                 shape->vector_bytes / exm_type_size(exm_sum_type(variant->precision)),
                 shape->item_rows, shape->item_lanes, shape->tile_lanes);
    else if (shape->kind == EXM_PAIRWISE)
        snprintf(own, OWN_BYTES, " -DGROUP_ROWS=%u -DITEM_ROWS=%u", shape->group_rows,
                 shape->item_rows);
    else
        snprintf(own, OWN_BYTES, "%s", variant->sliced ? " -DSLICED" : "");
}

/* Lists hold plain sums, so all the functions of a squared distance share them. */
static bool lists_squares(const exm_variant *variant)
{
    return variant->purpose == EXM_FOR_LISTS &&
           exm_traits_of(variant->metric)->formula.term == EXM_SQUARES;
}

void exm_variant_options(const exm_variant *variant, char options[EXM_OPTIONS_BYTES])
{
    static const char *const forms[] = {[EXM_FORM_HALF] = "HALF",
                                        [EXM_FORM_DOT] = "DOT",
                                        [EXM_FORM_DIRECT] = "DIRECT",
                                        [EXM_FORM_HOST] = "DIRECT"};
    char own[OWN_BYTES], metric[24] = "";
    const exm_traits *traits = exm_traits_of(variant->metric);
    if (traits->macro && !lists_squares(variant))
        snprintf(metric, sizeof metric, " -D%s=%u", traits->macro,
                 exm_is(traits, EXM_WITH_DEGREE) ? variant->degree : 1);
    if (variant->purpose == EXM_FOR_SCANS)
        snprintf(own, sizeof own, " -DGROUP=%u", variant->scan_group);
    else
        (variant->purpose == EXM_FOR_LISTS ? write_list_options : write_sum_options)(variant, own);
    /* Without -w, some drivers print a count of warnings. */
    snprintf(options, EXM_OPTIONS_BYTES, "-cl-std=CL1.2 -w -DPRECISION=%zu -DSPAN=%d -DFORM_%s%s%s",
             8 * exm_type_size(variant->precision), EXM_SPAN, forms[variant->form], metric, own);
}

void exm_variant_name(const exm_variant *variant, char name[EXM_VARIANT_NAME_BYTES])
{
    if (variant->purpose == EXM_FOR_SCANS)
        snprintf(name, EXM_VARIANT_NAME_BYTES, "scans in groups of %u", variant->scan_group);
    else if (variant->is_coded)
        snprintf(name, EXM_VARIANT_NAME_BYTES, "coded lists %s with %s", variant->list_shape->name,
                 products[variant->products].name);
    else
        snprintf(name, EXM_VARIANT_NAME_BYTES, "%s lists %s",
                 lists_squares(variant) ? "sqeuclidean" : exm_traits_of(variant->metric)->name,
                 variant->list_shape->name);
}
