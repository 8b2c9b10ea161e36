/* Gives the source and the build options of a kernel's variant. The source is the embedded files of
 * cl/, and each choice becomes a -D option. */
#include "backend/opencl/plan/variant.h"

#include "ground/layout.h"

#include <stdio.h>

/* The files of cl/, which the build embeds. */
extern const char exm_cl_common[], exm_cl_cell[], exm_cl_tiled_gpu[], exm_cl_tiled_cpu[],
    exm_cl_pairwise[], exm_cl_custom[], exm_cl_scan[], exm_cl_lists[], exm_cl_bits[];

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
    sources[count++] = exm_cl_common;
    if (exm_traits_of(variant->metric)->formula.term == EXM_BITS)
        sources[count++] = exm_cl_bits;
    sources[count++] = variant->purpose == EXM_FOR_SUMS    ? kernels[variant->shape->kind]
                       : variant->purpose == EXM_FOR_SCANS ? exm_cl_scan
                                                           : exm_cl_lists;
    return count;
}

void exm_variant_options(const exm_variant *variant, char options[EXM_OPTIONS_BYTES])
{
    static const char *const forms[] = {[EXM_FORM_HALF] = "HALF",
                                        [EXM_FORM_DOT] = "DOT",
                                        [EXM_FORM_DIRECT] = "DIRECT",
                                        [EXM_FORM_HOST] = "DIRECT"};
    const exm_shape *shape = variant->shape;
    const size_t real_bytes = exm_type_size(exm_sum_type(variant->precision));
    char own[EXM_OPTIONS_BYTES / 2], metric[32] = "";
    const exm_traits *traits = exm_traits_of(variant->metric);
    /* Lists hold plain sums, so all the functions of a squared distance share them. */
    if (traits->macro &&
        !(variant->purpose == EXM_FOR_LISTS && traits->formula.term == EXM_SQUARES))
        snprintf(metric, sizeof metric, " -D%s=%u", traits->macro,
                 exm_is(traits, EXM_WITH_DEGREE) ? variant->degree : 1);
    const exm_list_shape lists = exm_list_shape_for(shape, variant->custom != NULL);
    if (variant->purpose == EXM_FOR_SCANS)
        snprintf(own, sizeof own, " -DGROUP=%u", exm_scan_group(shape));
    else if (variant->purpose == EXM_FOR_LISTS)
        snprintf(own, sizeof own,
                 " -DVECTOR=%u -DGROUP_MEMBERS=%u -DGROUP_QUERIES=%u -DITEM_QUERIES=%u "
                 "-DTILE_QUERIES=%u",
                 lists.vector, lists.group_members, lists.group_queries, lists.item_queries,
                 lists.tile_queries);
    else if (shape->kind == EXM_TILED_GPU)
        snprintf(
            own, sizeof own,
            " -DGROUP_LANES=%u -DGROUP_ROWS=%u -DITEM_LANES=%u -DITEM_ROWS=%u -DSTAGE=%u%s%s%s",
            shape->group_lanes, shape->group_rows, shape->item_lanes, shape->item_rows,
            shape->stage, variant->pieces ? " -DPIECES" : "",
            variant->long_rows ? " -DLONG_ROWS" : "", variant->emits ? " -DEMITS" : "");
    else if (shape->kind == EXM_TILED_CPU)
        snprintf(own, sizeof own, " -DVECTOR=%zu -DITEM_VECTORS=%u -DITEM_LANES=%u -DTILE_LANES=%u",
                 shape->vector_bytes / real_bytes, shape->item_rows, shape->item_lanes,
                 shape->tile_lanes);
    else if (shape->kind == EXM_PAIRWISE)
        snprintf(own, sizeof own, " -DGROUP_ROWS=%u -DITEM_ROWS=%u", shape->group_rows,
                 shape->item_rows);
    else
        snprintf(own, sizeof own, "%s", variant->sliced ? " -DSLICED" : "");
    /* Without -w, some drivers print a count of warnings. */
    snprintf(options, EXM_OPTIONS_BYTES, "-cl-std=CL1.2 -w -DPRECISION=%zu -DSPAN=%d -DFORM_%s%s%s",
             8 * exm_type_size(variant->precision), EXM_SPAN, forms[variant->form], metric, own);
}
