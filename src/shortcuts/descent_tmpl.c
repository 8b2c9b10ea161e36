/* Bounds a member's gain on the children of some nodes of a tree.
 *
 * With x = cap - distance, a node's box and caps put each row's x between `low` and `high`. A
 * distance is convex, so the mean of x is at most the mean cap less the distance from the mean row;
 * for squares the variance makes up the difference. max(0, x) lies under its chord from `low` to
 * `high`, so its mean is at most the chord at the mean of x. */
#define REAL_BITS 64
#include "backend/cpu/formulas.h"
#include "shortcuts/descent.h"

/* Far more than double precision loses in a distance, or in a mean over all levels. */
#define MARGIN 1e-13

enum { PREFETCHED = 16 };

ALWAYS_INLINE vector field(const double *children, size_t number)
{
    return *(const vector *)(children + number * EXM_FAN);
}

ALWAYS_INLINE vector add_side(exm_formula formula, vector sum, vector side)
{
    return formula.term == EXM_MAGNITUDES ? sum + vector_magnitude(side)
                                          : vector_fma(side, side, sum);
}

/* Near the far side of the Earth an arc loses half its digits, so it is lowered by more than that.
 */
ALWAYS_INLINE vector finish(exm_formula formula, vector sum)
{
    if (formula.finish == EXM_ARC)
        return arc(sum * (1 - MARGIN), 1 / (4 * EXM_EARTH_RADIUS * EXM_EARTH_RADIUS));
    return formula.finish == EXM_ROOT ? vector_root(sum) : sum;
}

ALWAYS_INLINE vector gain_of_rows(exm_formula formula, size_t columns, const double *children,
                                  const double *member)
{
    vector sum = {0};
    for (size_t c = 0; c < columns; c++)
        sum = add_side(formula, sum, field(children, EXM_ROW_FIELDS + c) - member[c]);
    return field(children, EXM_WEIGHT) *
           vector_positive(field(children, EXM_MEAN_CAP) - finish(formula, sum) * (1 - MARGIN));
}

typedef struct {
    vector upper, lower;
    vector gap; /* above 0 where a closer look may lower `upper` */
} estimate;

ALWAYS_INLINE estimate gain_of_nodes(exm_formula formula, size_t columns, const double *children,
                                     const double *member)
{
    vector near = {0}, far = {0}, middle = {0};
    for (size_t c = 0; c < columns; c++) {
        const double *column = children + (EXM_NODE_FIELDS + EXM_COLUMN_FIELDS * c) * EXM_FAN;
        const vector above = member[c] - field(column, EXM_LOW);
        const vector below = field(column, EXM_HIGH) - member[c];
        near = add_side(formula, near, vector_positive(-vector_min(above, below)));
        far = add_side(formula, far, vector_min(-above, -below));
        middle = add_side(formula, middle, above - field(column, EXM_OFFSET));
    }
    far = finish(formula, formula.finish == EXM_ARC ? far * (1 + 2 * MARGIN) : far);
    const bool squared = exm_is_squared(formula);
    const vector most_cap = field(children, EXM_MOST_CAP), cap = field(children, EXM_MEAN_CAP);
    const vector variance = field(children, EXM_VARIANCE), weight = field(children, EXM_WEIGHT);
    const vector high = vector_positive(most_cap - finish(formula, near) * (1 - MARGIN));
    const vector depth = vector_positive(far * (1 + MARGIN) - field(children, EXM_LEAST_CAP));
    const vector mean = cap - (squared ? middle + variance : finish(formula, middle));
    const vector square = formula.term == EXM_MAGNITUDES ? middle * middle : middle;
    const vector share = vector_where(high > 0, high / (high + depth));
    return (estimate){weight * share * (mean + depth + (most_cap + far) * MARGIN),
                      weight * vector_positive(squared
                                                   ? mean
                                                   : cap - (formula.finish == EXM_ARC
                                                                ? finish(formula, square + variance)
                                                                : vector_root(square + variance))),
                      squared ? vector_min(high, depth) : high};
}

ALWAYS_INLINE void descend(exm_formula formula, size_t columns, const exm_tree_view *tree,
                           const double *member, exm_descent *step)
{
    const size_t level = step->level, size = exm_tree_fields(level, columns) * EXM_FAN;
    const double *families = tree->families[level];
    vector closed = {0}, upper = {0}, lower = {0};
    size_t opened = 0;
    /* The lowest levels do not fit the cache, and a few families give no pattern to follow. */
    for (size_t j = 0; level <= 1 && j < step->count && j < PREFETCHED; j++)
        for (size_t at = 0; at < size; at += EXM_FAN)
            __builtin_prefetch(families + step->families[j] * size + at);
    for (size_t j = 0; level == 0 && j < step->count; j++)
        for (size_t child = 0; child < EXM_FAN; child += LANES)
            closed +=
                gain_of_rows(formula, columns, families + step->families[j] * size + child, member);
    for (size_t j = 0; level > 0 && j < step->count; j++)
        for (uint32_t child = 0; child < EXM_FAN; child += LANES) {
            const uint32_t family = step->families[j];
            const estimate own =
                gain_of_nodes(formula, columns, families + family * size + child, member);
            closed += vector_where(~(own.gap > 0), own.upper);
            upper += vector_where(own.gap > 0, own.upper);
            lower += vector_where(own.gap > 0, own.lower);
            opened += vector_list_below(vector_all(0), own.gap, family * EXM_FAN + child,
                                        step->open + opened);
        }
    step->opened = opened;
    step->closed = vector_sum(closed);
    step->upper = vector_sum(upper);
    step->lower = vector_sum(lower);
}

void EXM_FOR_ISA(exm_descend)(const exm_tree_view *tree, const double *member, exm_descent *step)
{
    if (!exm_is_squared(tree->formula))
        descend(tree->formula, tree->columns, tree, member, step);
    else if (tree->columns == 2)
        descend(EXM_SQUARED, 2, tree, member, step);
    else
        descend(EXM_SQUARED, tree->columns, tree, member, step);
}
