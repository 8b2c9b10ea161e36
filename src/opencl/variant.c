/* From a kernel's variant to its source and build options. */
#include "opencl/variant.h"

#include "core/layout.h"

#include <stdio.h>

/* The files of cl/, which the build embeds. */
extern const char exm_cl_common[], exm_cl_cell[], exm_cl_tiled_gpu[], exm_cl_tiled_cpu[];

void exm_variant_sources(const exm_variant *variant, const char *sources[2])
{
    static const char *const kernels[] = {[EXM_CELL] = exm_cl_cell,
                                          [EXM_TILED_GPU] = exm_cl_tiled_gpu,
                                          [EXM_TILED_CPU] = exm_cl_tiled_cpu};
    sources[0] = exm_cl_common;
    sources[1] = kernels[variant->shape->kind];
}

void exm_variant_options(const exm_variant *variant, char options[EXM_OPTIONS_BYTES])
{
    static const char *const forms[] = {
        [EXM_FORM_HALF] = "HALF", [EXM_FORM_DOT] = "DOT", [EXM_FORM_DIRECT] = "DIRECT"};
    const exm_shape *shape = variant->shape;
    const size_t real_bytes = exm_type_size(exm_sum_type(variant->precision));
    char own[EXM_OPTIONS_BYTES / 2];
    if (shape->kind == EXM_TILED_GPU)
        snprintf(own, sizeof own,
                 " -DGROUP_LANES=%u -DGROUP_ROWS=%u -DITEM_LANES=%u -DITEM_ROWS=%u -DSTAGE=%u%s%s",
                 shape->group_lanes, shape->group_rows, shape->item_lanes, shape->item_rows,
                 shape->stage, variant->pieces ? " -DPIECES" : "",
                 variant->long_rows ? " -DLONG_ROWS" : "");
    else if (shape->kind == EXM_TILED_CPU)
        snprintf(own, sizeof own, " -DVECTOR=%zu -DITEM_VECTORS=%u -DITEM_LANES=%u -DTILE_LANES=%u",
                 shape->vector_bytes / real_bytes, shape->item_rows, shape->item_lanes,
                 shape->tile_lanes);
    else
        snprintf(own, sizeof own, "%s", variant->sliced ? " -DSLICED" : "");
    /* Without -w, some drivers print a count of warnings. */
    snprintf(options, EXM_OPTIONS_BYTES, "-cl-std=CL1.2 -w -DPRECISION=%zu -DSPAN=%d -DFORM_%s%s",
             8 * exm_type_size(variant->precision), EXM_SPAN, forms[variant->form], own);
}
