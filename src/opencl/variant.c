/* From a kernel's variant to its source and build options. */
#include "opencl/variant.h"

#include "core/layout.h"

#include <stdio.h>

/* The files of cl/, which the build embeds. */
extern const char exm_cl_common[], exm_cl_cell[], exm_cl_tiled_gpu[], exm_cl_tiled_cpu[],
    exm_cl_pairwise[], exm_cl_custom[];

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
    sources[count++] = kernels[variant->shape->kind];
    return count;
}

static void name_metric(const exm_variant *variant, char *option, size_t bytes)
{
    static const char *const names[] = {[EXEMPLAR_METRIC_EUCLIDEAN] = "EUCLIDEAN",
                                        [EXEMPLAR_METRIC_MANHATTAN] = "MANHATTAN",
                                        [EXEMPLAR_METRIC_RBF] = "RBF",
                                        [EXEMPLAR_METRIC_PRECOMPUTED] = "PRECOMPUTED",
                                        [EXEMPLAR_METRIC_CUSTOM] = "CUSTOM"};
    *option = '\0';
    if (variant->metric == EXEMPLAR_METRIC_POLYNOMIAL)
        snprintf(option, bytes, " -DPOLYNOMIAL=%u", variant->degree);
    else if (names[variant->metric])
        snprintf(option, bytes, " -D%s", names[variant->metric]);
}

void exm_variant_options(const exm_variant *variant, char options[EXM_OPTIONS_BYTES])
{
    static const char *const forms[] = {[EXM_FORM_HALF] = "HALF",
                                        [EXM_FORM_DOT] = "DOT",
                                        [EXM_FORM_DIRECT] = "DIRECT",
                                        [EXM_FORM_HOST] = "DIRECT"};
    const exm_shape *shape = variant->shape;
    const size_t real_bytes = exm_type_size(exm_sum_type(variant->precision));
    char own[EXM_OPTIONS_BYTES / 2], metric[32];
    name_metric(variant, metric, sizeof metric);
    if (shape->kind == EXM_TILED_GPU)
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
