/* The kernels that work on what a selection remembers: codes for distances, and a tree of rows. */
#ifndef EXM_CPU_RECALL_H
#define EXM_CPU_RECALL_H

#include "exemplar.h"

#include <stdbool.h>
#include <string.h>

/* A code is a number from 1 to 2^32 in 16 bits: those of a float, without the sign, the top three
 * of the exponent and the last twelve. */
enum { EXM_CODE_SHIFT = 12, EXM_CODE_ONE = 0x3f800000 };

static inline float exm_decode(uint16_t code)
{
    const uint32_t bits = ((uint32_t)code << EXM_CODE_SHIFT) + EXM_CODE_ONE;
    float number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

/* With y a distance times `scale`, its code is no more than 1 + y less the error of y. That error
 * is slack * (1 + y * growth) + y * drift. If `rooted`, the slack falls as slack / y beyond itself.
 */
typedef struct {
    const void *distances;
    const float *slacks;
    size_t count;
    double scale;
    float growth, drift;
    bool rooted;
    uint16_t *codes; /* out */
} exm_coding_task;

/* The sums of weight * max(0, limit - code) and of weight * code, each within 2^-15 of itself. */
typedef struct {
    double gain, loss;
} exm_code_sums;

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
    exemplar_metric metric; /* squared Euclidean, Euclidean or Manhattan */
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

typedef struct {
    void (*code_floats)(const exm_coding_task *task);
    void (*code_doubles)(const exm_coding_task *task);
    exm_code_sums (*add_codes)(const uint16_t *codes, const float *limits, const float *weights,
                               size_t count);
    /* Lists the places whose codes are below their limits, and returns how many they are. `places`
     * has room for `count`. */
    size_t (*find_codes)(const uint16_t *codes, const float *limits, size_t count,
                         uint32_t *places);
} exm_code_kernels;

typedef void exm_descent_kernel(const exm_tree_view *tree, const double *member, exm_descent *step);

#endif
