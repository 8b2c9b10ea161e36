/* A variant is everything that is fixed when a kernel is built: its shape, precision, form and
 * metric. Each variant becomes a program of its own. */
#ifndef EXM_BACKEND_OPENCL_PLAN_VARIANT_H
#define EXM_BACKEND_OPENCL_PLAN_VARIANT_H

#include "backend/opencl/plan/shapes.h"
#include "ground/error_bound.h"

typedef enum { EXM_FOR_SUMS, EXM_FOR_SCANS, EXM_FOR_LISTS } exm_purpose;

/* The forms of cl/byte_products.cl. */
typedef enum {
    EXM_PLAIN_PRODUCTS,
    EXM_DP4A_PRODUCTS,
    EXM_KHR_PRODUCTS,
    EXM_NATIVE_PRODUCTS,
    EXM_VNNI_PRODUCTS
} exm_products;

typedef struct {
    const exm_shape *shape; /* for sums */
    exemplar_type precision;
    exm_form form;
    bool long_rows; /* more columns than EXM_SPAN */
    bool pieces;    /* sets are dealt out to several lanes, or span chunks */
    bool sliced;    /* local memory cannot hold a row */
    bool emits;     /* it writes distances, not their sums */
    exemplar_metric metric;
    unsigned degree;
    const char *custom; /* the source of a custom metric */
    exm_purpose purpose;
    unsigned scan_group;
    const exm_list_shape *list_shape;
    bool is_coded; /* the lists are of coded rows, whatever the metric */
    exm_products products;
    const char *constants; /* or NULL: source that comes before the kernel's */
} exm_variant;

enum { EXM_OPTIONS_BYTES = 256, EXM_MOST_SOURCES = 6, EXM_VARIANT_NAME_BYTES = 64 };

/* Variants that need the same program get the same options and source, and no others do. */
void exm_variant_options(const exm_variant *variant, char options[EXM_OPTIONS_BYTES]);

/* Writes the parts of the program's source, and returns their count. */
unsigned exm_variant_sources(const exm_variant *variant, const char *sources[EXM_MOST_SOURCES]);

/* What the user is told of a variant for scans or lists. */
void exm_variant_name(const exm_variant *variant, char name[EXM_VARIANT_NAME_BYTES]);

/* The work-items of a group that makes lists. A custom metric has no more than one for each query.
 */
static inline unsigned exm_list_items(const exm_variant *variant)
{
    const exm_list_shape *shape = variant->list_shape;
    return variant->custom && shape->items > shape->tile_queries ? shape->tile_queries
                                                                 : shape->items;
}

#endif
