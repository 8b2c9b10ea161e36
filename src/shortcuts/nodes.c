/* Builds a k-d tree. Rows are ordered so that each aligned run of 2^j of them is compact, and a
 * node is a run of EXM_FAN rows or nodes. */
#include "shortcuts/nodes.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "base/sizes.h"

#include <math.h>

enum { FAMILIES_PER_TASK = 1024 };

typedef struct {
    double at[EXM_TREE_COLUMNS];
    size_t row;
} point;

size_t exm_nodes_bytes(const exm_ground *ground)
{
    const size_t numbers = exm_tree_fields(0, ground->columns) +
                           exm_tree_fields(1, ground->columns) / (EXM_FAN - 1) + 1;
    return times(ground->rows, sizeof(point) + 2 * sizeof(uint32_t) + numbers * sizeof(double));
}

static size_t widest_column(const point *points, size_t count, size_t columns)
{
    size_t widest = 0;
    double width = 0;
    for (size_t c = 0; c < columns; c++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            low = points[i].at[c] < low ? points[i].at[c] : low;
            high = points[i].at[c] > high ? points[i].at[c] : high;
        }
        widest = high - low > width ? c : widest;
        width = fmax(width, high - low);
    }
    return widest;
}

/* Hoare's selection: moves the `wanted` points that are lowest in the column to the front. */
static void split(point *points, size_t count, size_t wanted, size_t column, exm_random *random)
{
    for (ptrdiff_t left = 0, right = (ptrdiff_t)count - 1; left < right;) {
        const size_t drawn = (size_t)left + exm_random_below(random, (size_t)(right - left + 1));
        const double pivot = points[drawn].at[column];
        ptrdiff_t i = left, j = right;
        while (i <= j) {
            while (points[i].at[column] < pivot)
                i++;
            while (points[j].at[column] > pivot)
                j--;
            if (i <= j) {
                const point moved = points[i];
                points[i++] = points[j];
                points[j--] = moved;
            }
        }
        left = j < (ptrdiff_t)wanted ? i : left;
        right = (ptrdiff_t)wanted < i ? j : right;
    }
}

static void order_points(point *points, size_t count, size_t columns)
{
    exm_random random = {0};
    size_t half = EXM_FAN;
    while (2 * half < count)
        half *= 2;
    for (; half >= EXM_FAN; half /= 2)
        for (size_t first = 0; first + half < count; first += 2 * half) {
            const size_t run = min_size(2 * half, count - first);
            split(points + first, run, half, widest_column(points + first, run, columns), &random);
        }
}

/* The first field of a row or node. The others follow, EXM_FAN apart. */
static double *fields_of(const exm_nodes *nodes, size_t level, size_t number)
{
    const size_t size = exm_tree_fields(level, nodes->view.columns) * EXM_FAN;
    return nodes->view.families[level] + number / EXM_FAN * size + number % EXM_FAN;
}

#define FIELD(fields, name) (fields)[(size_t)(name)*EXM_FAN]
#define SIDE(fields, column, name)                                                                 \
    FIELD(fields, EXM_NODE_FIELDS + EXM_COLUMN_FIELDS * (column) + (name))

typedef struct {
    double low, high, offset;
} side;

static side side_of(const double *child, size_t level, size_t column)
{
    if (level > 0)
        return (side){SIDE(child, column, EXM_LOW), SIDE(child, column, EXM_HIGH),
                      SIDE(child, column, EXM_OFFSET)};
    const double at = FIELD(child, EXM_ROW_FIELDS + column);
    return (side){at, at, 0};
}

/* Means are measured from the node's own corner, so they are as accurate as the node is small. */
static void shape_node(const exm_nodes *nodes, size_t level, size_t number)
{
    double *node = fields_of(nodes, level, number), shares[EXM_FAN];
    const double *children = fields_of(nodes, level - 1, number * EXM_FAN);
    const size_t count = min_size(EXM_FAN, nodes->counts[level - 1] - number * EXM_FAN);
    double weight = 0, variance = 0;
    for (size_t j = 0; j < count; j++)
        weight += FIELD(children + j, EXM_WEIGHT);
    for (size_t j = 0; j < count; j++) {
        shares[j] = weight > 0 ? FIELD(children + j, EXM_WEIGHT) / weight : 0;
        variance += level > 1 ? shares[j] * FIELD(children + j, EXM_VARIANCE) : 0;
    }
    for (size_t c = 0; c < nodes->view.columns; c++) {
        side sides[EXM_FAN], all = {INFINITY, -INFINITY, 0};
        for (size_t j = 0; j < count; j++) {
            sides[j] = side_of(children + j, level - 1, c);
            all = (side){fmin(all.low, sides[j].low), fmax(all.high, sides[j].high), 0};
        }
        for (size_t j = 0; j < count; j++) {
            sides[j].offset += sides[j].low - all.low;
            all.offset += shares[j] * sides[j].offset;
        }
        for (size_t j = 0; j < count; j++)
            variance += shares[j] * (sides[j].offset - all.offset) * (sides[j].offset - all.offset);
        SIDE(node, c, EXM_LOW) = all.low;
        SIDE(node, c, EXM_HIGH) = all.high;
        SIDE(node, c, EXM_OFFSET) = all.offset;
    }
    FIELD(node, EXM_WEIGHT) = weight;
    FIELD(node, EXM_VARIANCE) = variance;
}

exemplar_status exm_nodes_build(exm_nodes *nodes, const exm_ground *ground, exm_arena *arena)
{
    exm_tree_view *view = &nodes->view;
    *nodes = (exm_nodes){{ground->metric.traits->formula, ground->columns}};
    nodes->places = exm_take(arena, ground->rows, sizeof(uint32_t));
    nodes->order = exm_take(arena, ground->rows, sizeof(uint32_t));
    for (size_t count = ground->rows; view->levels == 0 || count > 1; view->levels++) {
        const size_t level = view->levels, size = exm_tree_fields(level, view->columns) * EXM_FAN;
        nodes->counts[level] = count;
        count = divide_up(count, EXM_FAN);
        view->families[level] = exm_take_zeros(arena, count, size * sizeof(double));
    }
    EXM_SCRATCH(scratch);
    point *points = exm_take(&scratch, ground->rows, sizeof *points);
    EXM_TRY(points ? arena->status : scratch.status);
    for (size_t row = 0; row < ground->rows; row++) {
        points[row] = (point){.row = row};
        exm_matrix_read(&ground->matrix, row, 0, ground->columns, points[row].at);
    }
    order_points(points, ground->rows, ground->columns);
    for (size_t i = 0; i < ground->rows; i++) {
        double *fields = fields_of(nodes, 0, i);
        nodes->order[i] = (uint32_t)points[i].row;
        nodes->places[points[i].row] = (uint32_t)i;
        FIELD(fields, EXM_WEIGHT) = exm_weight(ground, points[i].row);
        for (size_t c = 0; c < ground->columns; c++)
            FIELD(fields, EXM_ROW_FIELDS + c) = points[i].at[c];
    }
    for (size_t level = 1; level < nodes->view.levels; level++)
        for (size_t number = 0; number < nodes->counts[level]; number++)
            shape_node(nodes, level, number);
    return EXEMPLAR_OK;
}

typedef struct {
    const exm_nodes *nodes;
    const double *caps;
    double common;
    size_t level; /* that of the children */
} capping;

static void cap_family(const capping *work, size_t number)
{
    const exm_nodes *nodes = work->nodes;
    const size_t level = work->level, first = number * EXM_FAN;
    const size_t count = min_size(EXM_FAN, nodes->counts[level] - first);
    double *children = fields_of(nodes, level, first);
    for (size_t j = 0; level == 0 && j < count; j++)
        FIELD(children + j, EXM_MEAN_CAP) =
            work->caps ? work->caps[nodes->order[first + j]] : work->common;
    if (level + 1 == nodes->view.levels)
        return;
    double *node = fields_of(nodes, level + 1, number), mean = 0, least = INFINITY, most = 0;
    const double weight = FIELD(node, EXM_WEIGHT);
    for (size_t j = 0; j < count; j++) {
        const double *child = children + j, share = FIELD(child, EXM_WEIGHT);
        const double low = FIELD(child, level > 0 ? EXM_LEAST_CAP : EXM_MEAN_CAP);
        const double high = FIELD(child, level > 0 ? EXM_MOST_CAP : EXM_MEAN_CAP);
        mean += share > 0 ? share / weight * FIELD(child, EXM_MEAN_CAP) : 0;
        least = low < least ? low : least;
        most = high > most ? high : most;
    }
    FIELD(node, EXM_MEAN_CAP) = mean;
    FIELD(node, EXM_LEAST_CAP) = least;
    FIELD(node, EXM_MOST_CAP) = most;
}

static void cap_families(void *context, size_t task, unsigned thread)
{
    (void)thread;
    const capping *work = context;
    const size_t all = divide_up(work->nodes->counts[work->level], EXM_FAN);
    for (size_t j = task * FAMILIES_PER_TASK; j < min_size((task + 1) * FAMILIES_PER_TASK, all);
         j++)
        cap_family(work, j);
}

void exm_nodes_set_caps(exm_nodes *nodes, const double *caps, double common, unsigned threads)
{
    for (size_t level = 0; level < nodes->view.levels; level++)
        exm_parallel(threads, divide_up(nodes->counts[level], (size_t)EXM_FAN * FAMILIES_PER_TASK),
                     cap_families, &(capping){nodes, caps, common, level});
}

void exm_nodes_update_caps(exm_nodes *nodes, const double *caps, exm_row_list rows)
{
    for (size_t level = 0, span = EXM_FAN; level < nodes->view.levels; level++, span *= EXM_FAN)
        for (size_t j = 0, last = SIZE_MAX; j < rows.count; j++) {
            const size_t family = nodes->places[exm_listed_row(&rows, j)] / span;
            if (family != last)
                cap_family(&(capping){nodes, caps, 0, level}, family);
            last = family;
        }
}

/* The distance from the member to a node's box, or to a row, less more than its rounding. */
static double distance_to(const exm_nodes *nodes, size_t level, const double *fields,
                          const double *member)
{
    const exm_formula formula = nodes->view.formula;
    double sum = 0;
    for (size_t c = 0; c < nodes->view.columns; c++) {
        const size_t at = level == 0 ? EXM_ROW_FIELDS + c : EXM_NODE_FIELDS + EXM_COLUMN_FIELDS * c;
        const double above = member[c] - FIELD(fields, at + (level == 0 ? 0 : EXM_HIGH));
        const double below = FIELD(fields, at + (level == 0 ? 0 : EXM_LOW)) - member[c];
        const double gap = above > 0 ? above : below > 0 ? below : 0;
        sum += formula.term == EXM_SQUARES ? gap * gap : gap;
    }
    sum *= 1 - 1e-13;
    if (formula.finish == EXM_ARC)
        return 2 * EXM_EARTH_RADIUS * asin(fmin(sqrt(sum) / (2 * EXM_EARTH_RADIUS), 1));
    return formula.finish == EXM_ROOT ? sqrt(sum) : sum;
}

size_t exm_nodes_find(const exm_nodes *nodes, const double *member, uint32_t *rows, double *least)
{
    size_t families[EXM_TREE_LEVELS * EXM_FAN] = {0}, levels[EXM_TREE_LEVELS * EXM_FAN], count = 0;
    levels[0] = nodes->view.levels - 1;
    for (size_t waiting = 1; waiting > 0;) {
        const size_t level = levels[--waiting], first = families[waiting] * EXM_FAN;
        for (size_t j = first; j < min_size(first + EXM_FAN, nodes->counts[level]); j++) {
            const double *fields = fields_of(nodes, level, j);
            const double distance = distance_to(nodes, level, fields, member);
            if (distance > FIELD(fields, level == 0 ? EXM_MEAN_CAP : EXM_MOST_CAP))
                continue;
            if (level == 0) {
                if (least)
                    least[count] = distance;
                rows[count++] = nodes->order[j];
            } else {
                families[waiting] = j;
                levels[waiting++] = level - 1;
            }
        }
    }
    return count;
}
