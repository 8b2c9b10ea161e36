/* A variant is everything that is fixed when a kernel is built: its shape, precision, form and
 * metric. Each variant becomes a program of its own. */
#ifndef EXM_BACKEND_OPENCL_PLAN_VARIANT_H
#define EXM_BACKEND_OPENCL_PLAN_VARIANT_H

#include "backend/opencl/plan/shapes.h"
#include "ground/error_bound.h"

typedef struct {
    const exm_shape *shape;
    exemplar_type precision;
    exm_form form;
    bool long_rows; /* more columns than EXM_SPAN */
    bool pieces;    /* sets are dealt out to several lanes, or span chunks */
    bool sliced;    /* local memory cannot hold a row */
    bool emits;     /* it writes distances, not their sums */
    exemplar_metric metric;
    unsigned degree;
    const char *custom; /* the source of a custom metric */
    enum { EXM_FOR_SUMS, EXM_FOR_SCANS, EXM_FOR_LISTS } purpose;
} exm_variant;

enum { EXM_OPTIONS_BYTES = 256, EXM_MOST_SOURCES = 5 };

/* Variants that need the same program get the same options and custom source, and no others do. */
void exm_variant_options(const exm_variant *variant, char options[EXM_OPTIONS_BYTES]);

/* Writes the parts of the program's source, and returns their count. */
unsigned exm_variant_sources(const exm_variant *variant, const char *sources[EXM_MOST_SOURCES]);

#endif
