/* The layout of the k-d tree, and the kernel that goes down one level of it. A node's children lie
 * together, so that one vector instruction takes them all. */
#ifndef EXM_SHORTCUTS_DESCENT_H
#define EXM_SHORTCUTS_DESCENT_H

#include "base/isa.h"
#include "metric/metric.h"

enum { EXM_FAN = 8, EXM_TREE_COLUMNS = 3, EXM_TREE_LEVELS = 12 };

/* A node of the tree has EXM_FAN children, which are stored together: EXM_FAN numbers of one field,
 * then of the next. A ground row has the first two fields, and then its coordinates. A node has
 * them all, and then for each column its least, its largest, and how far its mean lies above the
 * least. An unused child is all zeros. */
enum { EXM_WEIGHT, EXM_MEAN_CAP, EXM_ROW_FIELDS };
enum { EXM_LEAST_CAP = EXM_ROW_FIELDS, EXM_MOST_CAP, EXM_VARIANCE, EXM_NODE_FIELDS };
enum { EXM_LOW, EXM_HIGH, EXM_OFFSET, EXM_COLUMN_FIELDS };

static inline size_t exm_tree_fields(size_t level, size_t columns)
{
    return level == 0 ? EXM_ROW_FIELDS + columns : EXM_NODE_FIELDS + EXM_COLUMN_FIELDS * columns;
}

typedef struct {
    exm_formula formula; /* that of a convex metric */
    size_t columns, levels;
    double *families[EXM_TREE_LEVELS]; /* level 0 holds the rows, and the last one family */
} exm_tree_view;

/* One level of a descent: the families to look into, and what they tell of a summed gain. */
typedef struct {
    size_t level, count;
    const uint32_t *families;
    uint32_t *open; /* out: the children that need a closer look; it has room for EXM_FAN more */
    size_t opened;  /* out */
    double closed;  /* out: no less than the gain of the other children */
    double upper, lower; /* out: no less than the gain of the open ones, and an estimate below it */
} exm_descent;

typedef void exm_descent_kernel(const exm_tree_view *tree, const double *member, exm_descent *step);
EXM_PER_ISA(exm_descent_kernel, exm_descend)

#endif
