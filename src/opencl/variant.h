/* From a kernel's variant to its source and build options. */
#ifndef EXM_OPENCL_VARIANT_H
#define EXM_OPENCL_VARIANT_H

#include "core/rounding.h"
#include "opencl/shapes.h"

typedef struct {
    const exm_shape *shape;
    exemplar_type precision;
    exm_form form;
    bool long_rows; /* more columns than EXM_SPAN */
    bool pieces;    /* sets are dealt out to several lanes, or span chunks */
    bool sliced;    /* local memory cannot hold a row */
} exm_variant;

enum { EXM_OPTIONS_BYTES = 256 };

/* Variants that need the same program get the same options, and no others do. */
void exm_variant_options(const exm_variant *variant, char options[EXM_OPTIONS_BYTES]);

/* The program's source, in two parts. */
void exm_variant_sources(const exm_variant *variant, const char *sources[2]);

#endif
